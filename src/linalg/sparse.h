/* Sparse matrices in compressed rows, and their algebra. */
#ifndef FP_LINALG_SPARSE_H
#define FP_LINALG_SPARSE_H

#include "base/context.h"

/* Row i is entries starts[i] to starts[i + 1], by ascending column. It is not changed once shared.
 */
typedef struct {
  fp_object object;
  fp_index rows, columns;
  int64_t *starts;
  fp_index *indices;
  double *values;
  /* The rows that have entries, where those are few, as in the plates' matrices; else NULL. */
  fp_index filled_count, *filled;
  double (*points)[3]; /* where each row's unknown lies, for nested dissection; may be NULL */
} fp_sparse;

static inline int64_t fp_sparse_entries(const fp_sparse *matrix) {
  return matrix->starts[matrix->rows];
}

/* One row under construction. */
typedef struct {
  bool counting; /* only the columns matter this time, so any value will do */
  fp_index count;
  fp_index *columns;
  double *sums;  /* by column */
  bool *present; /* by column */
} fp_row;

static inline void fp_row_add(fp_row *row, fp_index column, double value) {
  if (!row->present[column]) {
    row->present[column] = true;
    row->columns[row->count++] = column;
  }
  row->sums[column] += value;
}

/* Adds `factor` times row i of a matrix, with its columns moved right by `shift`. */
static inline void fp_row_add_row(fp_row *row, double factor, const fp_sparse *matrix, fp_index i,
                                  fp_index shift) {
  for (int64_t k = matrix->starts[i]; k < matrix->starts[i + 1]; k++)
    fp_row_add(row, matrix->indices[k] + shift, factor * matrix->values[k]);
}

/* Adds the entries of row i, the same each time that it is called. Threads call it at once. */
typedef void (*fp_row_fn)(const void *data, fp_index i, fp_row *row);

/* Builds a matrix row by row, on all threads. Nearly every matrix comes from here. */
fsiplate_status fp_sparse_build(void *owner, fp_index rows, fp_index columns, fp_row_fn fill,
                                const void *data, fp_sparse **matrix);

/* A matrix with room for `entries`, for the caller to fill. */
fsiplate_status fp_sparse_create(void *owner, fp_index rows, fp_index columns, int64_t entries,
                                 fp_sparse **matrix);

/* A growing list of entries, in any order, for matrices that are not found row by row. */
typedef struct {
  void *owner;
  int64_t count, capacity;
  struct fp_triplet {
    fp_index row, column;
    double value;
  } * entries;
} fp_triplets;

fsiplate_status fp_triplets_add(fp_triplets *triplets, fp_index row, fp_index column, double value);

/* Repeated entries are summed. */
fsiplate_status fp_sparse_from_triplets(void *owner, fp_index rows, fp_index columns,
                                        const fp_triplets *triplets, fp_sparse **matrix);

/* Row i has a 1 in column picks[i], or is empty where that is negative. */
fsiplate_status fp_sparse_selection(void *owner, fp_index rows, fp_index columns,
                                    const fp_index *picks, fp_sparse **matrix);

/* The `count` columns of the identity from `first` on: it puts a block into a vector of `size`. */
fsiplate_status fp_sparse_embedding(void *owner, fp_index size, fp_index first, fp_index count,
                                    fp_sparse **matrix);

/* The columns of the identity that are `chosen`. */
fsiplate_status fp_sparse_choose_columns(void *owner, fp_index size, const bool *chosen,
                                         fp_sparse **matrix);

/* diag(values), or the identity for NULL. Zeros are not stored. */
fsiplate_status fp_sparse_diagonal(void *owner, fp_index size, const double *values,
                                   fp_sparse **matrix);

/* `factor` times a matrix, with its first entry at (row, column). A NULL matrix is left out, and so
 * are rows above or below the sum. */
typedef struct {
  const fp_sparse *matrix;
  double factor;
  fp_index row, column;
} fp_block;

/* The sum of blocks, which may overlap. */
fsiplate_status fp_sparse_sum(void *owner, fp_index rows, fp_index columns, int count,
                              const fp_block *blocks, fp_sparse **sum);

/* first + factor × second, in the shape of the first. The second may be NULL. */
fsiplate_status fp_sparse_add(void *owner, const fp_sparse *first, double factor,
                              const fp_sparse *second, fp_sparse **sum);
fsiplate_status fp_sparse_scale(void *owner, double factor, const fp_sparse *matrix,
                                fp_sparse **scaled);

/* The terms of A + λB: two matrices of one shape, for a λ that changes. B may be NULL. */
typedef struct {
  const fp_sparse *first, *second;
} fp_pencil;

/* a A + b B */
fsiplate_status fp_pencil_evaluate(void *owner, fp_pencil pencil, double a, double b,
                                   fp_sparse **matrix);

fsiplate_status fp_sparse_transpose(void *owner, const fp_sparse *matrix, fp_sparse **transpose);
fsiplate_status fp_sparse_multiply(void *owner, const fp_sparse *left, const fp_sparse *right,
                                   fp_sparse **product);

/* Lᵀ A R */
fsiplate_status fp_sparse_galerkin(void *owner, const fp_sparse *left, const fp_sparse *matrix,
                                   const fp_sparse *right, fp_sparse **product);

/* y = A x, and y += factor A x */
void fp_sparse_apply(const fp_sparse *matrix, const double *x, double *y);
void fp_sparse_apply_add(const fp_sparse *matrix, double factor, const double *x, double *y);

/* y += factor Aᵀ x, on one thread, for a matrix with few entries. */
void fp_sparse_transpose_add(const fp_sparse *matrix, double factor, const double *x, double *y);

/* Where an entry is stored, or -1. */
int64_t fp_sparse_find(const fp_sparse *matrix, fp_index row, fp_index column);

/* Sets the entries of `dense` that row i has. */
void fp_sparse_scatter_row(const fp_sparse *matrix, fp_index i, double *dense);

void fp_sparse_get_diagonal(const fp_sparse *matrix, double *diagonal);

#endif
