/* The paper's method: the Schur complement S = A_f W_f⁻¹ A_fᵀ + A_p W_p⁻¹ A_pᵀ + W_g on y. */
#ifndef FP_SOLVER_SCHUR_SCHUR_H
#define FP_SOLVER_SCHUR_SCHUR_H

#include "solver/blocks/velocity.h"
#include "solver/solver.h"

/* The fluid or the plates: one term A W⁻¹ Aᵀ of S. */
typedef struct {
  fp_sparse *constraint, *transpose; /* A and Aᵀ, which the method holds */
  fsiplate_operator *w, *inverse;    /* W and W⁻¹ */
  fsiplate_operator *term;
  double *load, *response;
} fp_subdomain;

typedef struct {
  fp_method base;
  fp_velocity *velocity;
  fp_subdomain fluid, plates; /* with their constraints only */
  fp_method *coupled;         /* for viscous.c, which makes it when it is first needed */
} fp_schur_method;

typedef struct {
  fp_system base;
  const fp_model *model;
  fp_velocity_block velocity;
  fp_subdomain fluid, plates;
  fp_sparse *compliance;         /* W_g */
  fsiplate_operator *elastic;    /* the terms of S for the plates and W_g */
  fsiplate_gmres *inner, *outer; /* for W_f and for S, if W_f is solved with by iteration */
} fp_schur;

fsiplate_status fp_schur_preconditioner(void *owner, const fp_schur *schur,
                                        fsiplate_preconditioner kind, fsiplate_operator **inverse);
fsiplate_status fp_schur_viscous(void *owner, const fp_schur *schur, fsiplate_operator **inverse);
fsiplate_status fp_schur_block_jacobi(void *owner, const fp_schur *schur,
                                      fsiplate_operator **inverse);

#endif
