/* A few steps of Lanczos for B A, which is symmetric in the product that B⁻¹ defines. Each basis
 * vector v is held as u = B⁻¹v, so that B is never inverted. */
#include "linalg/krylov/lanczos.h"

#include "linalg/blas.h"
#include "linalg/krylov/basis.h"

#include <math.h>

/* A new direction that is this much shorter than the product it came from is rounding error. */
static const double breakdown = 1e-10;

typedef struct {
  fsiplate_operator *a, *b;
  double *previous, *current, *next; /* three successive u */
  double *direction;                 /* v = B u */
  double *diagonal, *subdiagonal;    /* of the tridiagonal matrix */
} recurrence;

/* u = noise / √(B 1), so that for a diagonal B the start is B^½ noise, in any units. */
static fsiplate_status choose_start(const recurrence *self) {
  const int64_t size = self->b->rows;
  FP_PARALLEL_FOR(self->b, size)
  for (int64_t i = 0; i < size; i++)
    self->next[i] = 1;
  FP_TRY(fp_apply(self->b, self->next, self->direction));
  FP_PARALLEL_FOR(self->b, size)
  for (int64_t i = 0; i < size; i++) {
    const double scale = sqrt(fabs(self->direction[i]));
    self->next[i] = scale > 0 ? fp_noise(i) / scale : 0;
  }
  return FSIPLATE_OK;
}

/* Fills the tridiagonal matrix, whose order may end up below `steps`. */
static fsiplate_status tridiagonalize(recurrence *self, int steps, int *order) {
  const void *object = self->a;
  const int64_t size = self->a->rows;
  double alpha = 0;
  for (*order = 0; *order < steps; ++*order) {
    FP_TRY(fp_apply(self->b, self->next, self->direction));
    const double beta = sqrt(fabs(fp_dot(object, size, self->next, self->direction)));
    if (beta <= breakdown * fabs(alpha))
      break;
    double *const spare = self->previous;
    self->previous = self->current;
    self->current = self->next;
    self->next = spare;
    fp_scale(object, size, 1 / beta, self->current, self->current);
    fp_scale(object, size, 1 / beta, self->direction, self->direction);

    /* next = A v − α current − β previous */
    FP_TRY(fp_apply(self->a, self->direction, self->next));
    alpha = fp_dot(object, size, self->next, self->direction);
    FP_REQUIRE(object, isfinite(alpha),
               "an eigenvalue estimate is not finite; check the sizes of the parameters");
    fp_add_many(object, size, 2, (const double[]){-alpha, -beta},
                (double *const[]){self->current, self->previous}, self->next);
    self->diagonal[*order] = alpha;
    self->subdiagonal[*order] = beta;
  }
  return FSIPLATE_OK;
}

fsiplate_status fp_lanczos_estimate(fsiplate_operator *a, fsiplate_operator *b, int steps,
                                    double *smallest, double *largest) {
  FP_SCOPE(scope, a);
  double **vectors;
  FP_TRY(fp_basis_create(scope, a->rows, 4, &vectors));
  recurrence self = {a, b, vectors[0], vectors[1], vectors[2], vectors[3], NULL, NULL};
  FP_ARRAY(scope, self.diagonal, steps);
  FP_ARRAY(scope, self.subdiagonal, steps);
  int order;
  FP_TRY(choose_start(&self));
  FP_TRY(tridiagonalize(&self, steps, &order));
  if (LAPACKE_dsterf_work(order, self.diagonal, self.subdiagonal + 1) != 0)
    return FP_FAIL(a, FSIPLATE_ERROR_CONVERGENCE, "LAPACK found no eigenvalue estimate");
  *smallest = order > 0 ? self.diagonal[0] : 1;
  *largest = order > 0 ? self.diagonal[order - 1] : 1;
  return FSIPLATE_OK;
}
