/* A context for each test, and matrices whose properties are known. */
#ifndef TESTS_LINALG_MATRICES_H
#define TESTS_LINALG_MATRICES_H

#include "linalg/operator.h"
#include "support/check.h"

#include <math.h>
#include <string.h>

static inline int create_context(void **state) {
  return fsiplate_context_create((fsiplate_context **)state);
}

/* Whatever a test left with the context goes with it. */
static inline int destroy_context(void **state) {
  fp_clear(*state);
  const bool leaked = ((fsiplate_context *)*state)->bytes != 0;
  fsiplate_context_destroy(*state);
  return leaked ? -1 : 0;
}

#define TEST(function) cmocka_unit_test_setup_teardown(function, create_context, destroy_context)

static inline double *new_vector(fsiplate_context *context, int64_t size) {
  double *vector = fp_allocate(context, size, sizeof *vector);
  assert_non_null(vector);
  return vector;
}

static inline double *random_vector(fsiplate_context *context, int64_t size, uint64_t seed) {
  double *vector = new_vector(context, size);
  random_fill(&seed, size, vector);
  return vector;
}

/* Finite differences for −Δu + drift ∂u/∂x + shift u on a grid of side^dimension points. */
typedef struct {
  int side, dimension;
  double drift, shift;
  bool insulated; /* else u = 0 beyond the grid */
} grid;

static inline void grid_row(const void *data, fp_index i, fp_row *row) {
  const grid *shape = data;
  fp_row_add(row, i, shape->shift);
  for (int axis = 0, stride = 1; axis < shape->dimension; axis++, stride *= shape->side)
    for (int way = -1; way <= 1; way += 2) {
      const int place = i / stride % shape->side + way;
      const bool inside = place >= 0 && place < shape->side;
      fp_row_add(row, i, inside || !shape->insulated);
      if (inside)
        fp_row_add(row, i + way * stride, -1 + (axis == 0) * way * shape->drift);
    }
}

static inline fp_sparse *grid_matrix(fsiplate_context *context, grid shape) {
  const fp_index size = (fp_index)lround(pow(shape.side, shape.dimension));
  fp_sparse *matrix;
  assert_ok(context, fp_sparse_build(context, size, size, grid_row, &shape, &matrix));
  matrix->points = fp_allocate(matrix, size, sizeof *matrix->points);
  assert_non_null(matrix->points);
  for (fp_index i = 0; i < size; i++)
    for (int axis = 0, rest = i; axis < shape.dimension; axis++, rest /= shape.side)
      matrix->points[i][axis] = rest % shape.side;
  return matrix;
}

static inline fsiplate_operator *as_operator(fsiplate_context *context, const fp_sparse *matrix) {
  fsiplate_operator *op;
  assert_ok(context, fp_operator_from_matrix(context, matrix, &op));
  return op;
}

static inline fsiplate_operator *diagonal_operator(fsiplate_context *context, fp_index size,
                                                   const double *values) {
  fp_sparse *matrix;
  assert_ok(context, fp_sparse_diagonal(context, size, values, &matrix));
  return as_operator(context, matrix);
}

/* A ← diag(rows) A diag(columns) */
static inline void scale_matrix(fp_sparse *matrix, const double *rows, const double *columns) {
  for (fp_index i = 0; i < matrix->rows; i++)
    for (int64_t k = matrix->starts[i]; k < matrix->starts[i + 1]; k++)
      matrix->values[k] *= rows[i] * columns[matrix->indices[k]];
}

/* ‖x − y‖ / ‖y‖ */
static inline double relative_distance(int64_t size, const double *x, const double *y) {
  double distance = 0, length = 0;
  for (int64_t i = 0; i < size; i++) {
    distance = hypot(distance, x[i] - y[i]);
    length = hypot(length, y[i]);
  }
  return distance / length;
}

#endif
