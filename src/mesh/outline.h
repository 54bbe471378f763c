/* The outline of a patch, and where it bends. */
#ifndef FP_MESH_OUTLINE_H
#define FP_MESH_OUTLINE_H

#include "mesh/mesh.h"

#include <math.h>

/* An outline that turns by an angle between these at a vertex stands for a curve. */
#define FP_STRAIGHT_TURN 2e-3
#define FP_SHARP_TURN 0.7

/* An edge of a curve has a turn at both ends, though one may be a corner. */
static inline bool fp_turns_are_curve(double first, double second) {
  const double least = fmin(fabs(first), fabs(second));
  return least > FP_STRAIGHT_TURN && least < FP_SHARP_TURN;
}

typedef struct {
  fp_index node; /* in its middle */
  fp_index ends[2];
  double turns[2]; /* by how much the patch's angle at each end exceeds π */
} fp_outline_edge;

typedef struct {
  fp_index count;
  fp_outline_edge *edges;
} fp_outline;

/* The patch may be interior, and be seen from either side. */
fsiplate_status fp_find_outline(void *owner, const fsiplate_mesh *mesh, const fp_patch *patch,
                                fp_outline *outline);

#endif
