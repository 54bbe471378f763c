/** @file
 * Linear operators. One handle serves assembled matrices, matrix-free products, factorizations,
 * preconditioners and callbacks of the host, so any of them can stand in for another.
 */
#ifndef FSIPLATE_OPERATOR_H
#define FSIPLATE_OPERATOR_H

#include "context.h"

#ifdef __cplusplus
extern "C" {
#endif

/** A linear map y = A x. */
typedef struct fsiplate_operator fsiplate_operator;

/** How to factorize a matrix. */
typedef enum fsiplate_factorization {
  FSIPLATE_FACTORIZATION_CHOLESKY = 0, /**< For a symmetric positive definite matrix. */
  FSIPLATE_FACTORIZATION_LU = 1        /**< UMFPACK, for any regular matrix. */
} fsiplate_factorization;

/** Sets y = A x, and returns 0, or anything else to fail. */
typedef int (*fsiplate_apply_fn)(void *user, int64_t x_length, const double *x, int64_t y_length,
                                 double *y);

/** Creates an operator that calls the host. */
FSIPLATE_API fsiplate_status fsiplate_operator_create(fsiplate_context *context, int64_t rows,
                                                      int64_t columns, fsiplate_apply_fn apply,
                                                      void *user, fsiplate_operator **op);

/** Creates an assembled operator from compressed rows: `starts` has `rows` + 1 entries, `indices`
 * and `values` have `entries`. A row's columns may come in any order, and repeats are summed. */
FSIPLATE_API fsiplate_status fsiplate_operator_create_csr(fsiplate_context *context, int64_t rows,
                                                          int64_t columns, const int64_t *starts,
                                                          int64_t entries, const int64_t *indices,
                                                          const double *values,
                                                          fsiplate_operator **op);

/** Factorizes an assembled operator, and gives its inverse. */
FSIPLATE_API fsiplate_status fsiplate_operator_factorize(const fsiplate_operator *op,
                                                         fsiplate_factorization kind,
                                                         fsiplate_operator **inverse);

/** Gives the transpose of an assembled operator. */
FSIPLATE_API fsiplate_status fsiplate_operator_transpose(const fsiplate_operator *op,
                                                         fsiplate_operator **transpose);

/** Gives up the caller's reference to an operator. */
FSIPLATE_API void fsiplate_operator_destroy(fsiplate_operator *op);

/** Gives the shape, and the number of stored entries, which is -1 unless the operator is
 * assembled. Any output may be NULL. */
FSIPLATE_API fsiplate_status fsiplate_operator_get_size(const fsiplate_operator *op, int64_t *rows,
                                                        int64_t *columns, int64_t *entries);

/** Sets y = A x. The arrays must not overlap. If the operator itself fails, y is undefined. */
FSIPLATE_API fsiplate_status fsiplate_operator_apply(fsiplate_operator *op, int64_t x_length,
                                                     const double *x, int64_t y_length, double *y);

/** Copies out the compressed rows of an assembled operator, with ascending columns in each. */
FSIPLATE_API fsiplate_status fsiplate_operator_get_csr(const fsiplate_operator *op,
                                                       int64_t starts_length, int64_t *starts,
                                                       int64_t entries, int64_t *indices,
                                                       double *values);

/** Writes an assembled operator in Matrix Market coordinate format. */
FSIPLATE_API fsiplate_status fsiplate_operator_write(const fsiplate_operator *op, const char *path);

#ifdef __cplusplus
}
#endif

#endif
