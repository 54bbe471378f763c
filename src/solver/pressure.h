/* An approximate inverse of the pressure's Schur complement P (W_f + plates)⁻¹ Pᵀ:
 *
 *     2μτ M_q⁻¹ + (L + C (W̃_p + m_a M_p)⁻¹ Cᵀ)⁻¹.
 *
 * The first term is right where viscosity dominates. The second is Darcy's law: L is (ψ ∇p, ∇q),
 * where the mobility ψ is the velocity that a unit force brings about in one step. It is about 1/ρ
 * in the bulk, and far less in a narrow channel. The plates yield to the pressure as a Robin term,
 * with C = ⟨p, η⟩ and m_a the mass of the fluid that moves with them. */
#ifndef FP_SOLVER_PRESSURE_H
#define FP_SOLVER_PRESSURE_H

#include "linalg/multigrid.h"
#include "model/parts.h"

/* The share of the velocity's components that are free at each cell's edge nodes. It weighs both L
 * and M_q: without it the pressures in corners are the last to converge, at 1.3 times the
 * iterations. */
fsiplate_status fp_cell_freedom(void *owner, const fp_model *model, double **freedom);

/* M_q / 2μτ, times `factor`, for μ > 0. */
fsiplate_status fp_pressure_mass(void *owner, const fsiplate_problem *problem, double step,
                                 double factor, fp_sparse **mass);

/* The second term, on the unknowns of p, w and z. `mobility` has ψ for each cell. The
 * cavities that are `held` are so at their anchors; it may be NULL. */
fsiplate_status fp_pressure_darcy(void *owner, const fsiplate_problem *problem, double step,
                                  const double *mobility, const bool *held, fp_bordered *darcy);

/* The whole, and in `diagonal` the size of the Schur complement's diagonal. Both have a row for
 * each unknown of p. */
fsiplate_status fp_pressure_inverse(void *owner, const fsiplate_problem *problem, double step,
                                    const double *mobility, const bool *held, double *diagonal,
                                    fsiplate_operator **inverse);

#endif
