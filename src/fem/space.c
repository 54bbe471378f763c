/* Making spaces. */
#include "fem/space.h"

#include <string.h>

fsiplate_status fp_space_constrain(void *owner, const fsiplate_space *like,
                                   const fp_sparse *expansion, const fp_index *positions,
                                   const fsiplate_space **space) {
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
                                int degree, int components, const fsiplate_space **space) {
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
                                const fp_sparse *ties, const fsiplate_space **space) {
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
                              const fsiplate_space **subspace) {
  FP_SCOPE(scope, owner);
  fp_sparse *expansion;
  FP_TRY(fp_sparse_multiply(scope, space->expansion, basis, &expansion));
  return fp_space_constrain(owner, space, expansion, NULL, subspace);
}

fsiplate_status fp_space_apply_constraints(const fsiplate_space *space, double *values) {
  FP_SCOPE(scope, space);
  double *unknowns;
  FP_ARRAY(scope, unknowns, space->unknown_count);
  fp_sparse_apply(space->contraction, values, unknowns);
  fp_sparse_apply(space->expansion, unknowns, values);
  return FSIPLATE_OK;
}

/* An unknown on an edge is the mean of the edge's ends, along its own direction. */
static void interpolation_row(const void *data, fp_index i, fp_row *row) {
  const fsiplate_space *space = data;
  const fp_index edge = fp_space_node_of(space, i) - space->mesh->vertex_count;
  const fp_sparse *direction = space->contraction;
  const int width = space->components;
  if (edge < 0) {
    fp_row_add(row, i, 1);
    return;
  }
  for (int64_t k = direction->starts[i]; k < direction->starts[i + 1]; k++)
    for (int end = 0; end < 2; end++)
      fp_row_add_row(row, direction->values[k] / 2, space->expansion,
                     width * space->mesh->edges[edge][end] + direction->indices[k] % width, 0);
}

fsiplate_status fp_space_interpolate_vertices(void *owner, const fsiplate_space *space,
                                              fp_sparse **interpolation) {
  return fp_sparse_build(owner, space->unknown_count, space->unknown_count, interpolation_row,
                         space, interpolation);
}

fsiplate_status fp_space_cells_around(void *owner, const fsiplate_space *space, const bool *chosen,
                                      const double **weights) {
  FP_SCOPE(scope, owner);
  bool *marked;
  double *touches;
  FP_ARRAY(scope, marked, space->node_count);
  FP_ARRAY(owner, touches, space->mesh->cell_count);
  for (fp_index i = 0; i < space->unknown_count; i++)
    if (chosen[i])
      marked[fp_space_node_of(space, i)] = true;
  for (fp_index cell = 0; cell < space->mesh->cell_count; cell++)
    for (int a = 0; a < space->element.nodes; a++)
      if (marked[fp_mesh_cell(space->mesh, cell)[a]])
        touches[cell] = 1;
  *weights = touches;
  return FSIPLATE_OK;
}

void fp_space_locate_unknowns(const fsiplate_space *space, double (*points)[3]) {
  for (fp_index i = 0; i < space->unknown_count; i++)
    memcpy(points[i], space->mesh->points[fp_space_node_of(space, i)], sizeof points[i]);
}
