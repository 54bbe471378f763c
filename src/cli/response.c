/* fsiplate response: complex amplitudes over a range of frequencies. */
#include "response.h"

#include "signals.h"

#include <stdlib.h>

/* By default, fields are written at the lowest peaks. One above this Q counts as undamped, and has
 * no finite amplitude. */
static const double max_quality = 5e6;
enum { MAX_PEAK_FIELDS = 12 };

static const struct {
  fsiplate_field field;
  int components;
  const char *key;
} readings[] = {{FSIPLATE_FIELD_VELOCITY, 3, "u"},
                {FSIPLATE_FIELD_PRESSURE, 1, "p"},
                {FSIPLATE_FIELD_DISPLACEMENT, 1, "w"},
                {FSIPLATE_FIELD_MOMENT, 3, "moment"}};

static void add_channel(struct cli_curves *curves, cli_channel channel) {
  if (channel.first >= 0)
    curves->channels[curves->channel_count++] = channel;
}

/* `first` is −1 if the field is a plate's, and the probe is on none. */
static bool add_field(const cli_run *run, fsiplate_response *response, const cli_probe *probe,
                      fsiplate_field field, int64_t *first) {
  int64_t found = 0;
  *first = -1;
  CLI_TRY(cli_check(run->session,
                    fsiplate_problem_find_point(run->problem, field, probe->point, &found, NULL),
                    probe->where));
  return !found ||
         cli_check(run->session, fsiplate_response_add_probe(response, field, probe->point, first),
                   probe->where);
}

static bool add_probe(const cli_run *run, fsiplate_response *response, const cli_probe *probe) {
  struct cli_curves *curves = run->results.curves;
  int64_t first = 0;
  for (int i = 0; i < CLI_COUNT(readings) - !run->settings->has_material; i++) {
    CLI_TRY(add_field(run, response, probe, readings[i].field, &first));
    add_channel(curves,
                (cli_channel){probe->name, readings[i].key, readings[i].components, first, false});
  }
  if (!run->settings->has_inner_plate)
    return true;
  CLI_TRY(add_field(run, response, probe, FSIPLATE_FIELD_SIDE_PRESSURES, &first));
  add_channel(curves, (cli_channel){probe->name, "p_behind", 1, first, false});
  add_channel(curves,
              (cli_channel){probe->name, "p_front", 1, first < 0 ? first : first + 1, false});
  return true;
}

static bool add_force(const cli_run *run, fsiplate_response *response, const char *name) {
  int64_t first = 0;
  CLI_TRY(cli_check(run->session, fsiplate_response_add_force(response, name, &first), NULL));
  add_channel(run->results.curves, (cli_channel){name, "force", 3, first, false});
  return true;
}

static bool add_outputs(const cli_run *run, fsiplate_response *response) {
  cli_session *session = run->session;
  const cli_case *settings = run->settings;
  struct cli_curves *curves = run->results.curves;
  const int most = (CLI_COUNT(readings) + 2) * settings->probe_count +
                   2 * settings->boundary_count + settings->plate_count;
  curves->channels = cli_allocate(session, most, sizeof(cli_channel));
  for (int i = 0; i < settings->probe_count; i++)
    CLI_TRY(add_probe(run, response, &settings->probes[i]));
  curves->probe_channels = curves->channel_count;
  for (int i = 0; i < settings->boundary_count; i++) {
    const cli_surface *boundary = &settings->boundaries[i];
    int64_t first = 0;
    CLI_TRY(cli_check(session, fsiplate_response_add_flux(response, boundary->name, &first), NULL));
    add_channel(curves, (cli_channel){boundary->name, "flux", 1, first, boundary->is_port});
  }
  for (int i = 0; i < settings->boundary_count; i++)
    CLI_TRY(add_force(run, response, settings->boundaries[i].name));
  for (int i = 0; i < settings->plate_count; i++)
    CLI_TRY(add_force(run, response, settings->plates[i].name));
  return cli_check(
      session, fsiplate_response_get_count(response, FSIPLATE_RESPONSE_OUTPUTS, &curves->outputs),
      NULL);
}

static int ascending(const void *first, const void *second) {
  const double a = *(const double *)first, b = *(const double *)second;
  return (a > b) - (a < b);
}

static bool choose_frequencies(const cli_run *run, const fsiplate_response *response) {
  const cli_sweep *sweep = &run->settings->sweep;
  struct cli_curves *curves = run->results.curves;
  curves->count = sweep->count;
  curves->frequencies = sweep->frequencies;
  if (sweep->frequencies)
    return true;
  CLI_TRY(cli_check(
      run->session,
      fsiplate_response_choose_frequencies(response, sweep->count, &curves->count, 0, NULL), NULL));
  curves->frequencies = cli_allocate(run->session, curves->count, sizeof(double));
  return cli_check(run->session,
                   fsiplate_response_choose_frequencies(response, sweep->count, &curves->count,
                                                        curves->count, curves->frequencies),
                   NULL);
}

static bool evaluate(const cli_run *run, const fsiplate_response *response) {
  struct cli_curves *curves = run->results.curves;
  const int64_t length = 2 * curves->outputs;
  curves->errors = cli_allocate(run->session, curves->count, sizeof(double));
  curves->amplitudes = cli_allocate(run->session, curves->count * length, sizeof(double));
  for (int64_t i = 0; i < curves->count; i++)
    CLI_TRY(
        cli_check(run->session,
                  fsiplate_response_evaluate(response, curves->frequencies[i], length,
                                             curves->amplitudes + i * length, &curves->errors[i]),
                  run->settings->path));
  return true;
}

/* Those that the case names, or else the lowest peaks, or else the end of the range. */
static bool write_fields(const cli_run *run, const fsiplate_response *response) {
  const cli_sweep *sweep = &run->settings->sweep;
  const cli_results *results = &run->results;
  double *chosen = cli_allocate(run->session, sweep->field_count + MAX_PEAK_FIELDS, sizeof *chosen);
  int64_t count = sweep->field_count;
  for (int64_t i = 0; i < count; i++)
    chosen[i] = sweep->fields[i];
  for (int64_t k = 0; !sweep->fields && k < results->pole_count && count < MAX_PEAK_FIELDS; k++) {
    const double *pole = results->poles + 2 * k, frequency = pole[1] / CLI_TURN;
    if (fsiplate_pole_get_quality(pole[0], pole[1]) < max_quality && frequency > sweep->from &&
        frequency < sweep->to)
      chosen[count++] = frequency;
  }
  if (count == 0)
    chosen[count++] = sweep->to;
  qsort(chosen, count, sizeof *chosen, ascending);
  int64_t kept = 1;
  for (int64_t i = 1; i < count; i++)
    if (chosen[i] > (1 + 1e-12) * chosen[kept - 1])
      chosen[kept++] = chosen[i];
  results->curves->field_count = kept;
  return cli_check_write(
      run->session,
      fsiplate_response_write(response, run->settings->output.directory, kept, chosen));
}

static bool write_table(const cli_run *run, fsiplate_response *response) {
  const cli_case *settings = run->settings;
  const struct cli_curves *curves = run->results.curves;
  for (int i = 0; i < settings->probe_count; i++) {
    const cli_probe *probe = &settings->probes[i];
    CLI_TRY(cli_check(run->session,
                      fsiplate_response_set_table_probe(response, probe->name, probe->point),
                      probe->where));
  }
  return cli_check_write(run->session,
                         fsiplate_response_write_table(response, settings->output.directory,
                                                       curves->count, curves->frequencies));
}

static bool read_figures(cli_run *run, const fsiplate_response *response) {
  cli_session *session = run->session;
  cli_results *results = &run->results;
  int64_t *const counts[] = {[FSIPLATE_RESPONSE_PEAKS] = &results->pole_count,
                             [FSIPLATE_RESPONSE_SOLVES] = &results->solves,
                             [FSIPLATE_RESPONSE_ITERATIONS] = &results->iterations};
  for (int i = FSIPLATE_RESPONSE_PEAKS; i < CLI_COUNT(counts); i++)
    CLI_TRY(cli_check(session,
                      fsiplate_response_get_count(response, (fsiplate_response_count)i, counts[i]),
                      NULL));
  results->poles = cli_allocate(session, results->pole_count, sizeof(double[2]));
  return cli_check(session,
                   fsiplate_response_get_peaks(response, 2 * results->pole_count, results->poles),
                   NULL);
}

static void release_response(void *response) {
  fsiplate_response_destroy(response);
}

bool cli_find_response(cli_run *run) {
  cli_session *session = run->session;
  const cli_sweep *sweep = &run->settings->sweep;
  fsiplate_response *response = NULL;
  CLI_TRY(cli_check_probes(run));
  CLI_TRY(cli_begin_analysis(run, "finding the response"));
  CLI_TRY(cli_end_analysis(run, fsiplate_response_create(run->solver, sweep->from, sweep->to,
                                                         sweep->tolerance, &response)));
  cli_hold(session, response, release_response);
  run->results.curves = cli_allocate(session, 1, sizeof(struct cli_curves));
  CLI_TRY(read_figures(run, response));
  CLI_TRY(add_outputs(run, response));
  cli_quit_on_signals(session);
  CLI_TRY(choose_frequencies(run, response));
  CLI_TRY(evaluate(run, response));
  if (!run->settings->output.directory)
    return true;
  cli_defer_signals();
  CLI_TRY(write_fields(run, response));
  CLI_TRY(write_table(run, response));
  cli_quit_on_signals(session);
  return true;
}
