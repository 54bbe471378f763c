#include "model/interface.h"

#include "base/point.h"
#include "fem/assembly.h"
#include "mesh/slit.h"

static fsiplate_status check_plane(const fsiplate_problem *problem, const fp_plate *plate) {
  const double *origin =
      problem->mesh->points[fp_mesh_face_node(problem->mesh, plate->patch->faces[0], 0)];
  for (fp_index vertex = 0; vertex < plate->mesh->vertex_count; vertex++) {
    const double *point = plate->mesh->points[vertex];
    double offset[3];
    fp_subtract3(point, origin, offset);
    const double height = fabs(fp_dot3(offset, plate->normal));
    FP_REQUIRE(problem, height <= 2 * plate->patch->tolerance + 1e-5 * sqrt(plate->area),
               "the mesh of plate \"%s\" has a vertex at (%g, %g, %g), which is %g off the plane "
               "of its patch; draw both in the same coordinates",
               plate->name, point[0], point[1], point[2], height);
  }
  return FSIPLATE_OK;
}

static fsiplate_status check_own_mesh(const fsiplate_problem *problem, const fp_interface *self,
                                      int index) {
  const fp_plate *plate = &problem->plates[index];
  const fp_sparse *overlap = self->overlap;
  double own = 0, common = 0, gradients[4][3];
  FP_TRY(check_plane(problem, plate));
  for (fp_index cell = 0; cell < plate->mesh->cell_count; cell++)
    own += fp_mesh_geometry(plate->mesh, cell, gradients);
  for (fp_index node = 0; node < overlap->rows; node++)
    if (fp_plate_at(self->surface, node) == plate)
      for (int64_t k = overlap->starts[node]; k < overlap->starts[node + 1]; k++)
        common += overlap->values[k];
  FP_REQUIRE(problem, fabs(common - own) + fabs(common - plate->area) <= 1e-4 * plate->area,
             "the mesh of plate \"%s\" has area %g and its patch %g, but they have %g in common; "
             "both must cover the same polygon, so on a curved rim give them the same corners",
             plate->name, own, plate->area, common);
  return FSIPLATE_OK;
}

static fsiplate_status count_contacts(void *owner, const fsiplate_problem *problem,
                                      const fp_contacts **contacts) {
  FP_SCOPE(scope, owner);
  const int64_t count = problem->mesh->node_count;
  double *solid;
  fp_contacts *all;
  FP_ARRAY(scope, solid, 3 * count);
  FP_ARRAY(owner, all, count);
  double *open = solid + count, *slip = open + count;
  fp_count_faces(problem, NULL, solid);
  for (int i = 0; i < problem->boundary_count; i++) {
    const fp_boundary *boundary = &problem->boundaries[i];
    if (boundary->kind != FSIPLATE_BOUNDARY_SHARED)
      fp_count_faces(problem, boundary->patch,
                     fp_boundary_is_open(boundary)              ? open
                     : boundary->kind == FSIPLATE_BOUNDARY_SLIP ? slip
                                                                : solid);
  }
  for (int i = 0; i < problem->plate_count; i++)
    fp_count_faces(problem, problem->plates[i].patch, solid);
  for (int64_t node = 0; node < count; node++)
    all[node] = (fp_contacts){solid[node], open[node], slip[node]};
  *contacts = all;
  return fp_partition_sum_nodes(problem->partition, 3, (double *)all);
}

static fsiplate_status slit_mesh(fp_interface *self, const fsiplate_problem *problem) {
  self->slit_mesh = problem->mesh;
  if (!problem->inner_claims)
    return FSIPLATE_OK;
  FP_SCOPE(scope, self);
  uint8_t *cuts;
  FP_ARRAY(scope, cuts, problem->mesh->cell_count);
  for (int64_t face = 0; face < (int64_t)4 * problem->mesh->cell_count; face++)
    if (problem->inner_claims[face])
      cuts[face / 4] |= (uint8_t)(1U << face % 4);
  return fp_mesh_slit(self, problem->mesh, cuts, &self->slit_mesh);
}

fsiplate_status fp_interface_create(void *owner, const fsiplate_problem *problem,
                                    fp_interface **interface) {
  FP_SCOPE(scope, owner);
  fp_interface *self;
  fp_plate_mesh *mesh;
  fp_plate_surroundings around = {.partition = problem->partition,
                                  .plate_count = problem->plate_count,
                                  .piece_count = problem->piece_count,
                                  .plates = problem->plates,
                                  .pieces = problem->pieces,
                                  .has_inner_surfaces = problem->inner_claims != NULL};
  FP_OBJECT(owner, self);
  FP_TRY(slit_mesh(self, problem));
  FP_TRY(count_contacts(scope, problem, &around.contacts));
  FP_TRY(fp_plate_mesh_create(self, &around, &mesh));
  self->surface = mesh;

  around.own_meshes = true;
  for (int i = 0; i < problem->plate_count; i++) {
    if (!problem->plates[i].mesh)
      continue;
    if (!self->overlap) {
      FP_TRY(fp_plate_mesh_create(self, &around, &mesh));
      FP_TRY(fp_assemble_overlap(self, self->surface->nodes, mesh->nodes, &self->overlap));
    }
    FP_TRY(check_own_mesh(problem, self, i));
  }
  fp_plates *plates;
  FP_TRY(fp_plates_create(self, mesh, &plates));
  self->plates = plates;
  *interface = self;
  return FSIPLATE_OK;
}

fsiplate_status fp_interface_match_nodes(const fp_interface *interface, fp_index *surface_nodes) {
  FP_SCOPE(scope, interface);
  const fp_sparse *overlap = interface->overlap;
  double *most;
  FP_ARRAY(scope, most, interface->plates->nodes->node_count);
  for (fp_index i = 0; i < interface->surface->nodes->node_count; i++) {
    if (!overlap) {
      surface_nodes[i] = i;
      continue;
    }
    for (int64_t k = overlap->starts[i]; k < overlap->starts[i + 1]; k++)
      if (fabs(overlap->values[k]) > most[overlap->indices[k]]) {
        most[overlap->indices[k]] = fabs(overlap->values[k]);
        surface_nodes[overlap->indices[k]] = i;
      }
  }
  return FSIPLATE_OK;
}

fsiplate_status fp_interface_trace(void *owner, const fp_interface *interface,
                                   const fsiplate_space *fluid, int side,
                                   const fsiplate_space **trace) {
  FP_SCOPE(scope, owner);
  const fp_plate_mesh *surface = interface->surface;
  const int width = fluid->components;
  const fsiplate_space *like;
  fp_index *picks;
  fp_sparse *selection, *expansion;
  FP_TRY(fp_space_create(scope, surface->nodes->mesh, surface->nodes->regions,
                         fluid->element.degree, width, &like));
  FP_ARRAY(scope, picks, like->value_count);
  for (fp_index cell = 0; cell < like->mesh->cell_count; cell++)
    for (int a = 0; a < like->element.nodes; a++) {
      const fp_index node = fp_mesh_cell(like->mesh, cell)[a],
                     wet = surface->fluid_cells[cell][side];
      for (int c = 0; c < width; c++)
        picks[width * node + c] =
            wet < 0 ? -1
                    : width * fp_mesh_copy_in(fluid->mesh, wet, surface->fluid_nodes[node]) + c;
    }
  FP_TRY(fp_sparse_selection(scope, like->value_count, fluid->value_count, picks, &selection));
  FP_TRY(fp_sparse_multiply(scope, selection, fluid->expansion, &expansion));
  return fp_space_constrain(owner, like, expansion, NULL, trace);
}

fsiplate_status fp_interface_overlap(void *owner, const fp_interface *interface,
                                     const fsiplate_space *fluid, int side, fp_sparse **overlap) {
  FP_SCOPE(scope, owner);
  const fsiplate_space *trace;
  FP_TRY(fp_interface_trace(scope, interface, fluid, side, &trace));
  return fp_assemble_overlap(owner, interface->plates->displacement, trace, overlap);
}

fsiplate_status fp_interface_coupling(void *owner, const fp_interface *interface,
                                      const fsiplate_space *fluid, fp_sparse **coupling) {
  FP_SCOPE(scope, owner);
  fp_sparse *behind, *front = NULL;
  FP_TRY(fp_interface_overlap(scope, interface, fluid, FP_BEHIND, &behind));
  if (interface->slit_mesh->origins)
    FP_TRY(fp_interface_overlap(scope, interface, fluid, FP_FRONT, &front));
  return fp_sparse_add(owner, behind, -1, front, coupling);
}

fsiplate_status fp_interface_rim_ties(void *owner, const fp_interface *interface,
                                      fp_sparse **ties) {
  FP_SCOPE(scope, owner);
  const fsiplate_mesh *mesh = interface->surface->nodes->mesh;
  const bool *held = interface->surface->held;
  fp_triplets entries = {.owner = scope};
  for (fp_index cell = 0; cell < mesh->cell_count; cell++) {
    const fp_index *nodes = fp_mesh_cell(mesh, cell);
    for (int a = 0; a < 6; a++)
      for (int b = 3; b < 6; b++)
        if (held[nodes[a]] && !held[nodes[b]])
          FP_TRY(fp_triplets_add(&entries, nodes[a], nodes[b], 1));
  }
  return fp_sparse_from_triplets(owner, mesh->node_count, mesh->node_count, &entries, ties);
}
