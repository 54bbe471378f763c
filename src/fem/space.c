/* Making spaces. */
#include "fem/space.h"

#include <string.h>

fsiplate_status fp_space_constrain(void *owner, const fsiplate_space *like,
                                   const fp_sparse *expansion, const fp_index *positions,
                                   fsiplate_space **space) {
  fsiplate_space *self;
  FP_OBJECT(owner, self);
  FP_TRY(fp_keep(self, self->mesh = like->mesh));
  FP_TRY(fp_keep(self, self->regions = like->regions));
  FP_TRY(fp_keep(self, self->expansion = expansion));
  self->element = like->element;
  self->components = like->components;
  self->node_count = like->node_count;
  self->value_count = expansion->rows;
  self->unknown_count = expansion->columns;
  fp_sparse *contraction;
  FP_TRY(fp_sparse_transpose(self, expansion, &contraction));
  self->contraction = contraction;
  if (positions) {
    fp_index *copy;
    FP_ARRAY(self, copy, self->unknown_count);
    self->positions = memcpy(copy, positions, self->unknown_count * sizeof *copy);
  }
  *space = self;
  return FSIPLATE_OK;
}

fsiplate_status fp_space_create(void *owner, const fsiplate_mesh *mesh, const fp_regions *regions,
                                int degree, int components, fsiplate_space **space) {
  fsiplate_space *self;
  FP_OBJECT(owner, self);
  FP_TRY(fp_keep(self, self->mesh = mesh));
  FP_TRY(fp_keep(self, self->regions = regions));
  self->element = fp_element_create(mesh->dimension, degree);
  self->components = components;
  self->node_count = degree == 1 ? mesh->vertex_count : mesh->node_count;
  self->value_count = self->unknown_count = components * self->node_count;
  fp_sparse *identity;
  FP_TRY(fp_sparse_diagonal(self, self->value_count, NULL, &identity));
  self->expansion = self->contraction = identity;
  self->positions = identity->indices;
  *space = self;
  return FSIPLATE_OK;
}

typedef struct {
  int components;
  const fp_index *firsts; /* the first unknown of each node, or -1 */
  const fp_sparse *ties;
} selection;

static void selection_row(const void *data, fp_index value, fp_row *row) {
  const selection *self = data;
  const fp_index node = value / self->components, component = value % self->components;
  if (self->firsts[node] >= 0)
    fp_row_add(row, self->firsts[node] + component, 1);
  else if (self->ties)
    for (int64_t k = self->ties->starts[node]; k < self->ties->starts[node + 1]; k++)
      fp_row_add(row, self->firsts[self->ties->indices[k]] + component, self->ties->values[k]);
}

fsiplate_status fp_space_select(void *owner, const fsiplate_space *like, const bool *free,
                                const fp_sparse *ties, fsiplate_space **space) {
  FP_SCOPE(scope, owner);
  fp_index *firsts, *positions, count = 0;
  FP_ARRAY(scope, firsts, like->node_count);
  FP_ARRAY(scope, positions, like->value_count);
  for (fp_index node = 0; node < like->node_count; node++) {
    firsts[node] = free[node] ? count : -1;
    for (int c = 0; c < like->components && free[node]; c++)
      positions[count++] = node * like->components + c;
  }
  const selection data = {like->components, firsts, ties};
  fp_sparse *expansion;
  FP_TRY(fp_sparse_build(scope, like->value_count, count, selection_row, &data, &expansion));
  return fp_space_constrain(owner, like, expansion, positions, space);
}

fsiplate_status fp_space_span(void *owner, const fsiplate_space *space, const fp_sparse *basis,
                              fsiplate_space **subspace) {
  FP_SCOPE(scope, owner);
  fp_sparse *expansion;
  FP_TRY(fp_sparse_multiply(scope, space->expansion, basis, &expansion));
  return fp_space_constrain(owner, space, expansion, NULL, subspace);
}

typedef struct {
  const fsiplate_mesh *mesh;
  int components;
} elevation_data;

static void elevation_row(const void *data, fp_index value, fp_row *row) {
  const elevation_data *self = data;
  const fp_index edge = value / self->components - self->mesh->vertex_count;
  if (edge < 0) {
    fp_row_add(row, value, 1);
    return;
  }
  for (int end = 0; end < 2; end++)
    fp_row_add(row, self->mesh->edges[edge][end] * self->components + value % self->components,
               0.5);
}

fsiplate_status fp_space_elevation(void *owner, const fsiplate_mesh *mesh, int components,
                                   fp_sparse **elevation) {
  const elevation_data data = {mesh, components};
  return fp_sparse_build(owner, components * mesh->node_count, components * mesh->vertex_count,
                         elevation_row, &data, elevation);
}

void fp_space_locate_unknowns(const fsiplate_space *space, double (*points)[3]) {
  for (fp_index i = 0; i < space->unknown_count; i++)
    memcpy(points[i], space->mesh->points[fp_space_node_of(space, i)], sizeof points[i]);
}
