#include "base/point.h"
#include "model/model.h"

/* A net inflow up to this share of all that crosses the boundary is put down to interpolation. */
static const double interpolation_defect = 5e-3;

/* Up to this share it may be the area that a hexagon lacks of its circle. */
static const double polygon_defect = 0.1;
static const char unbalanced[] = "balance them, or give the outlet a pressure or a traction";
static const char apart[] =
    "the mesh has separate bodies, between which nothing flows: join them, or give each an outlet";
static const char coarse[] =
    "if they balance as drawn, a coarse mesh has made a smaller polygon of a round port's circle; "
    "give both ports a flow rate, refine them, or give the outlet a pressure";

/* Finding them */

/* A distributed problem is taken to have one. */
static fsiplate_status number_cavities(const fsiplate_problem *problem, const fsiplate_mesh *mesh,
                                       fp_cavities *self) {
  FP_ARRAY(self, self->of_vertex, mesh->vertex_count);
  FP_ARRAY(self, self->of_cell, mesh->cell_count);
  FP_ARRAY(self, self->of_node, problem->mesh->node_count);
  if (fp_is_distributed(problem->partition))
    self->count = 1;
  else
    FP_TRY(fp_mesh_number_bodies(mesh, self->of_vertex, &self->count));
  for (fp_index cell = 0; cell < mesh->cell_count; cell++) {
    self->of_cell[cell] = self->of_vertex[fp_mesh_cell(mesh, cell)[0]];
    for (int a = 0; a < FP_MAX_CELL_NODES; a++)
      self->of_node[fp_mesh_cell(problem->mesh, cell)[a]] = self->of_cell[cell];
  }
  return FSIPLATE_OK;
}

static fsiplate_status find_sides(fp_cavities *self, const fp_interface *interface) {
  FP_SCOPE(scope, self);
  const fp_plate_mesh *surface = interface->surface;
  const fsiplate_mesh *mesh = surface->nodes->mesh;
  const fp_index count = interface->plates->nodes->node_count;
  fp_index *matches;
  FP_ARRAY(self, self->beside_surface, mesh->node_count);
  FP_ARRAY(self, self->beside_plates, count);
  FP_ARRAY(scope, matches, count);
  for (int64_t k = 0; k < (int64_t)6 * mesh->cell_count; k++)
    for (int side = 0; side < FP_SIDES; side++) {
      const fp_index cell = surface->fluid_cells[k / 6][side];
      self->beside_surface[mesh->cells[k]][side] = cell < 0 ? -1 : self->of_cell[cell];
    }
  FP_TRY(fp_interface_match_nodes(interface, matches));
  for (fp_index node = 0; node < count; node++)
    for (int side = 0; side < FP_SIDES; side++)
      self->beside_plates[node][side] = self->beside_surface[matches[node]][side];
  return FSIPLATE_OK;
}

/* Only edge nodes carry a flux. */
static fsiplate_status find_openings(const fsiplate_problem *problem, const fp_model *model) {
  FP_SCOPE(scope, problem);
  fp_cavities *self = model->cavities;
  double *crossings;
  FP_ARRAY(scope, crossings, self->count);
  FP_ARRAY(self, self->open, self->count);
  for (int i = 0; i < problem->boundary_count; i++) {
    const fp_patch *patch = problem->boundaries[i].patch;
    for (fp_index f = 0; f < patch->face_count && fp_boundary_is_open(&problem->boundaries[i]); f++)
      for (int a = 3; a < 6; a++)
        crossings[self->of_cell[patch->faces[f].cell]] += !fp_space_is_fixed(
            model->velocity, fp_mesh_face_node(problem->mesh, patch->faces[f], a));
  }
  FP_TRY(fp_partition_sum(problem->partition, self->count, crossings));
  for (fp_index c = 0; c < self->count; c++)
    self->open[c] = crossings[c] > 0;
  return FSIPLATE_OK;
}

static bool is_closed(const fp_cavities *self, fp_index c) {
  return c >= 0 && !self->open[c];
}

static fsiplate_status find_groups(const fsiplate_problem *problem, const fp_model *model) {
  FP_SCOPE(scope, problem);
  fp_cavities *self = model->cavities;
  const fp_plate_mesh *surface = model->interface->surface;
  double *outlets; /* nodes of plates between a closed cavity and the outside or an open one */
  FP_ARRAY(scope, outlets, self->count);
  FP_ARRAY(self, self->floating, self->count);
  FP_TRY(fp_sets_create(self, self->count, &self->groups));
  for (fp_index node = surface->nodes->mesh->vertex_count; node < surface->nodes->node_count;
       node++) {
    const fp_index *sides = self->beside_surface[node];
    for (int side = 0; side < FP_SIDES && !surface->held[node]; side++)
      if (is_closed(self, sides[side]) && is_closed(self, sides[1 - side]))
        fp_join_sets(self->groups, sides[side], sides[1 - side]);
      else if (is_closed(self, sides[side]))
        outlets[sides[side]]++;
  }
  FP_TRY(fp_partition_sum(problem->partition, self->count, outlets));
  for (fp_index c = 0; c < self->count; c++) {
    self->groups[c] = fp_find_root(self->groups, c);
    self->floating[c] = !self->open[c] && self->groups[c] == c && !fp_is_gas(problem);
    self->floating[self->groups[c]] &= outlets[c] == 0;
  }
  return FSIPLATE_OK;
}

fsiplate_status fp_cavities_find(const fsiplate_problem *problem, fp_model *model) {
  fp_cavities *self;
  FP_OBJECT(model, self);
  model->cavities = self;
  FP_TRY(number_cavities(problem, model->interface->slit_mesh, self));
  FP_ARRAY(self, self->anchors, self->count);
  FP_TRY(find_sides(self, model->interface));
  FP_TRY(find_openings(problem, model));
  return find_groups(problem, model);
}

/* Measuring them */

/* Takes a matrix on the values of a space to one on its unknowns, which start at `start`. */
static fsiplate_status restrict_rows(fp_cavities *self, const fp_model *model,
                                     const fsiplate_space *space, fp_index start,
                                     const fp_triplets *entries, fp_sparse **rows) {
  FP_SCOPE(scope, self);
  fp_sparse *on_values, *on_unknowns;
  FP_TRY(fp_sparse_from_triplets(scope, self->count, space->value_count, entries, &on_values));
  FP_TRY(fp_sparse_multiply(scope, on_values, space->expansion, &on_unknowns));
  return fp_sparse_sum(self, self->count, model->offsets.size, 1,
                       &(fp_block){on_unknowns, 1, 0, start}, rows);
}

static fsiplate_status measure_volumes(const fsiplate_problem *problem, const fp_model *model) {
  FP_SCOPE(scope, problem);
  const fsiplate_mesh *mesh = model->pressure->mesh;
  fp_cavities *self = model->cavities;
  double *integrals, *cell_counts; /* the first of each vertex's basis function */
  FP_ARRAY(scope, integrals, mesh->vertex_count);
  FP_ARRAY(scope, cell_counts, self->count);
  FP_ARRAY(self, self->volumes, self->count);
  FP_ARRAY(self, self->group_volumes, self->count);
  FP_ARRAY(self, self->cell_widths, self->count);
  for (fp_index cell = 0; cell < mesh->cell_count; cell++) {
    const fp_index *corners = fp_mesh_cell(mesh, cell);
    const double volume = fp_mesh_cell_size(mesh, cell);
    self->volumes[self->of_cell[cell]] += volume;
    cell_counts[self->of_cell[cell]]++;
    for (int k = 0; k < 4; k++)
      integrals[corners[k]] += volume / 4;
  }
  FP_TRY(fp_partition_sum(problem->partition, self->count, self->volumes));
  FP_TRY(fp_partition_sum(problem->partition, self->count, cell_counts));
  for (fp_index c = 0; c < self->count; c++) {
    self->cell_widths[c] = cbrt(6 * self->volumes[c] / cell_counts[c]);
    self->group_volumes[self->groups[c]] += self->volumes[c];
  }

  fp_triplets entries = {.owner = scope};
  for (fp_index vertex = 0; vertex < mesh->vertex_count; vertex++) {
    const fp_index c = self->of_vertex[vertex];
    FP_TRY(fp_triplets_add(&entries, c, vertex, integrals[vertex] / self->volumes[c]));
  }
  return restrict_rows(self, model, model->pressure, model->offsets.pressure, &entries,
                       &self->mean);
}

/* Adds a value for the cavity behind a plate, and its negative for the one in front. */
static fsiplate_status add_sides(fp_triplets *entries, const fp_index sides[FP_SIDES],
                                 fp_index column, double value) {
  for (int side = 0; side < FP_SIDES && sides[FP_BEHIND] != sides[FP_FRONT]; side++)
    if (sides[side] >= 0)
      FP_TRY(fp_triplets_add(entries, sides[side], column, side == FP_BEHIND ? value : -value));
  return FSIPLATE_OK;
}

/* A quadratic's mean on a triangle is its mean at the midpoints of the edges. */
static fsiplate_status measure_plates(const fp_model *model) {
  FP_SCOPE(scope, model);
  const fsiplate_mesh *mesh = model->plates->nodes->mesh;
  fp_cavities *self = model->cavities;
  fp_triplets entries = {.owner = scope};
  for (fp_index cell = 0; cell < mesh->cell_count; cell++) {
    const fp_index *nodes = fp_mesh_cell(mesh, cell);
    const double area = fp_mesh_cell_size(mesh, cell);
    for (int a = 3; a < 6; a++)
      FP_TRY(add_sides(&entries, self->beside_plates[nodes[3]], nodes[a], area / 3));
  }
  return restrict_rows(self, model, model->plates->displacement, model->offsets.plates, &entries,
                       &self->swept);
}

/* Both spaces hold the constants, as each of their ties is a mean. */
static fsiplate_status build_uniform(const fsiplate_problem *problem, const fp_model *model) {
  FP_SCOPE(scope, model);
  const fsiplate_space *p = model->pressure, *g = model->traction;
  fp_cavities *self = model->cavities;
  const bool is_on_plates = g->mesh == model->plates->nodes->mesh;
  fp_triplets entries = {.owner = scope};
  for (fp_index i = 0; i < p->unknown_count; i++)
    FP_TRY(fp_triplets_add(&entries, self->of_vertex[p->positions[i]], model->offsets.pressure + i,
                           1));
  for (fp_index i = 0; i < g->unknown_count; i++) {
    const fp_index node = fp_space_node_of(g, i);
    double direction[3];
    fp_space_direction(g, i, direction);
    FP_TRY(add_sides(&entries, (is_on_plates ? self->beside_plates : self->beside_surface)[node],
                     model->offsets.traction + i,
                     -fp_dot3(direction, problem->plates[g->regions->of_node[node]].normal)));
  }
  return fp_sparse_from_triplets(self, self->count, model->offsets.size, &entries, &self->uniform);
}

fsiplate_status fp_cavities_measure(const fsiplate_problem *problem, const fp_model *model) {
  FP_TRY(measure_volumes(problem, model));
  FP_TRY(measure_plates(model));
  return build_uniform(problem, model);
}

/* Using them */

void fp_cavities_share(const fp_cavities *cavities, double *amounts) {
  for (fp_index c = 0; c < cavities->count; c++)
    if (cavities->groups[c] != c)
      amounts[cavities->groups[c]] += amounts[c];
  for (fp_index c = cavities->count - 1; c >= 0; c--) {
    const fp_index first = cavities->groups[c];
    const double share = cavities->volumes[c] / cavities->group_volumes[first];
    amounts[c] = cavities->floating[first] ? share * amounts[first] : 0;
  }
}

void fp_cavities_hold(const fp_cavities *cavities, const bool *held, fp_sparse *matrix) {
  for (fp_index c = 0; c < cavities->count; c++) {
    const int64_t entry = fp_sparse_find(matrix, cavities->anchors[c], cavities->anchors[c]);
    if (held[c] && entry >= 0)
      matrix->values[entry] *= 2;
  }
}

fsiplate_status fp_cavities_find_inflow(const fsiplate_problem *problem, const double *velocity,
                                        bool by_group, fp_inflow *inflow) {
  FP_SCOPE(scope, problem);
  const fsiplate_mesh *mesh = problem->mesh;
  const fp_cavities *cavities = problem->model->cavities;
  /* ∫ u·n; and ∫ |u·n|, with a trace of ∫ |u| for a wall that only slides. */
  double *outflows;
  FP_ARRAY(scope, outflows, (int64_t)2 * cavities->count);
  double *crossings = outflows + cavities->count;
  for (int i = 0; i < problem->boundary_count; i++) {
    const fp_boundary *boundary = &problem->boundaries[i];
    if (boundary->kind != FSIPLATE_BOUNDARY_VELOCITY)
      continue;
    for (fp_index f = 0; f < boundary->patch->face_count; f++) {
      double normal[3];
      const double area = fp_mesh_face_geometry(mesh, boundary->patch->faces[f], normal);
      for (int a = 3; a < 6; a++) {
        const fp_index node = fp_mesh_face_node(mesh, boundary->patch->faces[f], a);
        const fp_index own = cavities->of_cell[boundary->patch->faces[f].cell];
        const fp_index c = by_group ? cavities->groups[own] : own;
        const double *u = velocity + (int64_t)3 * node;
        outflows[c] += area / 3 * fp_dot3(u, normal);
        crossings[c] += area / 3 * (fabs(fp_dot3(u, normal)) + 1e-2 * fp_length3(u));
      }
    }
  }
  FP_TRY(fp_partition_sum(problem->partition, (int64_t)2 * cavities->count, outflows));
  const char *remedy =
      problem->mesh->body_count > 1 && !fp_is_distributed(problem->partition) ? apart : unbalanced;
  *inflow = (fp_inflow){0, ""};
  for (fp_index c = 0; c < cavities->count; c++)
    if ((by_group ? cavities->floating[c] : !cavities->open[c]) &&
        fabs(outflows[c]) > interpolation_defect * crossings[c])
      *inflow = (fp_inflow){-outflows[c],
                            fabs(outflows[c]) > polygon_defect * crossings[c] ? remedy : coarse};
  return FSIPLATE_OK;
}
