/* The ways to make a sparse matrix from its entries. */
#include "linalg/sparse.h"

#include <omp.h>

static fsiplate_status allocate_entries(fp_sparse *matrix, int64_t entries) {
  FP_ARRAY(matrix, matrix->indices, entries);
  FP_ARRAY(matrix, matrix->values, entries);
  return FSIPLATE_OK;
}

static fsiplate_status create_rows(void *owner, fp_index rows, fp_index columns,
                                   fp_sparse **matrix) {
  FP_OBJECT(owner, *matrix);
  (*matrix)->rows = rows;
  (*matrix)->columns = columns;
  FP_ARRAY(*matrix, (*matrix)->starts, (int64_t)rows + 1);
  return FSIPLATE_OK;
}

fsiplate_status fp_sparse_create(void *owner, fp_index rows, fp_index columns, int64_t entries,
                                 fp_sparse **matrix) {
  FP_TRY(create_rows(owner, rows, columns, matrix));
  return allocate_entries(*matrix, entries);
}

/* Shell sort: rows are short, and come nearly in order. */
static void sort_columns(fp_index count, fp_index *columns) {
  fp_index gap = 1;
  while (gap < count / 9)
    gap = 3 * gap + 1;
  for (; gap > 0; gap /= 3)
    for (fp_index i = gap; i < count; i++) {
      const fp_index column = columns[i];
      fp_index j = i;
      for (; j >= gap && columns[j - gap] > column; j -= gap)
        columns[j] = columns[j - gap];
      columns[j] = column;
    }
}

static void store_row(fp_row *row, fp_sparse *matrix, fp_index i) {
  sort_columns(row->count, row->columns);
  for (fp_index k = 0; k < row->count; k++) {
    matrix->indices[matrix->starts[i] + k] = row->columns[k];
    matrix->values[matrix->starts[i] + k] = row->sums[row->columns[k]];
  }
}

static void clear_row(fp_row *row) {
  for (fp_index k = 0; k < row->count; k++) {
    row->sums[row->columns[k]] = 0;
    row->present[row->columns[k]] = false;
  }
  row->count = 0;
}

/* Stores the rows, or, while the matrix has no room for them yet, their lengths. */
static void visit_rows(fp_sparse *matrix, fp_row_fn fill, const void *data, int threads,
                       const fp_row *workspaces) {
#pragma omp parallel num_threads(threads)
  {
    fp_row row = workspaces[omp_get_thread_num()];
    row.counting = !matrix->values;
#pragma omp for schedule(dynamic, 256)
    for (fp_index i = 0; i < matrix->rows; i++) {
      fill(data, i, &row);
      if (row.counting)
        matrix->starts[i + 1] = row.count;
      else
        store_row(&row, matrix, i);
      clear_row(&row);
    }
  }
}

static fsiplate_status list_filled_rows(fp_sparse *matrix) {
  fp_index count = 0;
  for (fp_index i = 0; i < matrix->rows; i++)
    count += matrix->starts[i + 1] > matrix->starts[i];
  if (count > matrix->rows / 4)
    return FSIPLATE_OK;
  FP_ARRAY(matrix, matrix->filled, count);
  for (fp_index i = 0; i < matrix->rows; i++)
    if (matrix->starts[i + 1] > matrix->starts[i])
      matrix->filled[matrix->filled_count++] = i;
  return FSIPLATE_OK;
}

fsiplate_status fp_sparse_build(void *owner, fp_index rows, fp_index columns, fp_row_fn fill,
                                const void *data, fp_sparse **matrix) {
  FP_SCOPE(scope, owner);
  const int threads = rows < 2048 ? 1 : fp_threads(owner);
  fp_row *workspaces;
  FP_ARRAY(scope, workspaces, threads);
  for (int thread = 0; thread < threads; thread++) {
    FP_ARRAY(scope, workspaces[thread].columns, columns);
    FP_ARRAY(scope, workspaces[thread].sums, columns);
    FP_ARRAY(scope, workspaces[thread].present, columns);
  }
  fp_sparse *built;
  FP_TRY(create_rows(owner, rows, columns, &built));
  visit_rows(built, fill, data, threads, workspaces);
  for (fp_index i = 0; i < rows; i++)
    built->starts[i + 1] += built->starts[i];
  FP_TRY(allocate_entries(built, fp_sparse_entries(built)));
  visit_rows(built, fill, data, threads, workspaces);
  *matrix = built;
  return list_filled_rows(built);
}

fsiplate_status fp_triplets_add(fp_triplets *triplets, fp_index row, fp_index column,
                                double value) {
  if (triplets->count == triplets->capacity) {
    const int64_t capacity = 2 * triplets->capacity + 1024;
    FP_RESIZE(triplets->owner, triplets->entries, capacity);
    triplets->capacity = capacity;
  }
  triplets->entries[triplets->count++] = (struct fp_triplet){row, column, value};
  return FSIPLATE_OK;
}

static void copy_row(const void *data, fp_index i, fp_row *row) {
  fp_row_add_row(row, 1, data, i, 0);
}

fsiplate_status fp_sparse_from_triplets(void *owner, fp_index rows, fp_index columns,
                                        const fp_triplets *triplets, fp_sparse **matrix) {
  FP_SCOPE(scope, owner);
  fp_sparse *unsorted;
  FP_TRY(fp_sparse_create(scope, rows, columns, triplets->count, &unsorted));
  for (int64_t k = 0; k < triplets->count; k++)
    unsorted->starts[triplets->entries[k].row]++;
  for (fp_index i = 0; i < rows; i++)
    unsorted->starts[i + 1] += unsorted->starts[i];
  for (int64_t k = triplets->count - 1; k >= 0; k--) {
    const int64_t place = --unsorted->starts[triplets->entries[k].row];
    unsorted->indices[place] = triplets->entries[k].column;
    unsorted->values[place] = triplets->entries[k].value;
  }
  return fp_sparse_build(owner, rows, columns, copy_row, unsorted, matrix);
}

static void append_entry(fp_sparse *matrix, fp_index i, fp_index column, double value) {
  const int64_t place = matrix->starts[i + 1]++;
  matrix->indices[place] = column;
  matrix->values[place] = value;
}

fsiplate_status fp_sparse_selection(void *owner, fp_index rows, fp_index columns,
                                    const fp_index *picks, fp_sparse **matrix) {
  FP_TRY(fp_sparse_create(owner, rows, columns, rows, matrix));
  for (fp_index i = 0; i < rows; i++) {
    (*matrix)->starts[i + 1] = (*matrix)->starts[i];
    if (picks[i] >= 0)
      append_entry(*matrix, i, picks[i], 1);
  }
  return FSIPLATE_OK;
}

fsiplate_status fp_sparse_embedding(void *owner, fp_index size, fp_index first, fp_index count,
                                    fp_sparse **matrix) {
  FP_TRY(fp_sparse_create(owner, size, count, count, matrix));
  for (fp_index i = 0; i < size; i++) {
    (*matrix)->starts[i + 1] = (*matrix)->starts[i];
    if (i >= first && i - first < count)
      append_entry(*matrix, i, i - first, 1);
  }
  return FSIPLATE_OK;
}

fsiplate_status fp_sparse_choose_columns(void *owner, fp_index size, const bool *chosen,
                                         fp_sparse **matrix) {
  FP_SCOPE(scope, owner);
  fp_index *picks, count = 0;
  FP_ARRAY(scope, picks, size);
  for (fp_index i = 0; i < size; i++)
    picks[i] = chosen[i] ? count++ : -1;
  return fp_sparse_selection(owner, size, count, picks, matrix);
}

fsiplate_status fp_sparse_diagonal(void *owner, fp_index size, const double *values,
                                   fp_sparse **matrix) {
  FP_TRY(fp_sparse_create(owner, size, size, size, matrix));
  for (fp_index i = 0; i < size; i++) {
    (*matrix)->starts[i + 1] = (*matrix)->starts[i];
    if (!values || values[i] != 0)
      append_entry(*matrix, i, i, values ? values[i] : 1);
  }
  return FSIPLATE_OK;
}
