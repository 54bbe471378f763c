/* Sums, products and transposes of sparse matrices. */
#include "linalg/sparse.h"

typedef struct {
  int count;
  const fp_block *blocks;
} block_list;

static void sum_row(const void *data, fp_index i, fp_row *row) {
  const block_list *list = data;
  for (int b = 0; b < list->count; b++) {
    const fp_block *block = &list->blocks[b];
    if (block->matrix && i >= block->row && i - block->row < block->matrix->rows)
      fp_row_add_row(row, block->factor, block->matrix, i - block->row, block->column);
  }
}

fsiplate_status fp_sparse_sum(void *owner, fp_index rows, fp_index columns, int count,
                              const fp_block *blocks, fp_sparse **sum) {
  const block_list list = {count, blocks};
  return fp_sparse_build(owner, rows, columns, sum_row, &list, sum);
}

fsiplate_status fp_sparse_add(void *owner, const fp_sparse *first, double factor,
                              const fp_sparse *second, fp_sparse **sum) {
  const fp_block terms[] = {{first, 1, 0, 0}, {second, factor, 0, 0}};
  return fp_sparse_sum(owner, first->rows, first->columns, FP_COUNT(terms), terms, sum);
}

fsiplate_status fp_sparse_scale(void *owner, double factor, const fp_sparse *matrix,
                                fp_sparse **scaled) {
  return fp_sparse_sum(owner, matrix->rows, matrix->columns, 1, &(fp_block){matrix, factor, 0, 0},
                       scaled);
}

fsiplate_status fp_pencil_evaluate(void *owner, fp_pencil pencil, double a, double b,
                                   fp_sparse **matrix) {
  const fp_block terms[] = {{pencil.first, a, 0, 0}, {pencil.second, b, 0, 0}};
  return fp_sparse_sum(owner, pencil.first->rows, pencil.first->columns, 2, terms, matrix);
}

fsiplate_status fp_sparse_transpose(void *owner, const fp_sparse *matrix, fp_sparse **transpose) {
  const int64_t entries = fp_sparse_entries(matrix);
  fp_sparse *result;
  FP_TRY(fp_sparse_create(owner, matrix->columns, matrix->rows, entries, &result));
  /* Each start first marks the end of its row, and moves back as the row fills. */
  for (int64_t k = 0; k < entries; k++)
    result->starts[matrix->indices[k]]++;
  for (fp_index j = 0; j < result->rows; j++)
    result->starts[j + 1] += result->starts[j];
  for (fp_index i = matrix->rows - 1; i >= 0; i--)
    for (int64_t k = matrix->starts[i]; k < matrix->starts[i + 1]; k++) {
      const int64_t place = --result->starts[matrix->indices[k]];
      result->indices[place] = i;
      result->values[place] = matrix->values[k];
    }
  *transpose = result;
  return FSIPLATE_OK;
}

static void product_row(const void *data, fp_index i, fp_row *row) {
  const fp_sparse *const *factors = data;
  const fp_sparse *left = factors[0];
  for (int64_t k = left->starts[i]; k < left->starts[i + 1]; k++)
    fp_row_add_row(row, left->values[k], factors[1], left->indices[k], 0);
}

fsiplate_status fp_sparse_multiply(void *owner, const fp_sparse *left, const fp_sparse *right,
                                   fp_sparse **product) {
  const fp_sparse *const factors[] = {left, right};
  return fp_sparse_build(owner, left->rows, right->columns, product_row, factors, product);
}

fsiplate_status fp_sparse_galerkin(void *owner, const fp_sparse *left, const fp_sparse *matrix,
                                   const fp_sparse *right, fp_sparse **product) {
  FP_SCOPE(scope, owner);
  fp_sparse *transpose, *half;
  FP_TRY(fp_sparse_transpose(scope, left, &transpose));
  FP_TRY(fp_sparse_multiply(scope, matrix, right, &half));
  return fp_sparse_multiply(owner, transpose, half, product);
}

static inline double row_times(const fp_sparse *matrix, fp_index i, const double *x) {
  const int64_t end = matrix->starts[i + 1];
  int64_t k = matrix->starts[i];
  double even = 0, odd = 0; /* two chains of additions overlap */
  for (; k + 1 < end; k += 2) {
    even += matrix->values[k] * x[matrix->indices[k]];
    odd += matrix->values[k + 1] * x[matrix->indices[k + 1]];
  }
  if (k < end)
    even += matrix->values[k] * x[matrix->indices[k]];
  return even + odd;
}

/* The work of the rows before row i, counted in entries. */
static int64_t work_before(const fp_sparse *matrix, fp_index i) {
  return matrix->starts[i] + i;
}

/* The first row of one of several pieces of equal work. Rows can differ widely, or be empty. */
static fp_index piece_start(const fp_sparse *matrix, int piece, int pieces) {
  const int64_t goal = work_before(matrix, matrix->rows) * piece / pieces;
  fp_index low = 0, high = matrix->rows;
  while (low < high) {
    const fp_index middle = low + (high - low) / 2;
    if (work_before(matrix, middle) < goal)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

void fp_sparse_apply(const fp_sparse *matrix, const double *x, double *y) {
  const int pieces = fp_threads(matrix);
  FP_PARALLEL_FOR(matrix, 2 * work_before(matrix, matrix->rows))
  for (int piece = 0; piece < pieces; piece++) {
    const fp_index end = piece_start(matrix, piece + 1, pieces);
    for (fp_index i = piece_start(matrix, piece, pieces); i < end; i++)
      y[i] = row_times(matrix, i, x);
  }
}

void fp_sparse_apply_add(const fp_sparse *matrix, double factor, const double *x, double *y) {
  if (matrix->filled) {
    FP_PARALLEL_FOR(matrix, 2 * fp_sparse_entries(matrix))
    for (fp_index k = 0; k < matrix->filled_count; k++)
      y[matrix->filled[k]] += factor * row_times(matrix, matrix->filled[k], x);
    return;
  }
  const int pieces = fp_threads(matrix);
  FP_PARALLEL_FOR(matrix, 2 * work_before(matrix, matrix->rows))
  for (int piece = 0; piece < pieces; piece++) {
    const fp_index end = piece_start(matrix, piece + 1, pieces);
    for (fp_index i = piece_start(matrix, piece, pieces); i < end; i++)
      y[i] += factor * row_times(matrix, i, x);
  }
}

void fp_sparse_transpose_add(const fp_sparse *matrix, double factor, const double *x, double *y) {
  for (fp_index i = 0; i < matrix->rows; i++)
    for (int64_t k = matrix->starts[i]; k < matrix->starts[i + 1]; k++)
      y[matrix->indices[k]] += factor * x[i] * matrix->values[k];
}

int64_t fp_sparse_find(const fp_sparse *matrix, fp_index row, fp_index column) {
  int64_t low = matrix->starts[row], high = matrix->starts[row + 1];
  while (low < high) {
    const int64_t middle = low + (high - low) / 2;
    if (matrix->indices[middle] == column)
      return middle;
    if (matrix->indices[middle] < column)
      low = middle + 1;
    else
      high = middle;
  }
  return -1;
}

void fp_sparse_scatter_row(const fp_sparse *matrix, fp_index i, double *dense) {
  for (int64_t k = matrix->starts[i]; k < matrix->starts[i + 1]; k++)
    dense[matrix->indices[k]] = matrix->values[k];
}

void fp_sparse_get_diagonal(const fp_sparse *matrix, double *diagonal) {
  FP_PARALLEL_FOR(matrix, fp_sparse_entries(matrix))
  for (fp_index i = 0; i < matrix->rows; i++) {
    const int64_t k = fp_sparse_find(matrix, i, i);
    diagonal[i] = k < 0 ? 0 : matrix->values[k];
  }
}
