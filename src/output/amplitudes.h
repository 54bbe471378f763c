/* What is read off a response: once off every term of its reduced model. */
#ifndef FP_OUTPUT_AMPLITUDES_H
#define FP_OUTPUT_AMPLITUDES_H

#include "analysis/frequency/response.h"

/* On a patch, the flow rate has one component and the force three. With none it is a probe. */
typedef struct {
  int components;
  const char *patch;
  fsiplate_field field;
  const double *point;
} fp_reading;

/* Appends a row for each component, with its value in each term, to `count` rows of `owner`. */
fsiplate_status fp_response_read(void *owner, const fsiplate_response *response, fp_reading wanted,
                                 int count, double **rows);

#endif
