/* Bounding boxes, and the cells of a mesh that meet one. */
#ifndef FP_MESH_SEARCH_H
#define FP_MESH_SEARCH_H

#include "base/point.h"
#include "mesh/mesh.h"

typedef struct {
  double low[3], high[3];
} fp_bounds;

static const fp_bounds fp_no_bounds = {{INFINITY, INFINITY, INFINITY},
                                       {-INFINITY, -INFINITY, -INFINITY}};

static inline void fp_enclose(fp_bounds *self, const double point[3]) {
  for (int axis = 0; axis < 3; axis++) {
    self->low[axis] = FP_MIN(self->low[axis], point[axis]);
    self->high[axis] = FP_MAX(self->high[axis], point[axis]);
  }
}

/* Those of a point or of a cell, with a margin on every side. */
fp_bounds fp_point_bounds(const double point[3], double margin);
fp_bounds fp_cell_bounds(const fsiplate_mesh *mesh, fp_index cell, double margin);

/* Gives each cell whose bounds meet some others, in ascending order:
 *
 *     for (fp_search near = fp_search_begin(mesh, bounds); fp_search_next(&near);) */
typedef struct {
  const fsiplate_mesh *mesh;
  fp_bounds bounds;
  fp_index cell, end;   /* the one at hand, and the end of its leaf */
  fp_index pending[32]; /* boxes of the tree, one for each level at most */
  int pending_count;
} fp_search;

fp_search fp_search_begin(const fsiplate_mesh *mesh, fp_bounds bounds);
bool fp_search_next(fp_search *self);

#endif
