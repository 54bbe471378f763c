/* Reading the results off a stepper. */
#include "run.h"

#include <math.h>
#include <stdlib.h>

/* The components of a field at a probe, and how many parts of the problem hold its point. */
typedef struct {
  double values[3], holders;
} sample;

static fsiplate_status sample_space(const cli_run *run, fsiplate_field field,
                                    const fsiplate_space *space, sample *samples) {
  int64_t length = 0, components = 0;
  fsiplate_status status = fsiplate_space_get_count(space, FSIPLATE_SPACE_VALUES, &length);
  if (status == FSIPLATE_OK)
    status = fsiplate_space_get_count(space, FSIPLATE_SPACE_COMPONENTS, &components);
  if (status != FSIPLATE_OK || length == 0)
    return status;
  double *values = malloc((size_t)length * sizeof *values);
  if (!values)
    return FSIPLATE_ERROR_MEMORY;
  status = fsiplate_stepper_get_field(run->stepper, field, length, values);
  for (int i = 0; i < run->settings->probe_count && status == FSIPLATE_OK; i++) {
    status = fsiplate_space_evaluate(space, length, values, 3, run->settings->probes[i].point,
                                     components, samples[i].values);
    samples[i].holders = status == FSIPLATE_OK;
    if (status == FSIPLATE_ERROR_INPUT) /* the point is outside */
      status = FSIPLATE_OK;
  }
  free(values);
  return status;
}

static bool sample_field(const cli_run *run, fsiplate_field field, sample **samples) {
  cli_session *session = run->session;
  const int count = run->settings->probe_count;
  *samples = cli_allocate(session, count, sizeof(sample));
  if (field >= FSIPLATE_FIELD_DISPLACEMENT && run->settings->plate_count == 0)
    return true;
  fsiplate_space *space = NULL;
  fsiplate_status status = fsiplate_problem_get_space(run->problem, field, &space);
  if (status == FSIPLATE_OK)
    status = sample_space(run, field, space, *samples);
  fsiplate_space_destroy(space);
  if (status == FSIPLATE_ERROR_MEMORY)
    return CLI_FAIL(session, "out of memory while reading the probes");
  CLI_TRY(cli_check(session, status, NULL));
  if (run->combine &&
      run->combine(run->user, FSIPLATE_COMBINE_SUM, 4 * (int64_t)count, (double *)*samples) != 0)
    return CLI_FAIL(session, "the parts of the problem cannot communicate");
  for (int i = 0; i < count; i++)
    for (int c = 0; c < 3; c++)
      (*samples)[i].values[c] /= fmax((*samples)[i].holders, 1);
  return true;
}

bool cli_read_probes(cli_run *run) {
  const cli_case *settings = run->settings;
  if (settings->probe_count == 0)
    return true;
  sample *u = NULL, *p = NULL, *w = NULL, *wt = NULL;
  CLI_TRY(sample_field(run, FSIPLATE_FIELD_VELOCITY, &u));
  CLI_TRY(sample_field(run, FSIPLATE_FIELD_PRESSURE, &p));
  CLI_TRY(sample_field(run, FSIPLATE_FIELD_DISPLACEMENT, &w));
  CLI_TRY(sample_field(run, FSIPLATE_FIELD_PLATE_VELOCITY, &wt));
  run->results.readings = cli_allocate(run->session, settings->probe_count, sizeof(cli_reading));
  for (int i = 0; i < settings->probe_count; i++) {
    const cli_probe *probe = &settings->probes[i];
    if (u[i].holders == 0)
      return CLI_REFUSE(run->session,
                        "%s: the point (%g, %g, %g) is outside the fluid; move it inside, in the "
                        "coordinates after 'scale'",
                        probe->where, probe->point[0], probe->point[1], probe->point[2]);
    run->results.readings[i] =
        (cli_reading){.velocity = {u[i].values[0], u[i].values[1], u[i].values[2]},
                      .pressure = p[i].values[0],
                      .on_plate = w[i].holders > 0,
                      .displacement = w[i].values[0],
                      .plate_velocity = wt[i].values[0]};
  }
  return true;
}

static bool measure_patches(cli_run *run) {
  cli_session *session = run->session;
  const cli_case *settings = run->settings;
  const int boundaries = settings->boundary_count, patches = boundaries + settings->plate_count;
  double *fluxes = run->results.fluxes = cli_allocate(session, boundaries, sizeof(double));
  double(*forces)[3] = run->results.forces = cli_allocate(session, patches, sizeof(double[3]));
  for (int i = 0; i < patches; i++) {
    const char *patch =
        i < boundaries ? settings->boundaries[i].patch : settings->plates[i - boundaries].patch;
    if (i < boundaries)
      CLI_TRY(cli_check(session, fsiplate_stepper_get_flux(run->stepper, patch, &fluxes[i]), NULL));
    CLI_TRY(cli_check(session, fsiplate_stepper_get_force(run->stepper, patch, forces[i]), NULL));
  }
  return true;
}

bool cli_measure(cli_run *run) {
  for (int i = 0; i < CLI_QUANTITIES; i++) {
    double *value = &run->results.quantities[i];
    CLI_TRY(cli_check(run->session,
                      fsiplate_stepper_get_quantity(run->stepper, (fsiplate_quantity)i, value),
                      NULL));
    if (!isfinite(*value))
      return CLI_FAIL(run->session,
                      "%s: the results overflow; check the sizes of the loads and constants",
                      run->settings->path);
  }
  return measure_patches(run) && cli_read_probes(run);
}
