#include "report.h"

#include "analyses.h"
#include "manual.h"

#include <inttypes.h>
#include <stdio.h>

static const struct {
  fsiplate_quantity quantity;
  enum { OF_ANY_STATE, OF_PLATES, OF_STEPS } role;
  const char *key, *label;
} figures[] = {
    {FSIPLATE_QUANTITY_ENERGY, OF_ANY_STATE, "energy", "energy"},
    {FSIPLATE_QUANTITY_INITIAL_ENERGY, OF_STEPS, "initial_energy", "  = initial energy"},
    {FSIPLATE_QUANTITY_WORK, OF_STEPS, "work", "  + work done"},
    {FSIPLATE_QUANTITY_VISCOUS_LOSS, OF_STEPS, "viscous_loss", "  - viscous loss"},
    {FSIPLATE_QUANTITY_SCHEME_LOSS, OF_STEPS, "scheme_loss", "  - time scheme's loss"},
    {FSIPLATE_QUANTITY_NORM_U, OF_ANY_STATE, "norm_u", "L2 norm of u"},
    {FSIPLATE_QUANTITY_NORM_P, OF_ANY_STATE, "norm_p", "L2 norm of p"},
    {FSIPLATE_QUANTITY_NORM_W, OF_PLATES, "norm_w", "L2 norm of w"},
    {FSIPLATE_QUANTITY_MAX_W, OF_PLATES, "max_w", "largest |w|"},
    {FSIPLATE_QUANTITY_VOLUME_CHANGE, OF_PLATES, "volume_change", "volume change"},
    {FSIPLATE_QUANTITY_MISMATCH, OF_PLATES, "mismatch", "interface mismatch"},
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
    if (reading->on_plate && settings->has_material) {
      cli_json_numbers(json, "moment", 3, reading->moment);
      cli_json_number(json, "stress", reading->stress);
    }
    cli_json_close(json, '}');
  }
  cli_json_close(json, '}');
}

static void json_steps(cli_json *json, const cli_case *settings, const cli_results *results) {
  cli_json_number(json, "step", results->quantities[FSIPLATE_QUANTITY_STEP_SIZE]);
  cli_json_integer(json, "steps", (int64_t)results->quantities[FSIPLATE_QUANTITY_STEPS]);
  cli_json_flag(json, "interrupted", results->interrupted);
  cli_json_text(json, "scheme", settings->time.scheme_name);
  cli_json_number(json, "iterations", mean_iterations(results));
  cli_json_number(json, "seconds_setup", results->seconds_setup);
  cli_json_number(json, "seconds_steps", results->seconds_steps);
}

static void print_json(cli_session *session, const cli_case *settings, const cli_results *results) {
  cli_json json = cli_json_begin(session);
  cli_json_number(&json, "time", results->quantities[FSIPLATE_QUANTITY_TIME]);
  if (settings->command == CLI_RUN)
    json_steps(&json, settings, results);
  cli_json_text(&json, "method", cli_methods[results->method]);
  cli_json_integer(&json, "unknowns", results->unknowns);
  cli_json_mesh(&json, settings);
  for (int i = 0; i < CLI_COUNT(figures); i++)
    if (settings->command == CLI_RUN || figures[i].role != OF_STEPS)
      cli_json_number(&json, figures[i].key, results->quantities[figures[i].quantity]);
  if (settings->has_material)
    cli_json_number(&json, "max_stress", results->quantities[FSIPLATE_QUANTITY_MAX_STRESS]);
  json_patches(&json, settings, results);
  json_probes(&json, settings, results);
  cli_json_text(&json, "directory", settings->output.directory);
  cli_json_text(&json, "checkpoint", results->checkpoint);
  cli_json_usage(&json);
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
  puts("  fluid.pvd     velocity and pressure; open it in ParaView");
  if (settings->plate_count > 0)
    puts("  plate_*.pvd   each plate's displacement, velocity, moments, stress and traction");
  puts("  history.csv   energy, flow rates, forces and probes, a row for each time");
  if (results->checkpoint)
    printf("The checkpoint is %s\n", results->checkpoint);
  cli_point_to_pictures(settings->output.directory);
}

static void print_effort(const cli_case *settings, const cli_results *results) {
  const double *quantities = results->quantities;
  printf("%s: %" PRId64 " unknowns", settings->path, results->unknowns);
  if (settings->command == CLI_STEADY)
    printf(", steady state in %.2f s\n", results->seconds_setup + results->seconds_steps);
  else
    printf(", %.0f %s steps of %g\nThe %s method took %.1f iterations a step; set-up %.2f s, steps "
           "%.2f s\n",
           quantities[FSIPLATE_QUANTITY_STEPS], settings->time.scheme_name,
           quantities[FSIPLATE_QUANTITY_STEP_SIZE], cli_methods[results->method],
           mean_iterations(results), results->seconds_setup, results->seconds_steps);
  cli_print_mesh(settings);
}

static void print_summary(cli_session *session, const cli_case *settings,
                          const cli_results *results) {
  const double *quantities = results->quantities;
  const bool shows[] = {[OF_ANY_STATE] = true,
                        [OF_PLATES] = settings->plate_count > 0,
                        [OF_STEPS] = settings->command == CLI_RUN};
  print_effort(settings, results);
  printf("\nAt t = %g\n", quantities[FSIPLATE_QUANTITY_TIME]);
  for (int i = 0; i < CLI_COUNT(figures); i++)
    if (shows[figures[i].role])
      printf("  %-24s % .8g\n", figures[i].label, quantities[figures[i].quantity]);
  if (settings->has_material)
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
