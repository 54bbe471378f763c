/* The steps that make a mesh, shared by the files of this layer. */
#ifndef FP_MESH_BUILD_H
#define FP_MESH_BUILD_H

#include "mesh/mesh.h"

/* What a mesh is built from. */
typedef struct {
  int dimension;
  fp_index vertex_count, cell_count;
  fp_index added_count; /* the last vertices were computed, and say nothing about rounding */
  const double *coordinates;
  const fp_index *cells;
  double scale;     /* multiplies the coordinates */
  fp_index culprit; /* set to the cell that a refusal is about */
} fp_mesh_source;

/* fp_mesh_build, for a caller who can tell the user where the culprit came from. */
fsiplate_status fp_mesh_build_from(void *owner, fp_mesh_source *source, fsiplate_mesh **mesh);

/* Refuses a cell of the source, naming it and its place before the `fault`. */
fsiplate_status fp_mesh_refuse_cell(const void *object, fp_mesh_source *source, fp_index cell,
                                    const char *fault);

/* Fills `order` with the source's cells, so that every aligned run of 2^k >= 16 is compact. */
fsiplate_status fp_mesh_order_cells(const void *object, const fp_mesh_source *source,
                                    fp_index *order);

/* Given the corners of the cells, numbers their edges; sets node_count and edges. */
fsiplate_status fp_mesh_connect_edges(fsiplate_mesh *mesh);

/* Given all nodes of the cells, checks how the cells meet; sets the boundary. */
fsiplate_status fp_mesh_connect_faces(fsiplate_mesh *mesh, fp_mesh_source *source);

fsiplate_status fp_mesh_build_tree(fsiplate_mesh *mesh);

fsiplate_status fp_mesh_find_bodies(fsiplate_mesh *mesh);

/* Warns of boundary faces that lie on or in other cells. The place is given before `scale`. */
void fp_mesh_warn_of_contact(const fsiplate_mesh *mesh, const char *source, double scale);

/* Reads from the source's coordinates how they were rounded. */
fp_rounding fp_mesh_detect_rounding(const fp_mesh_source *source);

/* Given a patch's faces, sets its area, normal and tolerance, and whether it is planar. */
void fp_mesh_measure_patch(const fsiplate_mesh *mesh, fp_patch *patch);

/* A face as its other cell sees it; the cell is -1 on the boundary. */
fp_face fp_mesh_other_side(const fsiplate_mesh *mesh, fp_face face);

/* The face with three vertex ids, seen from the first cell that has it; the cell is -1 if none. */
fp_face fp_mesh_find_face(const fsiplate_mesh *mesh, const fp_index ids[3]);

/* Adds a patch with a new tag. A face may be listed more than once. */
fsiplate_status fp_mesh_insert_patch(fsiplate_mesh *mesh, int64_t tag, const char *name,
                                     int64_t count, const fp_face *faces);

#endif
