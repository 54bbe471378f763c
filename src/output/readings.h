/* What can be read off any state, and is linear in it. All parts call each of these together. */
#ifndef FP_OUTPUT_READINGS_H
#define FP_OUTPUT_READINGS_H

#include "analysis/state.h"

typedef struct {
  fp_index cell; /* −1 if it is not in this part */
  double lambda[4];
  double holders;  /* the parts that have it */
  double distance; /* from the mesh */
} fp_spot;

/* Where a probe at a point reads a field of a space. */
fsiplate_status fp_find_spot(const fsiplate_problem *problem, const fsiplate_space *space,
                             const double point[3], fp_spot *self);

typedef struct fp_probe {
  const char *name;
  double point[3];
} fp_probe;

/* Appends one to a list that `owner` holds. It refuses a point outside the fluid. */
fsiplate_status fp_probes_add(void *owner, const fsiplate_problem *problem, const char *name,
                              const double point[3], int *count, fp_probe **probes);

/* As the stepper's public getters. A probe has up to three components. */
fsiplate_status fp_read_probe(const fsiplate_state *state, fsiplate_field field,
                              const double point[3], bool *found, double *values);
fsiplate_status fp_read_flux(const fsiplate_state *state, const char *patch, double *flux);
fsiplate_status fp_read_force(const fsiplate_state *state, const char *patch, double force[3]);

#endif
