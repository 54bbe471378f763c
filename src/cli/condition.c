/* fsiplate condition: condition numbers of the preconditioned Schur complement. */
#include "commands.h"
#include "json.h"
#include "load.h"
#include "progress.h"

#include <inttypes.h>
#include <stdio.h>

typedef struct {
  int64_t size;
  double whole, effective;
} condition_numbers;

static int show_iteration(void *progress, int64_t iteration, double residual) {
  (void)residual;
  cli_progress_show(progress, "Lanczos iteration", iteration, 0);
  return 0;
}

static fsiplate_status measure(fsiplate_solver *solver, double step, cli_progress *progress,
                               condition_numbers *numbers) {
  fsiplate_operator *schur = NULL;
  fsiplate_gmres *gmres = NULL;
  fsiplate_status status = fsiplate_solver_prepare(solver, step);
  if (status == FSIPLATE_OK)
    status = fsiplate_solver_get_operator(solver, FSIPLATE_SOLVER_OPERATOR, &schur);
  if (status == FSIPLATE_OK)
    status = fsiplate_operator_get_size(schur, &numbers->size, NULL, NULL);
  if (status == FSIPLATE_OK)
    status = fsiplate_solver_get_gmres(solver, &gmres);
  if (status == FSIPLATE_OK)
    status = fsiplate_gmres_set_monitor(gmres, show_iteration, progress);
  if (status == FSIPLATE_OK)
    status = fsiplate_solver_measure_condition(solver, &numbers->whole, &numbers->effective);
  fsiplate_gmres_destroy(gmres);
  fsiplate_operator_destroy(schur);
  return status;
}

static void print_json(cli_session *session, const char *preconditioner,
                       const condition_numbers *numbers) {
  cli_json json = cli_json_begin(session);
  cli_json_integer(&json, "size", numbers->size);
  cli_json_text(&json, "preconditioner", preconditioner);
  cli_json_number(&json, "condition", numbers->whole);
  cli_json_number(&json, "effective_condition", numbers->effective);
  cli_json_end(&json);
}

static void print_summary(const char *path, const char *preconditioner,
                          const condition_numbers *numbers) {
  printf("%s: Schur complement of size %" PRId64 ", preconditioner %s\n", path, numbers->size,
         preconditioner);
  printf("  condition number                 %.7g\n", numbers->whole);
  printf("  without the smallest eigenvalue  %.7g\n", numbers->effective);
}

bool cli_condition(cli_session *session, const cli_options *options) {
  cli_case settings;
  fsiplate_problem *problem = NULL;
  fsiplate_solver *solver = NULL;
  CLI_TRY(cli_read_case(session, options, &settings));
  CLI_TRY(cli_load_problem(session, &settings, &problem));
  CLI_TRY(cli_create_solver(session, &settings, problem, &solver));

  condition_numbers numbers = {0};
  cli_progress progress = cli_progress_begin(session, "setting up");
  CLI_TRY(
      cli_check(session, measure(solver, settings.time.step, &progress, &numbers), settings.path));
  cli_progress_end(&progress);

  const char *preconditioner = NULL;
  CLI_TRY(cli_get_text((cli_section){session, settings.device, "solver", 0}, "preconditioner",
                       &preconditioner));
  if (options->json)
    print_json(session, preconditioner, &numbers);
  else
    print_summary(settings.path, preconditioner, &numbers);
  return true;
}
