/* Describing the fluid and its boundaries. */
#include "model/problem.h"

#include "mesh/slit.h"
#include "model/physics.h"

#include <math.h>

fsiplate_status fp_problem_create(void *owner, const fsiplate_mesh *mesh, double density,
                                  double viscosity, fsiplate_problem **problem) {
  FP_ACTIVITY(mesh, ASSEMBLY);
  fsiplate_problem *self;
  FP_OBJECT(owner, self);
  FP_TRY(fp_keep(self, self->mesh = mesh));
  FP_ARRAY(self, self->claims, mesh->boundary_count);
  FP_OBJECT(self, self->partition);
  FP_TRY(fp_keep(self->partition, self->partition->mesh = mesh));
  self->partition->vertex_ids = mesh->vertex_ids;
  fp_problem_set_physics(self, &fp_fluid_physics, true);
  fp_problem_set_physics(self, &fp_plate_physics, true);
  self->density = density;
  self->viscosity = viscosity;
  *problem = self;
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_problem_create(fsiplate_mesh *mesh, double density, double viscosity,
                                        fsiplate_problem **problem) {
  FP_REQUIRE_HANDLE(mesh);
  FP_REQUIRE_POINTER(mesh, problem);
  FP_REQUIRE(mesh, mesh->dimension == 3,
             "the fluid needs a mesh of tetrahedra, but this one has triangles");
  FP_REQUIRE(mesh, isfinite(density) && density > 0,
             "the fluid's density must be finite and above 0, not %g", density);
  FP_REQUIRE(mesh, isfinite(viscosity) && viscosity >= 0,
             "the fluid's viscosity must be finite and not negative, not %g", viscosity);
  FP_SCOPE(scope, mesh);
  fsiplate_problem *self;
  FP_TRY(fp_problem_create(scope, mesh, density, viscosity, &self));
  self->layer_depth = mesh->layer_depth;
  *problem = fp_retain(self);
  return FSIPLATE_OK;
}

void fsiplate_problem_destroy(fsiplate_problem *problem) {
  fp_release(problem);
}

fsiplate_status fsiplate_problem_get_mesh(const fsiplate_problem *problem, fsiplate_mesh **mesh) {
  FP_REQUIRE_HANDLE(problem);
  FP_REQUIRE_POINTER(problem, mesh);
  *mesh = fp_retain(problem->mesh);
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_problem_get_fluid(const fsiplate_problem *problem, double *density,
                                           double *viscosity) {
  FP_REQUIRE_HANDLE(problem);
  FP_REQUIRE_POINTER(problem, density);
  FP_REQUIRE_POINTER(problem, viscosity);
  *density = problem->density;
  *viscosity = problem->viscosity;
  return FSIPLATE_OK;
}

void fp_problem_set_physics(fsiplate_problem *problem, const fp_physics *physics, bool is_present) {
  int count = 0;
  for (int i = 0; i < problem->physics_count; i++)
    if (problem->physics[i] != physics)
      problem->physics[count++] = problem->physics[i];
  if (is_present)
    problem->physics[count++] = physics;
  problem->physics_count = count;
}

fsiplate_status fsiplate_problem_set_force(fsiplate_problem *problem, fsiplate_field_fn force,
                                           void *user) {
  FP_REQUIRE_OPEN(problem);
  problem->force = (fp_function){force, user};
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_problem_set_multiplier(fsiplate_problem *problem,
                                                fsiplate_multiplier multiplier) {
  FP_REQUIRE_OPEN(problem);
  FP_REQUIRE_ENUM(problem, multiplier, FSIPLATE_MULTIPLIER_P1);
  problem->multiplier = multiplier;
  return FSIPLATE_OK;
}

fp_plate *fp_problem_plate_on(const fsiplate_problem *problem, const fp_patch *patch) {
  for (int i = 0; i < problem->plate_count; i++)
    if (problem->plates[i].patch->tag == patch->tag)
      return &problem->plates[i];
  return NULL;
}

const fp_boundary *fp_problem_boundary_on(const fsiplate_problem *problem, const fp_patch *patch) {
  for (int i = 0; i < problem->boundary_count; i++)
    if (problem->boundaries[i].patch->tag == patch->tag)
      return &problem->boundaries[i];
  return NULL;
}

static const char **find_claim(const fsiplate_problem *problem, const char **inner, fp_face face) {
  const fp_index position = fp_mesh_find_boundary(problem->mesh, face);
  return position >= 0 ? &problem->claims[position] : &inner[(int64_t)4 * face.cell + face.corner];
}

fsiplate_status fp_problem_claim(fsiplate_problem *problem, const fp_patch *patch,
                                 const char **name) {
  FP_REQUIRE(problem, patch->face_count > 0 || fp_is_distributed(problem->partition),
             "patch \"%s\" has no faces", *name);
  const char **inner = problem->inner_claims;
  if (!inner && patch->shape == FSIPLATE_PATCH_INTERIOR)
    FP_ARRAY(problem, inner, (int64_t)4 * problem->mesh->cell_count);
  for (fp_index f = 0; f < patch->face_count; f++) {
    const char *rival = *find_claim(problem, inner, patch->faces[f]);
    FP_REQUIRE(problem, !rival,
               "patch \"%s\" has faces that already carry the plate or boundary \"%s\"; give each "
               "face one condition, and a plate its outside pressure as a load",
               *name, rival);
  }
  FP_TRY(fp_copy_text(problem, *name, name));
  for (fp_index f = 0; f < patch->face_count; f++)
    *find_claim(problem, inner, patch->faces[f]) = *name;
  problem->inner_claims = inner;
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_problem_add_boundary(fsiplate_problem *problem, const char *patch,
                                              fsiplate_boundary kind, fsiplate_field_fn function,
                                              void *user) {
  FP_REQUIRE_OPEN(problem);
  FP_REQUIRE_POINTER(problem, patch);
  FP_REQUIRE_ENUM(problem, kind, FSIPLATE_BOUNDARY_FLOW_RATE);
  FP_REQUIRE(problem,
             !function || (kind != FSIPLATE_BOUNDARY_SLIP && kind != FSIPLATE_BOUNDARY_SHARED),
             "boundary \"%s\" is of a kind that takes no data; pass NULL for the function", patch);
  FP_REQUIRE(problem, kind != FSIPLATE_BOUNDARY_SHARED || fp_is_distributed(problem->partition),
             "boundary \"%s\" can be shared only after fsiplate_problem_set_partition", patch);
  const bool is_flow_rate = kind == FSIPLATE_BOUNDARY_FLOW_RATE;
  fp_boundary boundary = {.name = patch,
                          .kind = is_flow_rate ? FSIPLATE_BOUNDARY_VELOCITY : kind,
                          .is_flow_rate = is_flow_rate,
                          .data = {function, user}};
  FP_TRY(fp_mesh_find_patch(problem->mesh, patch, &boundary.patch));
  if (boundary.patch->shape == FSIPLATE_PATCH_INTERIOR) {
    FP_REQUIRE(
        problem, kind == FSIPLATE_BOUNDARY_VELOCITY,
        "patch \"%s\" has interior faces, inside the fluid, so it can only be a wall or have "
        "a velocity; choose one that lies on the boundary",
        patch);
    FP_TRY(fp_patch_both_sides(problem, problem->mesh, boundary.patch, &boundary.patch));
  }
  FP_RESIZE(problem, problem->boundaries, problem->boundary_count + 1);
  FP_TRY(fp_problem_claim(problem, boundary.patch, &boundary.name));
  problem->boundaries[problem->boundary_count++] = boundary;
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_problem_set_partition(fsiplate_problem *problem, int64_t part,
                                               int64_t parts, int64_t length,
                                               const int64_t *vertex_ids,
                                               fsiplate_combine_fn combine, void *user) {
  FP_REQUIRE_OPEN(problem);
  FP_REQUIRE_POINTER(problem, combine);
  FP_REQUIRE(problem, part >= 0 && part < parts && parts <= INT32_MAX,
             "%s: there is no part %lld among %lld, numbered from 0", __func__, (long long)part,
             (long long)parts);
  FP_REQUIRE_ARRAY(problem, vertex_ids, length, problem->mesh->vertex_count);
  for (int64_t i = 0; i < length; i++)
    FP_REQUIRE(problem, vertex_ids[i] >= 0 && vertex_ids[i] <= INT32_MAX,
               "%s: the vertex id %lld is negative, or not below 2^31", __func__,
               (long long)vertex_ids[i]);
  fp_index *ids;
  FP_ARRAY(problem->partition, ids, length);
  for (int64_t i = 0; i < length; i++)
    ids[i] = (fp_index)vertex_ids[i];
  problem->partition->vertex_ids = ids;
  problem->partition->index = (int)part;
  problem->partition->count = (int)parts;
  problem->partition->combine = combine;
  problem->partition->user = user;
  return FSIPLATE_OK;
}

void fp_count_faces(const fsiplate_problem *problem, const fp_patch *patch, double *counts) {
  const fsiplate_mesh *mesh = problem->mesh;
  for (fp_index f = 0; f < (patch ? patch->face_count : mesh->boundary_count); f++)
    for (int a = 0; a < 6 && (patch || !problem->claims[f]); a++)
      counts[fp_mesh_face_node(mesh, patch ? patch->faces[f] : mesh->boundary[f], a)]++;
}
