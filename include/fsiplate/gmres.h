/** @file
 * Restarted GMRES on any square operator.
 */
#ifndef FSIPLATE_GMRES_H
#define FSIPLATE_GMRES_H

#include "operator.h"

#ifdef __cplusplus
extern "C" {
#endif

/** Solves A x = b. It keeps its workspace from one solve to the next. */
typedef struct fsiplate_gmres fsiplate_gmres;

/** Where the preconditioner M⁻¹ acts, and so which residual the tolerance bounds. */
typedef enum fsiplate_side {
  FSIPLATE_SIDE_LEFT = 0,    /**< Stop when ‖M⁻¹(b − A x)‖ ≤ tolerance ‖M⁻¹b‖. */
  FSIPLATE_SIDE_RIGHT = 1,   /**< Stop when ‖b − A x‖ ≤ tolerance ‖b‖. */
  FSIPLATE_SIDE_FLEXIBLE = 2 /**< As on the right, for an M⁻¹ that varies; twice the memory. */
} fsiplate_side;

/** Why the last solve stopped. */
typedef enum fsiplate_stop {
  FSIPLATE_STOP_NONE = 0,       /**< No solve has run, or an operator failed. */
  FSIPLATE_STOP_CONVERGED = 1,  /**< The residual meets the tolerance. */
  FSIPLATE_STOP_ITERATIONS = 2, /**< The iteration limit came first. */
  FSIPLATE_STOP_STAGNATED = 3,  /**< A whole cycle left the residual where it was. */
  FSIPLATE_STOP_NOT_FINITE = 4, /**< An infinity or a NaN turned up. */
  FSIPLATE_STOP_CANCELLED = 5   /**< The monitor or the interrupt handler asked to stop. */
} fsiplate_stop;

/** Hears the relative residual at the start (iteration 0) and after each iteration. Returns 0 to
 * go on, or anything else to cancel the solve. */
typedef int (*fsiplate_monitor_fn)(void *user, int64_t iteration, double residual);

/** Creates a GMRES that has no operator yet. */
FSIPLATE_API fsiplate_status fsiplate_gmres_create(fsiplate_context *context,
                                                   fsiplate_gmres **gmres);

/** Gives up the caller's reference to a GMRES. */
FSIPLATE_API void fsiplate_gmres_destroy(fsiplate_gmres *gmres);

/** Sets A and the preconditioner M⁻¹, which may be NULL. Weights and earlier solutions are
 * forgotten. */
FSIPLATE_API fsiplate_status fsiplate_gmres_set_operators(fsiplate_gmres *gmres,
                                                          fsiplate_operator *op,
                                                          fsiplate_operator *preconditioner,
                                                          fsiplate_side side);

/** Measures residuals by ‖r‖² = Σ weights[i] r[i]², so that unknowns of different units can be
 * compared. No weight may be negative. Call it after fsiplate_gmres_set_operators(). */
FSIPLATE_API fsiplate_status fsiplate_gmres_set_weights(fsiplate_gmres *gmres, int64_t length,
                                                        const double *weights);

/** Sets the relative tolerance, above 0 and below 1. The default is 1e-8. */
FSIPLATE_API fsiplate_status fsiplate_gmres_set_tolerance(fsiplate_gmres *gmres, double tolerance);

/** Sets the iteration limit of one solve. The default is 10000. */
FSIPLATE_API fsiplate_status fsiplate_gmres_set_max_iterations(fsiplate_gmres *gmres,
                                                               int64_t iterations);

/** Sets the iterations between restarts, at most 10000. The default is 200. */
FSIPLATE_API fsiplate_status fsiplate_gmres_set_restart(fsiplate_gmres *gmres, int64_t iterations);

/** Starts each solve from the best combination of up to `solutions` earlier ones, at most 256,
 * in place of the x that is passed in. Each costs two vectors. The default is 0. */
FSIPLATE_API fsiplate_status fsiplate_gmres_set_recycling(fsiplate_gmres *gmres, int64_t solutions);

/** Sets the monitor, or none with NULL. */
FSIPLATE_API fsiplate_status fsiplate_gmres_set_monitor(fsiplate_gmres *gmres,
                                                        fsiplate_monitor_fn monitor, void *user);

/** Solves A x = b, starting from x. If it does not converge it fails and leaves x alone; the
 * result and the history still tell how it went. */
FSIPLATE_API fsiplate_status fsiplate_gmres_solve(fsiplate_gmres *gmres, int64_t length,
                                                  const double *b, double *x);

/** Gives the operator b ↦ A⁻¹b, each product of which is a solve by this GMRES, with the operators
 * and options that it has then. It starts from zero, or from recycled solutions. */
FSIPLATE_API fsiplate_status fsiplate_gmres_get_inverse(fsiplate_gmres *gmres,
                                                        fsiplate_operator **inverse);

/** Tells how the last solve ended, with its last relative residual. Any output may be NULL. */
FSIPLATE_API fsiplate_status fsiplate_gmres_get_result(const fsiplate_gmres *gmres,
                                                       fsiplate_stop *stop, int64_t *iterations,
                                                       double *residual);

/** Copies out the relative residuals of the last solve: one more than it had iterations. */
FSIPLATE_API fsiplate_status fsiplate_gmres_get_history(const fsiplate_gmres *gmres, int64_t length,
                                                        double *residuals);

#ifdef __cplusplus
}
#endif

#endif
