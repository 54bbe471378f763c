/* The profile of a boundary that is given a flow rate: that of steady flow in a long duct with the
 * patch's shape. It is φ n, where −Δφ = 1, with φ = 0 at walls and no slope at slip boundaries. */
#include "base/point.h"
#include "model/model.h"

/* This multiple of φ/area joins −Δφ, so that a patch with no wall around it gets a uniform flow. */
static const double least_friction = 1e-9;

typedef struct {
  const fsiplate_problem *problem;
  const fp_model *model;
  int index;
  const fsiplate_space *space; /* on the patch's triangles */
  fp_index *fluid_nodes;       /* of its nodes */
} section;

static const fp_patch *patch_of(const section *self) {
  return self->problem->boundaries[self->index].patch;
}

static fsiplate_status mesh_patch(void *owner, section *self, fsiplate_mesh **triangles) {
  const fsiplate_mesh *mesh = self->problem->mesh;
  const fp_patch *patch = patch_of(self);
  fp_index *corners;
  FP_ARRAY(owner, corners, (int64_t)3 * patch->face_count);
  for (int64_t k = 0; k < (int64_t)3 * patch->face_count; k++)
    corners[k] = fp_mesh_face_node(mesh, patch->faces[k / 3], (int)(k % 3));
  FP_TRY(fp_mesh_build(owner, 2, mesh->vertex_count, *mesh->points, patch->face_count, corners,
                       triangles));
  FP_ARRAY(owner, self->fluid_nodes, (*triangles)->node_count);
  for (int64_t k = 0; k < (int64_t)6 * patch->face_count; k++)
    self->fluid_nodes[(*triangles)->cells[k]] =
        fp_mesh_face_node(mesh, patch->faces[(*triangles)->cell_ids[k / 6]], (int)(k % 6));
  return FSIPLATE_OK;
}

/* A node is held where any other velocity boundary meets it, whichever has it for its own. */
static fsiplate_status create_space(void *owner, section *self) {
  const fsiplate_problem *problem = self->problem;
  fsiplate_mesh *triangles;
  const fsiplate_space *all;
  double *others;
  bool *free;
  FP_TRY(mesh_patch(owner, self, &triangles));
  FP_ARRAY(owner, others, problem->mesh->node_count);
  for (int i = 0; i < problem->boundary_count; i++)
    if (i != self->index && problem->boundaries[i].kind == FSIPLATE_BOUNDARY_VELOCITY)
      fp_count_faces(problem, problem->boundaries[i].patch, others);
  FP_TRY(fp_partition_sum_nodes(problem->partition, 1, others));
  FP_ARRAY(owner, free, triangles->node_count);
  for (fp_index node = 0; node < triangles->node_count; node++)
    free[node] = self->model->roles[self->fluid_nodes[node]] == self->index &&
                 others[self->fluid_nodes[node]] == 0;
  FP_TRY(fp_space_create(owner, triangles, NULL, 2, 1, &all));
  return fp_space_select(owner, all, free, NULL, &self->space);
}

/* Gives the values of φ. */
static fsiplate_status solve_profile(void *owner, const section *self, double **profile) {
  FP_SCOPE(scope, owner);
  const fsiplate_space *space = self->space;
  double area = patch_of(self)->area, *load, *side, *solution;
  fp_sparse *matrix;
  fp_label *labels;
  fsiplate_operator *inverse;
  FP_TRY(fp_partition_sum(self->problem->partition, 1, &area));
  FP_TRY(fp_assemble(scope, space, space, (fp_form){.laplace = 1, .mass = least_friction / area},
                     &matrix));
  FP_ARRAY(scope, labels, space->unknown_count);
  fp_index *partners; /* none */
  FP_ARRAY(scope, partners, space->unknown_count);
  for (fp_index i = 0; i < space->unknown_count; i++) {
    labels[i].node = self->fluid_nodes[space->positions[i]];
    partners[i] = -1;
  }
  FP_TRY(fp_partition_invert(scope, self->problem->partition, matrix, labels, partners, &inverse));
  FP_ARRAY(scope, load, space->value_count);
  FP_ARRAY(scope, side, space->unknown_count);
  FP_ARRAY(scope, solution, space->unknown_count);
  FP_ARRAY(owner, *profile, space->value_count);
  for (fp_index cell = 0; cell < space->mesh->cell_count; cell++)
    for (int a = 3; a < 6; a++)
      load[fp_mesh_cell(space->mesh, cell)[a]] += fp_mesh_cell_size(space->mesh, cell) / 3;
  fp_sparse_apply(space->contraction, load, side);
  FP_TRY(fp_apply(inverse, side, solution));
  fp_sparse_apply(space->expansion, solution, *profile);
  return FSIPLATE_OK;
}

/* One flow rate divides between a patch's separate openings as ∫φ does. A part of a distributed
 * mesh cannot tell which of its pieces join. */
static fsiplate_status warn_of_openings(const section *self, const double *profile) {
  if (fp_is_distributed(self->problem->partition))
    return FSIPLATE_OK;
  FP_SCOPE(scope, self->problem);
  const fsiplate_mesh *triangles = self->space->mesh;
  fp_index *opening, count;
  double *flows, total = 0, largest = 0;
  FP_ARRAY(scope, opening, triangles->vertex_count);
  FP_TRY(fp_mesh_number_bodies(triangles, opening, &count));
  FP_ARRAY(scope, flows, count);
  for (fp_index cell = 0; cell < triangles->cell_count; cell++) {
    const fp_index *nodes = fp_mesh_cell(triangles, cell);
    const double mean = (profile[nodes[3]] + profile[nodes[4]] + profile[nodes[5]]) / 3;
    flows[opening[nodes[0]]] += mean * fp_mesh_cell_size(triangles, cell);
  }
  for (fp_index i = 0; i < count; i++) {
    total += flows[i];
    largest = flows[i] > largest ? flows[i] : largest;
  }
  if (count > 1 && total > 0)
    fp_warn(self->problem,
            "boundary \"%s\" has %d separate openings. Its flow rate divides as between long ducts "
            "of equal length, so the widest takes %.0f%%; to choose the division, give each its "
            "own patch and flow rate",
            self->problem->boundaries[self->index].name, (int)count, 100 * largest / total);
  return FSIPLATE_OK;
}

/* Sums over the faces at a node of the fluid, with their areas as weights. */
typedef struct {
  double area, velocity[3];
} mean;

static fsiplate_status add_profile(const fsiplate_problem *problem, const fp_model *model,
                                   int index, fp_triplets *entries) {
  FP_SCOPE(scope, problem);
  section self = {.problem = problem, .model = model, .index = index};
  double *profile, flow = 0;
  mean *means;
  FP_TRY(create_space(scope, &self));
  FP_TRY(solve_profile(scope, &self, &profile));
  FP_TRY(warn_of_openings(&self, profile));
  FP_ARRAY(scope, means, problem->mesh->node_count);
  const fsiplate_mesh *triangles = self.space->mesh;
  for (int64_t k = 0; k < (int64_t)6 * triangles->cell_count; k++) {
    double normal[3];
    const double area = fp_mesh_face_geometry(
        problem->mesh, patch_of(&self)->faces[triangles->cell_ids[k / 6]], normal);
    mean *own = &means[self.fluid_nodes[triangles->cells[k]]];
    own->area += area;
    fp_add3(area * profile[triangles->cells[k]], normal, own->velocity);
  }
  FP_TRY(
      fp_partition_sum_nodes(problem->partition, sizeof(mean) / sizeof(double), (double *)means));
  for (fp_index f = 0; f < patch_of(&self)->face_count; f++) {
    double normal[3];
    const double area = fp_mesh_face_geometry(problem->mesh, patch_of(&self)->faces[f], normal);
    for (int a = 3; a < 6; a++) {
      const mean *own = &means[fp_mesh_face_node(problem->mesh, patch_of(&self)->faces[f], a)];
      flow += area / 3 * fp_dot3(own->velocity, normal) / own->area;
    }
  }
  FP_TRY(fp_partition_sum(problem->partition, 1, &flow));
  FP_REQUIRE(problem, flow > 0,
             "boundary \"%s\" has no node off its rim to carry a flow rate; use a finer mesh there",
             problem->boundaries[index].name);
  for (fp_index i = 0; i < 3 * problem->mesh->node_count; i++)
    if (means[i / 3].velocity[i % 3] != 0)
      FP_TRY(fp_triplets_add(entries, index, i,
                             -means[i / 3].velocity[i % 3] / means[i / 3].area / flow));
  return FSIPLATE_OK;
}

fsiplate_status fp_model_build_profiles(const fsiplate_problem *problem, fp_model *model) {
  FP_SCOPE(scope, problem);
  fp_triplets entries = {.owner = scope};
  for (int i = 0; i < problem->boundary_count; i++)
    if (problem->boundaries[i].is_flow_rate)
      FP_TRY(add_profile(problem, model, i, &entries));
  return fp_sparse_from_triplets(model, problem->boundary_count, model->velocity->value_count,
                                 &entries, &model->profiles);
}
