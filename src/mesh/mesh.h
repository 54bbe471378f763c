/* A mesh of simplices, with the nodes of its quadratic elements. */
#ifndef FP_MESH_MESH_H
#define FP_MESH_MESH_H

#include "base/context.h"
#include "fsiplate/mesh.h"
#include "mesh/match.h"

/* With these, three values at every node can still be numbered by an fp_index. */
enum { FP_MAX_CELLS = 200000000, FP_MAX_NODES = 500000000, FP_MAX_PATCHES = 1000000 };

/* The side of a cell that is opposite one of its corners. */
typedef struct {
  fp_index cell;
  int corner;
} fp_face;

typedef struct {
  int64_t tag;
  const char *name; /* "" if it has none */
  fp_index face_count;
  fp_face *faces; /* each once; an interior face is seen from either of its cells */
  double area;
  double normal[3]; /* the unit mean of the outward normals */
  double tolerance; /* how far from its plane a point may be: by its size, and by rounding */
  fsiplate_patch_shape shape;
} fp_patch;

typedef struct {
  int64_t tag;
  const char *name; /* "" if it has none */
  int64_t count;
  const fp_entry *segments; /* by ascending fp_edge_key */
} fp_curve;

/* A tagged volume of a file, with what the mesh has of it. */
typedef struct {
  int64_t tag;
  const char *name; /* "" if it has none */
  int64_t cells;
  double size;
} fp_volume;

typedef struct {
  fp_object object;
  int64_t count;
  fp_volume *items; /* by ascending tag */
} fp_volume_list;

/* Cells that hang together by their vertices. */
typedef struct {
  fp_index cells;
  double size, moment[3]; /* ∫ 1 and ∫ x */
} fp_body;

/* From the middle of an edge to the curve that it stands for (gap.h). */
typedef struct {
  int64_t edge; /* its fp_edge_key */
  double vector[3];
} fp_gap;

/* What layers are cut for: a depth, or else a range of frequencies, or else the lowest modes. */
typedef struct {
  double depth, from, to;
  int64_t modes;
} fp_layer_request;

typedef struct fp_tree fp_tree;

/* How the coordinates had been rounded, as far as their digits tell. */
typedef struct {
  double scale; /* what they were multiplied by since */
  int digits;   /* significant ones; 0 if there is no sign of decimal rounding */
  int decimals; /* places after the point */
  bool is_single;
} fp_rounding;

struct fsiplate_mesh {
  fp_object object;
  int dimension;
  int cell_nodes; /* 10 or 6 */
  fp_index vertex_count, node_count, cell_count;
  double (*points)[3];  /* the nodes: vertices, then edge midpoints, each as the cells reach them */
  fp_index *cells;      /* corners, then fp_edge_corners; any run of cells is compact in space */
  fp_index (*edges)[2]; /* the ends of node vertex_count + i */
  fp_index *vertex_ids, *cell_ids; /* positions in the arrays that the mesh was built from */
  fp_index boundary_count;
  fp_face *boundary; /* by ascending cell and corner; edges, in a mesh of triangles */
  int patch_count;
  fp_patch **patches; /* by ascending tag; a patch stays where it is when others are added */
  fp_tree *tree;      /* for search.h */
  int patch_capacity;
  fp_index id_count;
  fp_index *vertex_of_id; /* the inverse of vertex_ids; -1 for a vertex that no cell uses */
  fp_rounding rounding;
  double layer_depth; /* of the thinnest Stokes layer that layers have been cut for, or 0 */
  int refinements;    /* how often all its edges have been halved */
  bool is_tangled;    /* which a warning has said */
  int64_t curve_count;
  fp_curve *curves;
  const fp_volume_list *volumes; /* NULL unless it was read from a file */
  fp_index body_count;
  fp_body *bodies;
  int64_t gap_count;
  fp_gap *gaps;      /* by ascending edge; NULL unless they are known */
  fp_index *origins; /* NULL unless it is a slit mesh (slit.h) */
  /* How it was made, for the checkpoints of older releases (former.h): */
  const fsiplate_mesh *parent;    /* that it is a refinement of, or was cut from; or NULL */
  fp_layer_request layer_request; /* if it was cut */
  double (*shifts)[3]; /* by id, how far refinements have moved each vertex; NULL for not at all */
};

/* The corners at the ends of each edge of a cell, in VTK's order. A triangle has the first
 * three. */
static const int fp_edge_corners[6][2] = {{0, 1}, {1, 2}, {0, 2}, {0, 3}, {1, 3}, {2, 3}};

/* The place in a cell of the node between two corners, which may be the same. */
static const int fp_node_between[4][4] = {{0, 4, 6, 7}, {4, 1, 5, 8}, {6, 5, 2, 9}, {7, 8, 9, 3}};

/* The nodes of the face opposite each corner of a tetrahedron, as a quadratic triangle that is
 * anticlockwise from outside. */
static const int fp_face_nodes[4][6] = {
    {1, 2, 3, 5, 9, 8}, {0, 3, 2, 7, 9, 6}, {0, 1, 3, 4, 8, 7}, {0, 2, 1, 6, 5, 4}};

static inline const fp_index *fp_mesh_cell(const fsiplate_mesh *mesh, fp_index cell) {
  return mesh->cells + (int64_t)cell * mesh->cell_nodes;
}

static inline fp_index fp_mesh_face_node(const fsiplate_mesh *mesh, fp_face face, int node) {
  return fp_mesh_cell(mesh, face.cell)[fp_face_nodes[face.corner][node]];
}

static inline const double *fp_mesh_face_point(const fsiplate_mesh *mesh, fp_face face, int node) {
  return mesh->points[fp_mesh_face_node(mesh, face, node)];
}

/* Checks and renumbers the cells (dimension + 1 vertices each), and finds their topology. There
 * may be none. Tetrahedra end up positively oriented; a triangle keeps the order of its corners. */
fsiplate_status fp_mesh_build(void *owner, int dimension, fp_index vertex_count,
                              const double *coordinates, fp_index cell_count, const fp_index *cells,
                              fsiplate_mesh **mesh);

/* The volume or area of a cell, and the gradients of its barycentric coordinates, which for a
 * triangle lie in its plane. */
double fp_mesh_geometry(const fsiplate_mesh *mesh, fp_index cell, double gradients[4][3]);

/* The size alone. */
double fp_mesh_cell_size(const fsiplate_mesh *mesh, fp_index cell);

/* Of the edge that has a node in its middle. */
double fp_mesh_edge_length(const fsiplate_mesh *mesh, fp_index node);

/* The area of a tetrahedron's face, and its outward unit normal. */
double fp_mesh_face_geometry(const fsiplate_mesh *mesh, fp_face face, double normal[3]);

/* From a point to another, to a segment or to a triangle: one, two or three corners. */
double fp_simplex_distance(int count, const double *const *corners, const double point[3]);

/* The barycentric coordinates of a point, or of its projection on a triangle's plane. */
void fp_mesh_barycentric(const fsiplate_mesh *mesh, fp_index cell, const double point[3],
                         double lambda[4]);

/* The position of a face in mesh->boundary, or -1 if it is interior. */
fp_index fp_mesh_find_boundary(const fsiplate_mesh *mesh, fp_face face);

/* Numbers the connected bodies in the order of their first vertices. */
fsiplate_status fp_mesh_number_bodies(const fsiplate_mesh *mesh, fp_index *of_vertex,
                                      fp_index *count);

/* Finds a patch by its name, or else by its tag in decimal. */
fsiplate_status fp_mesh_find_patch(const fsiplate_mesh *mesh, const char *patch,
                                   const fp_patch **found);

/* The same for a curve, or NULL. */
const fp_curve *fp_mesh_find_curve(const fsiplate_mesh *mesh, const char *name);
bool fp_curve_has(const fp_curve *curve, fp_index first_id, fp_index second_id);

/* Whether `text` is a patch's or a curve's tag, in decimal. */
bool fp_mesh_tag_is(const fsiplate_mesh *mesh, int64_t tag, const char *text);

/* Appends a tag and any name to a list for a message, as far as it has room. */
void fp_list_tag(const void *object, int64_t tag, const char *name, char *text, size_t size);

/* Finds the cell that holds a point, or -1. A point may be outside a cell, or off a triangle's
 * plane, by a ten-thousandth of the cell's size, as one typed by hand would be. */
fp_index fp_mesh_locate(const fsiplate_mesh *mesh, const double point[3], double lambda[4]);

/* For a point that is in no cell: gives its distance from the boundary. If it may be on a curve
 * that the boundary stands for, finds the cell and the coordinates of the nearest point; else −1.
 */
fp_index fp_mesh_locate_on_curve(const fsiplate_mesh *mesh, const double point[3], double lambda[4],
                                 double *distance);

#endif
