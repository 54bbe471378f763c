/* The GMRES handle: its options, its results, and the inverse that it stands for. */
#include "linalg/krylov/gmres.h"

#include "linalg/krylov/basis.h"

#include <math.h>
#include <string.h>

enum { MAX_RESTART = 10000, MAX_RECYCLING = FP_MAX_TRANSFORMED };

#define REQUIRE_OPERATOR(gmres)                                                                 \
  FP_REQUIRE(gmres, (gmres)->op, "%s: there is no operator; call fsiplate_gmres_set_operators", \
             __func__)

fsiplate_status fp_gmres_create(void *owner, fsiplate_gmres **gmres) {
  fsiplate_gmres *self;
  FP_OBJECT(owner, self);
  self->tolerance = 1e-8;
  self->max_iterations = 10000;
  self->restart = 200;
  self->history_capacity = 1;
  FP_ARRAY(self, self->history, self->history_capacity);
  *gmres = self;
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_gmres_create(fsiplate_context *context, fsiplate_gmres **gmres) {
  FP_REQUIRE_HANDLE(context);
  FP_REQUIRE_POINTER(context, gmres);
  FP_SCOPE(scope, context);
  fsiplate_gmres *self;
  FP_TRY(fp_gmres_create(scope, &self));
  *gmres = fp_retain(self);
  return FSIPLATE_OK;
}

void fsiplate_gmres_destroy(fsiplate_gmres *gmres) {
  fp_release(gmres);
}

static void forget_basis(fsiplate_gmres *gmres) {
  fp_drop(gmres, gmres->arnoldi);
  gmres->arnoldi = NULL;
}

static void forget_solutions(fsiplate_gmres *gmres) {
  fp_drop(gmres, gmres->recycler);
  gmres->recycler = NULL;
}

void fp_gmres_clear(fsiplate_gmres *gmres) {
  forget_basis(gmres);
  forget_solutions(gmres);
  fp_drop(gmres, gmres->weights);
  fp_drop(gmres, gmres->preconditioner);
  fp_drop(gmres, gmres->op);
  gmres->weights = NULL;
  gmres->op = gmres->preconditioner = NULL;
}

typedef struct {
  fsiplate_operator base;
  fsiplate_gmres *gmres;
} inverse_operator;

static fsiplate_status apply_inverse(fsiplate_operator *op, const double *b, double *x) {
  fsiplate_gmres *gmres = ((inverse_operator *)op)->gmres;
  FP_REQUIRE(op, gmres->op && gmres->op->rows == op->rows,
             "the GMRES behind this inverse no longer has an operator of its size; get it anew");
  return fp_gmres_solve(gmres, b, NULL, x);
}

static fsiplate_status apply_unverified(fsiplate_operator *op, const double *b, double *x) {
  fsiplate_gmres *gmres = ((inverse_operator *)op)->gmres;
  return fp_gmres_take_pass(
      gmres, (fp_gmres_pass){true, true, gmres->tolerance, gmres->preconditioner}, b, x);
}

static bool is_inverse_by(const fsiplate_operator *op, const fsiplate_gmres *gmres) {
  return op && op->apply == apply_inverse && ((const inverse_operator *)op)->gmres == gmres;
}

fsiplate_status fp_gmres_inverse(void *owner, fsiplate_gmres *gmres, fsiplate_operator **inverse) {
  inverse_operator *self;
  FP_OPERATOR(owner, self, gmres->op->rows, gmres->op->rows, apply_inverse);
  FP_TRY(fp_keep(self, gmres));
  self->gmres = gmres;
  *inverse = &self->base;
  return FSIPLATE_OK;
}

fsiplate_status fp_gmres_unverified_inverse(void *owner, fsiplate_gmres *gmres,
                                            fsiplate_operator **inverse) {
  FP_TRY(fp_gmres_inverse(owner, gmres, inverse));
  (*inverse)->apply = apply_unverified;
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_gmres_get_inverse(fsiplate_gmres *gmres, fsiplate_operator **inverse) {
  FP_REQUIRE_HANDLE(gmres);
  FP_REQUIRE_POINTER(gmres, inverse);
  REQUIRE_OPERATOR(gmres);
  FP_SCOPE(scope, gmres);
  fsiplate_operator *self;
  FP_TRY(fp_gmres_inverse(scope, gmres, &self));
  *inverse = fp_retain(self);
  return FSIPLATE_OK;
}

static fsiplate_status check_operators(const fsiplate_gmres *gmres, const fsiplate_operator *op,
                                       const fsiplate_operator *preconditioner) {
  FP_REQUIRE(gmres, op->rows == op->columns, "GMRES needs a square operator, not one of %d by %d",
             op->rows, op->columns);
  if (preconditioner)
    FP_REQUIRE(gmres, preconditioner->rows == op->rows && preconditioner->columns == op->rows,
               "the preconditioner is %d by %d, but the operator is %d by %d", preconditioner->rows,
               preconditioner->columns, op->rows, op->columns);
  FP_REQUIRE(gmres, !is_inverse_by(op, gmres) && !is_inverse_by(preconditioner, gmres),
             "a GMRES cannot work on its own inverse; create a second one");
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_gmres_set_operators(fsiplate_gmres *gmres, fsiplate_operator *op,
                                             fsiplate_operator *preconditioner,
                                             fsiplate_side side) {
  FP_REQUIRE_HANDLE(gmres);
  FP_REQUIRE_IDLE(gmres);
  FP_REQUIRE_SIBLING(gmres, op);
  if (preconditioner)
    FP_REQUIRE_SIBLING(gmres, preconditioner);
  FP_REQUIRE_ENUM(gmres, side, FSIPLATE_SIDE_FLEXIBLE);
  FP_TRY(check_operators(gmres, op, preconditioner));
  FP_TRY(fp_keep(gmres, op));
  const fsiplate_status status = fp_keep(gmres, preconditioner);
  if (status != FSIPLATE_OK) {
    fp_drop(gmres, op);
    return status;
  }
  fp_gmres_clear(gmres);
  gmres->revision++;
  gmres->op = op;
  gmres->preconditioner = preconditioner;
  gmres->side = preconditioner ? side : FSIPLATE_SIDE_RIGHT;
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_gmres_set_weights(fsiplate_gmres *gmres, int64_t length,
                                           const double *weights) {
  FP_REQUIRE_HANDLE(gmres);
  FP_REQUIRE_IDLE(gmres);
  REQUIRE_OPERATOR(gmres);
  FP_REQUIRE_ARRAY(gmres, weights, length, gmres->op->rows);
  if (length == 0)
    return FSIPLATE_OK;
  bool any_positive = false;
  for (int64_t i = 0; i < length; i++) {
    FP_REQUIRE(gmres, isfinite(weights[i]) && weights[i] >= 0,
               "weight %lld is %g, but must be finite and not negative", (long long)i, weights[i]);
    any_positive |= weights[i] > 0;
  }
  FP_REQUIRE(gmres, any_positive, "all weights are zero, so no residual would count");
  FP_ACTIVITY(gmres, KRYLOV);
  if (!gmres->weights)
    FP_ARRAY(gmres, gmres->weights, length);
  fp_copy(gmres, length, weights, gmres->weights);
  gmres->revision++;
  forget_solutions(gmres);
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_gmres_set_tolerance(fsiplate_gmres *gmres, double tolerance) {
  FP_REQUIRE_HANDLE(gmres);
  FP_REQUIRE_IDLE(gmres);
  FP_REQUIRE(gmres, tolerance > 0 && tolerance < 1,
             "the tolerance must be above 0 and below 1, not %g", tolerance);
  gmres->tolerance = tolerance;
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_gmres_set_max_iterations(fsiplate_gmres *gmres, int64_t iterations) {
  FP_REQUIRE_HANDLE(gmres);
  FP_REQUIRE(gmres, iterations >= 1, "the iteration limit must be at least 1, not %lld",
             (long long)iterations);
  gmres->max_iterations = iterations;
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_gmres_set_restart(fsiplate_gmres *gmres, int64_t iterations) {
  FP_REQUIRE_HANDLE(gmres);
  FP_REQUIRE_IDLE(gmres);
  FP_REQUIRE(gmres, iterations >= 1 && iterations <= MAX_RESTART,
             "the restart length must be from 1 to %d, not %lld", MAX_RESTART,
             (long long)iterations);
  if (iterations != gmres->restart)
    forget_basis(gmres);
  gmres->restart = iterations;
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_gmres_set_recycling(fsiplate_gmres *gmres, int64_t solutions) {
  FP_REQUIRE_HANDLE(gmres);
  FP_REQUIRE_IDLE(gmres);
  FP_REQUIRE(gmres, solutions >= 0 && solutions <= MAX_RECYCLING,
             "the number of recycled solutions must be from 0 to %d, not %lld", MAX_RECYCLING,
             (long long)solutions);
  if (solutions != gmres->recycling)
    forget_solutions(gmres);
  gmres->recycling = solutions;
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_gmres_set_monitor(fsiplate_gmres *gmres, fsiplate_monitor_fn monitor,
                                           void *user) {
  FP_REQUIRE_HANDLE(gmres);
  gmres->monitor = monitor;
  gmres->monitor_user = user;
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_gmres_solve(fsiplate_gmres *gmres, int64_t length, const double *b,
                                     double *x) {
  FP_REQUIRE_HANDLE(gmres);
  REQUIRE_OPERATOR(gmres);
  FP_REQUIRE_ARRAY(gmres, b, length, gmres->op->rows);
  FP_REQUIRE_ARRAY(gmres, x, length, gmres->op->rows);
  const int64_t bad_side = fp_find_not_finite(length, b);
  FP_REQUIRE(gmres, bad_side < 0, "entry %lld of the right side is not finite",
             (long long)bad_side);
  if (gmres->recycling > 0)
    return fp_gmres_solve(gmres, b, NULL, x);

  const int64_t bad_guess = fp_find_not_finite(length, x);
  FP_REQUIRE(gmres, bad_guess < 0, "entry %lld of the initial guess x is not finite",
             (long long)bad_guess);
  int64_t zeros = 0; /* a guess of zero needs no product for its residual */
  while (zeros < length && x[zeros] == 0)
    zeros++;
  return fp_gmres_solve(gmres, b, zeros < length ? x : NULL, x);
}

fsiplate_status fsiplate_gmres_get_result(const fsiplate_gmres *gmres, fsiplate_stop *stop,
                                          int64_t *iterations, double *residual) {
  FP_REQUIRE_HANDLE(gmres);
  if (stop)
    *stop = gmres->stop;
  if (iterations)
    *iterations = gmres->iterations;
  if (residual)
    *residual = fp_gmres_relative_residual(gmres);
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_gmres_get_history(const fsiplate_gmres *gmres, int64_t length,
                                           double *residuals) {
  FP_REQUIRE_HANDLE(gmres);
  FP_REQUIRE_POINTER(gmres, residuals);
  FP_REQUIRE_ARRAY(gmres, residuals, length, gmres->iterations + 1);
  memcpy(residuals, gmres->history, length * sizeof *residuals);
  return FSIPLATE_OK;
}
