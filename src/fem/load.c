/* Load vectors: the integrals of a function against the basis. */
#include "fem/function.h"

typedef struct {
  const fsiplate_space *space;
  fp_rule rule;
  double weighted[FP_MAX_RULE_POINTS][FP_MAX_CELL_NODES]; /* weight times basis function */
  double *load;
} cell_loader;

static void load_cell(void *data, fp_index cell, const double *samples) {
  const cell_loader *self = data;
  const fsiplate_space *space = self->space;
  const fp_index *nodes = fp_mesh_cell(space->mesh, cell);
  const double size = fp_mesh_cell_size(space->mesh, cell);
  for (int a = 0; a < space->element.nodes; a++)
    for (int c = 0; c < space->components; c++) {
      double mean = 0;
      for (int q = 0; q < self->rule.count; q++)
        mean += self->weighted[q][a] * samples[q * space->components + c];
      self->load[nodes[a] * space->components + c] += size * mean;
    }
}

fsiplate_status fp_add_load(const fsiplate_space *space, fp_function function, double time,
                            double *load) {
  if (!function.callback)
    return FSIPLATE_OK;
  cell_loader self = {.space = space};
  self.load = load;
  fp_rule_create(space->element.dimension, space->element.dimension == 3 ? 5 : 7, &self.rule);
  for (int q = 0; q < self.rule.count; q++) {
    fp_element_values(&space->element, self.rule.points[q], self.weighted[q]);
    for (int a = 0; a < space->element.nodes; a++)
      self.weighted[q][a] *= self.rule.weights[q];
  }
  return fp_sample_cells(space, &self.rule, function, time, space->components, load_cell, &self);
}

fsiplate_status fsiplate_space_assemble_load(const fsiplate_space *space,
                                             fsiplate_field_fn function, void *user, double time,
                                             int64_t length, double *load) {
  FP_REQUIRE_HANDLE(space);
  FP_REQUIRE_POINTER(space, function);
  FP_REQUIRE_ARRAY(space, load, length, space->unknown_count);
  FP_ACTIVITY(space, STEPPING);
  FP_SCOPE(scope, space);
  double *on_values;
  FP_ARRAY(scope, on_values, space->value_count);
  FP_TRY(fp_add_load(space, (fp_function){function, user}, time, on_values));
  fp_sparse_apply(space->contraction, on_values, load);
  return FSIPLATE_OK;
}
