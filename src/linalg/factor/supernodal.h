/* The signed factor  Π A Πᵀ = L D Lᵀ  of a symmetric matrix, with no pivoting, in three steps:
 * symbolic.c finds where L has entries, frontal.c computes them, and substitution.c solves. */
#ifndef FP_LINALG_FACTOR_SUPERNODAL_H
#define FP_LINALG_FACTOR_SUPERNODAL_H

#include "linalg/operator.h"

enum { FP_MAX_ELEMENT = 32 };

/* A symmetric matrix, as the sum of a sparse one and of small dense elements. */
typedef struct {
  const fp_sparse *matrix; /* with both triangles */
  fp_index element_count;
  const void *data;
  /* These give an element's unknowns with their number, and the lower triangle of its entries.
   * Threads call them at once. */
  int (*list)(const void *data, fp_index element, fp_index unknowns[FP_MAX_ELEMENT]);
  void (*fill)(const void *data, fp_index element, double entries[FP_MAX_ELEMENT][FP_MAX_ELEMENT]);
} fp_symmetric;

/* Consecutive columns of L that share their rows, which begin with those columns. */
typedef struct {
  fp_index first, width, height;
  fp_index parent, first_child, next_sibling; /* −1 for none */
  int64_t row_start, value_start;             /* where its rows and its entries are kept */
  fp_index first_element, end_element;        /* those that it is the first to touch */
} fp_supernode;

/* Where L has entries. An unknown's *rank* is its place in the order of elimination. */
typedef struct {
  fp_object object;
  fp_index size, count;
  fp_index *order, *ranks; /* the unknown of each rank, and the rank of each unknown */
  fp_supernode *nodes;     /* in postorder, and one more that marks the ends */
  fp_index *rows;          /* the ranks of each supernode's rows */
  fp_index *places;        /* of the rows below its columns, among those of its parent */
  fp_index *elements;
  double entries, flops; /* of L, and to compute it */
} fp_symbolic;

/* Follows an `order` of the unknowns, up to changes that leave L as it is. Unknowns that have the
 * same neighbours may be analysed as one: `groups`, unless it is NULL, numbers them from 0 up, for
 * each place in that order. */
fsiplate_status fp_analyse(void *owner, const fp_symmetric *matrix, const int64_t *order,
                           const fp_index *groups, fp_symbolic **symbolic);

/* A subtree of supernodes, or several that follow each other, which one thread works on alone. */
typedef struct {
  fp_index first, last;
  double cost;
} fp_task;

/* The tasks, and the *crown* of supernodes above them, which the threads share. Both ascend. */
typedef struct {
  fp_index task_count, crown_count;
  fp_task *tasks;
  fp_index *crown;
} fp_schedule;

/* Cuts the tree into several tasks for each thread, each of a `cost` up to `limit`. */
fsiplate_status fp_schedule_create(void *owner, const fp_symbolic *symbolic,
                                   double (*cost)(const fp_supernode *), double limit,
                                   fp_schedule *schedule);

/* The most costly first, for threads that take them as they come. */
void fp_sort_tasks(fp_index count, fp_task *tasks);

/* The entries of L, laid out as in strips.h, and those of D. */
typedef struct {
  fp_object object;
  const fp_symbolic *symbolic;
  bool is_single; /* L is rounded to single precision, once it is computed in double */
  void *values;
  /* By rank. L and D are those of the matrix that is scaled on both sides by `scales`. */
  double *scales, *inverse_pivots;
} fp_factor;

/* What is known of the pivots. With no `diagonal`, any will do that is not zero. */
typedef struct {
  const double *diagonal; /* for each unknown, a number with its pivot's sign and about its size */
  double smallest;        /* a pivot below this fraction of that is rounding error */
} fp_pivots;

/* Fails with FSIPLATE_ERROR_SINGULAR at a pivot that will not do. It can be interrupted. */
fsiplate_status fp_factorize(void *owner, const fp_symbolic *symbolic, const fp_symmetric *matrix,
                             fp_pivots pivots, bool is_single, fp_factor **factor);

/* b ↦ A⁻¹b, with the same result on any number of threads. */
fsiplate_status fp_factor_inverse(void *owner, const fp_factor *factor,
                                  fsiplate_operator **inverse);

#endif
