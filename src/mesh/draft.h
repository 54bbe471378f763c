/* What the readers collect from a file, whatever its format, and its way into a mesh. */
#ifndef FP_MESH_DRAFT_H
#define FP_MESH_DRAFT_H

#include "mesh/match.h"
#include "mesh/mesh.h"
#include "mesh/scanner.h"

/* An array that grows. It starts zeroed. */
#define FP_LIST(type)        \
  struct {                   \
    type *items;             \
    int64_t count, capacity; \
  }

#define FP_APPEND(owner, list, ...)                                \
  do {                                                             \
    if ((list).count == (list).capacity) {                         \
      FP_RESIZE((owner), (list).items, 2 * (list).capacity + 256); \
      (list).capacity = 2 * (list).capacity + 256;                 \
    }                                                              \
    (list).items[(list).count++] = (__VA_ARGS__);                  \
  } while (0)

typedef enum {
  FP_SHAPE_POINT,
  FP_SHAPE_LINE,
  FP_SHAPE_TRIANGLE,
  FP_SHAPE_QUADRILATERAL,
  FP_SHAPE_TETRAHEDRON,
  FP_SHAPE_HEXAHEDRON,
  FP_SHAPE_PRISM,
  FP_SHAPE_PYRAMID,
} fp_shape;

/* An element as a file lists it. Only a simplex's corners are filled in. A line may have -1 for one
 * that the file lacks. */
typedef struct {
  fp_shape shape;
  int node_count;
  fp_index corners[4]; /* positions among the file's vertices */
  const char *place;
} fp_file_element;

typedef struct {
  fp_scanner scanner;
  int dimension;
  bool may_repeat_cells;
  bool has_higher_order;
  int64_t quadrilateral_count;
  FP_LIST(double) coordinates;
  FP_LIST(fp_index) cells;
  FP_LIST(const char *) cell_places;
  FP_LIST(fp_file_element) triangles; /* those with tags */
  FP_LIST(fp_entry) members;          /* from a tag to each of its triangles */
  FP_LIST(fp_entry) segments;         /* from a curve's tag to the fp_edge_key of each line */
  FP_LIST(fp_word) names;
  FP_LIST(fp_entry) name_tags; /* from the fp_tag_key of a curve or surface to its name */
} fp_draft;

/* The number of corners that are read: 0 unless the shape is a line, triangle or tetrahedron. */
static inline int fp_shape_corners(fp_shape shape) {
  return shape == FP_SHAPE_TETRAHEDRON ? 4
         : shape == FP_SHAPE_TRIANGLE  ? 3
         : shape == FP_SHAPE_LINE      ? 2
                                       : 0;
}

/* Curves and surfaces are numbered apart. */
static inline int64_t fp_tag_key(int64_t dimension, int64_t tag) {
  return (int64_t)((uint64_t)tag << 1 | (dimension == 1));
}

/* Refuses at once `count` more vertices or elements, if the mesh could not take them. */
fsiplate_status fp_draft_admit_vertices(const fp_draft *draft, int64_t count);
fsiplate_status fp_draft_admit_elements(const fp_draft *draft, fp_shape shape, int64_t count);

/* Reads a vertex with two or three coordinates. */
fsiplate_status fp_draft_read_vertex(fp_draft *draft, int axes);

/* Keeps an element if it is a cell, or of the patches or curves that have the `tags`. */
fsiplate_status fp_draft_add_element(fp_draft *draft, const fp_file_element *element,
                                     int64_t tag_count, const int64_t *tags);

fsiplate_status fp_draft_finish(void *owner, fp_draft *draft, double scale, fsiplate_mesh **mesh);

fsiplate_status fp_gmsh_read(fp_draft *draft);
fsiplate_status fp_medit_read(fp_draft *draft);

/* fsiplate_mesh_read on the bytes of a file, which have a NUL after them. */
fsiplate_status fp_mesh_parse(void *owner, const char *path, const char *bytes, int64_t size,
                              int dimension, double scale, fsiplate_mesh **mesh);

#endif
