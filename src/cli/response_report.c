/* A response as JSON and as a summary. */
#include "manual.h"
#include "response.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

/* The summary lists every frequency if there are no more than this, and else about half as many,
 * and the peaks. */
enum { SHORT_LIST = 20 };

static void json_channel(cli_json *json, const char *key, const struct cli_curves *curves,
                         const cli_channel *channel) {
  cli_json_open(json, key, '[');
  for (int64_t i = 0; i < curves->count; i++)
    if (channel->components == 1)
      cli_json_numbers(json, NULL, 2, cli_amplitude(curves, i, channel, 0));
    else
      cli_json_pairs(json, NULL, channel->components, cli_amplitude(curves, i, channel, 0));
  cli_json_close(json, ']');
}

static void json_probes(cli_json *json, const cli_case *settings, const struct cli_curves *curves) {
  const cli_channel *channel = curves->channels, *end = channel + curves->probe_channels;
  cli_json_open(json, "probes", '{');
  for (int i = 0; i < settings->probe_count; i++) {
    cli_json_open(json, settings->probes[i].name, '{');
    for (; channel < end && channel->name == settings->probes[i].name; channel++)
      json_channel(json, channel->key, curves, channel);
    cli_json_close(json, '}');
  }
  cli_json_close(json, '}');
}

static void json_patches(cli_json *json, const char *key, const struct cli_curves *curves) {
  cli_json_open(json, key, '{');
  for (int i = curves->probe_channels; i < curves->channel_count; i++)
    if (strcmp(curves->channels[i].key, key) == 0)
      json_channel(json, curves->channels[i].name, curves, &curves->channels[i]);
  cli_json_close(json, '}');
}

static void print_json(const cli_run *run) {
  const struct cli_curves *curves = run->results.curves;
  cli_json json = cli_json_begin(run->session);
  cli_json_numbers(&json, "frequencies", (int)curves->count, curves->frequencies);
  cli_json_numbers(&json, "errors", (int)curves->count, curves->errors);
  json_probes(&json, run->settings, curves);
  json_patches(&json, "flux", curves);
  json_patches(&json, "force", curves);
  cli_json_poles(&json, "peaks", run->results.pole_count, run->results.poles);
  cli_json_cost(&json, run);
  cli_json_end(&json);
}

static bool is_in_summary(const cli_run *run, int64_t i) {
  const struct cli_curves *curves = run->results.curves;
  bool is_listed = curves->count <= SHORT_LIST || i % (2 * curves->count / SHORT_LIST) == 0 ||
                   i + 1 == curves->count;
  for (int64_t k = 0; k < run->results.pole_count; k++)
    is_listed |=
        fabs(CLI_TURN * curves->frequencies[i] / run->results.poles[2 * k + 1] - 1) < 1e-11;
  return is_listed;
}

static void print_curve(const cli_run *run, const cli_channel *channel) {
  const struct cli_curves *curves = run->results.curves;
  printf("\n%s at %s\n%18s %13s %13s\n", channel->key, cli_printable(run->session, channel->name),
         "frequency", "amplitude", "phase (deg)");
  for (int64_t i = 0; i < curves->count; i++) {
    const double *value = cli_amplitude(curves, i, channel, 0);
    if (is_in_summary(run, i))
      printf("%18.6g %13.6g %13.2f\n", curves->frequencies[i], hypot(value[0], value[1]),
             360 / CLI_TURN * atan2(value[1], value[0]));
  }
}

/* It has w at each probe on a plate, p at the others, and the flow rates through ports. */
static void print_curves(const cli_run *run) {
  const struct cli_curves *curves = run->results.curves;
  const cli_channel *end = curves->channels + curves->channel_count;
  for (const cli_channel *channel = curves->channels; channel < end; channel++) {
    const bool has_w = channel + 1 < end && strcmp(channel[1].key, "w") == 0;
    if (strcmp(channel->key, "w") == 0 || (strcmp(channel->key, "p") == 0 && !has_w) ||
        channel->is_port)
      print_curve(run, channel);
  }
}

static void print_summary(const cli_run *run) {
  const cli_results *results = &run->results;
  const cli_sweep *sweep = &run->settings->sweep;
  const char *directory = run->settings->output.directory;
  cli_print_cost(run);
  printf("\n%" PRId64 " frequencies from %g to %g (Hz, if time is in seconds), with %s\n",
         results->curves->count, sweep->from, sweep->to,
         results->pole_count > 0 ? "these peaks" : "no peak");
  if (results->pole_count > 0)
    cli_print_poles(results->pole_count, results->poles);
  print_curves(run);
  if (run->settings->probe_count == 0)
    puts("\nAdd a [probe] section for the amplitudes at a point.");
  if (!directory) {
    puts("\nNo files were written, as the case has no [output] section; --json gives the curves.");
    return;
  }
  printf("\nThe results are in %s\n", directory);
  puts("  response.csv     probes, flow rates and forces at every frequency");
  printf("  response_*.pvd   the fields at %" PRId64 " of them; open these in ParaView\n",
         results->curves->field_count);
  cli_point_to_pictures(directory);
}

bool cli_report_response(const cli_run *run, bool json) {
  if (!run->session->quiet)
    (json ? print_json : print_summary)(run);
  return true;
}
