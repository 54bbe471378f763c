/* Load vectors: the integrals of a function against the basis. */
#include "base/point.h"
#include "fem/function.h"

typedef struct {
  fp_rule rule;
  double weighted[FP_MAX_RULE_POINTS][FP_MAX_CELL_NODES]; /* weight times basis function */
} load_rule;

static void create_load_rule(const fp_element *element, load_rule *self) {
  fp_rule_create(element->dimension, element->dimension == 3 ? 5 : 7, &self->rule);
  for (int q = 0; q < self->rule.count; q++) {
    fp_element_values(element, self->rule.points[q], self->weighted[q]);
    for (int a = 0; a < element->nodes; a++)
      self->weighted[q][a] *= self->rule.weights[q];
  }
}

/* The mean over a cell of a basis function times every `stride`th sample. */
static double mean_against(const load_rule *self, int node, const double *samples, int64_t stride) {
  double mean = 0;
  for (int q = 0; q < self->rule.count; q++)
    mean += self->weighted[q][node] * samples[q * stride];
  return mean;
}

typedef struct {
  const fsiplate_space *space;
  load_rule rule;
  double factor, *load;
} cell_loader;

static void load_cell(void *data, fp_index cell, const double *samples) {
  const cell_loader *self = data;
  const fsiplate_space *space = self->space;
  const fp_index *nodes = fp_mesh_cell(space->mesh, cell);
  double gradients[4][3];
  const double size = self->factor * fp_mesh_geometry(space->mesh, cell, gradients);
  for (int a = 0; a < space->element.nodes; a++)
    for (int c = 0; c < space->components; c++)
      self->load[nodes[a] * space->components + c] +=
          size * mean_against(&self->rule, a, samples + c, space->components);
}

fsiplate_status fp_add_load(const fsiplate_space *space, fp_index region, fp_function function,
                            double time, double factor, double *load) {
  if (!function.callback)
    return FSIPLATE_OK;
  cell_loader loader = {.space = space, .factor = factor};
  loader.load = load;
  create_load_rule(&space->element, &loader.rule);
  return fp_sample_cells(space, region, &loader.rule.rule, function, time, space->components,
                         load_cell, &loader);
}

fsiplate_status fp_add_patch_load(const fsiplate_space *space, const fp_patch *patch,
                                  fp_function function, int components, double time, double factor,
                                  double *load) {
  if (!function.callback)
    return FSIPLATE_OK;
  FP_SCOPE(scope, space);
  const fsiplate_mesh *mesh = space->mesh;
  const fp_element triangle = fp_element_create(2, 2);
  load_rule rule;
  create_load_rule(&triangle, &rule);
  const int64_t per_face = rule.rule.count, count = per_face * patch->face_count;
  double(*points)[3], *samples;
  FP_ARRAY(scope, points, count);
  FP_ARRAY(scope, samples, count * components);
  for (int64_t i = 0; i < count; i++)
    for (int corner = 0; corner < 3; corner++)
      fp_add3(rule.rule.points[i % per_face][corner],
              mesh->points[fp_mesh_face_node(mesh, patch->faces[i / per_face], corner)], points[i]);
  FP_TRY(fp_function_sample(space, function, time, count, *points, components, samples));

  for (fp_index f = 0; f < patch->face_count; f++) {
    double normal[3];
    const double size = factor * fp_mesh_face_geometry(mesh, patch->faces[f], normal);
    const double *own = samples + f * per_face * components;
    for (int a = 0; a < triangle.nodes; a++)
      for (int c = 0; c < 3; c++) {
        const double mean = components == 3 ? mean_against(&rule, a, own + c, 3)
                                            : mean_against(&rule, a, own, 1) * normal[c];
        load[3 * fp_mesh_face_node(mesh, patch->faces[f], a) + c] += size * mean;
      }
  }
  return FSIPLATE_OK;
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
  FP_TRY(fp_add_load(space, -1, (fp_function){function, user}, time, 1, on_values));
  fp_sparse_apply(space->contraction, on_values, load);
  return FSIPLATE_OK;
}
