/* Operators made of other operators. */
#include "linalg/operator.h"
#include "linalg/vector.h"

static fsiplate_status apply_identity(fsiplate_operator *self, const double *x, double *y) {
  fp_copy(self, self->rows, x, y);
  return FSIPLATE_OK;
}

fsiplate_status fp_operator_identity(void *owner, fp_index size, fsiplate_operator **op) {
  FP_OBJECT(owner, *op);
  (*op)->rows = (*op)->columns = size;
  (*op)->apply = apply_identity;
  return FSIPLATE_OK;
}

typedef struct {
  fsiplate_operator base;
  fsiplate_operator *first, *second;
  double *work;
} pair;

static fsiplate_status create_pair(void *owner, fp_apply_fn apply, fsiplate_operator *first,
                                   fsiplate_operator *second, fsiplate_operator **op) {
  pair *self;
  FP_OPERATOR(owner, self, first->rows, second->columns, apply);
  FP_TRY(fp_keep(self, self->first = first));
  FP_TRY(fp_keep(self, self->second = second));
  FP_ARRAY(self, self->work, second->rows);
  *op = &self->base;
  return FSIPLATE_OK;
}

static fsiplate_status apply_product(fsiplate_operator *op, const double *x, double *y) {
  const pair *self = (pair *)op;
  FP_TRY(fp_apply(self->second, x, self->work));
  return fp_apply(self->first, self->work, y);
}

fsiplate_status fp_operator_product(void *owner, int count, fsiplate_operator *const *factors,
                                    fsiplate_operator **op) {
  fsiplate_operator *product = factors[0];
  for (int i = 1; i < count; i++)
    FP_TRY(create_pair(owner, apply_product, product, factors[i], &product));
  *op = product;
  return FSIPLATE_OK;
}

static fsiplate_status apply_sum(fsiplate_operator *op, const double *x, double *y) {
  const pair *self = (pair *)op;
  FP_TRY(fp_apply(self->first, x, y));
  FP_TRY(fp_apply(self->second, x, self->work));
  fp_axpby(op, op->rows, 1, y, 1, self->work, y);
  return FSIPLATE_OK;
}

fsiplate_status fp_operator_sum(void *owner, fsiplate_operator *first, fsiplate_operator *second,
                                fsiplate_operator **op) {
  return create_pair(owner, apply_sum, first, second, op);
}

fsiplate_status fp_operator_congruence(void *owner, const fp_sparse *left,
                                       fsiplate_operator *middle, fsiplate_operator **op) {
  fp_sparse *right;
  fsiplate_operator *factors[] = {NULL, middle, NULL};
  FP_TRY(fp_sparse_transpose(owner, left, &right));
  FP_TRY(fp_operator_from_matrix(owner, left, &factors[0]));
  FP_TRY(fp_operator_from_matrix(owner, right, &factors[2]));
  return fp_operator_product(owner, FP_COUNT(factors), factors, op);
}

fsiplate_status fp_operator_leading(void *owner, fsiplate_operator *whole, fp_index size,
                                    fsiplate_operator **op) {
  fp_sparse *embedding, *selection;
  FP_TRY(fp_sparse_embedding(owner, whole->rows, 0, size, &embedding));
  FP_TRY(fp_sparse_transpose(owner, embedding, &selection));
  return fp_operator_congruence(owner, selection, whole, op);
}
