/* The compliance of plates that must keep volumes, or that can move as rigid bodies:
 *
 *     (I − Y Cᵀ) K⁻¹ (I − C Yᵀ),      YᵀC = I.
 *
 * Each column of C is a constraint cᵀw = 0: the load of a uniform pressure in a closed cavity, or
 * the momentum of a rigid motion, which the other modes do not have. Its column of Y is a rigid
 * motion that it stops, while any is left. The loads are then in balance, so pins do not change
 * K⁻¹. The further columns of Y are deflections K⁻¹c. */
#include "analysis/modes/modes.h"
#include "linalg/krylov/basis.h"

#include <math.h>

/* A constraint at a smaller angle to the others follows from them. */
static const double smallest_sine = 1e-6;

typedef struct {
  fsiplate_operator base;
  fsiplate_operator *pinned; /* K⁻¹ */
  int count, free_count;
  double **loads, **deflections; /* C and Y */
  double **free;                 /* the rigid motions that no constraint stops yet */
  double *factors, *load;
} compliance;

/* x −= directions probesᵀ x */
static void remove_components(const compliance *self, double *const *probes,
                              double *const *directions, double *x) {
  fp_dot_many(self, self->base.rows, NULL, self->count, probes, x, self->factors);
  for (int k = 0; k < self->count; k++)
    self->factors[k] = -self->factors[k];
  fp_add_many(self, self->base.rows, self->count, self->factors, directions, x);
}

static fsiplate_status apply_compliance(fsiplate_operator *op, const double *load, double *w) {
  const compliance *self = (compliance *)op;
  fp_copy(self, op->rows, load, self->load);
  remove_components(self, self->deflections, self->loads, self->load);
  FP_TRY(fp_apply(self->pinned, self->load, w));
  remove_components(self, self->loads, self->deflections, w);
  return FSIPLATE_OK;
}

static void spread_row(const fp_sparse *matrix, fp_index i, fp_index size, double *row) {
  fp_zero(matrix, size, row);
  fp_sparse_scatter_row(matrix, i, row);
}

static double length(const compliance *self, const double *x) {
  return sqrt(fp_dot(self, self->base.rows, x, x));
}

/* Takes the next load as a constraint that stops one of the free motions. The others are made to
 * satisfy it. */
static void stop_motion(compliance *self, int motion) {
  const fp_index size = self->base.rows;
  double *load = self->loads[self->count], *stopped = self->free[motion];
  remove_components(self, self->deflections, self->loads, load);
  fp_copy(self, size, stopped, self->deflections[self->count]);
  fp_scale(self, size, 1 / fp_dot(self, size, load, stopped), load, load);
  self->count++;
  self->free[motion] = self->free[--self->free_count];
  for (int k = 0; k < self->free_count; k++)
    remove_components(self, self->loads, self->deflections, self->free[k]);
}

/* Lets the next load stop the free motion that it does the most work on, if any. */
static bool try_to_stop(compliance *self) {
  const double *load = self->loads[self->count];
  double most = smallest_sine * length(self, load);
  int best = -1;
  for (int k = 0; k < self->free_count; k++) {
    const double work =
        fabs(fp_dot(self, self->base.rows, load, self->free[k])) / length(self, self->free[k]);
    if (work > most) {
      most = work;
      best = k;
    }
  }
  if (best >= 0)
    stop_motion(self, best);
  return best >= 0;
}

/* Takes the next load as a constraint, unless it follows from the others. */
static fsiplate_status add_constraint(compliance *self) {
  const fp_index size = self->base.rows;
  double *load = self->loads[self->count], *deflection = self->deflections[self->count];
  const double whole = length(self, load);
  remove_components(self, self->deflections, self->loads, load);
  if (length(self, load) <= smallest_sine * whole)
    return FSIPLATE_OK;
  FP_TRY(fp_apply(self->pinned, load, deflection));
  remove_components(self, self->loads, self->deflections, deflection);
  fp_scale(self, size, 1 / fp_dot(self, size, load, deflection), load, load);
  self->count++;
  return FSIPLATE_OK;
}

static fsiplate_status add_constraints(compliance *self, const fp_sparse *volumes,
                                       fsiplate_operator *mass, fp_rigid_modes *rigid) {
  FP_SCOPE(scope, self);
  const fp_index count = volumes ? volumes->rows : 0;
  bool *is_waiting;
  FP_ARRAY(scope, is_waiting, count);
  for (fp_index c = 0; c < count; c++) {
    spread_row(volumes, c, self->base.rows, self->loads[self->count]);
    is_waiting[c] = !try_to_stop(self);
  }
  *rigid = (fp_rigid_modes){self->free_count, self->deflections + self->count};
  while (self->free_count > 0) {
    FP_TRY(fp_apply(mass, self->free[0], self->loads[self->count]));
    stop_motion(self, 0);
  }
  for (fp_index c = 0; c < count; c++)
    if (is_waiting[c]) {
      spread_row(volumes, c, self->base.rows, self->loads[self->count]);
      FP_TRY(add_constraint(self));
    }
  return FSIPLATE_OK;
}

fsiplate_status fp_constrain_pencil(void *owner, const fp_plates *plates, const fp_sparse *volumes,
                                    fp_eigenproblem *pencil, fp_rigid_modes *rigid) {
  const fp_sparse *motions = plates->rigid_motions;
  const fp_index size = pencil->b->rows, most = (volumes ? volumes->rows : 0) + motions->rows + 1;
  compliance *self;
  FP_OPERATOR(owner, self, size, size, apply_compliance);
  FP_TRY(fp_keep(self, self->pinned = pencil->b));
  FP_TRY(fp_basis_create(self, size, most, &self->loads));
  FP_TRY(fp_basis_create(self, size, most, &self->deflections));
  FP_TRY(fp_basis_create(self, size, motions->rows, &self->free));
  FP_ARRAY(self, self->factors, most);
  FP_ARRAY(self, self->load, size);
  for (; self->free_count < motions->rows; self->free_count++)
    spread_row(motions, self->free_count, size, self->free[self->free_count]);
  FP_TRY(add_constraints(self, volumes, pencil->a, rigid));
  pencil->b = &self->base;
  pencil->rank -= self->count;
  return FSIPLATE_OK;
}
