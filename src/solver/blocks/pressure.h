/* The pressure block: an approximate inverse of the Schur complement P (W_f + plates)⁻¹ Pᵀ + W_g,
 *
 *     2 viscosity M_q⁻¹ + (L + W_g + C (W_p + m_a M_p)⁻¹ Cᵀ)⁻¹,
 *
 * after Cahouet and Chabard. The first term is right where viscosity dominates. The second is
 * Darcy's law: L is (ψ ∇p, ∇q), where the mobility ψ is the velocity that W_f gives for a unit
 * force. It is about 1/mass in the bulk, and far less in a narrow channel. The plates are a Robin
 * term, with C = ⟨p, η⟩ and m_a the mass of the fluid that moves with them. */
#ifndef FP_SOLVER_BLOCKS_PRESSURE_H
#define FP_SOLVER_BLOCKS_PRESSURE_H

#include "solver/blocks/velocity.h"

/* What depends on the geometry alone. */
typedef struct {
  fp_object object;
  const fsiplate_problem *problem;
  /* The fraction of the velocity's components that are free at each cell's edge nodes. It weighs
   * both L and M_q: without it the pressures in corners are the last to converge, at 1.3 times the
   * iterations. */
  double *freedom;
  fp_sparse *mass, *coupling;    /* M_q and Cᵀ */
  fp_sparse *overlaps[FP_SIDES]; /* the terms of Cᵀ */
  struct fp_darcy *darcy; /* of the last inverse; the next reuses it if the mobility is the same */
} fp_pressure;

fsiplate_status fp_pressure_create(void *owner, const fsiplate_problem *problem,
                                   fp_pressure **pressure);

/* The mobility of each cell. A viscous block needs its inverse for that. */
fsiplate_status fp_pressure_mobility(void *owner, const fp_pressure *pressure,
                                     const fp_velocity_block *velocity, double **mobility);

/* L, with the Robin term of the open boundaries. The cavities that are `held` are so at their
 * anchors; it may be NULL. */
fsiplate_status fp_pressure_laplacian(void *owner, const fp_pressure *pressure,
                                      const double *mobility, const bool *held,
                                      fp_sparse **laplacian);

/* The matrix that the first term inverts: M_q/(2 viscosity + mass l²), with the l of any grad-div.
 * It is NULL if there is neither. */
fsiplate_status fp_pressure_local_term(void *owner, const fp_pressure *pressure,
                                       fp_coefficients coefficients, fp_sparse **mass);

/* The whole, and in `diagonal` the size of the Schur complement's diagonal. `plates` is W_p. */
fsiplate_status fp_pressure_invert(void *owner, fp_pressure *pressure,
                                   const fp_velocity_block *velocity, const fp_sparse *plates,
                                   const bool *held, double *diagonal, fsiplate_operator **inverse);

#endif
