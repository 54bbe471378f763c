/* The host's functions of place and time, and how they enter a space. */
#ifndef FP_FEM_FUNCTION_H
#define FP_FEM_FUNCTION_H

#include "fem/quadrature.h"
#include "fem/space.h"

/* Without a callback it is zero. */
typedef struct {
  fsiplate_field_fn callback;
  void *user;
} fp_function;

/* Calls the host, and checks what comes back. */
fsiplate_status fp_function_sample(const void *object, fp_function function, double time,
                                   int64_t count, const double *points, int components,
                                   double *values);

/* Sets the values of the nodes whose label is `label`, or of all nodes if `labels` is NULL. */
fsiplate_status fp_interpolate(const fsiplate_space *space, fp_function function, double time,
                               const fp_index *labels, fp_index label, double *values);

/* Receives a function's samples at the quadrature points of one cell. */
typedef void (*fp_cell_visitor)(void *data, fp_index cell, const double *samples);

/* Samples a function on the cells of a region, or on all for -1, many cells at each call of the
 * host, and visits each cell in turn. */
fsiplate_status fp_sample_cells(const fsiplate_space *space, fp_index region, const fp_rule *rule,
                                fp_function function, double time, int components,
                                fp_cell_visitor visit, void *data);

/* load += factor ∫ f φ for the basis function φ of each value, over a region or, for -1, all. */
fsiplate_status fp_add_load(const fsiplate_space *space, fp_index region, fp_function function,
                            double time, double factor, double *load);

/* The same over a patch, for the quadratic vector space on tetrahedra. A function of one
 * component stands for that much along the outward normal. */
fsiplate_status fp_add_patch_load(const fsiplate_space *space, const fp_patch *patch,
                                  fp_function function, int components, double time, double factor,
                                  double *load);

#endif
