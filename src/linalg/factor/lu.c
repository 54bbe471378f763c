/* L U by UMFPACK, of a matrix that is equilibrated first. UMFPACK reads our rows as columns, so it
 * factorizes the transpose. */
#include "linalg/blas.h"
#include "linalg/factor/factor.h"
#include "linalg/factor/ordering.h"
#include "linalg/factor/supernodal.h"
#include "linalg/krylov/basis.h"

#include <float.h>
#include <math.h>
#include <string.h>
#include <umfpack.h>

enum {
  BALANCING_SWEEPS = 30, /* each halves the exponents that are left */
  REFINEMENT_STEPS = 2,
  REFINEMENT_VECTORS = 5, /* of workspace */
};

/* A pivot that is this small beside the largest is rounding error. */
static const double smallest_pivot = 16 * DBL_EPSILON;

/* Solves are refined if a trial leaves a larger backward error. */
static const double tolerated_error = 1e-13;

typedef struct {
  fsiplate_operator base;
  double *row_scales, *column_scales; /* R and C, powers of two */
  int64_t *starts, *indices;          /* R A C, kept only for refinement */
  double *values;
  void *symbolic, *numeric;
  double control[UMFPACK_CONTROL];
  double *side, *work;
  int64_t *index_work;
} lu_operator;

static void free_factors(void *object) {
  lu_operator *self = object;
  umfpack_dl_free_symbolic(&self->symbolic);
  umfpack_dl_free_numeric(&self->numeric);
}

/* A power of two near 1/√size, or 1 for a size of zero. */
static double inverse_root(double size) {
  return size > 0 ? ldexp(1, -ilogb(size) / 2) : 1;
}

/* Takes the units out. Sweeps alone would not: they are content with a saddle point matrix whose
 * leading block is tiny. An unknown is scaled by its diagonal entry, or, if that is zero, by its
 * couplings to those that have one. Returns how many have one. */
static fp_index scale_by_diagonal(const lu_operator *self, const fp_sparse *matrix,
                                  double *diagonal) {
  double *rows = self->row_scales, *columns = self->column_scales; /* sizes at first, all zero */
  fp_index count = 0;
  fp_sparse_get_diagonal(matrix, diagonal);
  for (fp_index i = 0; i < matrix->rows; i++)
    for (int64_t k = matrix->starts[i]; k < matrix->starts[i + 1]; k++) {
      const fp_index j = matrix->indices[k];
      if (diagonal[i] == 0 && diagonal[j] != 0)
        rows[i] = fmax(rows[i], fabs(matrix->values[k]) * inverse_root(fabs(diagonal[j])));
      if (diagonal[i] != 0 && diagonal[j] == 0)
        columns[j] = fmax(columns[j], fabs(matrix->values[k]) * inverse_root(fabs(diagonal[i])));
    }
  for (fp_index i = 0; i < matrix->rows; i++) {
    const double scale = inverse_root(fabs(diagonal[i]));
    rows[i] = rows[i] > 0 ? ldexp(1, -ilogb(rows[i])) : scale;
    columns[i] = columns[i] > 0 ? ldexp(1, -ilogb(columns[i])) : scale;
    count += diagonal[i] != 0;
  }
  return count;
}

/* A sweep of Ruiz's method, toward a largest entry of 1 in each row and column. Returns whether
 * it changed a scale. */
static bool balance(const lu_operator *self, const fp_sparse *matrix, double *column_sizes) {
  bool changed = false;
  memset(column_sizes, 0, matrix->rows * sizeof *column_sizes);
  for (fp_index i = 0; i < matrix->rows; i++) {
    double row_size = 0;
    for (int64_t k = matrix->starts[i]; k < matrix->starts[i + 1]; k++) {
      const fp_index j = matrix->indices[k];
      const double size = fabs(self->row_scales[i] * matrix->values[k] * self->column_scales[j]);
      row_size = FP_MAX(row_size, size);
      column_sizes[j] = FP_MAX(column_sizes[j], size);
    }
    self->row_scales[i] *= inverse_root(row_size);
    changed |= inverse_root(row_size) != 1;
  }
  for (fp_index j = 0; j < matrix->rows; j++) {
    self->column_scales[j] *= inverse_root(column_sizes[j]);
    changed |= inverse_root(column_sizes[j]) != 1;
  }
  return changed;
}

static fsiplate_status equilibrate(lu_operator *self, const fp_sparse *matrix, bool by_diagonal) {
  const fp_index size = matrix->rows;
  FP_ARRAY(self, self->row_scales, size);
  FP_ARRAY(self, self->column_scales, size);
  FP_ARRAY(self, self->starts, (int64_t)size + 1);
  FP_ARRAY(self, self->indices, fp_sparse_entries(matrix));
  FP_ARRAY(self, self->values, fp_sparse_entries(matrix));

  /* Left to choose, UMFPACK takes a saddle point matrix for an unsymmetric one, and fills more. */
  if (by_diagonal && scale_by_diagonal(self, matrix, self->work) > size / 2)
    self->control[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_SYMMETRIC;
  for (fp_index i = 0; i < size && !by_diagonal; i++)
    self->row_scales[i] = self->column_scales[i] = 1;
  for (int sweep = 0; sweep < BALANCING_SWEEPS; sweep++)
    if (!balance(self, matrix, self->work))
      break;

  memcpy(self->starts, matrix->starts, ((int64_t)size + 1) * sizeof *self->starts);
  for (fp_index i = 0; i < size; i++)
    for (int64_t k = matrix->starts[i]; k < matrix->starts[i + 1]; k++) {
      const fp_index j = matrix->indices[k];
      self->indices[k] = j;
      self->values[k] = self->row_scales[i] * matrix->values[k] * self->column_scales[j];
    }
  return FSIPLATE_OK;
}

static fsiplate_status check_status(const lu_operator *self, int64_t status) {
  if (status == UMFPACK_OK)
    return FSIPLATE_OK;
  if (status == UMFPACK_WARNING_singular_matrix)
    return FP_FAIL(self, FSIPLATE_ERROR_SINGULAR,
                   "a matrix of %d rows is singular: its LU factorization has a pivot that is "
                   "zero, or lost in rounding",
                   self->base.rows);
  return FP_FAIL(self, FSIPLATE_ERROR_MEMORY,
                 "UMFPACK ran out of memory on a matrix of %d rows (status %lld); use a coarser "
                 "mesh, or the coupled method",
                 self->base.rows, (long long)status);
}

typedef struct {
  double entries, flops;
} fill_size;

/* UMFPACK's own order is by minimum degree, which fills more in three dimensions than nested
 * dissection does. Its own estimates are bounds, often ten times too large. Under the symmetric
 * strategy the ordering's count is close; otherwise the true size is counted afterwards. */
static fsiplate_status analyse(lu_operator *self, const fp_sparse *matrix, fill_size *fill) {
  const fp_index size = self->base.rows;
  FP_SCOPE(scope, self);
  double info[UMFPACK_INFO];
  int64_t *order = NULL;
  if (matrix->points && self->control[UMFPACK_STRATEGY] == UMFPACK_STRATEGY_SYMMETRIC) {
    FP_ARRAY(scope, order, size);
    FP_TRY(fp_order_by_dissection(matrix, order));
  }
  FP_TRY(
      check_status(self, umfpack_dl_qsymbolic(size, size, self->starts, self->indices, self->values,
                                              order, &self->symbolic, self->control, info)));
  if (order) {
    fp_symbolic *symbolic;
    FP_TRY(fp_analyse(scope, &(fp_symmetric){.matrix = matrix}, order, NULL, &symbolic));
    *fill = (fill_size){2 * symbolic->entries, 2 * symbolic->flops};
    return FSIPLATE_OK;
  }
  const bool symmetric = info[UMFPACK_STRATEGY_USED] == UMFPACK_STRATEGY_SYMMETRIC;
  *fill = (fill_size){fmax(info[UMFPACK_SYMMETRIC_LUNZ], info[UMFPACK_NZ]),
                      info[symmetric ? UMFPACK_SYMMETRIC_FLOPS : UMFPACK_FLOPS_ESTIMATE]};
  return FSIPLATE_OK;
}

static fsiplate_status factorize_numerically(lu_operator *self, fill_size fill, double *info) {
  FP_SCOPE(scope, self);
  FP_TRY(fp_reserve(scope, 1.5 * sizeof(double) * fill.entries));
  FP_BLAS_THREAD_COUNT(fp_blas_threads_for(self, fill.flops));
  return check_status(self,
                      umfpack_dl_numeric(self->starts, self->indices, self->values, self->symbolic,
                                         &self->numeric, self->control, info));
}

static fsiplate_status factorize(lu_operator *self, const fp_sparse *matrix) {
  double info[UMFPACK_INFO];
  fill_size fill;
  FP_TRY(analyse(self, matrix, &fill));
  FP_TRY(factorize_numerically(self, fill, info));
  umfpack_dl_free_symbolic(&self->symbolic);
  if (!(info[UMFPACK_RCOND] > smallest_pivot))
    return check_status(self, UMFPACK_WARNING_singular_matrix);
  return fp_reserve(self, info[UMFPACK_NUMERIC_SIZE] * info[UMFPACK_SIZE_OF_UNIT]);
}

/* y = (R A C)⁻¹ side */
static fsiplate_status solve_scaled(lu_operator *self, double *y) {
  return check_status(self, umfpack_dl_wsolve(UMFPACK_At, self->starts, self->indices, self->values,
                                              y, self->side, self->numeric, self->control, NULL,
                                              self->index_work, self->work));
}

/* x = C (R A C)⁻¹ R b */
static fsiplate_status apply_inverse(fsiplate_operator *op, const double *b, double *x) {
  lu_operator *self = (lu_operator *)op;
  for (fp_index i = 0; i < op->rows; i++)
    self->side[i] = self->row_scales[i] * b[i];
  FP_TRY(solve_scaled(self, x));
  for (fp_index i = 0; i < op->rows; i++)
    x[i] *= self->column_scales[i];
  return FSIPLATE_OK;
}

/* Tries a solve. Turns refinement on if pivot growth has spoiled it, or else drops the matrix. */
static fsiplate_status decide_on_refinement(lu_operator *self) {
  const fp_index size = self->base.rows;
  FP_SCOPE(scope, self);
  double *y;
  FP_ARRAY(scope, y, size);
  for (fp_index i = 0; i < size; i++)
    self->side[i] = fp_noise(i);
  FP_TRY(solve_scaled(self, y));
  double largest_residual = 0, largest_sum = 0;
  for (fp_index i = 0; i < size; i++) {
    double residual = self->side[i], sum = fabs(residual);
    for (int64_t k = self->starts[i]; k < self->starts[i + 1]; k++) {
      residual -= self->values[k] * y[self->indices[k]];
      sum += fabs(self->values[k] * y[self->indices[k]]);
    }
    largest_residual = fmax(largest_residual, fabs(residual));
    largest_sum = fmax(largest_sum, sum);
  }
  if (largest_residual > tolerated_error * largest_sum) {
    self->control[UMFPACK_IRSTEP] = REFINEMENT_STEPS;
    FP_RESIZE(self, self->work, (int64_t)REFINEMENT_VECTORS * size);
    return FSIPLATE_OK;
  }
  fp_drop(self, self->starts);
  fp_drop(self, self->indices);
  fp_drop(self, self->values);
  self->starts = self->indices = NULL;
  self->values = NULL;
  return FSIPLATE_OK;
}

static fsiplate_status create_inverse(void *owner, const fp_sparse *matrix, bool by_diagonal,
                                      fsiplate_operator **inverse) {
  FP_SCOPE(scope, matrix);
  lu_operator *self;
  FP_OPERATOR(scope, self, matrix->rows, matrix->rows, apply_inverse);
  self->base.object.finalize = free_factors;
  umfpack_dl_defaults(self->control);
  self->control[UMFPACK_ORDERING] = UMFPACK_ORDERING_AMD; /* never METIS */
  self->control[UMFPACK_SCALE] = UMFPACK_SCALE_NONE;
  self->control[UMFPACK_IRSTEP] = 0;
  FP_ARRAY(self, self->side, matrix->rows);
  FP_ARRAY(self, self->work, matrix->rows);
  FP_ARRAY(self, self->index_work, matrix->rows);
  FP_TRY(equilibrate(self, matrix, by_diagonal));
  FP_TRY(factorize(self, matrix));
  FP_TRY(decide_on_refinement(self));
  FP_TRY(fp_keep(owner, self));
  *inverse = &self->base;
  return FSIPLATE_OK;
}

/* Whether nearly every entry has a mirror image, as when row i is the equation of unknown i. */
static bool has_symmetric_pattern(const fp_sparse *matrix) {
  int64_t unmatched = 0;
  for (fp_index i = 0; i < matrix->rows; i++)
    for (int64_t k = matrix->starts[i]; k < matrix->starts[i + 1]; k++)
      unmatched += fp_sparse_find(matrix, matrix->indices[k], i) < 0;
  return unmatched <= fp_sparse_entries(matrix) / 4;
}

fsiplate_status fp_lu(void *owner, const fp_sparse *matrix, fsiplate_operator **inverse) {
  if (matrix->rows == 0)
    return fp_operator_identity(owner, 0, inverse);
  FP_ACTIVITY(matrix, FACTORIZATION);
  /* A diagonal of rounding errors misleads one scaling, and extreme units the other. So a matrix
   * is singular only if it seems so under both. */
  const bool by_diagonal = has_symmetric_pattern(matrix);
  char message[FP_MESSAGE_SIZE];
  memcpy(message, fp_context(matrix)->message, sizeof message);
  const fsiplate_status status = create_inverse(owner, matrix, by_diagonal, inverse);
  if (status != FSIPLATE_ERROR_SINGULAR)
    return status;
  fp_set_message(matrix, "%s", message); /* nothing has failed yet */
  return create_inverse(owner, matrix, !by_diagonal, inverse);
}
