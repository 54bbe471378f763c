/* How far the middle of an edge is from the smooth wall or curve that the edge stands for. */
#ifndef FP_MESH_GAP_H
#define FP_MESH_GAP_H

#include "mesh/surface.h"

/* Gives for each node of the mesh the vector to the smooth wall. It is zero at vertices, off the
 * surface, and on flat walls and straight creases. A mesh that knows its gaps, from a second-order
 * file or from refinement, gives those. Otherwise they are estimated from its vertices. */
fsiplate_status fp_find_gaps(void *owner, const fp_surface *surface, double (**gaps)[3]);

/* Makes `count` gaps the mesh's known ones. An edge may be listed more than once, and one that is
 * not listed is straight. The list is put in order. */
fsiplate_status fp_mesh_keep_gaps(fsiplate_mesh *mesh, int64_t count, fp_gap *gaps);

#endif
