#include "report.h"

#include "json.h"
#include "text.h"

#include <inttypes.h>
#include <stdio.h>

static const struct {
  fsiplate_quantity quantity;
  bool needs_plate;
  const char *key, *label;
} figures[] = {
    {FSIPLATE_QUANTITY_ENERGY, false, "energy", "energy"},
    {FSIPLATE_QUANTITY_INITIAL_ENERGY, false, "initial_energy", "  = initial energy"},
    {FSIPLATE_QUANTITY_WORK, false, "work", "  + work done"},
    {FSIPLATE_QUANTITY_VISCOUS_LOSS, false, "viscous_loss", "  - viscous loss"},
    {FSIPLATE_QUANTITY_SCHEME_LOSS, false, "scheme_loss", "  - time scheme's loss"},
    {FSIPLATE_QUANTITY_NORM_U, false, "norm_u", "L2 norm of u"},
    {FSIPLATE_QUANTITY_NORM_P, false, "norm_p", "L2 norm of p"},
    {FSIPLATE_QUANTITY_NORM_W, true, "norm_w", "L2 norm of w"},
    {FSIPLATE_QUANTITY_MAX_W, true, "max_w", "largest |w|"},
    {FSIPLATE_QUANTITY_VOLUME_CHANGE, true, "volume_change", "volume change"},
    {FSIPLATE_QUANTITY_MISMATCH, true, "mismatch", "interface mismatch"},
};

static double mean_iterations(const cli_results *results) {
  const double steps = results->quantities[FSIPLATE_QUANTITY_STEPS];
  return steps > 0 ? results->quantities[FSIPLATE_QUANTITY_ITERATIONS] / steps : 0;
}

static void json_patches(cli_json *json, const cli_case *settings, const cli_results *results) {
  const int boundaries = settings->boundary_count;
  cli_json_open(json, "flux", '{');
  for (int i = 0; i < boundaries; i++)
    cli_json_number(json, settings->boundaries[i].name, results->fluxes[i]);
  cli_json_close(json, '}');
  cli_json_open(json, "force", '{');
  for (int i = 0; i < boundaries; i++)
    cli_json_numbers(json, settings->boundaries[i].name, 3, results->forces[i]);
  for (int i = 0; i < settings->plate_count; i++)
    cli_json_numbers(json, settings->plates[i].name, 3, results->forces[boundaries + i]);
  cli_json_close(json, '}');
  cli_json_open(json, "load", '{');
  for (int i = 0; i < settings->plate_count; i++)
    cli_json_number(json, settings->plates[i].name, results->loads[i]);
  cli_json_close(json, '}');
}

static void json_probes(cli_json *json, const cli_case *settings, const cli_results *results) {
  cli_json_open(json, "probes", '{');
  for (int i = 0; i < settings->probe_count; i++) {
    const cli_reading *reading = &results->readings[i];
    cli_json_open(json, settings->probes[i].name, '{');
    cli_json_numbers(json, "u", 3, reading->velocity);
    cli_json_number(json, "p", reading->pressure);
    if (reading->on_plate) {
      cli_json_number(json, "w", reading->displacement);
      cli_json_number(json, "wt", reading->plate_velocity);
    }
    if (reading->on_plate && settings->has_inner_plate) {
      cli_json_number(json, "p_behind", reading->side_pressures[0]);
      cli_json_number(json, "p_front", reading->side_pressures[1]);
    }
    if (reading->on_plate && cli_has_material(settings)) {
      cli_json_numbers(json, "moment", 3, reading->moment);
      cli_json_number(json, "stress", reading->stress);
    }
    cli_json_close(json, '}');
  }
  cli_json_close(json, '}');
}

static void json_usage(cli_json *json, const fsiplate_context *context) {
  static const char *const activities[] = {[FSIPLATE_ACTIVITY_MESH] = "mesh",
                                           [FSIPLATE_ACTIVITY_ASSEMBLY] = "assembly",
                                           [FSIPLATE_ACTIVITY_FACTORIZATION] = "factorization",
                                           [FSIPLATE_ACTIVITY_PRODUCT] = "product",
                                           [FSIPLATE_ACTIVITY_PRECONDITIONER] = "preconditioner",
                                           [FSIPLATE_ACTIVITY_KRYLOV] = "krylov",
                                           [FSIPLATE_ACTIVITY_STEPPING] = "stepping",
                                           [FSIPLATE_ACTIVITY_OUTPUT] = "output"};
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

static void print_json(cli_session *session, const cli_case *settings, const cli_results *results) {
  cli_json json = cli_json_begin(session);
  cli_json_number(&json, "time", results->quantities[FSIPLATE_QUANTITY_TIME]);
  cli_json_number(&json, "step", results->quantities[FSIPLATE_QUANTITY_STEP_SIZE]);
  cli_json_integer(&json, "steps", (int64_t)results->quantities[FSIPLATE_QUANTITY_STEPS]);
  cli_json_flag(&json, "interrupted", results->interrupted);
  cli_json_text(&json, "scheme", cli_schemes[settings->time.scheme]);
  cli_json_text(&json, "method", cli_methods[results->method]);
  cli_json_integer(&json, "unknowns", results->unknowns);
  cli_json_number(&json, "iterations", mean_iterations(results));
  cli_json_number(&json, "seconds_setup", results->seconds_setup);
  cli_json_number(&json, "seconds_steps", results->seconds_steps);
  for (int i = 0; i < CLI_COUNT(figures); i++)
    cli_json_number(&json, figures[i].key, results->quantities[figures[i].quantity]);
  if (cli_has_material(settings))
    cli_json_number(&json, "max_stress", results->quantities[FSIPLATE_QUANTITY_MAX_STRESS]);
  json_patches(&json, settings, results);
  json_probes(&json, settings, results);
  cli_json_text(&json, "directory", settings->output.directory);
  cli_json_text(&json, "checkpoint", results->checkpoint);
  json_usage(&json, session->context);
  cli_json_end(&json);
}

static void print_places(cli_session *session, const cli_case *settings,
                         const cli_results *results) {
  for (int i = 0; i < settings->boundary_count; i++) {
    const double *force = results->forces[i];
    printf("  boundary %s: outflow %.6g, force (%.6g, %.6g, %.6g)\n",
           cli_printable(session, settings->boundaries[i].name), results->fluxes[i], force[0],
           force[1], force[2]);
  }
  for (int i = 0; i < settings->plate_count; i++) {
    const double *force = results->forces[settings->boundary_count + i];
    printf("  plate %s: load %.6g, force (%.6g, %.6g, %.6g)\n",
           cli_printable(session, settings->plates[i].name), results->loads[i], force[0], force[1],
           force[2]);
  }
  for (int i = 0; i < settings->probe_count; i++) {
    const cli_reading *reading = &results->readings[i];
    printf("  probe %s: u (%.6g, %.6g, %.6g), p %.6g",
           cli_printable(session, settings->probes[i].name), reading->velocity[0],
           reading->velocity[1], reading->velocity[2], reading->pressure);
    if (reading->on_plate)
      printf(", w %.6g, wt %.6g", reading->displacement, reading->plate_velocity);
    if (reading->on_plate && settings->has_inner_plate)
      printf(", p in front %.6g", reading->side_pressures[1]);
    putchar('\n');
  }
}

static void print_files(const cli_case *settings, const cli_results *results) {
  if (!settings->output.directory) {
    puts("\nNo files were written, as the case has no [output] section.");
    return;
  }
  printf("\nThe results are in %s\n", settings->output.directory);
  puts("  fluid.pvd     velocity and pressure over time; open it in ParaView");
  if (settings->plate_count > 0)
    puts("  plate_*.pvd   each plate's displacement, velocity, moments, stress and traction");
  puts("  history.csv   energy, flow rates, forces and probes at every step");
  if (results->checkpoint)
    printf("The checkpoint is %s\n", results->checkpoint);
}

static void print_summary(cli_session *session, const cli_case *settings,
                          const cli_results *results) {
  const double *quantities = results->quantities;
  printf("%s: %" PRId64 " unknowns, %.0f %s steps of %g\n", settings->path, results->unknowns,
         quantities[FSIPLATE_QUANTITY_STEPS], cli_schemes[settings->time.scheme],
         quantities[FSIPLATE_QUANTITY_STEP_SIZE]);
  printf("The %s method took %.1f iterations a step; set-up %.2f s, steps %.2f s\n",
         cli_methods[results->method], mean_iterations(results), results->seconds_setup,
         results->seconds_steps);
  printf("\nAt t = %g\n", quantities[FSIPLATE_QUANTITY_TIME]);
  for (int i = 0; i < CLI_COUNT(figures); i++)
    if (settings->plate_count > 0 || !figures[i].needs_plate)
      printf("  %-24s % .8g\n", figures[i].label, quantities[figures[i].quantity]);
  if (cli_has_material(settings))
    printf("  %-24s % .8g\n", "largest bending stress", quantities[FSIPLATE_QUANTITY_MAX_STRESS]);
  print_places(session, settings, results);
  print_files(settings, results);
}

bool cli_report_run(const cli_run *run, bool json) {
  cli_session *session = run->session;
  const cli_results *results = &run->results;
  if (!session->quiet && json)
    print_json(session, run->settings, results);
  if (!session->quiet && !json)
    print_summary(session, run->settings, results);
  if (!results->interrupted)
    return true;
  const double time = results->quantities[FSIPLATE_QUANTITY_TIME];
  if (results->checkpoint)
    return CLI_FAIL(session, "interrupted at t = %g; to go on, add --restart '%s'", time,
                    results->checkpoint);
  return CLI_FAIL(session, "interrupted at t = %g, with no [output] to put a checkpoint in", time);
}
