/* The sizes and directions of cells and faces. */
#include "base/point.h"
#include "mesh/mesh.h"

double fp_mesh_geometry(const fsiplate_mesh *mesh, fp_index cell, double gradients[4][3]) {
  const fp_index *corners = fp_mesh_cell(mesh, cell);
  double edges[3][3];
  fp_subtract3(mesh->points[corners[1]], mesh->points[corners[0]], edges[0]);
  fp_subtract3(mesh->points[corners[2]], mesh->points[corners[0]], edges[1]);
  fp_cross3(edges[0], edges[1], gradients[3]);
  if (mesh->dimension == 3) {
    fp_subtract3(mesh->points[corners[3]], mesh->points[corners[0]], edges[2]);
  } else { /* the unit normal stands in for the third edge, and there is no fourth coordinate */
    fp_cross3(edges[0], edges[1], edges[2]);
    fp_normalize3(edges[2]);
  }

  /* The gradients are the basis dual to the edges, and they sum to zero. */
  fp_cross3(edges[1], edges[2], gradients[1]);
  fp_cross3(edges[2], edges[0], gradients[2]);
  const double determinant = fp_dot3(gradients[3], edges[2]);
  const double inverse = 1 / determinant;
  for (int axis = 0; axis < 3; axis++) {
    gradients[1][axis] *= inverse;
    gradients[2][axis] *= inverse;
    gradients[3][axis] *= mesh->dimension == 3 ? inverse : 0;
    gradients[0][axis] = -(gradients[1][axis] + gradients[2][axis] + gradients[3][axis]);
  }
  return determinant / (mesh->dimension == 3 ? 6 : 2);
}

double fp_mesh_cell_size(const fsiplate_mesh *mesh, fp_index cell) {
  const fp_index *corners = fp_mesh_cell(mesh, cell);
  const double *a = mesh->points[corners[0]], *b = mesh->points[corners[1]],
               *c = mesh->points[corners[2]];
  if (mesh->dimension == 3)
    return fp_determinant3(a, b, c, mesh->points[corners[3]]) / 6;
  double normal[3];
  fp_span3(a, b, c, normal);
  return fp_length3(normal) / 2;
}

double fp_mesh_edge_length(const fsiplate_mesh *mesh, fp_index node) {
  const fp_index *ends = mesh->edges[node - mesh->vertex_count];
  return fp_distance3(mesh->points[ends[0]], mesh->points[ends[1]]);
}

double fp_mesh_face_geometry(const fsiplate_mesh *mesh, fp_face face, double normal[3]) {
  fp_span3(fp_mesh_face_point(mesh, face, 0), fp_mesh_face_point(mesh, face, 1),
           fp_mesh_face_point(mesh, face, 2), normal);
  return fp_normalize3(normal) / 2;
}

void fp_mesh_barycentric(const fsiplate_mesh *mesh, fp_index cell, const double point[3],
                         double lambda[4]) {
  double gradients[4][3];
  double offset[3];
  fp_mesh_geometry(mesh, cell, gradients);
  fp_subtract3(point, mesh->points[fp_mesh_cell(mesh, cell)[0]], offset);
  for (int corner = 1; corner < 4; corner++)
    lambda[corner] = fp_dot3(gradients[corner], offset);
  lambda[0] = 1 - lambda[1] - lambda[2] - lambda[3];
}

static double segment_distance(const double *first, const double *second, const double point[3]) {
  double along[3], offset[3];
  fp_subtract3(second, first, along);
  fp_subtract3(point, first, offset);
  const double length = fp_normalize3(along);
  fp_add3(-fmin(fmax(fp_dot3(offset, along), 0), length), along, offset);
  return fp_length3(offset);
}

/* The nearest point of a triangle is the foot of the normal if that is inside, or else on a
 * side. */
double fp_simplex_distance(int count, const double *const *corners, const double point[3]) {
  if (count < 3)
    return segment_distance(corners[0], corners[count - 1], point);
  double sides[3][3], offset[3], normal[3], to_sides = INFINITY;
  for (int k = 0; k < 3; k++)
    fp_subtract3(corners[(k + 1) % 3], corners[k], sides[k]);
  fp_cross3(sides[0], sides[1], normal);
  fp_normalize3(normal);
  bool is_inside = true;
  for (int k = 0; k < 3; k++) {
    double inward[3];
    fp_cross3(normal, sides[k], inward);
    fp_subtract3(point, corners[k], offset);
    is_inside &= fp_dot3(offset, inward) >= 0;
    to_sides = fmin(to_sides, segment_distance(corners[k], corners[(k + 1) % 3], point));
  }
  return is_inside ? fabs(fp_dot3(offset, normal)) : to_sides;
}
