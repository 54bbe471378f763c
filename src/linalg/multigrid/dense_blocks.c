#include "linalg/multigrid/dense_blocks.h"

#include "linalg/blas.h"
#include "linalg/vector.h"

/* Rows are taken in panels of LANES, and a panel in square tiles, which are padded with zeros. */
enum { LANES = 4, CHUNK = 256, AHEAD = 512 };

static int64_t factor_size(int order) {
  const int64_t panels = (order + LANES - 1) / LANES;
  return (int64_t)LANES * LANES * panels * (panels + 1) / 2;
}

static fsiplate_status list_members(fp_dense_blocks *self, fp_index size,
                                    const fp_index *block_of) {
  for (fp_index i = 0; i < size; i++)
    self->count = FP_MAX(self->count, block_of[i] + 1);
  FP_ARRAY(self, self->starts, self->count + 1);
  FP_ARRAY(self, self->offsets, self->count + 1);
  for (fp_index i = 0; i < size; i++)
    if (block_of[i] >= 0)
      self->starts[block_of[i]]++;
  for (fp_index b = 0; b < self->count; b++)
    self->offsets[b + 1] = self->offsets[b] + factor_size(self->starts[b]);
  for (fp_index b = 0; b < self->count; b++)
    self->starts[b + 1] += self->starts[b];
  FP_ARRAY(self, self->members, self->starts[self->count]);
  for (fp_index i = size - 1; i >= 0; i--)
    if (block_of[i] >= 0)
      self->members[--self->starts[block_of[i]]] = i;
  return FSIPLATE_OK;
}

/* The members ascend, and so do the columns of a row. */
static void gather_block(const fp_sparse *matrix, int order, const fp_index *members,
                         double *dense) {
  for (int i = 0; i < order; i++) {
    int64_t k = matrix->starts[members[i]];
    const int64_t end = matrix->starts[members[i] + 1];
    for (int j = 0; j <= i; j++) {
      while (k < end && matrix->indices[k] < members[j])
        k++;
      dense[i * order + j] = k < end && matrix->indices[k] == members[j] ? matrix->values[k] : 0;
    }
  }
}

/* Each factor is scaled by the root of the block's first entry, so that it fits a float in any
 * units. */
static bool invert_block(const fp_dense_blocks *self, const fp_sparse *matrix, fp_index block,
                         double *dense) {
  const int order = self->starts[block + 1] - self->starts[block];
  if (order == 0)
    return true;
  gather_block(matrix, order, self->members + self->starts[block], dense);
  if (LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'U', order, dense, order) != 0 ||
      LAPACKE_dtrtri_work(LAPACK_COL_MAJOR, 'U', 'N', order, dense, order) != 0)
    return false;
  self->scales[block] = dense[0] * dense[0];
  for (int i = 0; i < order; i++) {
    float *panel = self->factors + self->offsets[block] + factor_size(i - i % LANES);
    for (int j = 0; j <= i; j++)
      panel[(j - j % LANES + i % LANES) * LANES + j % LANES] =
          (float)(dense[i * order + j] / dense[0]);
  }
  return true;
}

fsiplate_status fp_dense_blocks_invert(void *owner, const fp_sparse *matrix,
                                       const fp_index *block_of, fp_dense_blocks **blocks) {
  FP_ACTIVITY(owner, FACTORIZATION);
  FP_SCOPE(scope, owner);
  FP_BLAS_SERIAL();
  fp_dense_blocks *self;
  double *dense;
  FP_OBJECT(owner, self);
  FP_TRY(list_members(self, matrix->rows, block_of));
  FP_ARRAY(self, self->factors, self->offsets[self->count] + AHEAD);
  FP_ARRAY(self, self->scales, self->count);
  FP_ARRAY(scope, dense, FP_MAX_BLOCK * FP_MAX_BLOCK);
  for (fp_index b = 0; b < self->count; b++)
    if (!invert_block(self, matrix, b, dense))
      return FP_FAIL(self, FSIPLATE_ERROR_SINGULAR,
                     "some cells are too thin for their equations to be solved");
  *blocks = self;
  return FSIPLATE_OK;
}

typedef struct {
  double factor;
  const double *b, *c;
  double *y;
} update;

typedef double lanes __attribute__((vector_size(LANES * sizeof(double))));
#define WIDEN(row) ((lanes){(row)[0], (row)[1], (row)[2], (row)[3]})

/* L⁻ᵀL⁻¹ r is the sum of each row times its product with r. */
__attribute__((always_inline)) static inline void add_panel(const float *panel, int tiles,
                                                            const lanes *r, lanes *sum) {
  lanes products[LANES] = {0};
  double weights[LANES];
  for (int64_t j = 0; j < tiles; j++) {
    __builtin_prefetch(panel + j * LANES * LANES + AHEAD);
#pragma GCC unroll 4
    for (int i = 0; i < LANES; i++)
      products[i] += WIDEN(panel + (j * LANES + i) * LANES) * r[j];
  }
#pragma GCC unroll 4
  for (int i = 0; i < LANES; i++)
    weights[i] = (products[i][0] + products[i][1]) + (products[i][2] + products[i][3]);
  for (int64_t j = 0; j < tiles; j++)
#pragma GCC unroll 4
    for (int i = 0; i < LANES; i++)
      sum[j] += weights[i] * WIDEN(panel + (j * LANES + i) * LANES);
}

FP_VECTORIZED static void add_blocks(const fp_dense_blocks *self, update of, fp_index first,
                                     fp_index end) {
  for (fp_index block = first; block < end; block++) {
    const fp_index *members = self->members + self->starts[block];
    const int order = self->starts[block + 1] - self->starts[block];
    union {
      lanes tiles[FP_MAX_BLOCK / LANES];
      double values[FP_MAX_BLOCK];
    } r = {0}, sum = {0};
    for (int i = 0; i < order; i++) {
      r.values[i] = of.b[members[i]] - (of.c ? of.c[members[i]] : 0);
      __builtin_prefetch(of.y + members[i], 1);
    }
    for (int i = 0; i < order; i += LANES)
      add_panel(self->factors + self->offsets[block] + factor_size(i), i / LANES + 1, r.tiles,
                sum.tiles);
    const double factor = of.factor * self->scales[block];
    for (int i = 0; i < order; i++)
      of.y[members[i]] += factor * sum.values[i];
  }
}

void fp_dense_blocks_add(const fp_dense_blocks *blocks, double factor, const double *b,
                         const double *c, double *y) {
#pragma omp parallel for schedule(dynamic) \
    num_threads(fp_threads(blocks)) if (blocks->count > CHUNK)
  for (fp_index first = 0; first < blocks->count; first += CHUNK)
    add_blocks(blocks, (update){factor, b, c, y}, first, FP_MIN(first + CHUNK, blocks->count));
}
