/* The triangles of all plates in one mesh, in which the plates share no node, and where each is
 * held.
 */
#ifndef FP_PLATE_MESH_H
#define FP_PLATE_MESH_H

#include "fem/partition.h"
#include "plate/description.h"

typedef struct {
  fp_object object;
  const fp_partition *partition; /* of the fluid's mesh */
  int plate_count;
  const fp_plate *plates;

  const fsiplate_space *nodes; /* quadratic and scalar, with every value free */
  fp_index *vertex_ids;        /* in the mesh that each came from */
  /* The fluid's node at each node, and its cell on each side of each cell. They are −1 on triangles
   * of a plate's own, and on a dry side. */
  fp_index *fluid_nodes, (*fluid_cells)[FP_SIDES];
  /* For each node: */
  bool *on_rim, *clamped;
  bool *held;           /* w is zero there: by its edge, or because another surface touches it */
  fsiplate_edge *edges; /* at the middles of the rim's edges */
  bool *is_kirchhoff;   /* for each plate */
} fp_plate_mesh;

/* Finds each plate's normal, axes and area. */
fsiplate_status fp_plates_orient(const fp_partition *partition, int count, fp_plate *plates);

/* How many faces a node of the fluid has: of walls, velocity boundaries and plates, and so on. */
typedef struct {
  double solid, open, slip;
} fp_contacts;

typedef struct {
  const fp_partition *partition;
  int plate_count, piece_count;
  const fp_plate *plates;
  const fp_rim_piece *pieces;
  const fp_contacts *contacts;
  bool has_inner_surfaces;
  bool own_meshes; /* take the plates' own triangles, where they have them, and not their patches */
} fp_plate_surroundings;

fsiplate_status fp_plate_mesh_create(void *owner, const fp_plate_surroundings *around,
                                     fp_plate_mesh **mesh);

/* The step of that which sets the fields from `on_rim` on. */
fsiplate_status fp_plate_mesh_find_rim(fp_plate_mesh *mesh, const fp_plate_surroundings *around);

/* Sums a value at each node over the parts that share it. */
fsiplate_status fp_plate_mesh_sum(const fp_plate_mesh *mesh, double *values);

static inline const fp_plate *fp_plate_at(const fp_plate_mesh *mesh, fp_index node) {
  return &mesh->plates[mesh->nodes->regions->of_node[node]];
}

static inline bool fp_is_kirchhoff(const fp_plate_mesh *mesh, fp_index node) {
  return mesh->is_kirchhoff[mesh->nodes->regions->of_node[node]];
}

static inline bool fp_has_kirchhoff(const fp_plate_mesh *mesh) {
  bool any = false;
  for (int i = 0; i < mesh->plate_count; i++)
    any |= mesh->is_kirchhoff[i];
  return any;
}

static inline bool fp_edge_holds_w(fsiplate_edge edge) {
  return edge == FSIPLATE_EDGE_HINGED || edge == FSIPLATE_EDGE_CLAMPED;
}

/* These two take the middle node of an edge. */
static inline bool fp_holds_slope(const fp_plate_mesh *mesh, fp_index node) {
  return mesh->edges[node] == FSIPLATE_EDGE_CLAMPED || mesh->edges[node] == FSIPLATE_EDGE_SYMMETRY;
}

/* The unit vector t × n, where t runs from the end with the lower id. */
void fp_plate_edge_normal(const fp_plate_mesh *mesh, fp_index node, double normal[3]);

#endif
