/* The coupled method on one part of a distributed problem. It inverts nothing: the host solves the
 * sum of the parts' systems, and builds its preconditioner from their shares.
 *
 * With the unknowns x of coupled.h, the host's are y = scale × x, and its equations are those of
 * coupled.h divided by the scale, with the sign of the pressure's turned. A field has one scale,
 * the same in all parts, so that constants stay constants for algebraic multigrid. */
#ifndef FP_SOLVER_PARTITION_H
#define FP_SOLVER_PARTITION_H

#include "solver/coupled.h"

/* Finds g from a solution of the rest, in which g is zero. */
typedef struct fp_part_traction fp_part_traction;
fsiplate_status fp_part_traction_create(void *owner, const fsiplate_problem *problem, double step,
                                        fp_part_traction **traction);
fsiplate_status fp_part_traction_recover(const fp_part_traction *traction, const double *right_side,
                                         double *solution);

/* Lowers each cell's mobility to what viscosity allows there. */
fsiplate_status fp_part_mobility(const fsiplate_problem *problem, double step, double *mobility);

typedef struct {
  fp_method base;
  const fsiplate_problem *problem;
  fp_coupled_layout layout;
  double velocity_scale, curvature_scale, pressure_scale;
  bool viscous;     /* viscosity reaches across a cell in one step, in enough of the whole mesh */
  double *mobility; /* of each cell, scaled */
  fp_kernel *kernel;
  fp_sparse *structure;       /* the plates' terms, scaled */
  fp_sparse *rows, *columns;  /* diag(1/scale); the first has the pressure's sign turned */
  fp_part_traction *traction; /* NULL without plates */
} fp_partition_method;

/* W_f, scaled. */
static inline fp_form fp_partition_fluid_form(const fp_partition_method *method) {
  const double square = method->velocity_scale * method->velocity_scale;
  const fp_form form = fp_fluid_form(method->problem, method->base.step);
  return (fp_form){.mass = form.mass / square, .viscous = form.viscous / square};
}

/* The factor on P. */
static inline double fp_partition_coupling(const fp_partition_method *method) {
  return 1 / (method->velocity_scale * method->pressure_scale);
}

#endif
