/* The fsiplate command: a host of the library that takes its problem from a case file. */
#include "analyses.h"
#include "commands.h"
#include "load.h"
#include "waiting.h"

static bool analyse(cli_session *session, const cli_options *options) {
  const cli_analysis *analysis = cli_find_analysis(options->command);
  cli_case settings;
  cli_run run = {.session = session, .settings = &settings};
  CLI_TRY(cli_read_case(session, options, &settings));
  CLI_TRY(cli_load_problem(session, &settings, &run.problem));
  CLI_TRY(cli_create_solver(session, &settings, run.problem, &run.solver));
  return analysis->compute(&run) && analysis->report(&run, options->json);
}

static bool dispatch(cli_session *session, int argc, char **argv) {
  cli_options options;
  CLI_TRY(cli_read_options(session, argc, argv, &options));
  CLI_TRY(cli_set_resources(session, options.threads, options.memory));
  switch (options.command) {
  case CLI_INFO:
    return cli_info(session, &options);
  case CLI_CONDITION:
    return cli_condition(session, &options);
  case CLI_MODES:
    return cli_modes(session, &options);
  case CLI_NOTHING:
    return true;
  default:
    return analyse(session, &options);
  }
}

CLI_PREFLIGHT(cli_shorten_spinning);

int main(int argc, char **argv) {
  cli_session session;
  if (cli_session_begin(&session, "fsiplate", false))
    dispatch(&session, argc, argv);
  return cli_session_end(&session);
}
