/* B A is symmetric in the product that B⁻¹ defines. The basis V is held together with U = B⁻¹V, so
 * that B is never inverted: UᵀV = I, and VᵀA V is tridiagonal.
 *
 * One run of Lanczos sees a repeated eigenvalue once. So converged pairs are locked at the head of
 * the basis, and further runs start orthogonal to them, until one has nothing to add.
 *
 * Eigenvalues are multiplied by a sign throughout, so that the wanted ones are the lowest. */
#include "linalg/krylov/eigen.h"

#include "linalg/blas.h"
#include "linalg/krylov/basis.h"

#include <float.h>
#include <math.h>

enum { FIRST_CAPACITY = 64 };

/* A Ritz value with a residual this much smaller than its distance from an eigenvalue shows that
 * no copy of that eigenvalue is left. */
static const double exclusion = 1e-3;

typedef struct {
  fp_object *owner;
  fp_eigenproblem *problem;
  double sign; /* of the end */
  int64_t size;
  int wanted;

  int capacity, locked, steps; /* the basis is the locked vectors, and then those of this run */
  double **duals, **vectors;   /* U and V */
  double *factors;
  double *diagonal, *subdiagonal; /* of this run */
  double noise;                   /* the rounding error of their entries */
  double *values;                 /* of the locked vectors */
  int *ranking;                   /* the locked vectors, by ascending value */

  int ritz_count;
  double *ritz_values, *ritz_vectors;
  double *lapack_work;
  lapack_int *lapack_indices;
} eigensolver;

/* Makes room for more basis vectors. How many a problem needs is not known ahead. */
static fsiplate_status grow(eigensolver *self) {
  const int old = self->capacity;
  const int capacity =
      (int)FP_MIN((int64_t)old + old / 4 + FIRST_CAPACITY, self->problem->rank + 1);
  double **added;
  FP_TRY(fp_basis_create(self->owner, self->size, 2 * (capacity - old), &added));
  FP_RESIZE(self->owner, self->duals, capacity);
  FP_RESIZE(self->owner, self->vectors, capacity);
  for (int j = old; j < capacity; j++) {
    self->duals[j] = *added++;
    self->vectors[j] = *added++;
  }
  FP_RESIZE(self->owner, self->factors, capacity);
  FP_RESIZE(self->owner, self->diagonal, capacity);
  FP_RESIZE(self->owner, self->subdiagonal, capacity);
  FP_RESIZE(self->owner, self->values, capacity);
  FP_RESIZE(self->owner, self->ranking, capacity);
  FP_RESIZE(self->owner, self->ritz_values, capacity);
  FP_RESIZE(self->owner, self->ritz_vectors,
            (int64_t)capacity * (FP_MIN(self->wanted, FP_MAX_TRANSFORMED) + 1));
  FP_RESIZE(self->owner, self->lapack_work, (int64_t)7 * capacity);
  FP_RESIZE(self->owner, self->lapack_indices, (int64_t)6 * capacity);
  self->capacity = capacity;
  return FSIPLATE_OK;
}

/* Makes u[j] orthogonal to the basis, finds v[j], and scales both from `length` to 1. */
static fsiplate_status orthonormalize(const eigensolver *self, int j, double *length) {
  const void *object = self->owner;
  double *dual = self->duals[j], *vector = self->vectors[j];
  for (int pass = 0; pass < 2; pass++) {
    fp_dot_many(object, self->size, NULL, j, self->vectors, dual, self->factors);
    for (int i = 0; i < j; i++)
      self->factors[i] = -self->factors[i];
    fp_add_many(object, self->size, j, self->factors, self->duals, dual);
  }
  FP_TRY(fp_apply(self->problem->b, dual, vector));
  const double square = fp_dot(object, self->size, dual, vector);
  if (!isfinite(square))
    return FP_FAIL(object, FSIPLATE_ERROR_CONVERGENCE,
                   "Lanczos met a value that is not finite; check the sizes of the parameters");
  *length = sqrt(fmax(square, 0));
  if (*length > 0) {
    fp_scale(object, self->size, 1 / *length, dual, dual);
    fp_scale(object, self->size, 1 / *length, vector, vector);
  }
  return FSIPLATE_OK;
}

static fsiplate_status start_run(eigensolver *self) {
  double length;
  for (int64_t i = 0; i < self->size; i++)
    self->duals[self->locked][i] = fp_noise(i + self->size * self->locked);
  self->steps = 0;
  return orthonormalize(self, self->locked, &length);
}

static fsiplate_status take_step(eigensolver *self) {
  const int step = self->steps++, j = self->locked + step;
  if (j + 1 == self->capacity)
    FP_TRY(grow(self));
  FP_TRY(fp_apply(self->problem->a, self->vectors[j], self->duals[j + 1]));
  const double alpha = fp_dot(self->owner, self->size, self->vectors[j], self->duals[j + 1]);
  FP_TRY(orthonormalize(self, j + 1, &self->subdiagonal[step]));
  self->diagonal[step] = self->sign * alpha;
  self->subdiagonal[step] *= j + 1 < self->problem->rank ? self->sign : 0;
  self->noise = fmax(self->noise, 8 * DBL_EPSILON * fabs(alpha));
  self->problem->iterations++;
  return FSIPLATE_OK;
}

/* The lowest eigenpairs of the tridiagonal matrix, and one more for the gap to it. */
static fsiplate_status find_ritz_pairs(eigensolver *self) {
  FP_BLAS_SERIAL();
  const int order = self->steps;
  double *diagonal = self->lapack_work, *subdiagonal = diagonal + order;
  cblas_dcopy(order, self->diagonal, 1, diagonal, 1);
  cblas_dcopy(order, self->subdiagonal, 1, subdiagonal, 1);
  self->ritz_count = FP_MIN(order, FP_MIN(self->wanted, FP_MAX_TRANSFORMED) + 1);
  lapack_int found;
  if (LAPACKE_dstevx_work(LAPACK_COL_MAJOR, 'V', 'I', order, diagonal, subdiagonal, 0, 0, 1,
                          self->ritz_count, 0, &found, self->ritz_values, self->ritz_vectors, order,
                          subdiagonal + order, self->lapack_indices + order,
                          self->lapack_indices) != 0)
    return FP_FAIL(self->owner, FSIPLATE_ERROR_CONVERGENCE,
                   "LAPACK could not solve the eigenproblem of Lanczos step %d", order);
  return FSIPLATE_OK;
}

static double ritz_residual(const eigensolver *self, int k) {
  const int last = self->steps - 1;
  return fabs(self->subdiagonal[last] * self->ritz_vectors[last + (int64_t)k * self->steps]);
}

/* The relative error of a Ritz value: its residual r, or r²/gap where that is less. */
static double ritz_error(const eigensolver *self, int k) {
  const double residual = ritz_residual(self, k), size = fabs(self->ritz_values[k]);
  if (residual <= self->noise)
    return 0;
  double gap = k + 1 < self->ritz_count ? self->ritz_values[k + 1] - self->ritz_values[k] : 0;
  if (k > 0)
    gap = fmin(gap, self->ritz_values[k] - self->ritz_values[k - 1]);
  return residual * residual / fmax(fmin(gap, size), residual) / fmax(size, self->noise);
}

/* How many locked values are not above `value`. */
static int count_locked_below(const eigensolver *self, double value) {
  int count = 0;
  while (count < self->locked && self->values[self->ranking[count]] <= value)
    count++;
  return count;
}

/* How many Ritz values have a place among the wanted ones. */
static int count_candidates(const eigensolver *self) {
  int count = 0;
  while (count < FP_MIN(self->ritz_count, FP_MAX_TRANSFORMED) &&
         count + count_locked_below(self, self->ritz_values[count]) < self->wanted)
    count++;
  return count;
}

/* The largest error that keeps this run from ending. */
static double measure_run(const eigensolver *self, int candidates) {
  double error = ritz_error(self, 0);
  for (int k = 1; k < candidates; k++)
    error = fmax(error, ritz_error(self, k));
  if (candidates > 0)
    return error;
  /* A copy of the last wanted value would change nothing, but one of that before it would. */
  const double distance = self->ritz_values[0] - self->values[self->ranking[self->wanted - 2]];
  return ritz_residual(self, 0) <= exclusion * distance ? 0 : error;
}

static fsiplate_status report(const eigensolver *self, double error) {
  const fp_eigenproblem *problem = self->problem;
  if (fp_is_interrupted(self->owner) ||
      (problem->monitor &&
       problem->monitor(problem->monitor_user, problem->iterations, error) != 0))
    return FP_FAIL(self->owner, FSIPLATE_ERROR_CANCELLED,
                   "the host cancelled Lanczos at iteration %lld", (long long)problem->iterations);
  return FSIPLATE_OK;
}

/* Iterates from a new start until the candidates have converged. */
static fsiplate_status run(eigensolver *self, int *candidates) {
  const fp_eigenproblem *problem = self->problem;
  const int steps_between_checks = 1 + self->wanted / 8;
  FP_TRY(start_run(self));
  for (double error = 1; error > problem->tolerance;) {
    if (problem->iterations >= problem->max_iterations)
      return FP_FAIL(self->owner, FSIPLATE_ERROR_CONVERGENCE,
                     "Lanczos did not converge in %lld iterations: an eigenvalue has a relative "
                     "error of %.3g, and the tolerance is %.3g; allow more iterations",
                     (long long)problem->iterations, error, problem->tolerance);
    FP_TRY(take_step(self));
    if (self->steps % steps_between_checks == 0 ||
        fabs(self->subdiagonal[self->steps - 1]) <= self->noise) {
      FP_TRY(find_ritz_pairs(self));
      *candidates = count_candidates(self);
      error = measure_run(self, *candidates);
    }
    FP_TRY(report(self, error));
  }
  return FSIPLATE_OK;
}

/* Replaces the basis of this run by its first Ritz vectors. */
static void lock(eigensolver *self, int count) {
  fp_basis_transform(self->owner, self->size, self->steps, count, self->ritz_vectors,
                     self->duals + self->locked);
  fp_basis_transform(self->owner, self->size, self->steps, count, self->ritz_vectors,
                     self->vectors + self->locked);
  for (int k = 0; k < count; k++) {
    const int place = count_locked_below(self, self->ritz_values[k]);
    for (int i = self->locked; i > place; i--)
      self->ranking[i] = self->ranking[i - 1];
    self->ranking[place] = self->locked;
    self->values[self->locked++] = self->ritz_values[k];
  }
}

fsiplate_status fp_eigen_solve(fp_eigenproblem *problem, fp_spectrum_end end, int count,
                               double *values, double *vectors) {
  FP_ACTIVITY(problem->a, KRYLOV);
  FP_SCOPE(scope, problem->a);
  eigensolver self = {.owner = scope,
                      .problem = problem,
                      .sign = (int)end,
                      .size = problem->a->rows,
                      .wanted = count};
  FP_TRY(grow(&self));
  if (problem->iterations == 0)
    FP_TRY(report(&self, 1));
  for (bool complete = false; !complete;) {
    int candidates = 0;
    FP_TRY(run(&self, &candidates));
    const int best_place = count_locked_below(&self, self.ritz_values[0]);
    lock(&self, candidates);
    complete = best_place >= count - 1 || self.locked == problem->rank;
  }
  for (int k = 0; k < count; k++) {
    values[k] = self.sign * self.values[self.ranking[k]];
    if (vectors)
      fp_copy(scope, self.size, self.vectors[self.ranking[k]], vectors + k * self.size);
  }
  return FSIPLATE_OK;
}
