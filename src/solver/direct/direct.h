/* The direct method: the coupled method's system, with its own signed factor in single precision as
 * the preconditioner. Whether that pays is decided for each system, so this is also `auto`. */
#ifndef FP_SOLVER_DIRECT_DIRECT_H
#define FP_SOLVER_DIRECT_DIRECT_H

#include "linalg/factor/supernodal.h"
#include "solver/coupled/coupled.h"

/* The size of a factor. */
typedef struct {
  double entries, flops;
} fp_factor_size;

/* What outlasts a system. Each part is made when it is first needed. */
typedef struct fp_direct {
  fp_object object;
  const fp_coupled *method;
  fp_index *vertex_ranks; /* in a nested dissection of the mesh */
  fp_factor_size size;    /* as predicted from those, and then as analysed */
  fp_sparse *divergence;  /* −P and −Pᵀ, on the method's unknowns */
  fp_symbolic *symbolic;
  int64_t revision; /* of the terms that it is for */
  struct fp_direct_factor {
    fp_object object;
    double step;
    fsiplate_operator *inverse;
    double *diagonal; /* a number with the sign and about the size of each pivot */
  } * last;
  double overdue_step; /* at which iterations have proved to cost more than a factor; or 0 */
  bool has_failed;     /* a factor has, so multigrid takes its place */
} fp_direct;

/* The host has asked for this method, and not for `auto`. */
static inline bool fp_direct_is_demanded(const fp_direct *self) {
  return self->method->base.kind == FSIPLATE_METHOD_DIRECT;
}

/* Sets the vertices' ranks, and the size that they predict. */
fsiplate_status fp_direct_dissect(fp_direct *self);

/* Analyses the matrix in an order that needs no pivoting. A constraint is eliminated once its
 * velocities have given it this `fraction` of its pivot. */
fsiplate_status fp_direct_analyse(fp_direct *self, const fp_symmetric *matrix,
                                  const double *diagonal, double fraction);

/* The step whose factor should precondition a new system, or 0 for multigrid. */
fsiplate_status fp_direct_choose(fp_direct *self, const fsiplate_solver *solver,
                                 const fp_system *system, double *step);

/* Whether a system's iterations show that it should have a factor of its own. */
bool fp_direct_is_overdue(const fp_direct *self, const fsiplate_solver *solver);

/* Whether a factor of the size at hand leaves enough memory for the rest. */
bool fp_direct_fits(const fp_direct *self);

#endif
