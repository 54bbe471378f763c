/* A response, evaluated at its frequencies. */
#ifndef CLI_RESPONSE_H
#define CLI_RESPONSE_H

#include "analyses.h"

/* Consecutive outputs of the library's response. */
typedef struct {
  const char *name; /* of the probe or the patch */
  const char *key;  /* "u", "flux", ... */
  int components;
  int64_t first;
  bool is_port; /* it is the flow rate through a boundary that is neither wall nor slip */
} cli_channel;

struct cli_curves {
  int channel_count, probe_channels; /* the probes' come first, then the fluxes, then the forces */
  cli_channel *channels;
  int64_t count, outputs;
  double *frequencies, *errors;
  double *amplitudes;  /* of each output, frequency after frequency */
  int64_t field_count; /* of the frequencies at which fields were written */
};

static inline const double *cli_amplitude(const struct cli_curves *curves, int64_t frequency,
                                          const cli_channel *channel, int component) {
  return curves->amplitudes + 2 * (frequency * curves->outputs + channel->first + component);
}

#endif
