/* Thin cells beside a curved wall must bend with it, as the wall may move by many times their
 * height. */
#ifndef FP_MESH_FOLLOW_H
#define FP_MESH_FOLLOW_H

#include "mesh/surface.h"

/* A cell is thin if some edges are this many times as long as the distance between them. */
#define FP_THIN_ASPECT 2

/* Given a move for each node, which takes those of the surface to the smooth walls, lets the nodes
 * of thin cells follow. A node on a wall slides along it, and one on a crease keeps its move. */
fsiplate_status fp_follow_walls(const fp_surface *surface, double (*moves)[3]);

#endif
