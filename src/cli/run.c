#include "run.h"

#include "files.h"
#include "signals.h"

#include <math.h>

static bool check_for_stop(cli_run *run) {
  double stop = cli_stop_requested();
  if (run->combine && run->combine(run->user, FSIPLATE_COMBINE_MAX, 1, &stop) != 0)
    return CLI_FAIL(run->session, "the parts of the problem cannot communicate");
  run->results.interrupted = stop > 0;
  return true;
}

typedef struct {
  int64_t count;
  double size;
} step_plan;

static bool plan_steps(const cli_run *run, double start, step_plan *plan) {
  const cli_time *time = &run->settings->time;
  CLI_TRY(cli_check(run->session,
                    fsiplate_solver_plan_steps(run->solver, start, time->end, time->step,
                                               &plan->count, &plan->size),
                    time->where));
  return cli_check(run->session, fsiplate_solver_expect_solves(run->solver, plan->count), NULL);
}

static bool get_quantity(const cli_run *run, fsiplate_quantity quantity, double *value) {
  return cli_check(run->session, fsiplate_stepper_get_quantity(run->stepper, quantity, value),
                   NULL);
}

static void release_stepper(void *stepper) {
  fsiplate_stepper_destroy(stepper);
}

void cli_hold_stepper(cli_run *run) {
  cli_hold(run->session, run->stepper, release_stepper);
}

static bool restart(cli_run *run, step_plan *plan) {
  const double prepared = plan->size;
  double start = 0;
  CLI_TRY(cli_read_checkpoint(run, run->settings->restart));
  CLI_TRY(get_quantity(run, FSIPLATE_QUANTITY_TIME, &start));
  CLI_TRY(plan_steps(run, start, plan));
  if (fabs(plan->size - prepared) <= 1e-12 * prepared) {
    plan->size = prepared;
    return true;
  }
  return cli_check(run->session, fsiplate_stepper_set_step(run->stepper, plan->size), NULL);
}

static bool set_up(cli_run *run, step_plan *plan) {
  cli_session *session = run->session;
  const cli_case *settings = run->settings;
  const cli_time *time = &settings->time;
  CLI_TRY(plan_steps(run, 0, plan));
  CLI_TRY(cli_check_probes(run));
  CLI_TRY(cli_check(session,
                    fsiplate_stepper_create(run->solver, time->scheme, plan->size, &run->stepper),
                    settings->path));
  cli_hold_stepper(run);
  if (settings->restart)
    CLI_TRY(restart(run, plan));
  if (fabs(plan->size - time->step) > 1e-6 * time->step)
    cli_warn(session, "%s: steps of %g do not reach end = %g exactly; taking %lld of %.10g",
             time->where, time->step, time->end, (long long)plan->count, plan->size);
  cli_defer_signals();
  return !settings->output.directory || cli_open_output(run);
}

static bool write_checkpoint(cli_run *run) {
  const cli_output_settings *output = &run->settings->output;
  const char *path = output->checkpoint;
  if (!path && run->results.interrupted)
    path = cli_format(run->session, "%s/state.chk", output->directory);
  run->results.checkpoint = path;
  return !path || cli_write_checkpoint(run, path);
}

/* The checkpoint comes last, so that a run that restarts from it finds all the earlier results. */
static bool record(cli_run *run, bool first, bool last) {
  const cli_output_settings *output = &run->settings->output;
  if (!output->directory)
    return true;
  double steps = 0;
  CLI_TRY(get_quantity(run, FSIPLATE_QUANTITY_STEPS, &steps));
  const bool due = (int64_t)steps % output->every == 0;
  CLI_TRY(cli_check_write(run->session, fsiplate_output_write_history(run->output)));
  if (due || last)
    CLI_TRY(cli_check_write(run->session, fsiplate_output_write_fields(run->output)));
  if ((due && !first) || last || run->results.interrupted)
    CLI_TRY(write_checkpoint(run));
  return true;
}

static bool take_steps(cli_run *run, int64_t count, cli_progress *progress) {
  CLI_TRY(record(run, true, count == 0));
  for (int64_t step = 1; step <= count && !run->results.interrupted; step++) {
    CLI_TRY(cli_check(run->session, fsiplate_stepper_advance(run->stepper), run->settings->path));
    if (step < count)
      CLI_TRY(check_for_stop(run));
    CLI_TRY(record(run, false, step == count));
    cli_progress_show(progress, "step", step, count);
  }
  return true;
}

bool cli_run_case(cli_run *run) {
  cli_session *session = run->session;
  cli_results *results = &run->results;
  step_plan plan = {0};
  cli_quit_on_signals(session);
  cli_progress_begin(session, "setting up");
  CLI_TRY(set_up(run, &plan));
  results->seconds_setup = cli_seconds() - session->start;

  cli_progress progress = cli_progress_begin(session, "stepping");
  CLI_TRY(take_steps(run, plan.count, &progress));
  cli_progress_end(&progress);
  results->seconds_steps = cli_seconds() - progress.start;

  CLI_TRY(cli_check(session, fsiplate_solver_get_choice(run->solver, &results->method), NULL));
  CLI_TRY(cli_check(session, fsiplate_solver_get_size(run->solver, &results->unknowns), NULL));
  return cli_measure(run);
}
