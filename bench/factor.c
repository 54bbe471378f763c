/* The size of the direct method's factor for a case, and the times to compute and to apply it. It
 * prints one JSON object.
 *
 *     factor run CASE [--set ...] */
#include "cli/load.h"
#include "solver/direct/direct.h"

#include <stdio.h>

enum { SUBSTITUTIONS = 20 };

static fsiplate_status time_factor(fsiplate_solver *solver, double step) {
  double factor, before;
  int64_t bytes;
  FP_TRY(fsiplate_solver_set_method(solver, FSIPLATE_METHOD_DIRECT));
  FP_TRY(fsiplate_context_get_usage(fp_context(solver), FSIPLATE_ACTIVITY_FACTORIZATION, &before,
                                    &bytes));
  FP_TRY(fsiplate_solver_prepare(solver, step));
  FP_TRY(fsiplate_context_get_usage(fp_context(solver), FSIPLATE_ACTIVITY_FACTORIZATION, &factor,
                                    &bytes));
  const fp_system *system = solver->system;
  const double start = cli_seconds();
  for (int i = 0; i < SUBSTITUTIONS; i++)
    FP_TRY(fp_apply(system->deflated, system->weights, system->x));
  const fp_factor_size size = ((const fp_coupled *)solver->method)->direct->size;
  printf("{\"entries\": %g, \"flops\": %g, \"factor\": %g, \"solve\": %g}\n", size.entries,
         size.flops, factor - before, (cli_seconds() - start) / SUBSTITUTIONS);
  return FSIPLATE_OK;
}

static bool run(cli_session *session, int count, char **words) {
  cli_options options;
  cli_case settings;
  fsiplate_problem *problem = NULL;
  fsiplate_solver *solver = NULL;
  CLI_TRY(cli_read_options(session, count, words, &options));
  CLI_TRY(cli_read_case(session, &options, &settings));
  CLI_TRY(cli_load_problem(session, &settings, &problem));
  CLI_TRY(cli_create_solver(session, &settings, problem, &solver));
  return cli_check(session, time_factor(solver, settings.time.step), NULL);
}

int main(int count, char **words) {
  cli_session session;
  if (cli_session_begin(&session, "factor", false))
    run(&session, count, words);
  return cli_session_end(&session);
}
