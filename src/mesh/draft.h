/* What the readers collect from a file, whatever its format, and its way into a mesh. */
#ifndef FP_MESH_DRAFT_H
#define FP_MESH_DRAFT_H

#include "mesh/match.h"
#include "mesh/mesh.h"
#include "mesh/readers/scanner.h"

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

/* An element as a file lists it. A line may have -1 for a corner that the file lacks. */
typedef struct {
  fp_shape shape;
  int node_count;
  fp_index corners[8]; /* positions among the file's vertices */
  const char *place;
} fp_file_element;

typedef struct {
  fp_scanner scanner;
  int dimension;
  const char *wanted_volumes; /* NULL for all */

  /* What the reader finds: */
  bool may_repeat_cells;
  FP_LIST(double) coordinates;
  FP_LIST(fp_file_element) bodies; /* the elements of the mesh's dimension */
  FP_LIST(fp_entry) body_members;  /* from a volume's tag to each of its bodies */
  FP_LIST(fp_file_element) facets; /* the triangles and quadrilaterals on them that have tags */
  FP_LIST(fp_entry) members;       /* from a tag to each of its facets */
  FP_LIST(fp_entry) segments;      /* from a curve's tag to the fp_edge_key of each line */
  bool knows_gaps;                 /* its cells are of the second order */
  FP_LIST(fp_gap) gaps;            /* of their curved edges, before scaling */
  FP_LIST(fp_word) names;
  FP_LIST(fp_entry) name_tags; /* from the fp_tag_key of a group to its name */

  /* What becomes of the bodies: */
  bool has_higher_order, has_left_out;
  FP_LIST(fp_entry) sides; /* the fp_edge_key of each triangle's, if a quadrilateral needs them */
  FP_LIST(fp_index) cells;
  FP_LIST(const char *) cell_places;
} fp_draft;

static inline const double *fp_draft_point(const fp_draft *draft, fp_index vertex) {
  return draft->coordinates.items + (int64_t)3 * vertex;
}

/* The number of corners that are read. */
static inline int fp_shape_corners(fp_shape shape) {
  static const int counts[] = {
      [FP_SHAPE_LINE] = 2,        [FP_SHAPE_TRIANGLE] = 3,   [FP_SHAPE_QUADRILATERAL] = 4,
      [FP_SHAPE_TETRAHEDRON] = 4, [FP_SHAPE_HEXAHEDRON] = 8, [FP_SHAPE_PRISM] = 6,
      [FP_SHAPE_PYRAMID] = 5};
  return counts[shape];
}

/* Curves, surfaces and volumes are numbered apart. */
static inline int64_t fp_tag_key(int64_t dimension, int64_t tag) {
  return (int64_t)((uint64_t)tag << 2 | (uint64_t)dimension);
}

/* Refuses at once `count` more vertices or elements, if the mesh could not take them. */
fsiplate_status fp_draft_admit_vertices(const fp_draft *draft, int64_t count);
fsiplate_status fp_draft_admit_elements(const fp_draft *draft, fp_shape shape, int64_t count);

/* Reads a vertex with two or three coordinates. */
fsiplate_status fp_draft_read_vertex(fp_draft *draft, int axes);

/* Keeps an element if it is a body, or of the patches or curves that have the `tags`. */
fsiplate_status fp_draft_add_element(fp_draft *draft, const fp_file_element *element,
                                     int64_t tag_count, const int64_t *tags);

fsiplate_status fp_draft_finish(void *owner, fp_draft *draft, double scale, fsiplate_mesh **mesh);

/* "" if the tag has no name. */
fsiplate_status fp_draft_copy_name(void *owner, const fp_draft *draft, int dimension, int64_t tag,
                                   const char **name);

/* Turns the bodies of the wanted volumes into cells, and lets go of all bodies. */
fsiplate_status fp_draft_make_cells(void *owner, fp_draft *draft, double scale,
                                    fp_volume_list **volumes);

/* Splitting, of which the first comes first. The second adds cells, and the third returns the
 * number of triangles. */
fsiplate_status fp_draft_prepare_splits(fp_draft *draft);
fsiplate_status fp_draft_split_body(fp_draft *draft, const fp_file_element *element);
int fp_draft_split_facet(const fp_draft *draft, const fp_file_element *facet,
                         fp_index triangles[2][3]);

/* The corners of a shape's face, of which a triangle's fourth is −1; NULL past the last face. */
const int *fp_shape_face(fp_shape shape, int face);

/* The signed volume of a tetrahedron, before scaling. */
double fp_draft_cone_volume(const fp_draft *draft, const fp_index base[3], fp_index apex);

/* Says that the file has only one part of a partitioned mesh. */
void fp_draft_warn_of_part(const fp_draft *draft);

fsiplate_status fp_gmsh_read(fp_draft *draft);
fsiplate_status fp_medit_read(fp_draft *draft);

/* Refuses a file that has the marks of some other format. */
fsiplate_status fp_refuse_foreign_format(const fp_scanner *file);

/* fsiplate_mesh_read_volumes on the bytes of a file, which have a NUL after them. */
typedef struct {
  const char *path, *volumes;
  int dimension;
  double scale;
} fp_mesh_request;

fsiplate_status fp_mesh_parse(void *owner, fp_mesh_request request, const char *bytes, int64_t size,
                              fsiplate_mesh **mesh);

/* If there are several, as a mesh for fluid and structure together has the solid too. */
void fp_warn_of_volumes(const fsiplate_mesh *mesh, const char *path);

#endif
