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
  /* The fluid's node at each node and its face at each cell; −1 on triangles of a plate's own. */
  fp_index *fluid_nodes;
  fp_face *faces;
  bool *on_rim; /* of each node */
  bool *held;   /* w is zero at the node: by its edge, or because another surface touches it */
} fp_plate_mesh;

/* Finds each plate's normal and area. */
fsiplate_status fp_plates_orient(const fp_partition *partition, int count, fp_plate *plates);

/* Joins the plates' patches, or, with `own_meshes`, their own triangles where they have them.
 * `contacts` counts the faces of walls, boundaries and plates at each node of the fluid. */
fsiplate_status fp_plate_mesh_create(void *owner, const fp_partition *partition, int count,
                                     const fp_plate *plates, bool own_meshes,
                                     const double *contacts, fp_plate_mesh **mesh);

/* Sums a value at each node over the parts that share it. */
fsiplate_status fp_plate_mesh_sum(const fp_plate_mesh *mesh, double *values);

static inline const fp_plate *fp_plate_at(const fp_plate_mesh *mesh, fp_index node) {
  return &mesh->plates[mesh->nodes->regions->of_node[node]];
}

/* Refuses a plate that is held at all its nodes. */
fsiplate_status fp_plate_mesh_check_freedom(const fp_plate_mesh *mesh);

#endif
