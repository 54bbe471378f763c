/* Points just outside a mesh. Facets cut through a curved wall, so a point on that wall as it was
 * drawn is outside by up to an eighth of a facet's width times the angle between neighbours. */
#include "mesh/outline.h"
#include "mesh/search.h"

/* Twice that, for uneven facets. */
static const double bulge_fraction = 0.25;

/* A triangle, or in a mesh of triangles an edge. */
typedef struct {
  fp_face face;
  const double *corners[3];
  double normal[3];
} facet;

static facet get_facet(const fsiplate_mesh *mesh, fp_face face) {
  facet self = {.face = face};
  double gradients[4][3];
  fp_mesh_geometry(mesh, face.cell, gradients);
  fp_add3(-1 / fp_length3(gradients[face.corner]), gradients[face.corner], self.normal);
  for (int k = 0; k < 3; k++) {
    const int corner = (face.corner + 1 + (k < mesh->dimension ? k : 0)) % (mesh->dimension + 1);
    self.corners[k] = mesh->points[fp_mesh_cell(mesh, face.cell)[corner]];
  }
  return self;
}

static double measure_width(const facet *side) {
  double width = 0;
  for (int k = 0; k < 3; k++)
    width = fmax(width, fp_distance3(side->corners[k], side->corners[(k + 1) % 3]));
  return width;
}

/* The largest angle that is no corner, from a facet to the others within some bounds. */
static double measure_turn(const fsiplate_mesh *mesh, const facet *side, fp_bounds bounds) {
  double most = 0;
  for (fp_search near = fp_search_begin(mesh, bounds); fp_search_next(&near);)
    for (fp_face face = {near.cell, 0}; face.corner <= mesh->dimension; face.corner++)
      if (fp_mesh_find_boundary(mesh, face) >= 0) {
        const facet other = get_facet(mesh, face);
        const double turn = acos(fmin(fp_dot3(other.normal, side->normal), 1));
        most = turn < FP_SHARP_TURN ? fmax(most, turn) : most;
      }
  return most;
}

/* Some face is nearer than this. */
static double bound_distance(const fsiplate_mesh *mesh, const double point[3]) {
  double least = INFINITY;
  for (fp_index f = 0; f < mesh->boundary_count; f++) {
    const fp_face face = mesh->boundary[f];
    double offset[3];
    fp_subtract3(mesh->points[fp_mesh_cell(mesh, face.cell)[face.corner == 0]], point, offset);
    least = FP_MIN(least, fp_dot3(offset, offset));
  }
  return FP_TIE_MARGIN * sqrt(least);
}

/* Gives its distance, which is infinite if there is none. */
static double find_nearest(const fsiplate_mesh *mesh, const double point[3], facet *nearest) {
  const fp_bounds bounds = fp_point_bounds(point, bound_distance(mesh, point));
  double least = INFINITY;
  for (fp_search near = fp_search_begin(mesh, bounds); fp_search_next(&near);)
    for (fp_face face = {near.cell, 0}; face.corner <= mesh->dimension; face.corner++)
      if (fp_mesh_find_boundary(mesh, face) >= 0) {
        const facet side = get_facet(mesh, face);
        const double distance = fp_simplex_distance(mesh->dimension, side.corners, point);
        *nearest = distance < least ? side : *nearest;
        least = fmin(least, distance);
      }
  return least;
}

/* The coordinates of a point's foot on a facet. */
static void find_foot(const fsiplate_mesh *mesh, facet side, const double point[3],
                      double lambda[4]) {
  double foot[3], sum = 0;
  fp_subtract3(point, side.corners[0], foot);
  fp_add3(-fp_dot3(foot, side.normal), side.normal, foot);
  fp_add3(1, side.corners[0], foot);
  fp_mesh_barycentric(mesh, side.face.cell, foot, lambda);
  for (int k = 0; k <= mesh->dimension; k++)
    sum += lambda[k] = k == side.face.corner ? 0 : fmax(lambda[k], 0);
  for (int k = 0; k <= mesh->dimension; k++)
    lambda[k] /= sum;
}

fp_index fp_mesh_locate_on_curve(const fsiplate_mesh *mesh, const double point[3], double lambda[4],
                                 double *distance) {
  facet nearest = {0};
  *distance = find_nearest(mesh, point, &nearest);
  if (!nearest.corners[0])
    return -1;
  /* As it was before any refinement, which knows the wall no better than that mesh does. */
  const double width = ldexp(measure_width(&nearest), mesh->refinements);
  if (*distance > bulge_fraction * FP_SHARP_TURN * width ||
      *distance >
          bulge_fraction * measure_turn(mesh, &nearest, fp_point_bounds(point, width)) * width)
    return -1;
  find_foot(mesh, nearest, point, lambda);
  return nearest.face.cell;
}
