/* Finding cells by place. Aligned runs of cells are compact, so a complete binary tree of
 * bounding boxes over them needs no sorting and no pointers. */
#include "base/point.h"
#include "mesh/build.h"

enum { LEAF_CELLS = 16, MAX_DEPTH = 32 };

/* How far outside a cell a point may be, as a fraction of the cell's size. */
static const double slack = 1e-4;

typedef struct {
  double low[3], high[3];
} box;

/* Box 1 is the root, box i holds 2i and 2i + 1, and the leaves start at box `leaf_count`. */
struct fp_tree {
  fp_index leaf_count;
  box *boxes; /* wide enough for the slack of their cells */
};

static const box empty_box = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};

static void enclose(box *self, const double low[3], const double high[3]) {
  for (int axis = 0; axis < 3; axis++) {
    self->low[axis] = FP_MIN(self->low[axis], low[axis]);
    self->high[axis] = FP_MAX(self->high[axis], high[axis]);
  }
}

static bool meets(const box *self, const double low[3], const double high[3]) {
  for (int axis = 0; axis < 3; axis++)
    if (!(self->low[axis] <= high[axis] && low[axis] <= self->high[axis]))
      return false;
  return true;
}

static double diagonal(const box *self) {
  double extent[3];
  fp_subtract3(self->high, self->low, extent);
  return fp_length3(extent);
}

static void widen(box *self, double margin) {
  for (int axis = 0; axis < 3; axis++) {
    self->low[axis] -= margin;
    self->high[axis] += margin;
  }
}

static box cell_box(const fsiplate_mesh *mesh, fp_index cell) {
  box bounds = empty_box;
  for (int corner = 0; corner <= mesh->dimension; corner++) {
    const double *point = mesh->points[fp_mesh_cell(mesh, cell)[corner]];
    enclose(&bounds, point, point);
  }
  return bounds;
}

static fp_index leaf_end(const fsiplate_mesh *mesh, fp_index leaf) {
  return FP_MIN((leaf + 1) * LEAF_CELLS, mesh->cell_count);
}

static box leaf_box(const fsiplate_mesh *mesh, fp_index leaf) {
  box bounds = empty_box;
  for (fp_index cell = leaf * LEAF_CELLS; cell < leaf_end(mesh, leaf); cell++) {
    box own = cell_box(mesh, cell);
    widen(&own, slack * diagonal(&own));
    enclose(&bounds, own.low, own.high);
  }
  return bounds;
}

fsiplate_status fp_mesh_build_tree(fsiplate_mesh *mesh) {
  fp_index leaf_count = 1;
  while (leaf_count * LEAF_CELLS < mesh->cell_count)
    leaf_count *= 2;
  box *boxes;
  FP_ARRAY(mesh, boxes, 2 * (int64_t)leaf_count);
  FP_PARALLEL_FOR(mesh, mesh->cell_count)
  for (fp_index leaf = 0; leaf < leaf_count; leaf++)
    boxes[leaf_count + leaf] = leaf_box(mesh, leaf);
  for (int64_t i = leaf_count - 1; i >= 1; i--) {
    boxes[i] = boxes[2 * i];
    enclose(&boxes[i], boxes[2 * i + 1].low, boxes[2 * i + 1].high);
  }
  FP_ARRAY(mesh, mesh->tree, 1);
  *mesh->tree = (fp_tree){leaf_count, boxes};
  return FSIPLATE_OK;
}

/* A walk over the cells, in ascending order, of the leaves that meet a box. */
typedef struct {
  const fsiplate_mesh *mesh;
  const double *low, *high;
  fp_index pending[MAX_DEPTH];
  int pending_count;
  fp_index cell, end;
} walk;

static walk begin_walk(const fsiplate_mesh *mesh, const double low[3], const double high[3]) {
  return (walk){.mesh = mesh, .low = low, .high = high, .pending = {1}, .pending_count = 1};
}

/* The next cell, or -1. */
static fp_index next_cell(walk *self) {
  const fp_tree *tree = self->mesh->tree;
  while (self->cell >= self->end) {
    if (self->pending_count == 0)
      return -1;
    const fp_index i = self->pending[--self->pending_count];
    if (!meets(&tree->boxes[i], self->low, self->high))
      continue;
    if (i < tree->leaf_count) {
      self->pending[self->pending_count++] = 2 * i + 1;
      self->pending[self->pending_count++] = 2 * i;
    } else {
      self->cell = (i - tree->leaf_count) * LEAF_CELLS;
      self->end = leaf_end(self->mesh, i - tree->leaf_count);
    }
  }
  return self->cell++;
}

void fp_mesh_search(const fsiplate_mesh *mesh, const double low[3], const double high[3],
                    void (*visit)(void *data, fp_index cell), void *data) {
  walk cells = begin_walk(mesh, low, high);
  for (fp_index cell = next_cell(&cells); cell >= 0; cell = next_cell(&cells)) {
    const box bounds = cell_box(mesh, cell);
    if (meets(&bounds, low, high))
      visit(data, cell);
  }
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
  walk cells = begin_walk(mesh, point, point);
  for (fp_index cell = next_cell(&cells); cell >= 0 && least > 0; cell = next_cell(&cells)) {
    box bounds = cell_box(mesh, cell);
    const double margin = slack * diagonal(&bounds);
    widen(&bounds, margin);
    if (!meets(&bounds, point, point))
      continue;
    const double distance = distance_outside(mesh, cell, point);
    if (distance <= margin && distance < least) {
      least = distance;
      nearest = cell;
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
  box bounds = empty_box;
  for (int i = 0; i < 3; i++)
    enclose(&bounds, mesh->points[vertices[i]], mesh->points[vertices[i]]);
  /* With low and high exchanged, a box must hold the whole triangle to meet it. */
  walk cells = begin_walk(mesh, bounds.high, bounds.low);
  for (fp_index cell = next_cell(&cells); cell >= 0; cell = next_cell(&cells)) {
    const int corner = opposite_corner(fp_mesh_cell(mesh, cell), vertices);
    if (corner >= 0 && cell != other_than)
      return (fp_face){cell, corner};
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
