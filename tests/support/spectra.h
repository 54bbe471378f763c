/* Resonances and responses for tests. They last to the end of the test. */
#ifndef TESTS_SUPPORT_SPECTRA_H
#define TESTS_SUPPORT_SPECTRA_H

#include "cases.h"

#include <complex.h>

/* At default settings. */
double complex *poles_of(fsiplate_problem *problem, fsiplate_method method, int count);
fsiplate_response *response_of(fsiplate_problem *problem, fsiplate_method method, double from,
                               double to);

/* The first component of a field at a point of the box. It becomes an output of the response. */
double complex amplitude_at(fsiplate_response *response, double frequency, fsiplate_field field,
                            double x, double y, double z);

int64_t response_count(const fsiplate_response *response, fsiplate_response_count what);

/* The angular frequencies of the wet modes. */
double *wet_frequencies(fsiplate_problem *problem, int count);

#define assert_near(actual, expected, relative) \
  assert_small(cabs((actual) / (expected)-1), relative)

#endif
