/* Splitting Δ²w into two Laplacians gives another solution than the plate's at a re-entrant hinged
 * corner. On a curved edge, w = Δw = 0 leaves out the bending moment's curvature term. */
#include "base/point.h"
#include "plate/element.h"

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

static void warn_of_plate(const fp_plate_mesh *plates, const fp_plate *plate,
                          const double *angles) {
  const double straight = 2e-3, sharp = 0.7; /* radians that the rim turns at a vertex */
  const fsiplate_mesh *mesh = plates->nodes->mesh;
  const double *corner = NULL, *curve = NULL;
  int bends = 0;
  for (fp_index vertex = 0; vertex < mesh->vertex_count; vertex++) {
    const double turn = angles[vertex] - FP_PI;
    if (fp_plate_at(plates, vertex) != plate || !plates->held[vertex] || fabs(turn) < straight)
      continue;
    if (turn > 0 && (!corner || turn > sharp))
      corner = mesh->points[vertex];
    if (fabs(turn) < sharp) {
      curve = mesh->points[vertex];
      bends++;
    }
  }
  const char *name = plate->name;
  if (curve && bends >= 3)
    fp_warn(plates,
            "plate \"%s\" has a curved hinged edge, near (%g, %g, %g), where w = Δw = 0 is not an "
            "engineer's simple support; clamp the edge if the device allows",
            name, curve[0], curve[1], curve[2]);
  if (corner)
    fp_warn(plates,
            "plate \"%s\" has a re-entrant hinged corner at (%g, %g, %g), where the computed "
            "deflection is not a hinged plate's, however fine the mesh; clamp the edge if the "
            "device allows",
            name, corner[0], corner[1], corner[2]);
}

fsiplate_status fp_split_warn_of_hinges(const fp_plate_mesh *mesh) {
  FP_SCOPE(scope, mesh);
  double *angles;
  FP_ARRAY(scope, angles, mesh->nodes->node_count);
  sum_angles(mesh->nodes->mesh, angles);
  FP_TRY(fp_plate_mesh_sum(mesh, angles));
  for (int i = 0; i < mesh->plate_count; i++)
    if (mesh->plates[i].edge == FSIPLATE_EDGE_HINGED)
      warn_of_plate(mesh, &mesh->plates[i], angles);
  return FSIPLATE_OK;
}
