/* The lines of nodes that run across thin cells. */
#ifndef FP_MESH_LINES_H
#define FP_MESH_LINES_H

#include "mesh/mesh.h"

/* Gives each node of a mesh of tetrahedra the number of its line, or −1 if it is in none. No line
 * has more than `most` nodes. `lines` is NULL if no cell is thin. */
fsiplate_status fp_mesh_find_lines(void *owner, const fsiplate_mesh *mesh, int most,
                                   const fp_index **lines);

#endif
