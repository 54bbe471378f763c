/* Reading the results off a stepper. */
#include "run.h"

#include <math.h>

static bool read_field(const cli_run *run, const cli_probe *probe, fsiplate_field field, int count,
                       double *values, int64_t *found) {
  return cli_check(
      run->session,
      fsiplate_stepper_get_probe(run->stepper, field, probe->point, found, count, values), NULL);
}

static bool read_probe(const cli_run *run, const cli_probe *probe, cli_reading *reading) {
  int64_t found = 0;
  CLI_TRY(read_field(run, probe, FSIPLATE_FIELD_VELOCITY, 3, reading->velocity, &found));
  CLI_TRY(read_field(run, probe, FSIPLATE_FIELD_PRESSURE, 1, &reading->pressure, &found));
  CLI_TRY(read_field(run, probe, FSIPLATE_FIELD_DISPLACEMENT, 1, &reading->displacement, &found));
  reading->on_plate = found;
  CLI_TRY(
      read_field(run, probe, FSIPLATE_FIELD_PLATE_VELOCITY, 1, &reading->plate_velocity, &found));
  CLI_TRY(
      read_field(run, probe, FSIPLATE_FIELD_SIDE_PRESSURES, 2, reading->side_pressures, &found));
  return !reading->on_plate || !run->settings->has_material ||
         (read_field(run, probe, FSIPLATE_FIELD_MOMENT, 3, reading->moment, &found) &&
          read_field(run, probe, FSIPLATE_FIELD_STRESS, 1, &reading->stress, &found));
}

bool cli_check_probes(const cli_run *run) {
  for (int i = 0; i < run->settings->probe_count; i++) {
    const cli_probe *probe = &run->settings->probes[i];
    int64_t found = 0;
    double distance = 0;
    CLI_TRY(cli_check(run->session,
                      fsiplate_problem_find_point(run->problem, FSIPLATE_FIELD_VELOCITY,
                                                  probe->point, &found, &distance),
                      probe->where));
    if (!found)
      return CLI_REFUSE(run->session,
                        "%s: the point (%g, %g, %g) is outside the fluid, by a distance of %.3g; "
                        "move it inside, in the "
                        "coordinates after 'scale'",
                        probe->where, probe->point[0], probe->point[1], probe->point[2], distance);
  }
  return true;
}

static bool read_probes(cli_run *run) {
  const cli_case *settings = run->settings;
  run->results.readings = cli_allocate(run->session, settings->probe_count, sizeof(cli_reading));
  for (int i = 0; i < settings->probe_count; i++)
    CLI_TRY(read_probe(run, &settings->probes[i], &run->results.readings[i]));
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
        i < boundaries ? settings->boundaries[i].name : settings->plates[i - boundaries].name;
    if (i < boundaries)
      CLI_TRY(cli_check(session, fsiplate_stepper_get_flux(run->stepper, patch, &fluxes[i]), NULL));
    CLI_TRY(cli_check(session, fsiplate_stepper_get_force(run->stepper, patch, forces[i]), NULL));
  }
  double *loads = run->results.loads = cli_allocate(session, settings->plate_count, sizeof(double));
  const bool is_loaded =
      settings->command == CLI_STEADY || run->results.quantities[FSIPLATE_QUANTITY_STEPS] > 0;
  for (int i = 0; i < settings->plate_count && is_loaded; i++)
    CLI_TRY(cli_check(
        session, fsiplate_stepper_get_plate_load(run->stepper, settings->plates[i].name, &loads[i]),
        NULL));
  return true;
}

bool cli_measure(cli_run *run) {
  for (int i = 0; i < CLI_QUANTITIES; i++) {
    if (i == FSIPLATE_QUANTITY_MAX_STRESS && !run->settings->has_material)
      continue;
    double *value = &run->results.quantities[i];
    CLI_TRY(cli_check(run->session,
                      fsiplate_stepper_get_quantity(run->stepper, (fsiplate_quantity)i, value),
                      NULL));
    if (!isfinite(*value))
      return CLI_FAIL(run->session,
                      "%s: the results overflow; check the sizes of the loads and constants",
                      run->settings->path);
  }
  return measure_patches(run) && read_probes(run);
}
