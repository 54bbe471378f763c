#include "files.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

bool cli_make_folders(cli_session *session, const char *file) {
  char *path = cli_format(session, "%s", file);
  for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
    *slash = '\0';
    if (mkdir(path, 0777) != 0 && errno != EEXIST)
      return CLI_FAIL(session, "cannot create the folder %s: %s", path, strerror(errno));
    *slash = '/';
  }
  return true;
}

bool cli_read_checkpoint(const cli_run *run, const char *path) {
  fsiplate_state *state = NULL;
  fsiplate_status status = fsiplate_state_read(run->problem, path, &state);
  if (status == FSIPLATE_OK)
    status = fsiplate_stepper_set_state(run->stepper, state);
  fsiplate_state_destroy(state);
  return cli_check(run->session, status, NULL);
}

static void release_output(void *output) {
  fsiplate_output_destroy(output);
}

bool cli_open_output(cli_run *run) {
  cli_session *session = run->session;
  const cli_case *settings = run->settings;
  CLI_TRY(cli_check_write(
      session, fsiplate_output_create(run->stepper, settings->output.directory, &run->output)));
  cli_hold(session, run->output, release_output);
  for (int i = 0; i < settings->probe_count; i++) {
    const cli_probe *probe = &settings->probes[i];
    CLI_TRY(cli_check(session, fsiplate_output_add_probe(run->output, probe->name, probe->point),
                      probe->where));
  }
  return !settings->output.checkpoint || cli_make_folders(session, settings->output.checkpoint);
}

bool cli_write_checkpoint(const cli_run *run, const char *path) {
  fsiplate_state *state = NULL;
  fsiplate_status status = fsiplate_output_synchronize(run->output);
  if (status == FSIPLATE_OK)
    status = fsiplate_stepper_get_state(run->stepper, &state);
  if (status == FSIPLATE_OK)
    status = fsiplate_state_write(state, path);
  fsiplate_state_destroy(state);
  return cli_check_write(run->session, status);
}
