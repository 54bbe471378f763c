/* The sparse preconditioners of S. */
#include "linalg/factor/factor.h"
#include "solver/schur/schur.h"

#include <string.h>

/* A_f Q A_fᵀ + W_g for a diagonal Q, with some cavities held, and A_f Q. */
static fsiplate_status weighted_gram(void *owner, const fp_schur *schur, const double *weights,
                                     const bool *held, fp_sparse **scaled, fp_sparse **gram) {
  fp_sparse *diagonal, *fluid;
  FP_TRY(fp_sparse_diagonal(owner, schur->fluid.constraint->columns, weights, &diagonal));
  FP_TRY(fp_sparse_multiply(owner, schur->fluid.constraint, diagonal, scaled));
  FP_TRY(fp_sparse_multiply(owner, *scaled, schur->fluid.transpose, &fluid));
  FP_TRY(fp_sparse_add(owner, fluid, 1, schur->compliance, gram));
  fp_drop(owner, fluid);
  fp_cavities_hold(schur->model->cavities, held, *gram);
  return FSIPLATE_OK;
}

/* Tells nested dissection where the unknowns are: p and g, then the plates' if the matrix has
 * them. */
static fsiplate_status locate_unknowns(const fp_model *model, fp_sparse *matrix) {
  const fp_index start = model->offsets.size - model->offsets.pressure;
  FP_ARRAY(matrix, matrix->points, matrix->rows);
  fp_space_locate_unknowns(model->pressure, matrix->points);
  fp_space_locate_unknowns(model->traction, matrix->points + model->pressure->unknown_count);
  for (fp_index i = start; i < matrix->rows; i++)
    memcpy(matrix->points[i], model->plates->nodes->mesh->points[model->plates->places[i - start]],
           sizeof *matrix->points);
  return FSIPLATE_OK;
}

/* B̃B̃ᵀ = A_f A_fᵀ + A_p A_pᵀ */
static fsiplate_status create_gram(void *owner, const fp_schur *schur,
                                   fsiplate_operator **inverse) {
  FP_SCOPE(scope, owner);
  fp_sparse *scaled, *fluid, *plates, *gram;
  FP_TRY(weighted_gram(scope, schur, NULL, schur->model->cavities->floating, &scaled, &fluid));
  FP_TRY(fp_sparse_multiply(scope, schur->plates.constraint, schur->plates.transpose, &plates));
  FP_TRY(fp_sparse_add(scope, fluid, 1, plates, &gram));
  FP_TRY(locate_unknowns(schur->model, gram));
  return fp_cholesky(owner, gram, inverse);
}

/* G⁻¹ = (A_f Q A_fᵀ + A_p W_p⁻¹ A_pᵀ + W_g)⁻¹, as the leading block of a sparse matrix's
 * inverse. */
static fsiplate_status invert_approximation(void *owner, const fp_schur *schur,
                                            const fp_sparse *fluid, fsiplate_operator **inverse) {
  FP_SCOPE(scope, owner);
  const fp_index split = fluid->rows;
  const fp_sparse *plates = schur->base.terms->plates;
  fp_sparse *bordered;
  fsiplate_operator *whole;
  const fp_block blocks[] = {{fluid, 1, 0, 0},
                             {schur->plates.constraint, 1, 0, split},
                             {schur->plates.transpose, 1, split, 0},
                             {plates, -1, split, split}};
  FP_TRY(fp_sparse_sum(scope, split + plates->rows, split + plates->rows, FP_COUNT(blocks), blocks,
                       &bordered));
  FP_TRY(locate_unknowns(schur->model, bordered));
  FP_TRY(fp_lu(scope, bordered, &whole));
  return fp_operator_leading(owner, whole, split, inverse);
}

/* G⁻¹ (A_f Q W_f Q A_fᵀ + A_p W_p⁻¹ A_pᵀ + W_g) G⁻¹, with Q = diag(W_f)⁻¹ */
static fsiplate_status create_commutator(void *owner, const fp_schur *schur,
                                         fsiplate_operator **inverse) {
  FP_SCOPE(scope, owner);
  double *weights;
  FP_ARRAY(scope, weights, schur->fluid.w->rows);
  for (fp_index i = 0; i < schur->fluid.w->rows; i++)
    weights[i] = 1 / schur->velocity.diagonal[i];

  fp_sparse *scaled, *gram;
  fsiplate_operator *outer, *fluid, *middle;
  FP_TRY(weighted_gram(scope, schur, weights, schur->base.levels->rigid, &scaled, &gram));
  FP_TRY(invert_approximation(scope, schur, gram, &outer));
  FP_TRY(fp_operator_congruence(scope, scaled, schur->fluid.w, &fluid));
  FP_TRY(fp_operator_sum(scope, fluid, schur->elastic, &middle));
  return fp_operator_product(owner, 3, (fsiplate_operator *[]){outer, middle, outer}, inverse);
}

fsiplate_status fp_schur_preconditioner(void *owner, const fp_schur *schur,
                                        fsiplate_preconditioner kind, fsiplate_operator **inverse) {
  switch (kind) {
  case FSIPLATE_PRECONDITIONER_COMMUTATOR:
    return schur->velocity.regime == FP_VISCOUS ? fp_schur_viscous(owner, schur, inverse)
                                                : create_commutator(owner, schur, inverse);
  case FSIPLATE_PRECONDITIONER_GRAM:
    return create_gram(owner, schur, inverse);
  case FSIPLATE_PRECONDITIONER_BLOCK_JACOBI:
    return fp_schur_block_jacobi(owner, schur, inverse);
  default:
    return fp_operator_identity(owner, schur->base.reduced->rows, inverse);
  }
}
