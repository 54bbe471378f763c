/* fsiplate steady: the state at rest or in steady flow. */
#include "analyses.h"
#include "files.h"

static bool write_state(cli_run *run) {
  cli_session *session = run->session;
  const cli_output_settings *output = &run->settings->output;
  CLI_TRY(cli_open_output(run));
  CLI_TRY(cli_check_write(session, fsiplate_output_write_history(run->output)));
  CLI_TRY(cli_check_write(session, fsiplate_output_write_fields(run->output)));
  run->results.checkpoint = output->checkpoint
                                ? output->checkpoint
                                : cli_format(session, "%s/steady.chk", output->directory);
  return cli_write_checkpoint(run, run->results.checkpoint);
}

/* No step is taken, so any size will do for the stepper. */
bool cli_find_steady(cli_run *run) {
  const cli_time *time = &run->settings->time;
  CLI_TRY(cli_check_probes(run));
  CLI_TRY(cli_begin_analysis(run, "finding the steady state"));
  CLI_TRY(cli_end_analysis(
      run, fsiplate_stepper_create_steady(run->solver, time->scheme, 1, time->end, &run->stepper)));
  cli_hold_stepper(run);
  CLI_TRY(cli_measure(run));
  return !run->settings->output.directory || write_state(run);
}
