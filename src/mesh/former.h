/* The meshes of release 1.1.0, whose refinement moved only the outlines of planar patches. Its
 * checkpoints are on those. */
#ifndef FP_MESH_FORMER_H
#define FP_MESH_FORMER_H

#include "mesh/mesh.h"

/* Refines as 1.1.0 did. A new vertex on an outline is put at its place in `points`, which are by
 * id, if that release can have moved it there. */
fsiplate_status fp_mesh_refine_formerly(void *owner, const fsiplate_mesh *mesh, fp_index count,
                                        const double (*points)[3], fsiplate_mesh **fine);

/* A view of a mesh, to locate points in, with each vertex where it would be had refinement moved
 * none. So all meshes that come from one fill the same space, wall on wall. `mesh` is `fluid`
 * itself, or has for each vertex the fluid's one or −1 in `fluid_nodes`. */
fsiplate_status fp_mesh_straighten(void *owner, const fsiplate_mesh *fluid,
                                   const fsiplate_mesh *mesh, const fp_index *fluid_nodes,
                                   const fsiplate_mesh **view);

/* Gives `former` the patches that the host has added to `mesh`, its counterpart. */
fsiplate_status fp_mesh_copy_added_patches(const fsiplate_mesh *mesh, fsiplate_mesh *former);

#endif
