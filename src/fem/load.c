/* Load vectors: the integrals of a function against the basis. */
#include "base/point.h"
#include "fem/function.h"

#include <string.h>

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
  double *load;
} cell_loader;

static void load_cell(void *data, fp_index cell, const double *samples) {
  const cell_loader *self = data;
  const fsiplate_space *space = self->space;
  const fp_index *nodes = fp_mesh_cell(space->mesh, cell);
  double gradients[4][3];
  const double size = fp_mesh_geometry(space->mesh, cell, gradients);
  for (int a = 0; a < space->element.nodes; a++)
    for (int c = 0; c < space->components; c++)
      self->load[nodes[a] * space->components + c] +=
          size * mean_against(&self->rule, a, samples + c, space->components);
}

fsiplate_status fp_add_load(const fsiplate_space *space, fp_function function, double time,
                            double *load) {
  if (!function.callback)
    return FSIPLATE_OK;
  cell_loader loader = {.space = space};
  loader.load = load;
  create_load_rule(&space->element, &loader.rule);
  return fp_sample_cells(space, &loader.rule.rule, function, time, space->components, load_cell,
                         &loader);
}

static void create_surface_rule(load_rule *rule) {
  const fp_element triangle = fp_element_create(2, 2);
  create_load_rule(&triangle, rule);
}

/* Takes the samples on triangles that are listed. */
static fsiplate_status sample_triangles(fp_surface_load *self, const fsiplate_mesh *mesh,
                                        fp_function function, int components, double time) {
  FP_SCOPE(scope, self);
  load_rule rule;
  create_surface_rule(&rule);
  self->points = rule.rule.count;
  self->components = components;
  const int64_t count = (int64_t)self->count * self->points;
  FP_ARRAY(self, self->samples, count * components);
  if (!function.callback)
    return FSIPLATE_OK;
  double(*points)[3];
  FP_ARRAY(scope, points, count);
  for (int64_t i = 0; i < count; i++)
    for (int corner = 0; corner < 3; corner++)
      fp_add3(rule.rule.points[i % self->points][corner],
              mesh->points[self->triangles[i / self->points].nodes[corner]], points[i]);
  return fp_function_sample(self, function, time, count, *points, components, self->samples);
}

fsiplate_status fp_sample_patch(void *owner, const fsiplate_mesh *mesh, const fp_patch *patch,
                                fp_function function, int components, double time,
                                fp_surface_load **load) {
  fp_surface_load *self;
  FP_OBJECT(owner, self);
  FP_ARRAY(self, self->triangles, patch->face_count);
  for (fp_index f = 0; f < patch->face_count; f++) {
    struct fp_triangle *triangle = &self->triangles[self->count++];
    triangle->cell = patch->faces[f].cell;
    triangle->area = fp_mesh_face_geometry(mesh, patch->faces[f], triangle->normal);
    for (int a = 0; a < 6; a++)
      triangle->nodes[a] = fp_mesh_face_node(mesh, patch->faces[f], a);
  }
  *load = self;
  return sample_triangles(self, mesh, function, components, time);
}

fsiplate_status fp_sample_region(void *owner, const fsiplate_space *space, fp_index region,
                                 fp_function function, double time, fp_surface_load **load) {
  const fsiplate_mesh *mesh = space->mesh;
  fp_index count = 0;
  for (fp_index cell = 0; cell < mesh->cell_count; cell++)
    count += space->regions->of_cell[cell] == region;
  fp_surface_load *self;
  FP_OBJECT(owner, self);
  FP_ARRAY(self, self->triangles, count);
  for (fp_index cell = 0; cell < mesh->cell_count; cell++)
    if (space->regions->of_cell[cell] == region) {
      struct fp_triangle *triangle = &self->triangles[self->count++];
      double gradients[4][3];
      triangle->cell = cell;
      triangle->area = fp_mesh_geometry(mesh, cell, gradients);
      memcpy(triangle->nodes, fp_mesh_cell(mesh, cell), sizeof triangle->nodes);
    }
  *load = self;
  return sample_triangles(self, mesh, function, 1, time);
}

void fp_surface_integrate(const fp_surface_load *load, double factor, int components,
                          double *values) {
  load_rule rule;
  create_surface_rule(&rule);
  for (fp_index t = 0; t < load->count; t++) {
    const struct fp_triangle *triangle = &load->triangles[t];
    const double *samples = fp_surface_sample(load, t, 0);
    for (int a = 0; a < 6; a++)
      for (int c = 0; c < components; c++) {
        const double mean = load->components == components
                                ? mean_against(&rule, a, samples + c, components)
                                : mean_against(&rule, a, samples, 1) * triangle->normal[c];
        values[components * triangle->nodes[a] + c] += factor * triangle->area * mean;
      }
  }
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
