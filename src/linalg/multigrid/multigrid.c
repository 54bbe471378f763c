#include "linalg/multigrid/multigrid.h"

#include "linalg/factor/factor.h"
#include "linalg/vector.h"

/* A level is solved directly once it has no more unknowns to smooth than this, or so few beside the
 * kept ones that they add little to the cost. */
enum { COARSEST_SIZE = 1000 };

static fp_index coarse_unknown(const fp_sparse *prolongation, fp_index kept) {
  return prolongation->indices[prolongation->starts[kept]];
}

fsiplate_status fp_level_create(void *owner, fp_index size, fp_level **level) {
  fp_level *self;
  FP_OBJECT(owner, self);
  self->size = size;
  FP_ARRAY(self, self->kept, size);
  FP_ARRAY(self, self->partners, size);
  FP_ARRAY(self, self->kinds, size);
  for (fp_index i = 0; i < size; i++)
    self->partners[i] = -1;
  *level = self;
  return FSIPLATE_OK;
}

fsiplate_status fp_level_coarsen(void *owner, const fp_level *fine, const fp_sparse *prolongation,
                                 fp_level **coarse) {
  fp_level *self;
  fp_sparse *restriction;
  FP_TRY(fp_level_create(owner, prolongation->columns, &self));
  FP_TRY(fp_keep(self, self->prolongation = prolongation));
  FP_TRY(fp_sparse_transpose(self, prolongation, &restriction));
  self->restriction = restriction;
  for (fp_index i = 0; i < fine->size; i++)
    if (fine->kept[i]) {
      const fp_index own = coarse_unknown(prolongation, i), partner = fine->partners[i];
      self->kept[own] = true;
      self->partners[own] = partner < 0 ? partner : coarse_unknown(prolongation, partner);
    }
  *coarse = self;
  return FSIPLATE_OK;
}

static fsiplate_status restrict_matrix(void *owner, const fp_level *coarse, const fp_sparse *fine,
                                       const fp_sparse **matrix) {
  FP_SCOPE(scope, owner);
  fp_sparse *right, *product = NULL;
  if (fine) {
    FP_TRY(fp_sparse_multiply(scope, fine, coarse->prolongation, &right));
    FP_TRY(fp_sparse_multiply(owner, coarse->restriction, right, &product));
  }
  *matrix = product;
  return FSIPLATE_OK;
}

fsiplate_status fp_level_restrict(void *owner, const fp_level *coarse, fp_level_terms *terms) {
  return restrict_matrix(owner, coarse, terms->border, &terms->border);
}

static bool is_small(const fp_level *level) {
  fp_index smoothed = 0;
  for (fp_index i = 0; i < level->size; i++)
    smoothed += !level->kept[i];
  return smoothed <= FP_MAX(COARSEST_SIZE, (level->size - smoothed) / 4);
}

fsiplate_status fp_level_aggregate(fp_level *level) {
  for (; !is_small(level); level = level->coarser) {
    FP_TRY(fp_aggregate(level, level, &level->coarser));
    fp_level *coarse = level->coarser;
    FP_TRY(restrict_matrix(coarse, coarse, level->matrix.first, &coarse->matrix.first));
    FP_TRY(restrict_matrix(coarse, coarse, level->matrix.second, &coarse->matrix.second));
  }
  return FSIPLATE_OK;
}

typedef struct {
  fsiplate_operator base;
  fsiplate_operator *a, *smoother, *coarse;
  const fp_sparse *prolongation, *restriction;
  double *residual, *correction, *coarse_residual, *coarse_correction;
} two_level;

static fsiplate_status update_residual(const two_level *self, const double *b, const double *x) {
  FP_TRY(fp_apply(self->a, x, self->residual));
  fp_axpby(self, self->base.rows, 1, b, -1, self->residual, self->residual);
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
  fp_axpby(op, op->rows, 1, x, 1, self->correction, x);
  return FSIPLATE_OK;
}

fsiplate_status fp_two_level(void *owner, fsiplate_operator *a, fsiplate_operator *smoother,
                             const fp_level *coarse, fsiplate_operator *coarse_inverse,
                             fsiplate_operator **inverse) {
  two_level *self;
  FP_OPERATOR(owner, self, a->rows, a->rows, apply_two_level);
  FP_TRY(fp_keep(self, self->a = a));
  FP_TRY(fp_keep(self, self->smoother = smoother));
  FP_TRY(fp_keep(self, self->coarse = coarse_inverse));
  FP_TRY(fp_keep(self, self->prolongation = coarse->prolongation));
  FP_TRY(fp_keep(self, self->restriction = coarse->restriction));
  FP_ARRAY(self, self->residual, a->rows);
  FP_ARRAY(self, self->correction, a->rows);
  FP_ARRAY(self, self->coarse_residual, coarse->size);
  FP_ARRAY(self, self->coarse_correction, coarse->size);
  *inverse = &self->base;
  return FSIPLATE_OK;
}

/* Each level at least halves what is not kept, so the recursion is shallow. */
// NOLINTNEXTLINE(misc-no-recursion)
fsiplate_status fp_multigrid(void *owner, const fp_level *level, fp_level_terms terms,
                             fp_smoothing smoothing, fsiplate_operator **inverse) {
  FP_SCOPE(scope, owner);
  const fp_block blocks[] = {{level->matrix.first, terms.first, 0, 0},
                             {level->matrix.second, terms.second, 0, 0},
                             {level->coarser ? NULL : terms.border, 1, 0, 0}};
  fp_sparse *matrix;
  FP_TRY(fp_sparse_sum(scope, level->size, level->size, FP_COUNT(blocks), blocks, &matrix));
  if (!level->coarser)
    return fp_ldl(owner, matrix, level->partners, inverse);

  fsiplate_operator *a, *smoother, *coarse_inverse;
  FP_TRY(fp_level_restrict(scope, level->coarser, &terms));
  FP_TRY(fp_multigrid(scope, level->coarser, terms, smoothing, &coarse_inverse));
  FP_TRY(fp_operator_from_matrix(scope, matrix, &a));
  FP_TRY(fp_chebyshev_matrix(scope, matrix, level->kept, smoothing, &smoother));
  return fp_two_level(owner, a, smoother, level->coarser, coarse_inverse, inverse);
}
