#include "linalg/krylov/recycle.h"

#include "linalg/blas.h"
#include "linalg/krylov/basis.h"

#include <math.h>
#include <string.h>

/* An image at a smaller angle to the others would spoil the normal equations. */
static const double smallest_sine = 1e-2;

/* A pair is scaled to ‖B d‖ = 1 only if products of its entries could leave the range. */
static const double length_range = 0x1p100;

fsiplate_status fp_recycler_create(void *owner, int64_t size, const double *weights, int capacity,
                                   fp_recycler **recycler) {
  const int order = capacity + 1;
  fp_recycler *self;
  FP_OBJECT(owner, self);
  self->size = size;
  self->weights = weights;
  self->capacity = capacity;
  FP_TRY(fp_basis_create(self, size, order, &self->corrections));
  FP_TRY(fp_basis_create(self, size, order, &self->images));
  FP_ARRAY(self, self->alpha, order);
  FP_ARRAY(self, self->cholesky, (int64_t)order * order);
  FP_ARRAY(self, self->solutions, (int64_t)order * order);
  FP_ARRAY(self, self->transform, (int64_t)order * order);
  FP_ARRAY(self, self->work, (int64_t)2 * order);
  *recycler = self;
  return FSIPLATE_OK;
}

static double *column_of(const fp_recycler *self, double *matrix, int j) {
  return matrix + (int64_t)j * (self->capacity + 1);
}

/* x ← R⁻¹x or R⁻ᵀx */
static void divide(const fp_recycler *self, enum CBLAS_TRANSPOSE transpose, double *x) {
  cblas_dtrsv(CblasColMajor, CblasUpper, transpose, CblasNonUnit, self->count, self->cholesky,
              self->capacity + 1, x, 1);
}

void fp_recycler_project(fp_recycler *self, double *c) {
  if (self->count == 0)
    return;
  FP_BLAS_SERIAL();
  fp_dot_many(self, self->size, self->weights, self->count, self->images, c, self->alpha);
  divide(self, CblasTrans, self->alpha);
  divide(self, CblasNoTrans, self->alpha);
  for (int j = 0; j < self->count; j++)
    self->work[j] = -self->alpha[j];
  fp_add_many(self, self->size, self->count, self->work, self->images, c);
}

void fp_recycler_add_guess(const fp_recycler *self, double *x) {
  fp_add_many(self, self->size, self->count, self->alpha, self->corrections, x);
}

/* Shrinks a full store to the span of its latest solutions X C. As Q R⁻¹ is orthonormal, the
 * factorization R C = Z S gives new pairs (X T, Q T), T = R⁻¹Z, whose images are orthonormal and
 * in which those solutions have the coefficients S. */
static void compress(fp_recycler *self) {
  const int order = self->count, kept = FP_MAX(1, 2 * self->capacity / 3);
  const size_t column_bytes = order * sizeof(double);
  double *transform = self->transform, *reflectors = self->work, *work = self->work + order;

  memcpy(transform, column_of(self, self->solutions, order - kept), kept * column_bytes);
  cblas_dtrmm(CblasColMajor, CblasLeft, CblasUpper, CblasNoTrans, CblasNonUnit, order, kept, 1,
              self->cholesky, order, transform, order);
  LAPACKE_dgeqrf_work(LAPACK_COL_MAJOR, order, kept, transform, order, reflectors, work, order);
  memset(self->solutions, 0, order * column_bytes);
  LAPACKE_dlacpy_work(LAPACK_COL_MAJOR, 'U', kept, kept, transform, order, self->solutions, order);
  LAPACKE_dorgqr_work(LAPACK_COL_MAJOR, order, kept, kept, transform, order, reflectors, work,
                      order);
  cblas_dtrsm(CblasColMajor, CblasLeft, CblasUpper, CblasNoTrans, CblasNonUnit, order, kept, 1,
              self->cholesky, order, transform, order);

  fp_basis_transform(self, self->size, order, kept, transform, self->corrections);
  fp_basis_transform(self, self->size, order, kept, transform, self->images);
  LAPACKE_dlaset_work(LAPACK_COL_MAJOR, 'A', order, order, 0, 1, self->cholesky, order);
  self->count = kept;
}

/* Adds the free image's column to R, unless it depends on the others. */
static bool extend_cholesky(const fp_recycler *self) {
  const int last = self->count;
  double *column = column_of(self, self->cholesky, last);
  fp_dot_many(self, self->size, self->weights, last + 1, self->images, self->images[last], column);
  divide(self, CblasTrans, column);
  const double square = column[last];
  const double remainder = square - cblas_ddot(last, column, 1, column, 1);
  if (!(remainder > smallest_sine * smallest_sine * square))
    return false;
  column[last] = sqrt(remainder);
  return true;
}

void fp_recycler_append(fp_recycler *self) {
  FP_BLAS_SERIAL();
  const int last = self->count;
  double *correction = self->corrections[last], *image = self->images[last];
  const double length = fp_norm(self, self->size, self->weights, image);
  if (!isnormal(length))
    return;
  self->alpha[last] = 1;
  if (length > length_range || length < 1 / length_range) {
    fp_scale(self, self->size, 1 / length, correction, correction);
    fp_scale(self, self->size, 1 / length, image, image);
    self->alpha[last] = length;
  }
  if (!extend_cholesky(self))
    return;
  memcpy(column_of(self, self->solutions, last), self->alpha, (last + 1) * sizeof(double));
  if (++self->count > self->capacity)
    compress(self);
}
