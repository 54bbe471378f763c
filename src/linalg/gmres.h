/* Restarted GMRES: the handle (gmres.c), a solve (gmres_solve.c) and its cycles (gmres_cycle.c). */
#ifndef FP_LINALG_GMRES_H
#define FP_LINALG_GMRES_H

#include "fsiplate/gmres.h"
#include "linalg/operator.h"

struct fsiplate_gmres {
  fp_object object;

  double tolerance;
  int64_t max_iterations, restart, recycling;
  fsiplate_monitor_fn monitor;
  void *monitor_user;

  fsiplate_operator *op, *preconditioner;
  fsiplate_side side; /* on the right, if there is no preconditioner */
  double *weights;    /* NULL for all 1 */
  /* If not 0, the tolerance is relative to this many leading entries of the right side alone, as
   * far as rounding in the others allows. */
  fp_index leading;

  /* The first solve that needs these makes them. */
  struct fp_arnoldi *arnoldi;
  struct fp_recycler *recycler;

  bool busy; /* so that a callback cannot take the workspace away */
  fsiplate_stop stop;
  int64_t iterations, total_iterations; /* of the last solve, and of all */
  double *history;                      /* relative residuals, from 0 to `iterations` */
  int64_t history_capacity;
};

fsiplate_status fp_gmres_create(void *owner, fsiplate_gmres **gmres);

/* b ↦ A⁻¹b. It holds a reference to the GMRES. */
fsiplate_status fp_gmres_inverse(void *owner, fsiplate_gmres *gmres, fsiplate_operator **inverse);

/* Lets go of the operators, weights, basis and recycled vectors. The options stay. */
void fp_gmres_clear(fsiplate_gmres *gmres);

/* Solves from `guess`, or from zero if that is NULL. Only success writes x, which may be b. */
fsiplate_status fp_gmres_solve(fsiplate_gmres *gmres, const double *b, const double *guess,
                               double *x);

#endif
