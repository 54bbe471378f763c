/* What can be read off any state, and is linear in it. All parts call each of these together. */
#ifndef FP_OUTPUT_READINGS_H
#define FP_OUTPUT_READINGS_H

#include "analysis/state.h"

/* As the stepper's public getters. A probe has up to three components. */
fsiplate_status fp_read_probe(const fsiplate_state *state, fsiplate_field field,
                              const double point[3], bool *found, double *values);
fsiplate_status fp_read_flux(const fsiplate_state *state, const char *patch, double *flux);
fsiplate_status fp_read_force(const fsiplate_state *state, const char *patch, double force[3]);

#endif
