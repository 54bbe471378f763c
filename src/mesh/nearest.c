/* Points just outside a mesh. Facets cut through a curved wall, so a point on that wall as it was
 * drawn is outside by up to an eighth of a facet's width times the angle between neighbours. */
#include "base/point.h"
#include "mesh/outline.h"

/* Twice that, for uneven facets. */
static const double bulge_share = 0.25;

/* A triangle, or in a mesh of triangles an edge. */
typedef struct {
  fp_face face;
  const double *corners[3];
  double normal[3];
} facet;

typedef struct survey survey;
struct survey {
  const fsiplate_mesh *mesh;
  const double *point;
  void (*visit)(survey *self, const facet *side); /* of the search under way */
  facet nearest;
  double distance;
  double turn; /* the largest angle from the nearest facet to another that is no corner */
};

static facet get_facet(const fsiplate_mesh *mesh, fp_face face) {
  facet self = {.face = face};
  double gradients[4][3];
  fp_mesh_geometry(mesh, face.cell, gradients);
  fp_add3(-1 / fp_length3(gradients[face.corner]), gradients[face.corner], self.normal);
  for (int k = 0; k < 3; k++) {
    const int corner = (face.corner + 1 + k % mesh->dimension) % (mesh->dimension + 1);
    self.corners[k] = mesh->points[fp_mesh_cell(mesh, face.cell)[corner]];
  }
  return self;
}

static double measure_width(const facet *side) {
  double width = 0;
  for (int k = 0; k < 3; k++)
    width = fmax(width, fp_simplex_distance(1, &side->corners[k], side->corners[(k + 1) % 3]));
  return width;
}

static void approach(survey *self, const facet *side) {
  const double distance = fp_simplex_distance(self->mesh->dimension, side->corners, self->point);
  if (distance >= self->distance)
    return;
  self->nearest = *side;
  self->distance = distance;
}

static void compare_normals(survey *self, const facet *side) {
  const double turn = acos(fmin(fp_dot3(side->normal, self->nearest.normal), 1));
  if (turn < FP_SHARP_TURN)
    self->turn = fmax(self->turn, turn);
}

static void visit_facets(void *data, fp_index cell) {
  survey *self = data;
  for (fp_face face = {cell, 0}; face.corner <= self->mesh->dimension; face.corner++)
    if (fp_mesh_find_boundary(self->mesh, face) >= 0) {
      const facet side = get_facet(self->mesh, face);
      self->visit(self, &side);
    }
}

static void search_around(survey *self, double reach,
                          void (*visit)(survey *self, const facet *side)) {
  double low[3], high[3];
  for (int axis = 0; axis < 3; axis++) {
    low[axis] = self->point[axis] - reach;
    high[axis] = self->point[axis] + reach;
  }
  self->visit = visit;
  fp_mesh_search(self->mesh, low, high, visit_facets, self);
}

/* No face is nearer than this. */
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

/* The coordinates of the point's foot on the nearest face. */
static void find_foot(const survey *self, double lambda[4]) {
  const facet side = self->nearest;
  double foot[3], sum = 0;
  fp_subtract3(self->point, side.corners[0], foot);
  fp_add3(-fp_dot3(foot, side.normal), side.normal, foot);
  fp_add3(1, side.corners[0], foot);
  fp_mesh_barycentric(self->mesh, side.face.cell, foot, lambda);
  for (int k = 0; k <= self->mesh->dimension; k++)
    sum += lambda[k] = k == side.face.corner ? 0 : fmax(lambda[k], 0);
  for (int k = 0; k <= self->mesh->dimension; k++)
    lambda[k] /= sum;
}

fp_index fp_mesh_locate_on_curve(const fsiplate_mesh *mesh, const double point[3], double lambda[4],
                                 double *distance) {
  survey self = {mesh, point, .distance = INFINITY};
  search_around(&self, bound_distance(mesh, point), approach);
  *distance = self.distance;
  if (!isfinite(self.distance))
    return -1;
  /* As it was before any refinement, which knows the wall no better than that mesh does. */
  const double width = ldexp(measure_width(&self.nearest), mesh->refinements);
  if (!(self.distance <= bulge_share * FP_SHARP_TURN * width))
    return -1;
  search_around(&self, width, compare_normals);
  if (self.distance > bulge_share * self.turn * width)
    return -1;
  find_foot(&self, lambda);
  return self.nearest.face.cell;
}
