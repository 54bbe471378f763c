/* The one linear system that every analysis solves, and its matrices:
 *
 *     W_f u         − A_fᵀ y = f        W_f = mass (u, v) + viscosity 2 (D(u), D(v))
 *             W_p x + A_pᵀ y = d        W_p = inertia M + stiffness K, of plate/plates.h
 *     −A_f u + A_p x − W_g y = c        A_f = [P; T],  A_p = [0; V],  W_g = compliance (p, q)
 */
#ifndef FP_MODEL_OPERATORS_H
#define FP_MODEL_OPERATORS_H

#include "model/model.h"

typedef struct {
  double mass, viscosity, inertia, stiffness, compliance;
  fp_grad_div grad_div; /* a part of the fluid's mass */
} fp_coefficients;

/* Those of an implicit stage of length τ, in which x is the plates' velocity and y is τ (p, g). */
static inline fp_coefficients fp_stage_coefficients(const fsiplate_problem *problem, double tau) {
  return (fp_coefficients){.mass = problem->density,
                           .viscosity = tau * problem->viscosity,
                           .inertia = 1,
                           .stiffness = tau * tau,
                           .grad_div = problem->grad_div};
}

/* The matrix of a stage as the pieces of physics give it, which is all that a method needs besides
 * the constraints. */
struct fp_terms {
  fp_object object;
  int64_t revision; /* of the problem, when they were made */
  /* W_f is the kernel's with these. A method may take W_g for compliance × (p, q). */
  fp_coefficients coefficients;
  fp_sparse *plates; /* W_p */
  /* The rest, on all unknowns of the system: −W_g, and what has to do with a piece's own unknowns.
   * It is symmetric, and negative definite on those. They may couple with u and x, but not with p.
   */
  fp_sparse *others;
};

fsiplate_status fp_terms_create(void *owner, const fsiplate_problem *problem, double step,
                                fp_terms **terms);

/* Adds a block to the `others`. */
fsiplate_status fp_terms_add(fp_terms *terms, fp_block block);

/* Refuses a time step that is not positive, or whose square is out of range. */
fsiplate_status fp_check_step(const void *object, double step);

/* W_f as a form, and for the kernel, which adds −Pᵀ and −P. */
static inline fp_form fp_fluid_form(fp_coefficients coefficients) {
  return (fp_form){.mass = coefficients.mass,
                   .grad_div = coefficients.grad_div,
                   .viscous = coefficients.viscosity};
}

static inline fp_stokes fp_fluid_stokes(fp_coefficients coefficients) {
  return (fp_stokes){coefficients.mass, coefficients.viscosity, .coupling = -1,
                     .grad_div = coefficients.grad_div};
}

/* M_f alone. */
static inline fp_stokes fp_fluid_inertia(const fsiplate_problem *problem) {
  return (fp_stokes){.mass = problem->density, .grad_div = problem->grad_div};
}

/* P = (∇·u, q), T = ⟨u, λ⟩ and V = ⟨w n, λ⟩ */
fsiplate_status fp_assemble_divergence(void *owner, const fp_model *model, fp_sparse **matrix);
fsiplate_status fp_assemble_fluid_trace(void *owner, const fp_model *model, fp_sparse **matrix);
fsiplate_status fp_assemble_plate_trace(void *owner, const fp_model *model, fp_sparse **matrix);

#endif
