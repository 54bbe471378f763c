/* Where a hinged rim is not straight. Splitting Δ²w into two Laplacians gives another solution than
 * the plate's at a re-entrant corner, and on a curve w = Δw = 0 leaves out a term of the moment. */
#include "base/point.h"
#include "mesh/outline.h"
#include "plate/element.h"

/* At a re-entrant corner Kirchhoff's error falls only as h^(2/3). With cells of this share of the
 * plate's width there, it is about 1%. */
static const double resolving_share = 2e-3;

/* By how much the plate's angle at each vertex exceeds π. */
static fsiplate_status find_turns(void *owner, const fp_plate_mesh *plates, double **turns) {
  const fsiplate_mesh *mesh = plates->nodes->mesh;
  FP_ARRAY(owner, *turns, mesh->node_count);
  for (fp_index cell = 0; cell < mesh->cell_count; cell++)
    for (int k = 0; k < 3; k++) {
      const fp_index *corners = fp_mesh_cell(mesh, cell);
      (*turns)[corners[k]] +=
          fp_corner_angle3(mesh->points[corners[k]], mesh->points[corners[(k + 1) % 3]],
                           mesh->points[corners[(k + 2) % 3]]);
    }
  FP_TRY(fp_plate_mesh_sum(plates, *turns));
  for (fp_index vertex = 0; vertex < mesh->vertex_count; vertex++)
    (*turns)[vertex] -= FP_PI;
  return FSIPLATE_OK;
}

static bool is_hinge(const fp_plate_mesh *plates, fp_index node) {
  return plates->on_rim[node] && plates->edges[node] == FSIPLATE_EDGE_HINGED;
}

fsiplate_status fp_find_curved_hinges(const fp_plate_mesh *mesh, bool *curved) {
  FP_SCOPE(scope, mesh);
  const fsiplate_mesh *triangles = mesh->nodes->mesh;
  double *turns;
  FP_TRY(find_turns(scope, mesh, &turns));
  for (fp_index node = triangles->vertex_count; node < triangles->node_count; node++) {
    const fp_index *ends = triangles->edges[node - triangles->vertex_count];
    curved[node] = is_hinge(mesh, node) && fp_turns_are_curve(turns[ends[0]], turns[ends[1]]);
  }
  return FSIPLATE_OK;
}

static void warn_of_split(const fp_plate_mesh *plates, const fp_plate *plate, const double *turns) {
  const fsiplate_mesh *mesh = plates->nodes->mesh;
  const double *corner = NULL, *curve = NULL;
  int bends = 0;
  for (fp_index vertex = 0; vertex < mesh->vertex_count; vertex++) {
    const double turn = turns[vertex];
    if (fp_plate_at(plates, vertex) != plate || !plates->on_rim[vertex] ||
        plates->clamped[vertex] || fabs(turn) < FP_STRAIGHT_TURN)
      continue;
    if (turn > 0 && (!corner || turn > FP_SHARP_TURN))
      corner = mesh->points[vertex];
    if (fabs(turn) < FP_SHARP_TURN) {
      curve = mesh->points[vertex];
      bends++;
    }
  }
  if (curve && bends >= 3)
    fp_warn(plates,
            "plate \"%s\" has a curved hinged edge, near (%g, %g, %g), where the split element's "
            "w = Δw = 0 is not an engineer's simple support; choose the kirchhoff element",
            plate->name, curve[0], curve[1], curve[2]);
  if (corner)
    fp_warn(
        plates,
        "plate \"%s\" has a re-entrant hinged corner at (%g, %g, %g), where the split element's "
        "deflection is not a hinged plate's, however fine the mesh; choose the kirchhoff element",
        plate->name, corner[0], corner[1], corner[2]);
}

static void warn_of_kirchhoff(const fp_plate_mesh *plates, const fp_plate *plate,
                              const double *turns) {
  const fsiplate_mesh *mesh = plates->nodes->mesh;
  const double limit = resolving_share * sqrt(plate->area);
  for (fp_index node = mesh->vertex_count; node < mesh->node_count; node++)
    for (int end = 0; end < 2 && is_hinge(plates, node) && fp_plate_at(plates, node) == plate;
         end++) {
      const fp_index vertex = mesh->edges[node - mesh->vertex_count][end];
      const double *corner = mesh->points[vertex];
      if (turns[vertex] < FP_SHARP_TURN || plates->clamped[vertex] ||
          fp_mesh_edge_length(mesh, node) <= limit)
        continue;
      fp_warn(plates,
              "plate \"%s\" has a re-entrant hinged corner at (%g, %g, %g) that the mesh does not "
              "resolve, so it may be too soft by several percent; grade the mesh to cells of %.1g "
              "there",
              plate->name, corner[0], corner[1], corner[2], limit / 2);
      return;
    }
}

fsiplate_status fp_warn_of_hinges(const fp_plate_mesh *mesh) {
  FP_SCOPE(scope, mesh);
  double *turns;
  FP_TRY(find_turns(scope, mesh, &turns));
  for (int i = 0; i < mesh->plate_count; i++)
    (mesh->is_kirchhoff[i] ? warn_of_kirchhoff : warn_of_split)(mesh, &mesh->plates[i], turns);
  return FSIPLATE_OK;
}
