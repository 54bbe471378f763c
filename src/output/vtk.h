/* One VTK XML file of quadratic cells (.vtu): a whole mesh, or one piece of a distributed one. */
#ifndef FP_OUTPUT_VTK_H
#define FP_OUTPUT_VTK_H

#include "base/context.h"

typedef struct {
  const char *name; /* letters, digits and underscores */
  int components;
  const double *values; /* point after point */
} fp_vtk_array;

typedef struct {
  fp_index point_count, cell_count; /* either may be 0 */
  const double *points;             /* x, y, z for each */
  int cell_nodes;                   /* 10 or 6 */
  const fp_index *cells;
  int array_count;
  const fp_vtk_array *arrays; /* a viewer starts with the first scalar and the first vector */
  const char *note_name;      /* of numbers that belong to the file as a whole */
  int note_count;
  const double *notes;
} fp_vtk_piece;

fsiplate_status fp_vtk_write(const void *object, const char *path, const fp_vtk_piece *piece);

/* A .pvtu file that joins `count` files like `piece`, <stem>_0.vtu and so on, in its own folder. */
fsiplate_status fp_vtk_write_index(const void *object, const char *path, const char *stem,
                                   int count, const fp_vtk_piece *piece);

#endif
