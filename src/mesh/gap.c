#include "mesh/gap.h"

#include "base/point.h"

#include <stdlib.h>
#include <string.h>

static int compare_edges(const void *first, const void *second) {
  const int64_t a = ((const fp_gap *)first)->edge, b = ((const fp_gap *)second)->edge;
  return (a > b) - (a < b);
}

fsiplate_status fp_mesh_keep_gaps(fsiplate_mesh *mesh, int64_t count, fp_gap *gaps) {
  if (count > 0)
    qsort(gaps, (size_t)count, sizeof *gaps, compare_edges);
  FP_ARRAY(mesh, mesh->gaps, count);
  for (int64_t i = 0; i < count; i++)
    if (i == 0 || gaps[i].edge != gaps[i - 1].edge)
      mesh->gaps[mesh->gap_count++] = gaps[i];
  FP_RESIZE(mesh, mesh->gaps, mesh->gap_count);
  return FSIPLATE_OK;
}

static void look_up(const fsiplate_mesh *mesh, const fp_index ends[2], double gap[3]) {
  const fp_gap key = {.edge = fp_edge_key(mesh->vertex_ids[ends[0]], mesh->vertex_ids[ends[1]])};
  const fp_gap *found =
      bsearch(&key, mesh->gaps, (size_t)mesh->gap_count, sizeof key, compare_edges);
  if (found)
    memcpy(gap, found->vector, sizeof found->vector);
}

/* To a wall it is (n_j − n_i)·(x_j − x_i)/8 along the mean normal, and to a curve (t_i + t_j) L/8,
 * where both tangents point into the edge. With 4 + 4 cos(θ/2) for the 8, where θ is the angle by
 * which these vectors turn, it is exact on a circle, a cylinder and a sphere. */
static void estimate(const fp_surface *surface, const fp_surface_edge *edge, fp_end_vectors vectors,
                     double gap[3]) {
  double chord[3], sum[3], difference[3];
  const double length = fp_edge_direction(surface, edge, 0, chord);
  fp_subtract3(vectors[1], vectors[0], difference);
  for (int c = 0; c < 3; c++)
    sum[c] = vectors[0][c] + vectors[1][c];
  if (edge->is_crease) {
    fp_add3(length / (4 + 2 * fp_length3(difference)), sum, gap);
  } else if (!surface->facets[edge->facets[0]].is_flat) {
    const double divisor = 4 + 2 * fp_normalize3(sum);
    fp_add3(length * fp_dot3(difference, chord) / divisor, sum, gap);
  }
}

fsiplate_status fp_find_gaps(void *owner, const fp_surface *surface, double (**gaps)[3]) {
  FP_SCOPE(scope, owner);
  const fsiplate_mesh *mesh = surface->mesh;
  FP_ARRAY(owner, *gaps, mesh->node_count);
  if (mesh->gaps) {
    for (fp_index e = 0; e < surface->edge_count; e++)
      look_up(mesh, surface->edges[e].ends, (*gaps)[surface->edges[e].node]);
    return FSIPLATE_OK;
  }
  fp_end_vectors *vectors;
  FP_ARRAY(scope, vectors, surface->edge_count);
  FP_TRY(fp_fit_tangents(surface, vectors));
  FP_TRY(fp_fit_normals(surface, vectors));
  for (fp_index e = 0; e < surface->edge_count; e++)
    estimate(surface, &surface->edges[e], vectors[e], (*gaps)[surface->edges[e].node]);
  return FSIPLATE_OK;
}
