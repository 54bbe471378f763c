/* L Lᵀ and L D Lᵀ, by CHOLMOD. */
#include "linalg/blas.h"
#include "linalg/factor/factor.h"
#include "linalg/factor/ordering.h"
#include "linalg/factor/supernodal.h"

#include <cholmod.h>
#include <float.h>
#include <math.h>
#include <omp.h>
#include <string.h>

enum {
  CHOLMOD_OWN_THREADS = 4, /* what CHOLMOD before version 4 asks for, whatever OpenMP offers */
  BATCH = 32,              /* right sides that are solved together */
};

/* A pivot that is this small beside its diagonal entry is rounding error. */
static const double smallest_pivot = 16 * DBL_EPSILON;

/* CHOLMOD's state and its factor. */
typedef struct {
  fp_object object;
  cholmod_common common;
  cholmod_factor *factor;
} factorization;

typedef struct {
  fsiplate_operator base;
  fp_supernodal_solver *solver;
  factorization *cholmod; /* NULL for L D Lᵀ, whose factor is copied out */
} inverse_operator;

static void free_factorization(void *object) {
  factorization *self = object;
  cholmod_l_free_factor(&self->factor, &self->common);
  cholmod_l_finish(&self->common);
}

static fsiplate_status create_factorization(void *owner, int form, factorization **created) {
  factorization *self;
  FP_OBJECT(owner, self);
  cholmod_l_start(&self->common);
  self->object.finalize = free_factorization;
  self->common.print = 0;
  self->common.useGPU = 0;
  self->common.supernodal = form;
  self->common.nmethods = 1; /* our ordering alone, so that METIS is never tried */
  self->common.method[0].ordering = CHOLMOD_GIVEN;
  self->common.quick_return_if_not_posdef = 1;
  self->common.grow2 = 0; /* the factor is never updated, so its columns need no spare room */
  *created = self;
  return FSIPLATE_OK;
}

static fsiplate_status report_shortage(const void *object, fp_index rows) {
  return FP_FAIL(object, FSIPLATE_ERROR_MEMORY,
                 "CHOLMOD ran out of memory on a matrix of %d rows; use a coarser mesh, or the "
                 "coupled method",
                 rows);
}

/* The rows' entries up to the diagonal, which CHOLMOD reads as the upper triangle by columns. */
static fsiplate_status copy_triangle(void *owner, const fp_sparse *matrix, cholmod_sparse *upper) {
  int64_t *starts, *indices;
  double *values;
  FP_ARRAY(owner, starts, (int64_t)matrix->rows + 1);
  for (fp_index i = 0; i < matrix->rows; i++) {
    int64_t end = matrix->starts[i];
    while (end < matrix->starts[i + 1] && matrix->indices[end] <= i)
      end++;
    starts[i + 1] = starts[i] + end - matrix->starts[i];
  }
  FP_ARRAY(owner, indices, starts[matrix->rows]);
  FP_ARRAY(owner, values, starts[matrix->rows]);
  FP_PARALLEL_FOR(matrix, starts[matrix->rows])
  for (fp_index i = 0; i < matrix->rows; i++)
    for (int64_t k = 0; k < starts[i + 1] - starts[i]; k++) {
      indices[starts[i] + k] = matrix->indices[matrix->starts[i] + k];
      values[starts[i] + k] = matrix->values[matrix->starts[i] + k];
    }
  *upper = (cholmod_sparse){.nrow = matrix->rows,
                            .ncol = matrix->rows,
                            .nzmax = starts[matrix->rows],
                            .p = starts,
                            .i = indices,
                            .x = values,
                            .stype = 1,
                            .itype = CHOLMOD_LONG,
                            .xtype = CHOLMOD_REAL,
                            .dtype = CHOLMOD_DOUBLE,
                            .sorted = 1,
                            .packed = 1};
  return FSIPLATE_OK;
}

static void factorize_numerically(factorization *self, cholmod_sparse *upper) {
  FP_BLAS_THREAD_COUNT(fp_blas_threads_for(self, self->common.fl));
  const int threads = omp_get_max_threads();
#if CHOLMOD_MAIN_VERSION >= 4
  self->common.nthreads_max = threads;
#else
  /* Only a league can lower the thread limit, and none may start inside a parallel region. */
  if (threads < CHOLMOD_OWN_THREADS && threads <= omp_get_num_procs() && omp_get_level() == 0) {
#pragma omp teams num_teams(1) thread_limit(threads)
    cholmod_l_factorize(upper, self->factor, &self->common);
    return;
  }
#endif
  cholmod_l_factorize(upper, self->factor, &self->common);
}

/* Counts the factor against the memory limit before it exists, and its workspace with it. */
static fsiplate_status reserve_factor(factorization *self, void *scope,
                                      const cholmod_sparse *upper) {
  const cholmod_factor *factor = self->factor;
  const double words =
      factor->is_super ? (double)(factor->xsize + factor->ssize) : 2 * self->common.lnz;
  const double temporary_words = (double)(factor->maxcsize + 2 * upper->nzmax);
  FP_TRY(fp_reserve(self, sizeof(double) * (words + 4 * (double)factor->n)));
  return fp_reserve(scope, sizeof(double) * temporary_words);
}

static fsiplate_status analyse(void *owner, factorization *self, const fp_sparse *matrix,
                               int64_t *order, cholmod_sparse *upper) {
  FP_TRY(copy_triangle(owner, matrix, upper));
  self->factor = cholmod_l_analyze_p(upper, order, NULL, 0, &self->common);
  if (!self->factor || self->common.status < CHOLMOD_OK)
    return report_shortage(self, matrix->rows);
  return FSIPLATE_OK;
}

fsiplate_status fp_cholesky_fill(const fp_sparse *matrix, int64_t *order, fp_fill *fill) {
  FP_SCOPE(scope, matrix);
  factorization *self;
  cholmod_sparse upper;
  FP_TRY(create_factorization(scope, CHOLMOD_SIMPLICIAL, &self));
  FP_TRY(analyse(scope, self, matrix, order, &upper));
  *fill = (fp_fill){self->common.lnz, self->common.fl};
  return FSIPLATE_OK;
}

static fsiplate_status factorize(factorization *self, const fp_sparse *matrix, int64_t *order) {
  FP_SCOPE(scope, self);
  cholmod_sparse upper;
  FP_TRY(analyse(scope, self, matrix, order, &upper));
  FP_TRY(reserve_factor(self, scope, &upper));
  if (self->factor->is_super) {
    if (!cholmod_l_change_factor(CHOLMOD_REAL, true, true, true, true, self->factor, &self->common))
      return report_shortage(self, matrix->rows);
    fp_advise_huge_pages(self->factor->x, self->factor->xsize * sizeof(double));
  }
  factorize_numerically(self, &upper);
  if (self->common.status < CHOLMOD_OK)
    return report_shortage(self, matrix->rows);
  cholmod_l_free_work(&self->common);
  return FSIPLATE_OK;
}

static fsiplate_status apply_inverse(fsiplate_operator *op, const double *b, double *x) {
  fp_supernodal_solve(((inverse_operator *)op)->solver, b, x);
  return FSIPLATE_OK;
}

/* Many right sides are worth BLAS 3, and the workspace that CHOLMOD allocates for it. */
static fsiplate_status apply_inverse_to_many(fsiplate_operator *op, fp_index count, const double *b,
                                             double *x) {
  factorization *self = ((inverse_operator *)op)->cholmod;
  const int64_t size = op->rows;
  FP_BLAS_THREAD_COUNT(fp_blas_threads_for(op, 4 * self->common.lnz * FP_MIN(count, BATCH)));
  FP_SCOPE(scope, op);
  FP_TRY(fp_reserve(scope, 3.0 * sizeof(double) * (double)size * FP_MIN(count, BATCH)));
  cholmod_dense *solution = NULL, *permuted = NULL, *gathered = NULL;
  bool solved = true;
  for (int64_t first = 0; first < count && solved; first += BATCH) {
    const int64_t width = FP_MIN(BATCH, count - first);
    cholmod_dense sides = {.nrow = size,
                           .ncol = width,
                           .nzmax = size * width,
                           .d = size,
                           .x =
                               memcpy(x + first * size, b + first * size, width * size * sizeof *x),
                           .xtype = CHOLMOD_REAL,
                           .dtype = CHOLMOD_DOUBLE};
    /* Left to allocate `permuted` itself, CHOLMOD 3 overlooks a failure and uses the NULL. */
    solved = cholmod_l_ensure_dense(&permuted, size, width, size, CHOLMOD_REAL, &self->common) &&
             cholmod_l_solve2(CHOLMOD_A, self->factor, &sides, NULL, &solution, NULL, &permuted,
                              &gathered, &self->common);
    if (solved)
      memcpy(sides.x, solution->x, width * size * sizeof *x);
  }
  cholmod_l_free_dense(&solution, &self->common);
  cholmod_l_free_dense(&permuted, &self->common);
  cholmod_l_free_dense(&gathered, &self->common);
  return solved ? FSIPLATE_OK : report_shortage(op, op->rows);
}

static fp_supernodes view_supernodes(const cholmod_factor *factor) {
  return (fp_supernodes){.size = (fp_index)factor->n,
                         .count = (fp_index)factor->nsuper,
                         .order = factor->Perm,
                         .columns = factor->super,
                         .row_starts = factor->pi,
                         .rows = factor->s,
                         .value_starts = factor->px,
                         .values = factor->x};
}

/* The row at which a supernodal factorization has broken down, or −1. */
static int64_t find_breakdown(const fp_sparse *matrix, const cholmod_factor *factor) {
  const fp_supernodes nodes = view_supernodes(factor);
  if (factor->minor < factor->n)
    return nodes.order[factor->minor];
  for (fp_index s = 0; s < nodes.count; s++) {
    const int64_t height = nodes.row_starts[s + 1] - nodes.row_starts[s];
    for (int64_t j = 0; j < nodes.columns[s + 1] - nodes.columns[s]; j++) {
      const double root = nodes.values[nodes.value_starts[s] + j * (height + 1)];
      const fp_index row = (fp_index)nodes.order[nodes.columns[s] + j];
      if (!(root * root > smallest_pivot * matrix->values[fp_sparse_find(matrix, row, row)]))
        return row;
    }
  }
  return -1;
}

static fsiplate_status invert_supernodal(void *owner, factorization *cholmod,
                                         fsiplate_operator **inverse) {
  FP_SCOPE(scope, owner);
  const fp_supernodes nodes = view_supernodes(cholmod->factor);
  inverse_operator *self;
  FP_OPERATOR(scope, self, nodes.size, nodes.size, apply_inverse);
  self->base.apply_many = apply_inverse_to_many;
  FP_TRY(fp_keep(self, self->cholmod = cholmod));
  FP_TRY(fp_supernodal_create(self, &nodes, &self->solver));
  FP_TRY(fp_keep(owner, self));
  *inverse = &self->base;
  return FSIPLATE_OK;
}

fsiplate_status fp_cholesky(void *owner, const fp_sparse *matrix, fsiplate_operator **inverse) {
  if (matrix->rows == 0)
    return fp_operator_identity(owner, 0, inverse);
  FP_ACTIVITY(matrix, FACTORIZATION);
  FP_SCOPE(scope, matrix);
  int64_t *order;
  factorization *cholmod;
  FP_ARRAY(scope, order, matrix->rows);
  FP_TRY(matrix->points ? fp_order_by_dissection(matrix, order)
                        : fp_order_by_degree(matrix, NULL, order));
  FP_TRY(create_factorization(scope, CHOLMOD_SUPERNODAL, &cholmod));
  FP_TRY(factorize(cholmod, matrix, order));
  const int64_t row = find_breakdown(matrix, cholmod->factor);
  if (row >= 0)
    return FP_FAIL(matrix, FSIPLATE_ERROR_SINGULAR,
                   "a matrix of %d rows is singular or not positive definite: its Cholesky "
                   "factorization broke down at row %lld",
                   matrix->rows, (long long)row);
  return invert_supernodal(owner, cholmod, inverse);
}

/* Minimum degree, with each partner that would come too late moved directly ahead. */
static fsiplate_status order_with_partners(const fp_sparse *matrix, const fp_index *partners,
                                           int64_t *order) {
  FP_SCOPE(scope, matrix);
  int64_t *by_degree;
  bool *placed;
  FP_ARRAY(scope, by_degree, matrix->rows);
  FP_ARRAY(scope, placed, matrix->rows);
  FP_TRY(fp_order_by_degree(matrix, NULL, by_degree));
  fp_index count = 0;
  for (fp_index k = 0; k < matrix->rows; k++) {
    const int64_t pair[2] = {partners[by_degree[k]], by_degree[k]};
    if (pair[0] == FP_LDL_LAST)
      continue;
    for (int m = 0; m < 2; m++)
      if (pair[m] >= 0 && !placed[pair[m]]) {
        placed[pair[m]] = true;
        order[count++] = pair[m];
      }
  }
  for (fp_index i = 0; i < matrix->rows; i++)
    if (!placed[i])
      order[count++] = i;
  return FSIPLATE_OK;
}

static fsiplate_status check_regular(const fp_sparse *matrix, const cholmod_factor *factor) {
  const int64_t *starts = factor->p, *order = factor->Perm;
  const double *values = factor->x;
  for (size_t j = 0; j < factor->n; j++)
    if (j == factor->minor || !isnormal(values[starts[j]]))
      return FP_FAIL(matrix, FSIPLATE_ERROR_SINGULAR,
                     "a matrix of %d rows is singular: it has no pivot in row %lld", matrix->rows,
                     (long long)order[j]);
  return FSIPLATE_OK;
}

static fp_columns view_columns(const cholmod_factor *factor) {
  return (fp_columns){.size = (fp_index)factor->n,
                      .order = factor->Perm,
                      .starts = factor->p,
                      .counts = factor->nz,
                      .rows = factor->i,
                      .values = factor->x};
}

static bool has_positive_diagonal(const fp_sparse *matrix) {
  for (fp_index i = 0; i < matrix->rows; i++) {
    const int64_t entry = fp_sparse_find(matrix, i, i);
    if (entry < 0 || !(matrix->values[entry] > 0))
      return false;
  }
  return true;
}

/* CHOLMOD's L D Lᵀ goes column by column. On a dense factor its supernodal L Lᵀ is ten times as
 * fast, so it may choose that for a matrix that could be definite. */
static fsiplate_status factorize_fastest(void *owner, const fp_sparse *matrix, int64_t *order,
                                         factorization **cholmod) {
  const int form = has_positive_diagonal(matrix) ? CHOLMOD_AUTO : CHOLMOD_SIMPLICIAL;
  FP_TRY(create_factorization(owner, form, cholmod));
  FP_TRY(factorize(*cholmod, matrix, order));
  if (!(*cholmod)->factor->is_super || find_breakdown(matrix, (*cholmod)->factor) < 0)
    return FSIPLATE_OK;
  fp_drop(owner, *cholmod);
  FP_TRY(create_factorization(owner, CHOLMOD_SIMPLICIAL, cholmod));
  return factorize(*cholmod, matrix, order);
}

fsiplate_status fp_ldl(void *owner, const fp_sparse *matrix, const fp_index *partners,
                       fsiplate_operator **inverse) {
  if (matrix->rows == 0)
    return fp_operator_identity(owner, 0, inverse);
  FP_ACTIVITY(matrix, FACTORIZATION);
  FP_SCOPE(scope, matrix);
  int64_t *order;
  FP_ARRAY(scope, order, matrix->rows);
  FP_TRY(partners ? order_with_partners(matrix, partners, order)
                  : fp_order_by_degree(matrix, NULL, order));
  factorization *cholmod;
  FP_TRY(factorize_fastest(scope, matrix, order, &cholmod));
  if (cholmod->factor->is_super)
    return invert_supernodal(owner, cholmod, inverse);
  FP_TRY(check_regular(matrix, cholmod->factor));

  const fp_columns columns = view_columns(cholmod->factor);
  inverse_operator *self;
  fp_supernodes nodes;
  FP_OPERATOR(scope, self, matrix->rows, matrix->rows, apply_inverse);
  FP_TRY(fp_supernodes_from_columns(self, &columns, &nodes));
  FP_TRY(fp_supernodal_create(self, &nodes, &self->solver));
  FP_TRY(fp_keep(owner, self));
  *inverse = &self->base;
  return FSIPLATE_OK;
}
