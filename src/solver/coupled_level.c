/* Under plates that hardly yield, the level of a sealed cavity's pressure moves far for the least
 * change of volume, even one that is only rounding. Weighed at every vertex, that noise would keep
 * GMRES from its tolerance. So the level becomes an unknown of its own, in the anchor's place and
 * with less weight, and the other pressures are measured from it. */
#include "solver/coupled.h"

/* The level is separated once it responds this many times as strongly as a single pressure. */
static const double rigid_response = 1e6;

/* Its share of the weight that it had. With less, the rounding of a large static pressure would
 * show in the other unknowns before the level had any say in the tolerance. */
static const double level_weight = 1e-6;

typedef struct {
  const fp_model *model;
  fp_index start; /* of p */
  bool *rigid;    /* for each cavity */
  double sign;
} levels;

static fp_index cavity_of(const levels *self, fp_index unknown) {
  return self->model->vertex_cavities[self->model->pressure->positions[unknown - self->start]];
}

/* The anchor that an unknown is measured from, or -1. */
static fp_index datum_of(const levels *self, fp_index unknown) {
  if (unknown < self->start || !self->rigid[cavity_of(self, unknown)])
    return -1;
  const fp_index anchor = self->start + self->model->cavities[cavity_of(self, unknown)].anchor;
  return anchor == unknown ? -1 : anchor;
}

/* The change of basis B with sign 1, and its inverse with −1. */
static void basis_row(const void *data, fp_index i, fp_row *row) {
  const levels *self = data;
  fp_row_add(row, i, 1);
  if (datum_of(self, i) >= 0)
    fp_row_add(row, datum_of(self, i), self->sign);
}

/* Asks the preconditioner what pressure a source as large as the weights would raise. */
static fsiplate_status find_rigid(const levels *self, const fp_method *method,
                                  const double *weights, bool *any) {
  FP_SCOPE(scope, method);
  const fp_index size = method->reduced->rows;
  double *source, *response;
  FP_ARRAY(scope, source, size);
  FP_ARRAY(scope, response, size);
  for (fp_index i = self->start; i < size; i++)
    source[i] = -weights[i];
  FP_TRY(fp_apply(method->preconditioner, source, response));
  for (fp_index c = 0; c < self->model->cavity_count; c++) {
    const fp_cavity *cavity = &self->model->cavities[c];
    self->rigid[c] = cavity->flexible && !cavity->open &&
                     response[self->start + cavity->anchor] > rigid_response;
    *any |= self->rigid[c];
  }
  return FSIPLATE_OK;
}

static void weigh_levels(const levels *self, fp_index size, double *weights) {
  for (fp_index i = self->start; i < size; i++)
    if (datum_of(self, i) >= 0)
      weights[datum_of(self, i)] += weights[i];
  for (fp_index c = 0; c < self->model->cavity_count; c++)
    if (self->rigid[c])
      weights[self->start + self->model->cavities[c].anchor] *= level_weight;
}

fsiplate_status fp_coupled_separate_levels(void *owner, const fp_model *model,
                                           fp_coupled_layout *layout, fp_method *method,
                                           double *weights) {
  FP_SCOPE(scope, owner);
  const fp_index size = layout->size;
  levels self = {.model = model, .start = layout->pressure, .sign = 1};
  bool any = false;
  FP_ARRAY(scope, self.rigid, model->cavity_count);
  FP_TRY(find_rigid(&self, method, weights, &any));
  if (!any)
    return FSIPLATE_OK;

  fp_sparse *basis, *transpose, *inverse;
  FP_TRY(fp_sparse_build(scope, size, size, basis_row, &self, &basis));
  FP_TRY(fp_sparse_transpose(scope, basis, &transpose));
  self.sign = -1;
  FP_TRY(fp_sparse_build(scope, size, size, basis_row, &self, &inverse));
  weigh_levels(&self, size, weights);
  FP_TRY(fp_operator_congruence(method, transpose, method->reduced, &method->reduced));
  FP_TRY(fp_operator_congruence(method, inverse, method->preconditioner, &method->preconditioner));
  return fp_sparse_multiply(owner, layout->spread, basis, &layout->spread);
}
