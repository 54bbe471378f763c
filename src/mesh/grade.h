/* Grading a mesh toward some of its faces, edges or vertices, by cutting the edges that leave them.
 * The pieces always conform, and none is ever inverted. */
#ifndef FP_MESH_GRADE_H
#define FP_MESH_GRADE_H

#include "mesh/subdivide.h"

/* Triangles, segments or points of a mesh. */
typedef struct {
  int corners;
  fp_index count;
  fp_simplex *simplices;
} fp_feature;

/* The distances from it at which to cut: the innermost, the outermost if that is larger, and as few
 * between them as keep each within `ratio` of the last. There are at most FP_MAX_CUTS. */
typedef struct {
  double innermost, outermost, ratio;
  double layer_depth;          /* of the Stokes layer that the cuts are for, or 0 */
  const fsiplate_mesh *parent; /* what the new mesh has as its parent and request, or NULL */
  fp_layer_request request;
} fp_grading;

/* Replaces `mesh`, which `owner` holds, by the graded one. `count` takes the number of distances at
 * which some edge was long enough to be cut. */
fsiplate_status fp_mesh_grade(void *owner, fp_feature feature, fp_grading grading,
                              const fsiplate_mesh **mesh, int *count);

#endif
