/* fsiplate modes: natural frequencies, dry and wet. */
#include "analyses.h"
#include "commands.h"
#include "files.h"
#include "json.h"
#include "load.h"
#include "manual.h"
#include "progress.h"

#include <math.h>
#include <stdio.h>

static const char *const media[] = {[FSIPLATE_MEDIUM_DRY] = "dry", [FSIPLATE_MEDIUM_WET] = "wet"};

static bool write_shapes(cli_session *session, const char *directory, fsiplate_medium medium,
                         const fsiplate_modes *modes) {
  const char *path = cli_format(session, "%s/modes_%s.vtu", directory, media[medium]);
  return cli_make_folders(session, path) &&
         cli_check_write(session, fsiplate_modes_write(modes, path));
}

static bool find_modes(cli_session *session, const cli_case *settings, fsiplate_problem *problem,
                       fsiplate_medium medium, int count, double *frequencies) {
  const char *directory = settings->output.directory;
  const cli_progress progress =
      cli_progress_begin(session, cli_format(session, "finding the %s modes", media[medium]));
  fsiplate_modes *modes = NULL;
  const bool found =
      cli_check(session, fsiplate_modes_create(problem, medium, count, &modes), settings->path) &&
      cli_check(session, fsiplate_modes_get_frequencies(modes, count, frequencies), NULL) &&
      (!directory || write_shapes(session, directory, medium, modes));
  fsiplate_modes_destroy(modes);
  cli_progress_end(&progress);
  return found;
}

static void print_json(cli_session *session, const cli_case *settings, int count, const double *dry,
                       const double *wet) {
  cli_json json = cli_json_begin(session);
  cli_json_numbers(&json, "dry", count, dry);
  cli_json_numbers(&json, "wet", count, wet);
  cli_json_mesh(&json, settings);
  cli_json_text(&json, "directory", settings->output.directory);
  cli_json_end(&json);
}

static void print_summary(const cli_case *settings, int count, const double *dry,
                          const double *wet) {
  const double turn = 2 * acos(-1.0);
  printf("%s: angular frequencies omega, and f = omega / 2 pi (Hz, if time is in seconds)\n",
         settings->path);
  cli_print_mesh(settings);
  printf("\n%4s %13s %13s %13s %13s\n", "mode", "dry omega", "dry f", "wet omega", "wet f");
  for (int i = 0; i < count; i++)
    printf("%4d %13.6g %13.6g %13.6g %13.6g\n", i + 1, dry[i], dry[i] / turn, wet[i],
           wet[i] / turn);
  if (!settings->output.directory) {
    puts("\nNo shapes were written, as the case has no [output] section.");
    return;
  }
  printf("\nThe shapes are in %s: open modes_dry.vtu and modes_wet.vtu in ParaView.\n",
         settings->output.directory);
  cli_point_to_pictures(settings->output.directory);
}

bool cli_modes(cli_session *session, const cli_options *options) {
  cli_case settings;
  fsiplate_problem *problem = NULL;
  CLI_TRY(cli_read_case(session, options, &settings));
  CLI_TRY(cli_load_problem(session, &settings, &problem));

  const int count = options->count;
  double *dry = cli_allocate(session, count, sizeof(double));
  double *wet = cli_allocate(session, count, sizeof(double));
  CLI_TRY(find_modes(session, &settings, problem, FSIPLATE_MEDIUM_DRY, count, dry));
  CLI_TRY(find_modes(session, &settings, problem, FSIPLATE_MEDIUM_WET, count, wet));
  if (options->json)
    print_json(session, &settings, count, dry, wet);
  else
    print_summary(&settings, count, dry, wet);
  return true;
}
