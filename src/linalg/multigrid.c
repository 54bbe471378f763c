#include "linalg/multigrid.h"

#include "linalg/factor.h"
#include "linalg/vector.h"

/* A level is solved directly once it has no more unknowns to smooth than this, or so few beside the
 * kept ones that they add little to the cost. */
enum { COARSEST_SIZE = 1000 };

static fp_index coarse_twin(const fp_sparse *prolongation, fp_index kept) {
  return prolongation->indices[prolongation->starts[kept]];
}

fsiplate_status fp_bordered_coarsen(void *owner, const fp_bordered *fine,
                                    const fp_sparse *prolongation, fp_bordered *coarse) {
  fp_sparse *border;
  bool *kept;
  fp_index *partners;
  FP_TRY(fp_sparse_sandwich(owner, prolongation, fine->border, prolongation, &border));
  FP_ARRAY(owner, kept, prolongation->columns);
  FP_ARRAY(owner, partners, prolongation->columns);
  for (fp_index i = 0; i < prolongation->columns; i++)
    partners[i] = -1;
  for (fp_index i = 0; i < prolongation->rows; i++)
    if (fine->kept[i]) {
      const fp_index partner = fine->partners[i];
      kept[coarse_twin(prolongation, i)] = true;
      partners[coarse_twin(prolongation, i)] =
          partner < 0 ? partner : coarse_twin(prolongation, partner);
    }
  *coarse = (fp_bordered){.border = border, .kept = kept, .partners = partners};
  return FSIPLATE_OK;
}

fsiplate_status fp_bordered_factorize(void *owner, const fp_bordered *system,
                                      fsiplate_operator **inverse) {
  FP_SCOPE(scope, owner);
  const fp_index size = system->matrix->rows;
  const fp_block terms[] = {{system->matrix, 1, 0, 0}, {system->border, 1, 0, 0}};
  fp_sparse *whole;
  FP_TRY(fp_sparse_sum(scope, size, size, FP_COUNT(terms), terms, &whole));
  return fp_ldl(owner, whole, system->partners, inverse);
}

typedef struct {
  fsiplate_operator base;
  fsiplate_operator *a, *smoother, *coarse;
  const fp_sparse *prolongation;
  fp_sparse *restriction;
  double *residual, *correction, *coarse_residual, *coarse_correction;
} two_level;

static fsiplate_status update_residual(const two_level *self, const double *b, const double *x) {
  FP_TRY(fp_apply(self->a, x, self->residual));
  fp_combine(self, self->base.rows, 1, b, -1, self->residual, self->residual);
  return FSIPLATE_OK;
}

/* The border is not missed: kept unknowns are zero in the first residual, and the smoother does
 * not read their rows of the second. */
static fsiplate_status apply_two_level(fsiplate_operator *op, const double *b, double *x) {
  const two_level *self = (two_level *)op;
  FP_TRY(fp_apply(self->smoother, b, x));

  FP_TRY(update_residual(self, b, x));
  fp_sparse_apply(self->restriction, self->residual, self->coarse_residual);
  FP_TRY(fp_apply(self->coarse, self->coarse_residual, self->coarse_correction));
  fp_sparse_apply_add(self->prolongation, 1, self->coarse_correction, x);

  FP_TRY(update_residual(self, b, x));
  FP_TRY(fp_apply(self->smoother, self->residual, self->correction));
  fp_combine(op, op->rows, 1, x, 1, self->correction, x);
  return FSIPLATE_OK;
}

fsiplate_status fp_two_level(void *owner, fsiplate_operator *a, fsiplate_operator *smoother,
                             const fp_sparse *prolongation, fsiplate_operator *coarse,
                             fsiplate_operator **inverse) {
  two_level *self;
  FP_OPERATOR(owner, self, a->rows, a->rows, apply_two_level);
  FP_TRY(fp_keep(self, self->a = a));
  FP_TRY(fp_keep(self, self->smoother = smoother));
  FP_TRY(fp_keep(self, self->coarse = coarse));
  FP_TRY(fp_keep(self, self->prolongation = prolongation));
  FP_TRY(fp_sparse_transpose(self, prolongation, &self->restriction));
  FP_ARRAY(self, self->residual, a->rows);
  FP_ARRAY(self, self->correction, a->rows);
  FP_ARRAY(self, self->coarse_residual, coarse->rows);
  FP_ARRAY(self, self->coarse_correction, coarse->rows);
  *inverse = &self->base;
  return FSIPLATE_OK;
}

/* Each level at least halves what is not kept, so the recursion is shallow. */
// NOLINTNEXTLINE(misc-no-recursion)
fsiplate_status fp_multigrid(void *owner, const fp_bordered *system, fp_smoothing smoothing,
                             fsiplate_operator **inverse) {
  FP_SCOPE(scope, owner);
  fp_index smoothed = 0;
  for (fp_index i = 0; i < system->matrix->rows; i++)
    smoothed += !system->kept[i];
  if (smoothed <= FP_MAX(COARSEST_SIZE, (system->matrix->rows - smoothed) / 4))
    return fp_bordered_factorize(owner, system, inverse);

  fp_sparse *prolongation, *galerkin;
  const uint8_t *kinds;
  fp_bordered coarse;
  FP_TRY(fp_aggregate(scope, system, &prolongation, &kinds));
  FP_TRY(fp_sparse_sandwich(scope, prolongation, system->matrix, prolongation, &galerkin));
  FP_TRY(fp_bordered_coarsen(scope, system, prolongation, &coarse));
  coarse.matrix = galerkin;
  coarse.kinds = kinds;

  fsiplate_operator *a, *smoother, *coarse_inverse;
  FP_TRY(fp_multigrid(scope, &coarse, smoothing, &coarse_inverse));
  FP_TRY(fp_operator_from_matrix(scope, system->matrix, &a));
  FP_TRY(fp_chebyshev_matrix(scope, system->matrix, system->kept, smoothing, &smoother));
  return fp_two_level(owner, a, smoother, prolongation, coarse_inverse, inverse);
}
