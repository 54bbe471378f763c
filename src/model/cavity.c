#include "base/point.h"
#include "model/model.h"

/* A net inflow up to this share of all that crosses the boundary is put down to interpolation. */
static const double interpolation_defect = 5e-3;

/* Finding them */

static fp_index find_root(fp_index *parents, fp_index vertex) {
  while (parents[vertex] != vertex)
    vertex = parents[vertex] = parents[parents[vertex]];
  return vertex;
}

/* A distributed problem is taken to have one. */
static fsiplate_status number_cavities(const fsiplate_problem *problem, fp_cavities *self) {
  FP_SCOPE(scope, problem);
  const fsiplate_mesh *mesh = problem->mesh;
  fp_index *parents;
  FP_ARRAY(scope, parents, mesh->vertex_count);
  FP_ARRAY(self, self->of_vertex, mesh->vertex_count);
  for (fp_index vertex = 0; vertex < mesh->vertex_count; vertex++)
    parents[vertex] = fp_is_distributed(problem->partition) ? 0 : vertex;
  for (fp_index edge = 0; edge < mesh->node_count - mesh->vertex_count; edge++) {
    const fp_index first = find_root(parents, mesh->edges[edge][0]),
                   second = find_root(parents, mesh->edges[edge][1]);
    parents[FP_MAX(first, second)] = FP_MIN(first, second);
  }
  for (fp_index vertex = 0; vertex < mesh->vertex_count; vertex++) {
    const fp_index root = find_root(parents, vertex);
    self->of_vertex[vertex] = root == vertex ? self->count++ : self->of_vertex[root];
  }
  return FSIPLATE_OK;
}

fp_index fp_cavity_of_node(const fp_cavities *cavities, const fsiplate_mesh *mesh, fp_index node) {
  const fp_index edge = node - mesh->vertex_count;
  return cavities->of_vertex[edge < 0 ? node : mesh->edges[edge][0]];
}

/* Counts, for each cavity, the nodes at which fluid can cross a patch. Only edge nodes carry a
 * flux.
 */
static void count_crossings(const fp_model *model, const fp_patch *patch, double *crossings) {
  const fsiplate_mesh *mesh = model->velocity->mesh;
  for (fp_index f = 0; f < patch->face_count; f++)
    for (int a = 3; a < 6; a++) {
      const fp_index node = fp_mesh_face_node(mesh, patch->faces[f], a);
      crossings[fp_cavity_of_node(model->cavities, mesh, node)] +=
          !fp_space_is_fixed(model->velocity, node);
    }
}

fsiplate_status fp_cavities_find(const fsiplate_problem *problem, fp_model *model) {
  FP_SCOPE(scope, problem);
  fp_cavities *self;
  FP_OBJECT(model, self);
  model->cavities = self;
  FP_TRY(number_cavities(problem, self));
  FP_ARRAY(self, self->open, self->count);
  FP_ARRAY(self, self->floating, self->count);
  FP_ARRAY(self, self->anchors, self->count);

  double *openings;
  FP_ARRAY(scope, openings, (int64_t)2 * self->count);
  double *plates = openings + self->count;
  for (int i = 0; i < problem->boundary_count; i++)
    if (fp_boundary_is_open(&problem->boundaries[i]))
      count_crossings(model, problem->boundaries[i].patch, openings);
  for (int i = 0; i < problem->plate_count; i++)
    count_crossings(model, problem->plates[i].patch, plates);
  FP_TRY(fp_partition_sum(problem->partition, (int64_t)2 * self->count, openings));
  for (fp_index c = 0; c < self->count; c++) {
    self->open[c] = openings[c] > 0;
    self->floating[c] = openings[c] == 0 && plates[c] == 0;
  }
  return FSIPLATE_OK;
}

/* Measuring them */

static fp_index cavity_of_surface_node(const fp_model *model, fp_index node) {
  return fp_cavity_of_node(model->cavities, model->velocity->mesh,
                           model->interface->surface->fluid_nodes[node]);
}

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
  const fsiplate_mesh *mesh = problem->mesh;
  fp_cavities *self = model->cavities;
  double *integrals, *cell_counts; /* the first of each vertex's basis function */
  FP_ARRAY(scope, integrals, mesh->vertex_count);
  FP_ARRAY(scope, cell_counts, self->count);
  FP_ARRAY(self, self->volumes, self->count);
  FP_ARRAY(self, self->cell_widths, self->count);
  for (fp_index cell = 0; cell < mesh->cell_count; cell++) {
    const fp_index *corners = fp_mesh_cell(mesh, cell);
    double gradients[4][3];
    const double volume = fp_mesh_geometry(mesh, cell, gradients);
    self->volumes[self->of_vertex[corners[0]]] += volume;
    cell_counts[self->of_vertex[corners[0]]]++;
    for (int k = 0; k < 4; k++)
      integrals[corners[k]] += volume / 4;
  }
  FP_TRY(fp_partition_sum(problem->partition, self->count, self->volumes));
  FP_TRY(fp_partition_sum(problem->partition, self->count, cell_counts));
  for (fp_index c = 0; c < self->count; c++)
    self->cell_widths[c] = cbrt(6 * self->volumes[c] / cell_counts[c]);

  fp_triplets entries = {.owner = scope};
  for (fp_index vertex = 0; vertex < mesh->vertex_count; vertex++) {
    const fp_index c = self->of_vertex[vertex];
    FP_TRY(fp_triplets_add(&entries, c, vertex, integrals[vertex] / self->volumes[c]));
  }
  return restrict_rows(self, model, model->pressure, model->offsets.pressure, &entries,
                       &self->mean);
}

/* A quadratic's mean on a triangle is its mean at the midpoints of the edges. */
static fsiplate_status measure_plates(const fp_model *model, const fp_index *of_node) {
  FP_SCOPE(scope, model);
  const fsiplate_mesh *mesh = model->plates->nodes->mesh;
  fp_cavities *self = model->cavities;
  fp_triplets entries = {.owner = scope};
  FP_ARRAY(self, self->of_plate_cell, mesh->cell_count);
  for (fp_index cell = 0; cell < mesh->cell_count; cell++) {
    const fp_index *nodes = fp_mesh_cell(mesh, cell);
    double gradients[4][3];
    const double area = fp_mesh_geometry(mesh, cell, gradients);
    self->of_plate_cell[cell] = of_node[nodes[3]];
    for (int a = 3; a < 6; a++)
      FP_TRY(fp_triplets_add(&entries, of_node[nodes[3]], nodes[a], area / 3));
  }
  return restrict_rows(self, model, model->plates->displacement, model->offsets.plates, &entries,
                       &self->swept);
}

/* Both spaces hold the constants, as each of their ties is a mean. */
static fsiplate_status build_uniform(const fsiplate_problem *problem, const fp_model *model,
                                     const fp_index *of_plate_node) {
  FP_SCOPE(scope, model);
  const fsiplate_space *p = model->pressure, *g = model->traction;
  fp_cavities *self = model->cavities;
  fp_triplets entries = {.owner = scope};
  for (fp_index i = 0; i < p->unknown_count; i++)
    FP_TRY(fp_triplets_add(&entries, self->of_vertex[p->positions[i]], model->offsets.pressure + i,
                           1));
  for (fp_index i = 0; i < g->unknown_count; i++) {
    const fp_index node = fp_space_node_of(g, i);
    const fp_index c = g->mesh == model->plates->nodes->mesh ? of_plate_node[node]
                                                             : cavity_of_surface_node(model, node);
    const double *normal = problem->plates[g->regions->of_node[node]].normal;
    FP_TRY(fp_triplets_add(&entries, c, model->offsets.traction + i, -normal[g->positions[i] % 3]));
  }
  return fp_sparse_from_triplets(self, self->count, model->offsets.size, &entries, &self->uniform);
}

fsiplate_status fp_cavities_measure(const fsiplate_problem *problem, const fp_model *model) {
  FP_SCOPE(scope, problem);
  fp_index *of_plate_node;
  FP_ARRAY(scope, of_plate_node, model->plates->nodes->node_count);
  FP_TRY(fp_interface_match_nodes(model->interface, of_plate_node));
  for (fp_index node = 0; node < model->plates->nodes->node_count; node++)
    of_plate_node[node] = cavity_of_surface_node(model, of_plate_node[node]);
  FP_TRY(measure_volumes(problem, model));
  FP_TRY(measure_plates(model, of_plate_node));
  return build_uniform(problem, model, of_plate_node);
}

/* Using them */

void fp_cavities_hold(const fp_cavities *cavities, const bool *held, fp_sparse *matrix) {
  for (fp_index c = 0; c < cavities->count; c++) {
    const int64_t entry = fp_sparse_find(matrix, cavities->anchors[c], cavities->anchors[c]);
    if (held[c] && entry >= 0)
      matrix->values[entry] *= 2;
  }
}

fsiplate_status fp_cavities_check_inflow(const fsiplate_problem *problem, const double *velocity) {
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
        const fp_index c = fp_cavity_of_node(cavities, mesh, node);
        const double *u = velocity + (int64_t)3 * node;
        outflows[c] += area / 3 * fp_dot3(u, normal);
        crossings[c] += area / 3 * (fabs(fp_dot3(u, normal)) + 1e-2 * fp_length3(u));
      }
    }
  }
  FP_TRY(fp_partition_sum(problem->partition, (int64_t)2 * cavities->count, outflows));
  for (fp_index c = 0; c < cavities->count; c++)
    FP_REQUIRE(problem,
               !cavities->floating[c] || fabs(outflows[c]) <= interpolation_defect * crossings[c],
               "the velocity boundaries bring a net inflow of %g into a sealed cavity that has no "
               "plate; balance them, or give the outlet a pressure or a traction",
               -outflows[c]);
  return FSIPLATE_OK;
}
