#include "linalg/krylov/rational.h"

#include "linalg/blas.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A pole that is this many times as fast as any frequency of interest acts at once. */
static const double instant = 1e6;

fsiplate_status fp_krylov_add_step(fp_krylov *self, double shift, int input, const double *image) {
  double *copy;
  FP_ARRAY(self, copy, self->size);
  memcpy(copy, image, self->size * sizeof *copy);
  FP_RESIZE(self, self->steps, self->step_count + 1);
  self->steps[self->step_count++] = (fp_krylov_step){shift, input, self->size, copy};
  return FSIPLATE_OK;
}

/* One entry each of h, and of the column's other term σ (e_v − h). */
static double image_entry(const fp_krylov_step *step, int row) {
  return row < step->length ? step->image[row] : 0;
}

static double shift_entry(const fp_krylov_step *step, int row) {
  return step->shift * ((row == step->input) - image_entry(step, row));
}

/* How many diagonals below the main one have entries. */
static int count_subdiagonals(const fp_krylov *self, int count) {
  int below = 0;
  for (int j = 0; j < count; j++)
    for (int i = j + below + 1; i < count; i++)
      if (self->steps[i].input < self->steps[j].length)
        below = i - j;
  return below;
}

/* With one start vector the matrix is of Hessenberg form, so a band solver takes O(count²). */
fsiplate_status fp_krylov_solve(const fp_krylov *self, int count, double complex s, int start,
                                double complex *weights) {
  if (count == 0)
    return FSIPLATE_OK;
  FP_SCOPE(scope, self);
  const int below = count_subdiagonals(self, count), above = count - 1;
  const int64_t stride = 2 * below + above + 1;
  double complex *band;
  lapack_int *pivots;
  FP_ARRAY(scope, band, stride * count);
  FP_ARRAY(scope, pivots, count);
  for (int j = 0; j < count; j++) {
    const fp_krylov_step *step = &self->steps[j];
    weights[j] = step->input == start;
    for (int i = 0; i < FP_MIN(count, j + below + 1); i++) {
      const int row = self->steps[i].input;
      band[stride * j + below + above + i - j] =
          s * image_entry(step, row) + shift_entry(step, row);
    }
  }
  FP_BLAS_SERIAL();
  if (LAPACKE_zgbsv_work(LAPACK_COL_MAJOR, count, below, above, 1, band, (lapack_int)stride, pivots,
                         weights, count) != 0)
    return FP_FAIL(self, FSIPLATE_ERROR_SINGULAR,
                   "an undamped resonance has no finite response at its own frequency");
  return FSIPLATE_OK;
}

void fp_krylov_expand(const fp_krylov *self, double complex s, const double complex *weights,
                      double complex *solution, double complex *product) {
  for (int row = 0; row < self->size; row++)
    solution[row] = product[row] = 0;
  for (int j = 0; j < self->step_count; j++) {
    const fp_krylov_step *step = &self->steps[j];
    for (int row = 0; row < step->length; row++) {
      solution[row] += weights[j] * step->image[row];
      product[row] += weights[j] * (s * step->image[row] + shift_entry(step, row));
    }
  }
}

/* The square matrices H and F(s) = s H + the other terms, on the used vectors. */
static fsiplate_status form_pencil(void *owner, const fp_krylov *self, double s, double **images,
                                   double **columns) {
  const int64_t count = self->step_count;
  FP_ARRAY(owner, *images, count * count);
  FP_ARRAY(owner, *columns, count * count);
  for (int64_t j = 0; j < count; j++)
    for (int64_t i = 0; i < count; i++) {
      const int row = self->steps[i].input;
      (*images)[i + j * count] = image_entry(&self->steps[j], row);
      (*columns)[i + j * count] = s * (*images)[i + j * count] + shift_entry(&self->steps[j], row);
    }
  return FSIPLATE_OK;
}

static fsiplate_status check_lapack(const fp_krylov *self, lapack_int info) {
  if (info != 0)
    return FP_FAIL(self, FSIPLATE_ERROR_CONVERGENCE,
                   "LAPACK failed on the reduced model of order %d; check the sizes of the "
                   "parameters",
                   self->step_count);
  return FSIPLATE_OK;
}

static int by_frequency(const void *first, const void *second) {
  const double a = cimag(((const struct fp_ritz_pair *)first)->pole);
  const double b = cimag(((const struct fp_ritz_pair *)second)->pole);
  return (a > b) - (a < b);
}

void fp_sort_pairs(int count, struct fp_ritz_pair *pairs) {
  qsort(pairs, count, sizeof *pairs, by_frequency);
}

/* F(0) x = −s H x. LAPACK gives a conjugate pair as the real and imaginary parts of its first. */
fsiplate_status fp_krylov_find_poles(void *owner, const fp_krylov *self, fp_ritz_pairs *found) {
  FP_SCOPE(scope, owner);
  const int count = self->step_count, room = 64 * count;
  double *images, *columns, *values, *vectors, *work;
  *found = (fp_ritz_pairs){0};
  if (count == 0)
    return FSIPLATE_OK;
  FP_TRY(form_pencil(scope, self, 0, &images, &columns));
  FP_ARRAY(scope, values, (int64_t)3 * count);
  FP_ARRAY(scope, vectors, (int64_t)count * count);
  FP_ARRAY(scope, work, room);
  double *real = values, *imaginary = real + count, *divisors = imaginary + count;
  FP_BLAS_SERIAL();
  FP_TRY(check_lapack(self, LAPACKE_dggev_work(LAPACK_COL_MAJOR, 'N', 'V', count, columns, count,
                                               images, count, real, imaginary, divisors, NULL, 1,
                                               vectors, count, work, room)));
  FP_ARRAY(owner, found->pairs, count / 2);
  for (int64_t k = 0; k + 1 < count; k++) {
    const double complex pole = conj(-(real[k] + I * imaginary[k]) / divisors[k]);
    if (imaginary[k] <= 0 || !isfinite(cabs(pole)))
      continue;
    struct fp_ritz_pair *pair = &found->pairs[found->count++];
    pair->pole = pole;
    FP_ARRAY(owner, pair->weights, count);
    for (int64_t j = 0; j < count; j++)
      pair->weights[j] = vectors[j + k * count] - I * vectors[j + (k + 1) * count];
  }
  fp_sort_pairs(found->count, found->pairs);
  return FSIPLATE_OK;
}

/* The inverse of the real form of some eigenvalues λ, each of which stands for the pole σ − 1/λ. */
static void invert_eigenvalues(int count, double shift, const double *real, const double *imaginary,
                               double *inverse) {
  for (int64_t k = 0; k < count; k++) {
    double complex value = real[k] + I * imaginary[k];
    if (shift * cabs(value) < 1 / sqrt(instant))
      value = fmax(real[k], 1 / (instant * shift)) + I * imaginary[k];
    if (imaginary[k] == 0)
      value = fmin(creal(value), 1 / shift);
    inverse[k * (count + 1)] = creal(1 / value);
    if (imaginary[k] != 0)
      inverse[k + (imaginary[k] > 0 ? k + 1 : k - 1) * count] = cimag(1 / value);
  }
}

/* F(s) = F(σ) (1 + (s − σ) G), with G = F(σ)⁻¹H = U Λ U⁻¹. So A = σ − Λ⁻¹ and b = Λ⁻¹U⁻¹F(σ)⁻¹e. */
fsiplate_status fp_krylov_realize(void *owner, const fp_krylov *self, int start, double highest,
                                  fp_realization *system) {
  FP_SCOPE(scope, owner);
  const int count = self->step_count, room = 64 * count;
  const int64_t square = (int64_t)count * count;
  double *g, *factor, *values, *work;
  lapack_int *pivots;
  FP_ARRAY(owner, system->u, square);
  FP_ARRAY(owner, system->a, square);
  FP_ARRAY(owner, system->b, count);
  if (count == 0)
    return FSIPLATE_OK;
  FP_TRY(form_pencil(scope, self, highest, &g, &factor));
  FP_RESIZE(scope, g, square + count);
  FP_ARRAY(scope, values, (int64_t)2 * count);
  FP_ARRAY(scope, work, room);
  FP_ARRAY(scope, pivots, count);
  double *side = g + square;
  for (int j = 0; j < count; j++)
    side[j] = self->steps[j].input == start;
  FP_BLAS_SERIAL();
  FP_TRY(check_lapack(self, LAPACKE_dgesv_work(LAPACK_COL_MAJOR, count, count + 1, factor, count,
                                               pivots, g, count)));
  FP_TRY(check_lapack(self,
                      LAPACKE_dgeev_work(LAPACK_COL_MAJOR, 'N', 'V', count, g, count, values,
                                         values + count, NULL, 1, system->u, count, work, room)));
  memcpy(factor, system->u, square * sizeof *factor);
  FP_TRY(check_lapack(
      self, LAPACKE_dgesv_work(LAPACK_COL_MAJOR, count, 1, factor, count, pivots, side, count)));

  invert_eigenvalues(count, highest, values, values + count, system->a);
  cblas_dgemv(CblasColMajor, CblasNoTrans, count, count, 1, system->a, count, side, 1, 0, system->b,
              1);
  for (int64_t k = 0; k < square; k++)
    system->a[k] = (k % (count + 1) == 0 ? highest : 0) - system->a[k];
  return FSIPLATE_OK;
}
