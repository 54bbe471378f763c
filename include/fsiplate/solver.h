/** @file
 * The linear system of one time step τ, and the methods that solve it.
 *
 *     W_f u         − A_fᵀ y = f          A_f = [P; T]      y = τ (p, g)
 *             W_p x + A_pᵀ y = d          A_p = [0 0; V 0]
 *     −A_f u + A_p x − W_g y = c          W_g = M_q/(τ²K) on the p of a gas, and else 0
 *
 * The **right side** (f, d, c) and the **solution** (u, x, y) are single arrays: the unknowns of
 * the velocity, displacement, curvature, pressure and traction spaces, in that order. With
 * x = (ẇ, ż), as in a stepper, the blocks of the right side are:
 *
 * - u: the fluid's momentum before the step, and the impulse of its loads;
 * - w: the same for the plates, less the impulse of their elastic force before the step;
 * - z: zero, as z follows from w;
 * - p: the volume that prescribed velocities take out per time, P u_D, and for a gas −M_q p/(τK)
 *   with the pressure before the step. M_q is FSIPLATE_PART_PRESSURE_MASS;
 * - g: zero, as u = ẇ n.
 *
 * A plate with the Kirchhoff element has slopes in place of z, which follow the z of any others.
 * Their rows are like those of w. No space counts the slopes. fsiplate_problem_get_offset() gives
 * the place and length of each block.
 *
 * loads.h builds the blocks. The paper takes x = (w, z)/τ, which puts V wⁿ/τ into the block of g.
 * Only the Schur method accepts blocks of z and g that are not zero.
 *
 * A method reduces the system to a smaller one, solves that with GMRES, and recovers the rest.
 * fsiplate_solver_solve() does all three, and repeats them for corrections until each field is
 * accurate. A host can also take each step itself, which bounds the reduced residual only.
 */
#ifndef FSIPLATE_SOLVER_H
#define FSIPLATE_SOLVER_H

#include "gmres.h"
#include "problem.h"

#ifdef __cplusplus
extern "C" {
#endif

/** A method, its options, and its operators for one time step. */
typedef struct fsiplate_solver fsiplate_solver;

/** How the system is solved. All give the same solution. */
typedef enum fsiplate_method {
  /** The default: the coupled or the direct method, whichever is predicted to be faster within the
   * memory limit; see fsiplate_solver_expect_solves(). It means the coupled method if the host has
   * a reduced solver of its own, and the Schur method if it has a fluid or plate solver or has
   * chosen another preconditioner than the commutator. */
  FSIPLATE_METHOD_AUTO = 0,
  /** The paper's: S y = b with S = A_f W_f⁻¹ A_fᵀ + A_p W_p⁻¹ A_pᵀ, W_f and W_p factorized. */
  FSIPLATE_METHOD_SCHUR = 1,
  /** One matrix-free system for velocities and pressure, with multigrid. */
  FSIPLATE_METHOD_COUPLED = 2,
  /** The Schur method, with an inner iteration in place of the factor of W_f. */
  FSIPLATE_METHOD_SCHUR_ITERATIVE = 3,
  /** The coupled method's system, with a sparse factor of it as the preconditioner. That is the
   * fastest for many steps on a thin mesh. A substitution counts as an iteration. Where rounding
   * leaves no usable factor, multigrid takes its place. */
  FSIPLATE_METHOD_DIRECT = 4
} fsiplate_method;

/** The preconditioners of the Schur method. */
typedef enum fsiplate_preconditioner {
  /** The default; it does not depend on the units. Where viscosity reaches across a cell in one
   * step, multigrid takes its place. */
  FSIPLATE_PRECONDITIONER_COMMUTATOR = 0,
  FSIPLATE_PRECONDITIONER_GRAM = 1,         /**< The paper's B̃B̃ᵀ. */
  FSIPLATE_PRECONDITIONER_BLOCK_JACOBI = 2, /**< The p and g blocks of S, dense: small problems. */
  FSIPLATE_PRECONDITIONER_NONE = 3          /**< The identity. */
} fsiplate_preconditioner;

/** The solves that a host can take over. */
typedef enum fsiplate_block {
  FSIPLATE_BLOCK_FLUID = 0,  /**< With W_f, in the Schur method. */
  FSIPLATE_BLOCK_PLATE = 1,  /**< With W_p, in the Schur method. */
  FSIPLATE_BLOCK_REDUCED = 2 /**< With the reduced operator, in place of GMRES. */
} fsiplate_block;

/** The operators of a prepared solver. */
typedef enum fsiplate_solver_part {
  FSIPLATE_SOLVER_OPERATOR = 0, /**< The reduced operator, matrix-free: S, or the coupled one. */
  FSIPLATE_SOLVER_PRECONDITIONER = 1, /**< Its preconditioner M⁻¹. */
  FSIPLATE_SOLVER_INVERSE = 2         /**< Its inverse: GMRES, or what the host put in its place. */
} fsiplate_solver_part;

/** Makes the inverse of a block for τ = `step`, and hands its reference to the solver. Under a
 * second-order scheme τ is a part of the stepper's step, and is not the same for the first steps
 * as for the rest. Returns 0, or anything else to fail. */
typedef int (*fsiplate_factory_fn)(void *user, double step, fsiplate_operator **inverse);

/** Creates a solver. Nothing is assembled until it is prepared. */
FSIPLATE_API fsiplate_status fsiplate_solver_create(fsiplate_problem *problem,
                                                    fsiplate_solver **solver);

/** Gives up the caller's reference to a solver. */
FSIPLATE_API void fsiplate_solver_destroy(fsiplate_solver *solver);

/** Chooses the method. Like the next two calls, it leaves the solver to be prepared again. */
FSIPLATE_API fsiplate_status fsiplate_solver_set_method(fsiplate_solver *solver,
                                                        fsiplate_method method);

/** Chooses the preconditioner of the Schur method. The others have their own. */
FSIPLATE_API fsiplate_status
fsiplate_solver_set_preconditioner(fsiplate_solver *solver, fsiplate_preconditioner preconditioner);

/** Puts the host's solver for a block in place of ours, or ours back with NULL. The factory is
 * called whenever the solver is prepared for a new step. One solve applies its inverse several
 * times; see fsiplate_solver_get_pass(). */
FSIPLATE_API fsiplate_status fsiplate_solver_set_factory(fsiplate_solver *solver,
                                                         fsiplate_block block,
                                                         fsiplate_factory_fn factory, void *user);

/** Gives the solver's GMRES, for its tolerance, limits, monitor and results. It recycles earlier
 * solutions. Preparing the solver sets its operators, on the left, and a norm that is the same in
 * any units. All passes of one fsiplate_solver_solve() count as one solve of this GMRES. */
FSIPLATE_API fsiplate_status fsiplate_solver_get_gmres(fsiplate_solver *solver,
                                                       fsiplate_gmres **gmres);

/** Sets a monitor for the steady states, resonances and responses that are found with this solver,
 * or none with NULL. In place of an iteration and a residual, it hears the number of solves so far
 * and a rough estimate of the relative error, which need not fall steadily. It can cancel. The
 * GMRES's own monitor hears the iterations within each solve. */
FSIPLATE_API fsiplate_status fsiplate_solver_set_monitor(fsiplate_solver *solver,
                                                         fsiplate_monitor_fn monitor, void *user);

/** Says how many solves are to come with one step size, for FSIPLATE_METHOD_AUTO to choose by. A
 * stepper takes one for each step, and is best created after this call. Each solve counts it down.
 * At 0, the default, the number is not known, and the solver turns to a factor once its iterations
 * have cost what that would. Steady states, resonances and responses know their own. */
FSIPLATE_API fsiplate_status fsiplate_solver_expect_solves(fsiplate_solver *solver, int64_t solves);

/** Builds the operators and factors for a time step, unless they are at hand. What depends on the
 * geometry alone is kept from the last time. The rest is freed first, so a failure leaves the
 * solver unprepared.
 *
 * A stepper prepares its solver for each of its steps. Steady states, resonances and responses use
 * steps of their own, and then prepare the solver as it was before, or leave it unprepared if it
 * was. One that fails on a distributed problem leaves it unprepared. */
FSIPLATE_API fsiplate_status fsiplate_solver_prepare(fsiplate_solver *solver, double step);

/** Gives the method that the host has set. For FSIPLATE_METHOD_AUTO it gives the Schur or the
 * coupled method, as in version 1.1, even if a factor solves the coupled system:
 * fsiplate_solver_get_choice() tells that. Both fail unless the solver has been prepared. */
FSIPLATE_API fsiplate_status fsiplate_solver_get_method(const fsiplate_solver *solver,
                                                        fsiplate_method *method);

/** Gives the method that is in use, which is never FSIPLATE_METHOD_AUTO. Between two solves it can
 * change from the coupled to the direct one or back. The solver then prepares itself again, with
 * new operators, unless the host has given its GMRES operators or weights of its own. */
FSIPLATE_API fsiplate_status fsiplate_solver_get_choice(const fsiplate_solver *solver,
                                                        fsiplate_method *method);

/** Gives the length of the right side and of the solution. */
FSIPLATE_API fsiplate_status fsiplate_solver_get_size(const fsiplate_solver *solver,
                                                      int64_t *unknowns);

/** Gives an operator of a prepared solver. It stays that of the present step and choice
 * (fsiplate_solver_get_choice()), except for our own inverse, which solves with whatever the solver
 * was last prepared for. */
FSIPLATE_API fsiplate_status fsiplate_solver_get_operator(fsiplate_solver *solver,
                                                          fsiplate_solver_part part,
                                                          fsiplate_operator **op);

/** Takes the right side to that of the reduced system: for the Schur method,
 * A_p W_p⁻¹ d − A_f W_f⁻¹ f − c. */
FSIPLATE_API fsiplate_status fsiplate_solver_reduce(fsiplate_solver *solver, int64_t length,
                                                    const double *right_side,
                                                    int64_t reduced_length, double *reduced_side);

/** Recovers the whole solution from the right side and the solution of the reduced system. */
FSIPLATE_API fsiplate_status fsiplate_solver_recover(fsiplate_solver *solver, int64_t length,
                                                     const double *right_side,
                                                     int64_t reduced_length,
                                                     const double *reduced_solution,
                                                     double *solution);

/** Solves the whole system with a prepared solver. Both arrays have `length` entries. u and p in
 * each cavity, and x on each plate, are accurate to about the GMRES's tolerance, relative to their
 * own largest values. Where rounding errors allow far less, a warning names the field, once. If the
 * host's own inverse is too rough to get there, the call fails. A pressure that nothing sets the
 * level of gets mean zero. */
FSIPLATE_API fsiplate_status fsiplate_solver_solve(fsiplate_solver *solver, int64_t length,
                                                   const double *right_side, double *solution);

/** Tells a host's inverse of the reduced block what is asked of it. fsiplate_solver_solve() applies
 * that inverse once in each pass: for the solution in pass 0, and then for corrections, which are
 * best started from zero. The inverse may stop once the norm of its residual is `reduction` times
 * that of its right side. Outside such a solve the pass is 0, and the reduction is the tolerance.
 */
FSIPLATE_API fsiplate_status fsiplate_solver_get_pass(const fsiplate_solver *solver, int64_t *pass,
                                                      double *reduction);

/** Gives the ratio of the extreme eigenvalues of M⁻¹S for a prepared Schur method, and the same
 * without the smallest, by Lanczos. It uses the tolerance, iteration limit and monitor of the
 * solver's GMRES. */
FSIPLATE_API fsiplate_status fsiplate_solver_measure_condition(fsiplate_solver *solver,
                                                               double *condition,
                                                               double *effective);

#ifdef __cplusplus
}
#endif

#endif
