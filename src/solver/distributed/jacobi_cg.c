/* Conjugate gradients with Jacobi's preconditioner, which need no more of the host than its sums.
 * They reach two digits in about as many steps as a channel is cells wide. */
#include "linalg/vector.h"
#include "solver/distributed/distributed.h"

enum { MAX_STEPS = 1000 };
static const double reduction = 1e-4; /* of the residual's square, for those two digits */

typedef struct {
  fsiplate_operator base;
  fp_velocity_block velocity;
  double *diagonal; /* in all parts */
  double *values, *residual, *direction, *work;
} jacobi_cg;

/* Sums shares on the unknowns of u, over the parts that have them. */
static fsiplate_status sum_shares(const jacobi_cg *self, double *x) {
  const fp_velocity *geometry = self->velocity.geometry;
  const fsiplate_space *u = geometry->space;
  fp_zero(self, u->value_count, self->values);
  for (fp_index i = 0; i < u->unknown_count; i++)
    self->values[u->positions[i]] = x[i];
  FP_TRY(fp_partition_sum_nodes(geometry->problem->partition, 3, self->values));
  for (fp_index i = 0; i < u->unknown_count; i++)
    x[i] = self->values[u->positions[i]];
  return FSIPLATE_OK;
}

static fsiplate_status dot(const jacobi_cg *self, const double *share, const double *x,
                           double *product) {
  *product = fp_dot(self, self->base.rows, share, x);
  return fp_partition_sum(self->velocity.geometry->problem->partition, 1, product);
}

/* Sets z = D⁻¹ r, and gives r·z. */
static fsiplate_status precondition(const jacobi_cg *self, double *z, double *product) {
  const bool *kept = self->velocity.geometry->finest->kept;
  for (fp_index i = 0; i < self->base.rows; i++)
    z[i] = kept[i] ? 0 : self->residual[i] / self->diagonal[i];
  FP_TRY(sum_shares(self, z));
  return dot(self, self->residual, z, product);
}

static fsiplate_status apply_jacobi_cg(fsiplate_operator *op, const double *load, double *x) {
  const jacobi_cg *self = (jacobi_cg *)op;
  double *residual = self->residual, *direction = self->direction, *work = self->work;
  double product, energy;
  fp_zero(op, op->rows, x);
  fp_copy(op, op->rows, load, residual);
  FP_TRY(precondition(self, direction, &product));
  const double target = reduction * product;
  for (int step = 0; step < MAX_STEPS && product > target; step++) {
    const double previous = product;
    FP_TRY(fp_apply(self->velocity.fluid, direction, work));
    FP_TRY(dot(self, work, direction, &energy));
    fp_axpby(op, op->rows, 1, x, previous / energy, direction, x);
    fp_axpby(op, op->rows, 1, residual, -previous / energy, work, residual);
    FP_TRY(precondition(self, work, &product));
    fp_axpby(op, op->rows, 1, work, product / previous, direction, direction);
  }
  return FSIPLATE_OK;
}

fsiplate_status fp_distributed_invert(void *owner, fp_velocity_block *velocity) {
  const fp_index size = velocity->fluid->rows;
  jacobi_cg *self;
  FP_OPERATOR(owner, self, size, size, apply_jacobi_cg);
  self->velocity = *velocity;
  FP_ARRAY(self, self->values, velocity->geometry->space->value_count);
  FP_ARRAY(self, self->diagonal, size);
  FP_ARRAY(self, self->residual, size);
  FP_ARRAY(self, self->direction, size);
  FP_ARRAY(self, self->work, size);
  fp_copy(self, size, velocity->diagonal, self->diagonal);
  velocity->inverse = &self->base;
  return sum_shares(self, self->diagonal);
}
