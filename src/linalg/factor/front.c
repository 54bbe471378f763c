#include "linalg/factor/front.h"

#include "linalg/blas.h"
#include "linalg/factor/strips.h"
#include "linalg/vector.h"

#include <math.h>
#include <omp.h>
#include <string.h>

enum {
  PIVOT_SHIFT = 7, /* the supernode's own columns go in blocks of 2⁷ */
  NARROW = 8,      /* columns that are eliminated without BLAS */
};

/* Some columns of a lower triangle, in blocks of 2^shift. Each block is a dense matrix from its
 * diagonal down, which BLAS can work on, and little more than the triangle is stored. */
typedef struct {
  double *values;
  int64_t height, width;
  int shift;
} trapezoid;

static int64_t block_start(trapezoid of, int64_t column) {
  return column >> of.shift << of.shift;
}

static int64_t entries_before(trapezoid of, int64_t column) {
  const int64_t first = block_start(of, column);
  return first * of.height - first * (first - (1 << of.shift)) / 2 +
         (column - first) * (of.height - first);
}

/* Entry (i, column) is at [i] of this. */
static double *column_of(trapezoid of, int64_t column) {
  return of.values + entries_before(of, column) - block_start(of, column);
}

static trapezoid own_columns(const fp_supernode *node, double *values) {
  return (trapezoid){values, node->height, node->width, PIVOT_SHIFT};
}

/* Wide blocks suit BLAS, but their upper triangles are computed in vain. */
static trapezoid update_of(const fp_supernode *node, double *values) {
  const int64_t order = node->height - node->width;
  return (trapezoid){values, order, order,
                     order < 256    ? 5
                     : order < 768  ? 6
                     : order < 2560 ? 7
                                    : 8};
}

int64_t fp_columns_size(const fp_supernode *node) {
  return entries_before(own_columns(node, NULL), node->width);
}

int64_t fp_update_size(const fp_supernode *node) {
  return entries_before(update_of(node, NULL), node->height - node->width);
}

typedef struct {
  const fp_elimination *all;
  const fp_symbolic *symbolic;
  const fp_supernode *node;
  fp_front_work work;
  trapezoid columns, update;
} front;

/* The columns of a front from `first` to `end`, from the row `first` down. */
typedef struct {
  double *values;
  int64_t first, end, stride;
} block;

static block block_at(const front *self, int64_t first) {
  const int64_t shift = first < self->node->width ? 0 : self->node->width;
  const trapezoid part = shift == 0 ? self->columns : self->update;
  return (block){part.values + entries_before(part, first - shift), first,
                 shift + FP_MIN(first - shift + (1 << part.shift), part.width),
                 self->node->height - first};
}

/* Assembly */

static void add_element(const front *self, fp_index element) {
  const fp_symmetric *matrix = self->all->matrix;
  const fp_index width = self->node->width;
  fp_index places[FP_MAX_ELEMENT];
  double entries[FP_MAX_ELEMENT][FP_MAX_ELEMENT], *columns[FP_MAX_ELEMENT];
  const int count = matrix->list(matrix->data, element, places);
  matrix->fill(matrix->data, element, entries);
  for (int a = 0; a < count; a++) {
    places[a] = self->work.positions[self->symbolic->ranks[places[a]]];
    columns[a] = places[a] < width ? column_of(self->columns, places[a])
                                   : column_of(self->update, places[a] - width) - width;
    for (int b = 0; b <= a; b++)
      columns[places[a] < places[b] ? a : b][FP_MAX(places[a], places[b])] += entries[a][b];
  }
}

static void add_own_entries(const front *self) {
  const fp_symbolic *symbolic = self->symbolic;
  const fp_supernode *node = self->node;
  const fp_sparse *sparse = self->all->matrix->matrix;
  for (fp_index i = 0; i < fp_padded(node->height); i++) {
    const fp_index rank = symbolic->rows[node->row_start + FP_MIN(i, node->height - 1)];
    self->work.positions[rank] = FP_MIN(i, node->height - 1);
    self->work.scales[i] = self->all->factor->scales[rank];
  }
  for (fp_index j = 0; j < node->width; j++) {
    const fp_index unknown = symbolic->order[node->first + j];
    double *column = column_of(self->columns, j);
    for (int64_t k = sparse->starts[unknown]; k < sparse->starts[unknown + 1]; k++)
      if (symbolic->ranks[sparse->indices[k]] >= node->first + j)
        column[self->work.positions[symbolic->ranks[sparse->indices[k]]]] += sparse->values[k];
  }
  for (fp_index k = node->first_element; k < node->end_element; k++)
    add_element(self, symbolic->elements[k]);
}

static void add_children(const front *self, block target) {
  const fp_supernode *nodes = self->symbolic->nodes;
  for (fp_index c = self->node->first_child; c >= 0; c = nodes[c].next_sibling) {
    const trapezoid update = update_of(&nodes[c], self->all->updates[c]);
    const fp_index *places = self->symbolic->places + nodes[c].row_start + nodes[c].width;
    for (int64_t j = 0; j < update.width && places[j] < target.end; j++) {
      if (places[j] < target.first)
        continue;
      const double *from = column_of(update, j);
      double *to = target.values + (places[j] - target.first) * target.stride - target.first;
#pragma GCC unroll 4
      for (int64_t i = j; i < update.height; i++)
        to[places[i]] += from[i];
    }
  }
}

/* Elimination */

/* target −= L D Lᵀ, for the columns of L in `source`. */
FP_VECTORIZED static void subtract_product(const front *self, block source, block target) {
  const int64_t depth = source.end - source.first, width = target.end - target.first;
  const double *left = source.values + target.first - source.first;
  const double *pivots = self->all->pivots + self->node->first + source.first;
  double *right = self->work.products;
  for (int64_t k = 0; k < depth; k++)
#pragma omp simd
    for (int64_t j = 0; j < width; j++)
      right[k * width + j] = left[k * source.stride + j] * pivots[k];
  cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, (int)(self->node->height - target.first),
              (int)width, (int)depth, -1, left, (int)source.stride, right, (int)width, 1,
              target.values, (int)target.stride);
}

FP_INLINE void eliminate_column(const front *self, block narrow, int j) {
  const int64_t stride = narrow.stride, height = self->node->height - narrow.first;
  double *pivots = self->all->pivots + self->node->first + narrow.first, *a = narrow.values;
  double factors[NARROW], pivot = a[j * stride + j];
#pragma GCC unroll 8
  for (int k = 0; k < j; k++) {
    factors[k] = a[k * stride + j] * pivots[k];
    pivot -= factors[k] * a[k * stride + j];
  }
  pivots[j] = pivot;
  const double inverse = 1 / pivot;
#pragma omp simd
  for (int64_t i = j + 1; i < height; i++) {
    double sum = a[j * stride + i];
#pragma GCC unroll 8
    for (int k = 0; k < j; k++)
      sum -= factors[k] * a[k * stride + i];
    a[j * stride + i] = sum * inverse;
  }
}

FP_VECTORIZED static void eliminate_narrow(const front *self, block narrow) {
#pragma GCC unroll 8
  for (int j = 0; j < NARROW; j++)
    if (narrow.first + j < narrow.end)
      eliminate_column(self, narrow, j);
}

/* Turns a block into columns of L, by halves, so that BLAS does nearly all the work. */
// NOLINTNEXTLINE(misc-no-recursion)
static void eliminate_block(const front *self, block whole) {
  const int64_t half = (whole.end - whole.first + 2 * NARROW - 1) / (2 * NARROW) * NARROW;
  if (whole.end - whole.first <= NARROW) {
    eliminate_narrow(self, whole);
    return;
  }
  const block left = {whole.values, whole.first, whole.first + half, whole.stride};
  const block right = {whole.values + half * (whole.stride + 1), left.end, whole.end, whole.stride};
  eliminate_block(self, left);
  subtract_product(self, left, right);
  eliminate_block(self, right);
}

FP_INLINE void store_quad(const fp_factor *factor, int64_t at, const fp_quad *entries) {
  typedef float single_quad __attribute__((vector_size(FP_TILE * sizeof(float)), may_alias));
  if (factor->is_single)
    *(single_quad *)((float *)factor->values + at) = __builtin_convertvector(*entries, single_quad);
  else
    *(fp_quad *)((double *)factor->values + at) = *entries;
}

/* Copies columns of L into the factor, scaled. */
FP_VECTORIZED static void store_block(const front *self, block done) {
  const fp_supernode *node = self->node;
  const double *scales = self->work.scales;
  for (int64_t first = done.first; first < done.end; first += FP_TILE) {
    const int64_t count = FP_MIN(FP_TILE, done.end - first);
    const int64_t start = node->value_start + fp_strip_start(node, first);
    for (int64_t j = first; j < first + count; j++) {
      const double *column = done.values + (j - done.first) * done.stride - done.first;
      const double unscale = 1 / scales[j];
      for (int64_t row = first; row < node->height; row += FP_TILE) {
        fp_quad entries = {0};
        if (row > first && row + FP_TILE <= node->height)
          entries = *(const fp_quad *)(column + row);
        else
          for (int64_t i = FP_MAX(row, j + 1); i < FP_MIN(row + FP_TILE, node->height); i++)
            entries[i - row] = column[i];
        entries *= *(const fp_quad *)(scales + row) * unscale;
        store_quad(self->all->factor, start + (row - first) * count + FP_TILE * (j - first),
                   &entries);
      }
    }
  }
}

/* Subtracts what the supernode's blocks from `first` to `end` leave on a later one. */
static void subtract_blocks(const front *self, int64_t first, int64_t end, block target) {
  for (int64_t b = first; b < end; b++)
    subtract_product(self, block_at(self, b << PIVOT_SHIFT), target);
}

static int64_t count_blocks(trapezoid of) {
  return (of.width + (1 << of.shift) - 1) >> of.shift;
}

static void clear_block(const front *self, int64_t first) {
  const block own = block_at(self, first);
  memset(own.values, 0, (own.end - own.first) * own.stride * sizeof *own.values);
}

static void eliminate_alone(const front *self) {
  const int64_t width = self->node->width, blocks = count_blocks(self->columns);
  memset(self->columns.values, 0, fp_columns_size(self->node) * sizeof(double));
  memset(self->update.values, 0, fp_update_size(self->node) * sizeof(double));
  add_own_entries(self);
  for (int64_t first = 0; first < self->node->height;) {
    const block own = block_at(self, first);
    add_children(self, own);
    subtract_blocks(self, 0, first < width ? first >> PIVOT_SHIFT : blocks, own);
    if (first < width) {
      eliminate_block(self, own);
      store_block(self, own);
    }
    first = own.end;
  }
}

/* All threads of the team call this. They take the supernode's blocks in turn. Each subtracts the
 * earlier ones that must be done by now, and waits only for the last few. */
static void eliminate_together(const front *self) {
  const int64_t width = self->node->width, threads = omp_get_num_threads();
  const int64_t blocks = count_blocks(self->columns), others = count_blocks(self->update);
#pragma omp for schedule(dynamic)
  for (int64_t b = 0; b < blocks + others; b++)
    clear_block(self, b < blocks ? b << PIVOT_SHIFT : width + ((b - blocks) << self->update.shift));
#pragma omp single
  add_own_entries(self);
#pragma omp for ordered schedule(static, 1)
  for (int64_t b = 0; b < blocks; b++) {
    const block own = block_at(self, b << PIVOT_SHIFT);
    const int64_t done = FP_MAX(b - threads + 1, 0);
    add_children(self, own);
    subtract_blocks(self, 0, done, own);
#pragma omp ordered
    {
      subtract_blocks(self, done, b, own);
      eliminate_block(self, own);
    }
  }
#pragma omp for schedule(dynamic) nowait
  for (int64_t b = 0; b < others; b++) {
    const block own = block_at(self, width + (b << self->update.shift));
    add_children(self, own);
    subtract_blocks(self, 0, blocks, own);
  }
#pragma omp for schedule(dynamic) nowait
  for (int64_t b = 0; b < blocks; b++)
    store_block(self, block_at(self, b << PIVOT_SHIFT));
}

void fp_eliminate(const fp_elimination *self, fp_index supernode, fp_front_work work, int threads) {
  const fp_supernode *node = &self->factor->symbolic->nodes[supernode];
  const front shared = {
      self, self->factor->symbolic,          node,
      work, own_columns(node, work.columns), update_of(node, self->updates[supernode])};
  if (threads == 1) {
    eliminate_alone(&shared);
    return;
  }
#pragma omp parallel num_threads(threads)
  {
    front own = shared;
    own.work.products += (int64_t)FP_PRODUCT_SIZE * omp_get_thread_num();
    eliminate_together(&own);
  }
}
