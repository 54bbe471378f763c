/* Restarted GMRES: the handle (gmres.c), a solve (gmres_solve.c) and its cycles (gmres_cycle.c). */
#ifndef FP_LINALG_KRYLOV_GMRES_H
#define FP_LINALG_KRYLOV_GMRES_H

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

  /* The first solve that needs these makes them. */
  struct fp_arnoldi *arnoldi;
  struct fp_recycler *recycler;

  bool busy; /* so that a callback cannot take the workspace away */
  fsiplate_stop stop;
  int64_t iterations, total_iterations; /* of the last solve, and of all */
  int64_t revision;                     /* counts the changes of its operators and weights */
  double reference;                     /* ‖M⁻¹b‖ or ‖b‖ of the last solve */
  double *history;                      /* relative residuals, from 0 to `iterations` */
  int64_t history_capacity;
};

fsiplate_status fp_gmres_create(void *owner, fsiplate_gmres **gmres);

/* b ↦ A⁻¹b. It holds a reference to the GMRES. */
fsiplate_status fp_gmres_inverse(void *owner, fsiplate_gmres *gmres, fsiplate_operator **inverse);

/* The same, but it trusts the residual of the recurrence, so a tolerance that is below the level of
 * rounding gives what a factorization would. */
fsiplate_status fp_gmres_unverified_inverse(void *owner, fsiplate_gmres *gmres,
                                            fsiplate_operator **inverse);

/* Lets go of the operators, weights, basis and recycled vectors. The options stay. */
void fp_gmres_clear(fsiplate_gmres *gmres);

/* Solves from `guess`, or from zero if that is NULL. Only success writes x, which may be b. */
fsiplate_status fp_gmres_solve(fsiplate_gmres *gmres, const double *b, const double *guess,
                               double *x);

/* Iterative refinement, by a caller that computes the residuals itself, counts as one solve with
 * one history. Its first pass is for the right side, and the others for residuals. */
typedef struct {
  bool is_first;
  bool recycles;                     /* the same in all passes */
  double reduction;                  /* of the pass's own residual */
  fsiplate_operator *preconditioner; /* in place of the GMRES's, and as much NULL as that */
} fp_gmres_pass;

fsiplate_status fp_gmres_take_pass(fsiplate_gmres *gmres, fp_gmres_pass pass, const double *b,
                                   double *x);

/* Counts a pass that the caller has taken by itself as an iteration, and tells the monitor of the
 * `residual` that it is thought to leave, relative to the `reference`. */
fsiplate_status fp_gmres_count_pass(fsiplate_gmres *gmres, bool is_first, double residual,
                                    double reference);

/* It ends by recycling the passes' sum, and has converged only if the last residual allows. */
void fp_gmres_end(fsiplate_gmres *gmres, bool recycles);

static inline double fp_gmres_relative_residual(const fsiplate_gmres *gmres) {
  return gmres->history[gmres->iterations];
}

#endif
