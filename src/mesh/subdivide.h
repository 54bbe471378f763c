/* Finer meshes, with new vertices on the edges of another. Patches and curves follow. The old
 * vertices keep their ids, and the new ids follow from those and from the geometry, never from the
 * library's own numbering: checkpoints rely on that. */
#ifndef FP_MESH_SUBDIVIDE_H
#define FP_MESH_SUBDIVIDE_H

#include "mesh/mesh.h"

/* A segment, triangle or tetrahedron, or a piece of one, by the ids of its corners. */
typedef struct {
  fp_index ids[4];
} fp_simplex;

/* The most new vertices on one edge, and the most pieces of one simplex. */
enum { FP_MAX_CUTS = 24, FP_MAX_PIECES = 6 * FP_MAX_CUTS + 8 };

/* The new vertices of an edge. They lie at some shares of the way from one end to the other, and
 * are then moved by `offset`. */
typedef struct {
  int count;
  int from; /* that end: 0 or 1 */
  const double *shares;
  double offset[3];
} fp_cut;

/* A simplex of the coarse mesh. */
typedef struct {
  int corners;
  /* On the diagonal, the id of each corner. Off it, that of the first new vertex between two, or
   * −1. The further ones have the next ids. */
  fp_index ids[4][4];
  int counts[4][4];          /* of the new vertices from one corner to another; 0 the other way */
  const double (*points)[3]; /* by id */
  const void *data;          /* the splitter's own */
} fp_parent;

/* Splits a simplex at its new vertices, and gives the number of pieces. How a face is split may
 * depend on nothing but that face. */
typedef struct {
  int (*split)(const fp_parent *parent, fp_simplex pieces[FP_MAX_PIECES]);
  const void *data;
} fp_splitter;

/* `cuts` has one for each edge. The new vertices are numbered from the longest edge to the
 * shortest. `new_ids`, unless it is NULL, gets the first of each edge. */
fsiplate_status fp_mesh_subdivide(void *owner, const fsiplate_mesh *mesh, const fp_cut *cuts,
                                  fp_splitter splitter, fp_index *new_ids, fsiplate_mesh **fine);

/* Splits a simplex whose edges are all halved: a half-size copy at each corner, and what is left
 * between them. In a tetrahedron that is an octahedron, whose four pieces the caller must set. */
int fp_split_corners(const fp_parent *parent, fp_simplex pieces[FP_MAX_PIECES]);

/* A cut in the middle. */
static inline fp_cut fp_halving(void) {
  static const double half = 0.5;
  return (fp_cut){.count = 1, .shares = &half};
}

#endif
