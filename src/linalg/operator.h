/* The linear operator: a shape and a product. */
#ifndef FP_LINALG_OPERATOR_H
#define FP_LINALG_OPERATOR_H

#include "fsiplate/operator.h"
#include "linalg/sparse.h"

/* y = A x, where x and y do not overlap. It does not allocate. */
typedef fsiplate_status (*fp_apply_fn)(fsiplate_operator *self, const double *x, double *y);

/* The first member of each kind of operator. */
struct fsiplate_operator {
  fp_object object;
  fp_index rows, columns;
  fp_apply_fn apply;
  const fp_sparse *matrix; /* NULL unless it is assembled */
};

/* Points `pointer` at a new structure that starts with `fsiplate_operator base`. */
#define FP_OPERATOR(owner, pointer, row_count, column_count, product) \
  do {                                                                \
    FP_OBJECT(owner, pointer);                                        \
    (pointer)->base.rows = (row_count);                               \
    (pointer)->base.columns = (column_count);                         \
    (pointer)->base.apply = (product);                                \
  } while (0)

static inline fsiplate_status fp_apply(fsiplate_operator *op, const double *x, double *y) {
  return op->apply(op, x, y);
}

/* Refuses a shape from the host that an fp_index cannot hold. */
fsiplate_status fp_check_shape(const void *object, int64_t rows, int64_t columns);

fsiplate_status fp_operator_from_matrix(void *owner, const fp_sparse *matrix,
                                        fsiplate_operator **op);

/* The same, as a handle for the host. */
fsiplate_status fp_operator_export(const fp_sparse *matrix, fsiplate_operator **op);

fsiplate_status fp_operator_identity(void *owner, fp_index size, fsiplate_operator **op);

/* factors[0] factors[1] ... factors[count - 1] */
fsiplate_status fp_operator_product(void *owner, int count, fsiplate_operator *const *factors,
                                    fsiplate_operator **op);

/* first + second */
fsiplate_status fp_operator_sum(void *owner, fsiplate_operator *first, fsiplate_operator *second,
                                fsiplate_operator **op);

/* L A Lᵀ */
fsiplate_status fp_operator_congruence(void *owner, const fp_sparse *left,
                                       fsiplate_operator *middle, fsiplate_operator **op);

/* The first `size` rows and columns. */
fsiplate_status fp_operator_leading(void *owner, fsiplate_operator *whole, fp_index size,
                                    fsiplate_operator **op);

#endif
