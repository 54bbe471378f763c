/* The operator handle, and operators that call the host. */
#include "linalg/operator.h"

#include "linalg/vector.h"

typedef struct {
  fsiplate_operator base;
  fsiplate_apply_fn apply;
  void *user;
} callback_operator;

static fsiplate_status apply_callback(fsiplate_operator *op, const double *x, double *y) {
  const callback_operator *self = (callback_operator *)op;
  const int code = self->apply(self->user, op->columns, x, op->rows, y);
  if (code != 0)
    return FP_FAIL(op, FSIPLATE_ERROR_CALLBACK, "the host's operator failed with code %d", code);
  const int64_t bad = fp_find_not_finite(op->rows, y);
  if (bad >= 0)
    return FP_FAIL(op, FSIPLATE_ERROR_CALLBACK,
                   "the host's operator gave %g in row %lld, which is not finite", y[bad],
                   (long long)bad);
  return FSIPLATE_OK;
}

fsiplate_status fp_check_shape(const void *object, int64_t rows, int64_t columns) {
  FP_REQUIRE(object, rows >= 0 && columns >= 0 && rows < INT32_MAX && columns < INT32_MAX,
             "an operator cannot be %lld by %lld: each must be from 0 to %d", (long long)rows,
             (long long)columns, INT32_MAX - 1);
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_operator_create(fsiplate_context *context, int64_t rows, int64_t columns,
                                         fsiplate_apply_fn apply, void *user,
                                         fsiplate_operator **op) {
  FP_REQUIRE_HANDLE(context);
  FP_REQUIRE_POINTER(context, apply);
  FP_REQUIRE_POINTER(context, op);
  FP_TRY(fp_check_shape(context, rows, columns));
  FP_SCOPE(scope, context);
  callback_operator *self;
  FP_OPERATOR(scope, self, (fp_index)rows, (fp_index)columns, apply_callback);
  self->apply = apply;
  self->user = user;
  *op = fp_retain(self);
  return FSIPLATE_OK;
}

void fsiplate_operator_destroy(fsiplate_operator *op) {
  fp_release(op);
}

fsiplate_status fsiplate_operator_get_size(const fsiplate_operator *op, int64_t *rows,
                                           int64_t *columns, int64_t *entries) {
  FP_REQUIRE_HANDLE(op);
  if (rows)
    *rows = op->rows;
  if (columns)
    *columns = op->columns;
  if (entries)
    *entries = op->matrix ? fp_sparse_entries(op->matrix) : -1;
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_operator_apply(fsiplate_operator *op, int64_t x_length, const double *x,
                                        int64_t y_length, double *y) {
  FP_REQUIRE_HANDLE(op);
  FP_REQUIRE_ARRAY(op, x, x_length, op->columns);
  FP_REQUIRE_ARRAY(op, y, y_length, op->rows);
  FP_REQUIRE(op,
             (uintptr_t)x + x_length * sizeof *x <= (uintptr_t)y ||
                 (uintptr_t)y + y_length * sizeof *y <= (uintptr_t)x,
             "%s: x and y overlap", __func__);
  return fp_apply(op, x, y);
}
