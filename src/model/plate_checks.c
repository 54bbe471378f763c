/* What can be wrong with a plate's mesh or with the shape of its rim. */
#include "base/point.h"
#include "model/model.h"

static fsiplate_status check_freedom(const fsiplate_problem *problem, const fp_model *model) {
  FP_SCOPE(scope, problem);
  const fp_index count = problem->plate_count;
  double *free; /* nodes of each plate, then of the fluid under each */
  FP_ARRAY(scope, free, (int64_t)2 * count);
  for (fp_index i = 0; i < model->displacement->unknown_count; i++)
    free[model->plates->regions->of_node[model->displacement->positions[i]]]++;
  for (fp_index node = 0; node < model->surface->node_count; node++)
    free[count + model->surface->regions->of_node[node]] +=
        model->roles[model->surface_nodes[node]] == FP_ROLE_PLATE;
  FP_TRY(fp_problem_combine(problem, FSIPLATE_COMBINE_SUM, (int64_t)2 * count, free));
  for (int i = 0; i < count; i++)
    FP_REQUIRE(problem, free[i] > 0 && free[count + i] > 0,
               "plate \"%s\" has all its nodes on its rim, so it cannot move; refine the mesh",
               problem->plates[i].name);
  return FSIPLATE_OK;
}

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

/* The area that a mass matrix covers, by plate. Its rows are the nodes of `space`. */
static void sum_areas(const fsiplate_space *space, const fp_sparse *mass, double *areas) {
  for (fp_index node = 0; node < space->node_count; node++)
    for (int64_t k = mass->starts[node]; k < mass->starts[node + 1]; k++)
      areas[space->regions->of_node[node]] += mass->values[k];
}

static fsiplate_status check_own_meshes(const fsiplate_problem *problem, const fp_model *model) {
  FP_SCOPE(scope, problem);
  double *own, *common;
  FP_ARRAY(scope, own, problem->plate_count);
  FP_ARRAY(scope, common, problem->plate_count);
  fp_sparse *mass;
  FP_TRY(fp_assemble(scope, model->plates, model->plates, (fp_form){.mass = 1}, &mass));
  sum_areas(model->plates, mass, own);
  sum_areas(model->surface, model->overlap, common);
  for (int i = 0; i < problem->plate_count; i++) {
    const fp_plate *plate = &problem->plates[i];
    if (plate->mesh)
      FP_TRY(check_plane(problem, plate));
    FP_REQUIRE(problem,
               fabs(common[i] - own[i]) + fabs(common[i] - plate->area) <= 1e-4 * plate->area,
               "the mesh of plate \"%s\" has area %g and its patch %g, but they have %g in common; "
               "both must cover the same polygon, so on a curved rim give them the same corners",
               plate->name, own[i], plate->area, common[i]);
  }
  return FSIPLATE_OK;
}

/* The plate's angle at each vertex: 2π inside, and π on a straight rim. */
static void sum_angles(const fsiplate_mesh *mesh, double *angles) {
  for (fp_index cell = 0; cell < mesh->cell_count; cell++)
    for (int k = 0; k < 3; k++) {
      const fp_index *corners = fp_mesh_cell(mesh, cell);
      double first[3], second[3], normal[3];
      fp_subtract3(mesh->points[corners[(k + 1) % 3]], mesh->points[corners[k]], first);
      fp_subtract3(mesh->points[corners[(k + 2) % 3]], mesh->points[corners[k]], second);
      fp_cross3(first, second, normal);
      angles[corners[k]] += atan2(fp_length3(normal), fp_dot3(first, second));
    }
}

/* Splitting Δ²w into two Laplacians gives another solution than the plate's at a re-entrant hinged
 * corner. On a curved edge, w = Δw = 0 leaves out the bending moment's curvature term. */
static void warn_of_hinges(const fsiplate_problem *problem, const fp_model *model, int plate,
                           const double *angles) {
  const double straight = 2e-3, sharp = 0.7; /* radians that the rim turns at a vertex */
  const fsiplate_mesh *mesh = model->plates->mesh;
  const int64_t *free = model->displacement->expansion->starts;
  const double *corner = NULL, *curve = NULL;
  int bends = 0;
  for (fp_index vertex = 0; vertex < mesh->vertex_count; vertex++) {
    const double turn = angles[vertex] - FP_PI;
    if (model->plates->regions->of_node[vertex] != plate || free[vertex + 1] > free[vertex] ||
        fabs(turn) < straight)
      continue;
    if (turn > 0 && (!corner || turn > sharp))
      corner = mesh->points[vertex];
    if (fabs(turn) < sharp) {
      curve = mesh->points[vertex];
      bends++;
    }
  }
  const char *name = problem->plates[plate].name;
  if (curve && bends >= 3)
    fp_warn(problem,
            "plate \"%s\" has a curved hinged edge, near (%g, %g, %g), where w = Δw = 0 is not an "
            "engineer's simple support; clamp the edge if the device allows",
            name, curve[0], curve[1], curve[2]);
  if (corner)
    fp_warn(problem,
            "plate \"%s\" has a re-entrant hinged corner at (%g, %g, %g), where the computed "
            "deflection is not a hinged plate's, however fine the mesh; clamp the edge if the "
            "device allows",
            name, corner[0], corner[1], corner[2]);
}

fsiplate_status fp_model_check_plates(const fsiplate_problem *problem, const fp_model *model) {
  FP_SCOPE(scope, problem);
  FP_TRY(check_freedom(problem, model));
  if (model->plates != model->surface)
    FP_TRY(check_own_meshes(problem, model));
  double *angles;
  FP_ARRAY(scope, angles, model->plates->node_count);
  sum_angles(model->plates->mesh, angles);
  FP_TRY(fp_model_share_plates(problem, model, angles));
  for (int i = 0; i < problem->plate_count; i++)
    if (problem->plates[i].edge == FSIPLATE_EDGE_HINGED)
      warn_of_hinges(problem, model, i, angles);
  return FSIPLATE_OK;
}
