#include "spectra.h"

double complex *poles_of(fsiplate_problem *problem, fsiplate_method method, int count) {
  fsiplate_resonances *resonances;
  double complex *poles = items(count, sizeof *poles);
  must(fsiplate_resonances_create(solver_for(problem, method).solver, count, &resonances));
  must(fsiplate_resonances_get_poles(own(resonances), (int64_t)2 * count, (double *)poles));
  return poles;
}

fsiplate_response *response_of(fsiplate_problem *problem, fsiplate_method method, double from,
                               double to) {
  fsiplate_response *response;
  must(fsiplate_response_create(solver_for(problem, method).solver, from, to, 0, &response));
  return own(response);
}

int64_t response_count(const fsiplate_response *response, fsiplate_response_count what) {
  int64_t count;
  must(fsiplate_response_get_count(response, what, &count));
  return count;
}

double complex amplitude_at(fsiplate_response *response, double frequency, fsiplate_field field,
                            double x, double y, double z) {
  double point[3] = {x, y, z};
  int64_t first;
  turn_from_box(point, true);
  must(fsiplate_response_add_probe(response, field, point, &first));
  assert_true(first >= 0);
  const int64_t count = response_count(response, FSIPLATE_RESPONSE_OUTPUTS);
  double complex *amplitudes = items(count, sizeof *amplitudes);
  must(fsiplate_response_evaluate(response, frequency, 2 * count, (double *)amplitudes, NULL));
  return amplitudes[first];
}

double *wet_frequencies(fsiplate_problem *problem, int count) {
  fsiplate_modes *modes;
  double *frequencies = reals(count);
  must(fsiplate_modes_create(problem, FSIPLATE_MEDIUM_WET, count, &modes));
  must(fsiplate_modes_get_frequencies(own(modes), count, frequencies));
  return frequencies;
}
