/** @file
 * What a host's own time loop needs besides the operators: the start, and the loads and prescribed
 * velocities as a right side of the system in solver.h.
 *
 * A step of backward Euler from the velocities (u, x) and the plates' displacements d solves for
 * new velocities with the right side
 *
 *     fsiplate_loads_get_right_side() at the new time
 *       + fsiplate_loads_get_momentum() at the old time
 *       + M_f u in the rows of u   + M x − τ K d in the rows of the plates,
 *
 * and then adds τ x to d. M and K are FSIPLATE_PART_PLATE_INERTIA and _ELASTICITY.
 * A gas of bulk modulus K_b also needs −M_q (p − p_D)/(τ K_b) in the rows of p: solver.h has that
 * term, p is the whole pressure before the step, and p_D is fsiplate_loads_get_prescribed() at the
 * new time.
 *
 * BDF2 takes τ = 2δt/3, and (4yⁿ − yⁿ⁻¹)/3 in place of each of u, x, d, p and the momentum.
 */
#ifndef FSIPLATE_LOADS_H
#define FSIPLATE_LOADS_H

#include "problem.h"

#ifdef __cplusplus
extern "C" {
#endif

/** The body force, the boundary data and the plates' loads of a problem, at one time. */
typedef struct fsiplate_loads fsiplate_loads;

/** Gives where a field's unknowns start in a right side or a solution, and their `count`. ẇ has the
 * place of w, and ż that of z, whose count includes any slopes. A field that follows from the
 * others is refused. Later versions may add blocks after that of g, so take the whole length from
 * fsiplate_solver_get_size(). It fixes the description. Any output may be NULL. */
FSIPLATE_API fsiplate_status fsiplate_problem_get_offset(fsiplate_problem *problem,
                                                         fsiplate_field field, int64_t *offset,
                                                         int64_t *count);

/** Gives the unknowns at time 0, as a stepper under backward Euler has them. `velocities` is laid
 * out as a solution, with u and ẇ, and zero elsewhere. `displacements` has the plates' unknowns: w,
 * and the z or slopes that are consistent with it, as many as FSIPLATE_PART_PLATE_INERTIA has rows.
 */
FSIPLATE_API fsiplate_status fsiplate_problem_get_start(fsiplate_problem *problem, int64_t length,
                                                        double *velocities, int64_t plate_length,
                                                        double *displacements);

/** Calls the host's functions for `time`, and keeps what they give. */
FSIPLATE_API fsiplate_status fsiplate_loads_create(fsiplate_problem *problem, double time,
                                                   fsiplate_loads **loads);

/** Gives up the caller's reference to loads. */
FSIPLATE_API void fsiplate_loads_destroy(fsiplate_loads *loads);

/** Gives what the loads put on the right side of a step τ = `step`. With u_D the prescribed
 * velocities, its blocks are:
 *
 * - u: τ times the body force and the open boundaries' traction, less W_f u_D;
 * - w and the slopes: τ times the plates' loads, point forces and moments;
 * - p: P u_D;
 * - z and g: zero.
 *
 * Each cavity's ambient pressure is taken off its loads, so that a small signal on top of it keeps
 * its digits; fsiplate_loads_get_prescribed() gives it back. In a closed cavity with no plate, a
 * net inflow is refused, or spread over the volume if it is as small as interpolation could make
 * it. */
FSIPLATE_API fsiplate_status fsiplate_loads_get_right_side(const fsiplate_loads *loads, double step,
                                                           int64_t length, double *right_side);

/** Gives M_f u_D, laid out as a right side: the momentum that the unknowns of u leave out. */
FSIPLATE_API fsiplate_status fsiplate_loads_get_momentum(const fsiplate_loads *loads,
                                                         int64_t length, double *momentum);

/** Gives the values of a field that are not among its unknowns: u_D for the velocity, what the
 * ambient pressure adds to p and to g, and zero for the other fields. The field at the loads'
 * time is these plus the expansion of its unknowns (space.h). A solution has τ times the unknowns
 * of p and g. */
FSIPLATE_API fsiplate_status fsiplate_loads_get_prescribed(const fsiplate_loads *loads,
                                                           fsiplate_field field, int64_t length,
                                                           double *values);

#ifdef __cplusplus
}
#endif

#endif
