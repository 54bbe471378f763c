#include "analyses.h"

#include "report.h"
#include "report_tables.h"
#include "signals.h"

#include <inttypes.h>
#include <stdio.h>

const char *const cli_methods[] = {[FSIPLATE_METHOD_SCHUR] = "schur",
                                   [FSIPLATE_METHOD_COUPLED] = "coupled",
                                   [FSIPLATE_METHOD_SCHUR_ITERATIVE] = "schur-iterative",
                                   [FSIPLATE_METHOD_DIRECT] = "direct"};

const cli_analysis *cli_find_analysis(cli_command command) {
  static const cli_analysis analyses[CLI_NOTHING + 1] = {
      [CLI_RUN] = {cli_run_case, cli_report_run},
      [CLI_STEADY] = {cli_find_steady, cli_report_run},
      [CLI_RESONANCES] = {cli_find_resonances, cli_report_resonances},
      [CLI_RESPONSE] = {cli_find_response, cli_report_response}};
  return analyses[command].compute ? &analyses[command] : NULL;
}

static int watch_solves(void *user, int64_t solves, double error) {
  cli_run *run = user;
  (void)error;
  cli_progress_show(&run->progress, "solve", solves, 0);
  return 0;
}

bool cli_begin_analysis(cli_run *run, const char *task) {
  cli_quit_on_signals(run->session);
  run->results.seconds_setup = cli_seconds() - run->session->start;
  run->progress = cli_progress_begin(run->session, task);
  return cli_check(run->session, fsiplate_solver_set_monitor(run->solver, watch_solves, run), NULL);
}

static int is_stopped(void *user) {
  (void)user;
  return cli_stop_requested();
}

bool cli_end_analysis(cli_run *run, fsiplate_status status) {
  cli_session *session = run->session;
  cli_progress_end(&run->progress);
  run->results.seconds_steps = cli_seconds() - run->progress.start;
  CLI_TRY(cli_check(session, status, run->settings->path));
  cli_defer_signals();
  if (!run->combine) /* one part that stopped writing would leave the others waiting */
    CLI_TRY(cli_check(
        session, fsiplate_context_set_interrupt_handler(session->context, is_stopped, NULL), NULL));
  CLI_TRY(cli_check(session, fsiplate_solver_get_choice(run->solver, &run->results.method), NULL));
  return cli_check(session, fsiplate_solver_get_size(run->solver, &run->results.unknowns), NULL);
}

static double mean_iterations(const cli_results *results) {
  return (double)results->iterations / (double)results->solves;
}

void cli_json_cost(cli_json *json, const cli_run *run) {
  const cli_results *results = &run->results;
  cli_json_text(json, "method", cli_methods[results->method]);
  cli_json_integer(json, "unknowns", results->unknowns);
  cli_json_integer(json, "solves", results->solves);
  cli_json_number(json, "iterations", mean_iterations(results));
  cli_json_number(json, "seconds_setup", results->seconds_setup);
  cli_json_number(json, "seconds_solves", results->seconds_steps);
  cli_json_mesh(json, run->settings);
  cli_json_text(json, "directory", run->settings->output.directory);
  cli_json_usage(json);
}

void cli_print_cost(const cli_run *run) {
  const cli_results *results = &run->results;
  printf("%s: %" PRId64 " unknowns\n", run->settings->path, results->unknowns);
  cli_print_mesh(run->settings);
  printf("The %s method took %" PRId64 " solves of %.1f iterations; set-up %.2f s, solves %.2f s\n",
         cli_methods[results->method], results->solves, mean_iterations(results),
         results->seconds_setup, results->seconds_steps);
}

void cli_json_mesh(cli_json *json, const cli_case *settings) {
  const cli_layers *layers = &settings->layers;
  cli_json_numbers(json, "extent", 3, settings->extent);
  cli_json_tables(json, settings);
  if (!settings->has_layers) {
    cli_json_text(json, "layers", NULL);
    return;
  }
  cli_json_open(json, "layers", '{');
  cli_json_integer(json, "count", layers->count);
  cli_json_number(json, "depth", layers->depth);
  cli_json_integer(json, "cells_before", layers->cells_before);
  cli_json_integer(json, "cells", layers->cells);
  cli_json_close(json, '}');
}

void cli_print_mesh(const cli_case *settings) {
  const cli_layers *layers = &settings->layers;
  printf("The model's size is %.4g x %.4g x %.4g (metres, in SI)\n", settings->extent[0],
         settings->extent[1], settings->extent[2]);
  cli_print_tables(settings);
  if (settings->bodies > 1)
    printf("It has %" PRId64 " separate bodies of fluid, between which nothing flows\n",
           settings->bodies);
  if (!settings->has_layers)
    return;
  if (layers->count > 0)
    printf("%" PRId64 " %s cut for a Stokes layer %.3g deep", layers->count,
           layers->count == 1 ? "layer was" : "layers were", layers->depth);
  else
    printf("No layers were needed");
  if (layers->cells > layers->cells_before)
    printf("; with any grading of rims and corners, %" PRId64 " cells became %" PRId64,
           layers->cells_before, layers->cells);
  putchar('\n');
}

void cli_json_usage(cli_json *json) {
  static const char *const activities[] = {[FSIPLATE_ACTIVITY_MESH] = "mesh",
                                           [FSIPLATE_ACTIVITY_ASSEMBLY] = "assembly",
                                           [FSIPLATE_ACTIVITY_FACTORIZATION] = "factorization",
                                           [FSIPLATE_ACTIVITY_PRODUCT] = "product",
                                           [FSIPLATE_ACTIVITY_PRECONDITIONER] = "preconditioner",
                                           [FSIPLATE_ACTIVITY_KRYLOV] = "krylov",
                                           [FSIPLATE_ACTIVITY_STEPPING] = "stepping",
                                           [FSIPLATE_ACTIVITY_OUTPUT] = "output"};
  const fsiplate_context *context = json->session->context;
  int64_t threads = 0;
  if (fsiplate_context_get_threads(context, &threads) == FSIPLATE_OK)
    cli_json_integer(json, "threads", threads);
  cli_json_open(json, "usage", '{');
  for (int i = 0; i < CLI_COUNT(activities); i++) {
    double seconds = 0;
    int64_t bytes = 0;
    if (fsiplate_context_get_usage(context, (fsiplate_activity)i, &seconds, &bytes) != FSIPLATE_OK)
      continue;
    cli_json_open(json, activities[i], '{');
    cli_json_number(json, "seconds", seconds);
    cli_json_integer(json, "bytes", bytes);
    cli_json_close(json, '}');
  }
  cli_json_close(json, '}');
}

void cli_json_poles(cli_json *json, const char *key, int64_t count, const double *poles) {
  cli_json_open(json, key, '[');
  for (const double *pole = poles; pole < poles + 2 * count; pole += 2) {
    cli_json_open(json, NULL, '{');
    cli_json_number(json, "frequency", pole[1] / CLI_TURN);
    cli_json_number(json, "q", fsiplate_pole_get_quality(pole[0], pole[1]));
    cli_json_numbers(json, "pole", 2, pole);
    cli_json_close(json, '}');
  }
  cli_json_close(json, ']');
}

void cli_print_poles(int64_t count, const double *poles) {
  printf("%4s %13s %13s   %s\n", "", "frequency", "Q", "pole");
  for (int64_t k = 0; k < count; k++) {
    const double *pole = poles + 2 * k;
    printf("%4" PRId64 " %13.6g %13.5g   %.6g + %.6gi\n", k + 1, pole[1] / CLI_TURN,
           fsiplate_pole_get_quality(pole[0], pole[1]), pole[0], pole[1]);
  }
}
