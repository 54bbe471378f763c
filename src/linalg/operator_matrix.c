/* Assembled operators, and how hosts pass them in and out. */
#include "base/file.h"
#include "linalg/operator.h"

#include <math.h>

#define REQUIRE_ASSEMBLED(op)                                                                  \
  FP_REQUIRE(op, (op)->matrix, "%s: the operator is matrix-free; this needs an assembled one", \
             __func__)

static fsiplate_status apply_matrix(fsiplate_operator *self, const double *x, double *y) {
  fp_sparse_apply(self->matrix, x, y);
  return FSIPLATE_OK;
}

fsiplate_status fp_operator_from_matrix(void *owner, const fp_sparse *matrix,
                                        fsiplate_operator **op) {
  fsiplate_operator *self;
  FP_OBJECT(owner, self);
  FP_TRY(fp_keep(self, matrix));
  self->rows = matrix->rows;
  self->columns = matrix->columns;
  self->apply = apply_matrix;
  self->matrix = matrix;
  *op = self;
  return FSIPLATE_OK;
}

fsiplate_status fp_operator_export(const fp_sparse *matrix, fsiplate_operator **op) {
  FP_SCOPE(scope, matrix);
  fsiplate_operator *self;
  FP_TRY(fp_operator_from_matrix(scope, matrix, &self));
  *op = fp_retain(self);
  return FSIPLATE_OK;
}

typedef struct {
  const int64_t *starts, *indices;
  const double *values;
} host_rows;

static void host_row(const void *data, fp_index i, fp_row *row) {
  const host_rows *host = data;
  for (int64_t k = host->starts[i]; k < host->starts[i + 1]; k++)
    fp_row_add(row, (fp_index)host->indices[k], host->values[k]);
}

static fsiplate_status check_rows(const fsiplate_context *context, int64_t rows, int64_t columns,
                                  int64_t entries, const host_rows *host) {
  FP_REQUIRE(context, host->starts[0] == 0 && host->starts[rows] == entries,
             "the row starts must run from 0 to the number of entries, %lld", (long long)entries);
  for (int64_t i = 0; i < rows; i++)
    FP_REQUIRE(context, host->starts[i] <= host->starts[i + 1], "row %lld ends before it starts",
               (long long)i);
  for (int64_t k = 0; k < entries; k++) {
    FP_REQUIRE(context, host->indices[k] >= 0 && host->indices[k] < columns,
               "entry %lld is in column %lld, but there are %lld columns", (long long)k,
               (long long)host->indices[k], (long long)columns);
    FP_REQUIRE(context, isfinite(host->values[k]), "entry %lld is not finite", (long long)k);
  }
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_operator_create_csr(fsiplate_context *context, int64_t rows,
                                             int64_t columns, const int64_t *starts,
                                             int64_t entries, const int64_t *indices,
                                             const double *values, fsiplate_operator **op) {
  FP_REQUIRE_HANDLE(context);
  FP_REQUIRE_POINTER(context, starts);
  FP_REQUIRE_POINTER(context, op);
  FP_REQUIRE(context, entries == 0 || (indices && values), "%s: indices or values is NULL",
             __func__);
  FP_TRY(fp_check_shape(context, rows, columns));
  const host_rows host = {starts, indices, values};
  FP_TRY(check_rows(context, rows, columns, entries, &host));
  FP_ACTIVITY(context, ASSEMBLY);
  FP_SCOPE(scope, context);
  fp_sparse *matrix;
  FP_TRY(fp_sparse_build(scope, (fp_index)rows, (fp_index)columns, host_row, &host, &matrix));
  return fp_operator_export(matrix, op);
}

fsiplate_status fsiplate_operator_transpose(const fsiplate_operator *op,
                                            fsiplate_operator **transpose) {
  FP_REQUIRE_HANDLE(op);
  FP_REQUIRE_POINTER(op, transpose);
  REQUIRE_ASSEMBLED(op);
  FP_ACTIVITY(op, ASSEMBLY);
  FP_SCOPE(scope, op);
  fp_sparse *matrix;
  FP_TRY(fp_sparse_transpose(scope, op->matrix, &matrix));
  return fp_operator_export(matrix, transpose);
}

fsiplate_status fsiplate_operator_get_csr(const fsiplate_operator *op, int64_t starts_length,
                                          int64_t *starts, int64_t entries, int64_t *indices,
                                          double *values) {
  FP_REQUIRE_HANDLE(op);
  REQUIRE_ASSEMBLED(op);
  const fp_sparse *matrix = op->matrix;
  FP_REQUIRE_ARRAY(op, starts, starts_length, (int64_t)matrix->rows + 1);
  FP_REQUIRE_ARRAY(op, indices, entries, fp_sparse_entries(matrix));
  FP_REQUIRE_ARRAY(op, values, entries, fp_sparse_entries(matrix));
  for (int64_t i = 0; i < starts_length; i++)
    starts[i] = matrix->starts[i];
  for (int64_t k = 0; k < entries; k++) {
    indices[k] = matrix->indices[k];
    values[k] = matrix->values[k];
  }
  return FSIPLATE_OK;
}

static fsiplate_status write_matrix_market(const void *data, FILE *stream) {
  const fp_sparse *matrix = data;
  (void)fprintf(stream, "%%%%MatrixMarket matrix coordinate real general\n%d %d %lld\n",
                matrix->rows, matrix->columns, (long long)fp_sparse_entries(matrix));
  for (fp_index i = 0; i < matrix->rows; i++)
    for (int64_t k = matrix->starts[i]; k < matrix->starts[i + 1]; k++)
      (void)fprintf(stream, "%d %d %.17g\n", i + 1, matrix->indices[k] + 1, matrix->values[k]);
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_operator_write(const fsiplate_operator *op, const char *path) {
  FP_REQUIRE_HANDLE(op);
  FP_REQUIRE_POINTER(op, path);
  REQUIRE_ASSEMBLED(op);
  FP_ACTIVITY(op, OUTPUT);
  return fp_file_replace(op, path, false, write_matrix_market, op->matrix);
}
