/* Surfaces inside a mesh: their two sides, and the mesh that is cut open along them. */
#ifndef FP_MESH_SLIT_H
#define FP_MESH_SLIT_H

#include "mesh/mesh.h"

/* A patch with each interior face seen from both of its cells. */
fsiplate_status fp_patch_both_sides(void *owner, const fsiplate_mesh *mesh, const fp_patch *patch,
                                    const fp_patch **both);

/* The two sides of a patch whose faces are all interior, face by face in the same order. The normal
 * of the first has its largest component positive. Each is planar or curved. */
fsiplate_status fp_patch_two_sides(void *owner, const fsiplate_mesh *mesh, const fp_patch *patch,
                                   const fp_patch *sides[2]);

/* The mesh with the same cells in which no two are joined across the given faces: each fan of cells
 * that those separate around a node has its own copy of it. `cuts` has a bit for each corner of a
 * cell, set if the face opposite is cut. A vertex keeps its number in one fan. The others come
 * after all vertices, in an order that follows from the vertices' ids alone. It has no patches. */
fsiplate_status fp_mesh_slit(void *owner, const fsiplate_mesh *mesh, const uint8_t *cuts,
                             const fsiplate_mesh **slit);

/* The node of the uncut mesh that a node is a copy of. */
static inline fp_index fp_mesh_origin(const fsiplate_mesh *mesh, fp_index node) {
  return mesh->origins ? mesh->origins[node] : node;
}

/* The copy of a node of the uncut mesh that a cell has. */
static inline fp_index fp_mesh_copy_in(const fsiplate_mesh *mesh, fp_index cell, fp_index origin) {
  const fp_index *nodes = fp_mesh_cell(mesh, cell);
  int a = 0;
  while (a + 1 < mesh->cell_nodes && fp_mesh_origin(mesh, nodes[a]) != origin)
    a++;
  return nodes[a];
}

#endif
