#include "mesh/former.h"

#include "base/point.h"
#include "mesh/build.h"
#include "mesh/outline.h"
#include "mesh/subdivide.h"

#include <string.h>

/* Four tetrahedra round the shortest diagonal, or of two that tie, round that with the lowest id.
 * The order of the corners matters too: the solves that choose layers depend on it. */
static void split_octahedron(const fp_parent *parent, fp_simplex pieces[4]) {
  const fp_index(*ids)[4] = parent->ids;
  const fp_index ends[3][2] = {
      {ids[0][1], ids[2][3]}, {ids[0][2], ids[1][3]}, {ids[0][3], ids[1][2]}};
  double lengths[3];
  for (int d = 0; d < 3; d++)
    lengths[d] = fp_distance3(parent->points[ends[d][0]], parent->points[ends[d][1]]);
  const double limit = FP_TIE_MARGIN * fmin(lengths[0], fmin(lengths[1], lengths[2]));
  int best = -1;
  for (int d = 0; d < 3; d++)
    if (lengths[d] <= limit &&
        (best < 0 || FP_MIN(ends[d][0], ends[d][1]) < FP_MIN(ends[best][0], ends[best][1])))
      best = d;
  best = FP_MAX(best, 0);
  for (int i = 0; i < 4; i++)
    pieces[i] = (fp_simplex){
        {ends[best][0], ends[best][1], ends[(best + 1) % 3][i % 2], ends[(best + 2) % 3][i / 2]}};
}

static int split_formerly(const fp_parent *parent, fp_simplex pieces[FP_MAX_PIECES]) {
  const int count = fp_split_corners(parent, pieces);
  if (parent->corners == 4)
    split_octahedron(parent, pieces + 4);
  return count;
}

/* The move was θ/8 of the edge, where the outline turns by θ. */
static fsiplate_status bend_outline(const fsiplate_mesh *mesh, const fp_patch *patch,
                                    const fp_index *new_ids, fp_index count,
                                    const double (*points)[3], fp_cut *cuts) {
  FP_SCOPE(scope, mesh);
  fp_outline outline;
  FP_TRY(fp_find_outline(scope, mesh, patch, &outline));
  for (fp_index i = 0; i < outline.count; i++) {
    const fp_index node = outline.edges[i].node, edge = node - mesh->vertex_count;
    double move[3];
    if (new_ids[edge] >= count)
      continue;
    fp_subtract3(points[new_ids[edge]], mesh->points[node], move);
    if (fp_length3(move) <= FP_SHARP_TURN / 8 * fp_mesh_edge_length(mesh, node))
      memcpy(cuts[edge].offset, move, sizeof move);
  }
  return FSIPLATE_OK;
}

fsiplate_status fp_mesh_refine_formerly(void *owner, const fsiplate_mesh *mesh, fp_index count,
                                        const double (*points)[3], fsiplate_mesh **fine) {
  FP_SCOPE(scope, owner);
  const fp_index edge_count = mesh->node_count - mesh->vertex_count;
  const fp_splitter splitter = {.split = split_formerly};
  fp_cut *cuts;
  fp_index *new_ids;
  fsiplate_mesh *unbent; /* only tells the ids */
  FP_ARRAY(scope, cuts, edge_count);
  FP_ARRAY(scope, new_ids, edge_count);
  for (fp_index edge = 0; edge < edge_count; edge++)
    cuts[edge] = fp_halving();
  FP_TRY(fp_mesh_subdivide(scope, mesh, cuts, splitter, new_ids, &unbent));
  fp_drop(scope, unbent);
  for (int i = 0; i < mesh->patch_count; i++)
    FP_TRY(bend_outline(mesh, mesh->patches[i], new_ids, count, points, cuts));
  FP_TRY(fp_mesh_subdivide(owner, mesh, cuts, splitter, NULL, fine));
  (*fine)->refinements++;
  return FSIPLATE_OK;
}

fsiplate_status fp_mesh_straighten(void *owner, const fsiplate_mesh *fluid,
                                   const fsiplate_mesh *mesh, const fp_index *fluid_nodes,
                                   const fsiplate_mesh **view) {
  fsiplate_mesh *self;
  FP_OBJECT(owner, self);
  const fp_object object = self->object;
  *self = *mesh;
  self->object = object;
  FP_TRY(fp_keep(self, mesh));
  FP_ARRAY(self, self->points, mesh->vertex_count);
  for (fp_index vertex = 0; vertex < mesh->vertex_count; vertex++) {
    const fp_index own = fluid_nodes ? fluid_nodes[vertex] : vertex;
    memcpy(self->points[vertex], mesh->points[vertex], sizeof *self->points);
    if (own >= 0 && fluid->shifts)
      fp_add3(-1, fluid->shifts[fluid->vertex_ids[own]], self->points[vertex]);
  }
  *view = self;
  return fp_mesh_build_tree(self);
}

/* The id of the nearest corner of the cell that holds a point, or −1. */
static fp_index find_vertex(const fsiplate_mesh *mesh, const double point[3]) {
  double lambda[4];
  const fp_index cell = fp_mesh_locate(mesh, point, lambda);
  if (cell < 0)
    return -1;
  int nearest = 0;
  for (int k = 1; k < 4; k++)
    nearest = lambda[k] > lambda[nearest] ? k : nearest;
  return mesh->vertex_ids[fp_mesh_cell(mesh, cell)[nearest]];
}

fsiplate_status fp_mesh_copy_added_patches(const fsiplate_mesh *mesh, fsiplate_mesh *former) {
  FP_SCOPE(scope, mesh);
  const fsiplate_mesh *from, *to;
  FP_TRY(fp_mesh_straighten(scope, mesh, mesh, NULL, &from));
  FP_TRY(fp_mesh_straighten(scope, former, former, NULL, &to));
  for (int i = 0; i < mesh->patch_count; i++) {
    const fp_patch *patch = mesh->patches[i];
    bool is_there = false;
    for (int k = 0; k < former->patch_count; k++)
      is_there |= former->patches[k]->tag == patch->tag;
    if (is_there)
      continue;
    const int64_t length = (int64_t)3 * patch->face_count;
    int64_t *ids;
    FP_ARRAY(scope, ids, length);
    for (int64_t k = 0; k < length; k++)
      ids[k] =
          find_vertex(to, from->points[fp_mesh_face_node(mesh, patch->faces[k / 3], (int)(k % 3))]);
    FP_TRY(fsiplate_mesh_add_patch(former, patch->tag, patch->name, length, ids));
  }
  return FSIPLATE_OK;
}
