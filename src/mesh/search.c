/* Finding cells by place. Aligned runs of cells are compact, so a complete binary tree of
 * bounding boxes over them needs no sorting and no pointers. */
#include "mesh/search.h"

#include "mesh/build.h"

enum { LEAF_CELLS = 16 };

/* How far outside a cell a point may be, as a fraction of the cell's size. */
static const double slack = 1e-4;

/* Box 1 is the root, box i holds 2i and 2i + 1, and the leaves start at box `leaf_count`. */
struct fp_tree {
  fp_index leaf_count;
  fp_bounds *boxes; /* wide enough for the slack of their cells */
};

static bool meets(const fp_bounds *self, const fp_bounds *other) {
  for (int axis = 0; axis < 3; axis++)
    if (!(self->low[axis] <= other->high[axis] && other->low[axis] <= self->high[axis]))
      return false;
  return true;
}

static fp_bounds widen(fp_bounds self, double margin) {
  for (int axis = 0; axis < 3; axis++) {
    self.low[axis] -= margin;
    self.high[axis] += margin;
  }
  return self;
}

fp_bounds fp_point_bounds(const double point[3], double margin) {
  return widen((fp_bounds){{point[0], point[1], point[2]}, {point[0], point[1], point[2]}}, margin);
}

fp_bounds fp_cell_bounds(const fsiplate_mesh *mesh, fp_index cell, double margin) {
  fp_bounds bounds = fp_no_bounds;
  for (int corner = 0; corner <= mesh->dimension; corner++)
    fp_enclose(&bounds, mesh->points[fp_mesh_cell(mesh, cell)[corner]]);
  return widen(bounds, margin);
}

static fp_bounds unite(fp_bounds self, fp_bounds other) {
  for (int axis = 0; axis < 3; axis++) {
    self.low[axis] = FP_MIN(self.low[axis], other.low[axis]);
    self.high[axis] = FP_MAX(self.high[axis], other.high[axis]);
  }
  return self;
}

static fp_index leaf_end(const fsiplate_mesh *mesh, fp_index leaf) {
  return FP_MIN((leaf + 1) * LEAF_CELLS, mesh->cell_count);
}

static fp_bounds leaf_box(const fsiplate_mesh *mesh, fp_index leaf) {
  fp_bounds bounds = fp_no_bounds;
  for (fp_index cell = leaf * LEAF_CELLS; cell < leaf_end(mesh, leaf); cell++) {
    const fp_bounds own = fp_cell_bounds(mesh, cell, 0);
    bounds = unite(bounds, widen(own, slack * fp_distance3(own.high, own.low)));
  }
  return bounds;
}

fsiplate_status fp_mesh_build_tree(fsiplate_mesh *mesh) {
  fp_index leaf_count = 1;
  while (leaf_count * LEAF_CELLS < mesh->cell_count)
    leaf_count *= 2;
  fp_bounds *boxes;
  FP_ARRAY(mesh, boxes, 2 * (int64_t)leaf_count);
  FP_PARALLEL_FOR(mesh, mesh->cell_count)
  for (fp_index leaf = 0; leaf < leaf_count; leaf++)
    boxes[leaf_count + leaf] = leaf_box(mesh, leaf);
  for (int64_t i = leaf_count - 1; i >= 1; i--)
    boxes[i] = unite(boxes[2 * i], boxes[2 * i + 1]);
  FP_ARRAY(mesh, mesh->tree, 1);
  *mesh->tree = (fp_tree){leaf_count, boxes};
  return FSIPLATE_OK;
}

fp_search fp_search_begin(const fsiplate_mesh *mesh, fp_bounds bounds) {
  return (fp_search){mesh, bounds, .pending = {1}, .pending_count = 1};
}

/* Moves to the next cell of the leaves that meet the bounds, if there is one. */
static bool next_in_leaves(fp_search *self) {
  const fp_tree *tree = self->mesh->tree;
  self->cell++;
  while (self->cell >= self->end) {
    if (self->pending_count == 0)
      return false;
    const fp_index i = self->pending[--self->pending_count];
    if (!meets(&tree->boxes[i], &self->bounds))
      continue;
    if (i < tree->leaf_count) {
      self->pending[self->pending_count++] = 2 * i + 1;
      self->pending[self->pending_count++] = 2 * i;
    } else {
      self->cell = (i - tree->leaf_count) * LEAF_CELLS;
      self->end = leaf_end(self->mesh, i - tree->leaf_count);
    }
  }
  return true;
}

bool fp_search_next(fp_search *self) {
  while (next_in_leaves(self)) {
    const fp_bounds own = fp_cell_bounds(self->mesh, self->cell, 0);
    if (meets(&own, &self->bounds))
      return true;
  }
  return false;
}

/* How far a point is beyond the sides of a cell, or off a triangle's plane; 0 if it is inside. */
static double distance_outside(const fsiplate_mesh *mesh, fp_index cell, const double point[3]) {
  double gradients[4][3];
  double offset[3];
  fp_mesh_geometry(mesh, cell, gradients);
  fp_subtract3(point, mesh->points[fp_mesh_cell(mesh, cell)[0]], offset);
  double distance = 0;
  for (int corner = 0; corner <= mesh->dimension; corner++) {
    const double lambda = (corner == 0) + fp_dot3(gradients[corner], offset);
    if (lambda < 0)
      distance = fmax(distance, -lambda / fp_length3(gradients[corner]));
  }
  if (mesh->dimension == 2) {
    double normal[3];
    fp_cross3(gradients[1], gradients[2], normal);
    fp_normalize3(normal);
    distance = hypot(distance, fp_dot3(normal, offset));
  }
  return distance;
}

fp_index fp_mesh_locate(const fsiplate_mesh *mesh, const double point[3], double lambda[4]) {
  fp_index nearest = -1;
  double least = INFINITY;
  for (fp_search near = fp_search_begin(mesh, fp_point_bounds(point, 0));
       least > 0 && next_in_leaves(&near);) {
    const fp_bounds own = fp_cell_bounds(mesh, near.cell, 0);
    const double margin = slack * fp_distance3(own.high, own.low);
    const fp_bounds wide = widen(own, margin);
    const double distance =
        meets(&wide, &near.bounds) ? distance_outside(mesh, near.cell, point) : INFINITY;
    if (distance <= margin && distance < least) {
      least = distance;
      nearest = near.cell;
    }
  }
  if (nearest >= 0)
    fp_mesh_barycentric(mesh, nearest, point, lambda);
  return nearest;
}

/* The corner of a tetrahedron that is not among three vertices, or -1 if several are not. */
static int opposite_corner(const fp_index *corners, const fp_index vertices[3]) {
  int opposite = -1;
  for (int corner = 0; corner < 4; corner++) {
    const fp_index vertex = corners[corner];
    if (vertex == vertices[0] || vertex == vertices[1] || vertex == vertices[2])
      continue;
    if (opposite >= 0)
      return -1;
    opposite = corner;
  }
  return opposite;
}

static fp_face find_face(const fsiplate_mesh *mesh, const fp_index vertices[3],
                         fp_index other_than) {
  fp_bounds own = fp_no_bounds;
  for (int i = 0; i < 3; i++)
    fp_enclose(&own, mesh->points[vertices[i]]);
  /* With low and high exchanged, a box must hold the whole triangle to meet it. */
  const fp_bounds exchanged = {{own.high[0], own.high[1], own.high[2]},
                               {own.low[0], own.low[1], own.low[2]}};
  for (fp_search near = fp_search_begin(mesh, exchanged); next_in_leaves(&near);) {
    const int corner = opposite_corner(fp_mesh_cell(mesh, near.cell), vertices);
    if (corner >= 0 && near.cell != other_than)
      return (fp_face){near.cell, corner};
  }
  return (fp_face){.cell = -1};
}

fp_face fp_mesh_find_face(const fsiplate_mesh *mesh, const fp_index ids[3]) {
  fp_index vertices[3];
  for (int i = 0; i < 3; i++) {
    vertices[i] = mesh->vertex_of_id[ids[i]];
    if (vertices[i] < 0)
      return (fp_face){.cell = -1};
  }
  return find_face(mesh, vertices, -1);
}

fp_face fp_mesh_other_side(const fsiplate_mesh *mesh, fp_face face) {
  fp_index vertices[3];
  for (int i = 0; i < 3; i++)
    vertices[i] = fp_mesh_face_node(mesh, face, i);
  return find_face(mesh, vertices, face.cell);
}
