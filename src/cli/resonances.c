/* fsiplate resonances: the lowest damped modes. */
#include "analyses.h"
#include "manual.h"

#include <stdio.h>

static void release_resonances(void *resonances) {
  fsiplate_resonances_destroy(resonances);
}

bool cli_find_resonances(cli_run *run) {
  cli_session *session = run->session;
  cli_results *results = &run->results;
  const char *directory = run->settings->output.directory;
  fsiplate_resonances *resonances = NULL;
  results->pole_count = run->settings->count;
  CLI_TRY(cli_begin_analysis(run, "finding the resonances"));
  CLI_TRY(cli_end_analysis(
      run, fsiplate_resonances_create(run->solver, results->pole_count, &resonances)));
  cli_hold(session, resonances, release_resonances);
  results->poles = cli_allocate(session, results->pole_count, sizeof(double[2]));
  CLI_TRY(cli_check(
      session, fsiplate_resonances_get_poles(resonances, 2 * results->pole_count, results->poles),
      NULL));
  CLI_TRY(cli_check(
      session,
      fsiplate_resonances_get_count(resonances, FSIPLATE_RESONANCES_SOLVES, &results->solves),
      NULL));
  CLI_TRY(cli_check(session,
                    fsiplate_resonances_get_count(resonances, FSIPLATE_RESONANCES_ITERATIONS,
                                                  &results->iterations),
                    NULL));
  return !directory || cli_check_write(session, fsiplate_resonances_write(resonances, directory));
}

static void print_summary(const cli_run *run) {
  const char *directory = run->settings->output.directory;
  cli_print_cost(run);
  puts("\nDamped modes (Hz, if time is in seconds)");
  cli_print_poles(run->results.pole_count, run->results.poles);
  if (!directory) {
    puts("\nNo shapes were written, as the case has no [output] section.");
    return;
  }
  printf("\nThe shapes are in %s: open resonance_*.pvd in ParaView, whose time is the mode.\n",
         directory);
  cli_point_to_pictures(directory);
}

bool cli_report_resonances(const cli_run *run, bool json) {
  if (run->session->quiet)
    return true;
  if (!json) {
    print_summary(run);
    return true;
  }
  cli_json object = cli_json_begin(run->session);
  cli_json_poles(&object, "resonances", run->results.pole_count, run->results.poles);
  cli_json_cost(&object, run);
  cli_json_end(&object);
  return true;
}
