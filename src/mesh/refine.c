/* Halving every edge. The new vertices on the curved outline of a planar patch go onto the curve,
 * so that a disc converges to a disc, and its hinged rim is still known for a curve. */
#include "base/point.h"
#include "mesh/build.h"
#include "mesh/outline.h"
#include "mesh/slit.h"
#include "mesh/subdivide.h"

#include <string.h>

/* Moving the new vertices must leave each piece this share of its volume. */
static const double least_volume = 0.25;

static double diagonal_length(const fp_parent *parent, const fp_index ends[2]) {
  double along[3];
  fp_subtract3(parent->points[ends[0]], parent->points[ends[1]], along);
  return fp_length3(along);
}

/* Four tetrahedra around the shortest diagonal. Of two that tie, it is that with the lowest id. */
static void split_octahedron(const fp_parent *parent, fp_simplex pieces[4]) {
  const fp_index(*ids)[4] = parent->ids;
  const fp_index diagonals[3][2] = {
      {ids[0][1], ids[2][3]}, {ids[0][2], ids[1][3]}, {ids[0][3], ids[1][2]}};
  double shortest = INFINITY;
  for (int d = 0; d < 3; d++)
    shortest = fmin(shortest, diagonal_length(parent, diagonals[d]));
  int best = 0;
  fp_index lowest = INT32_MAX;
  for (int d = 0; d < 3; d++) {
    const fp_index id = FP_MIN(diagonals[d][0], diagonals[d][1]);
    if (id < lowest && diagonal_length(parent, diagonals[d]) <= FP_TIE_MARGIN * shortest) {
      best = d;
      lowest = id;
    }
  }
  for (int i = 0; i < 4; i++)
    pieces[i] = (fp_simplex){{diagonals[best][0], diagonals[best][1],
                              diagonals[(best + 1) % 3][i % 2], diagonals[(best + 2) % 3][i / 2]}};
}

/* A half-size copy at each corner, and what is left between them. */
static int split_regularly(const fp_parent *parent, fp_simplex pieces[FP_MAX_PIECES]) {
  for (int k = 0; k < parent->corners; k++)
    memcpy(pieces[k].ids, parent->ids[k], sizeof pieces[k].ids);
  if (parent->corners == 3) {
    pieces[3] = (fp_simplex){{parent->ids[0][1], parent->ids[1][2], parent->ids[0][2]}};
    return 4;
  }
  split_octahedron(parent, pieces + 4);
  return 8;
}

/* The sagitta of an arc whose chords turn by θ is θ/8 of a chord. */
static void bend_edge(const fsiplate_mesh *mesh, const fp_outline_edge *edge, double offset[3]) {
  double turn = 0, gentle_ends = 0;
  for (int end = 0; end < 2; end++)
    if (fabs(edge->turns[end]) < FP_SHARP_TURN) {
      turn += edge->turns[end];
      gentle_ends++;
    }
  for (int c = 0; c < 3; c++)
    offset[c] = -turn / gentle_ends / 8 * fp_mesh_edge_length(mesh, edge->node) * edge->outward[c];
}

/* Gives one side of a patch if that is planar, or else NULL. */
static fsiplate_status find_flat_side(void *owner, const fsiplate_mesh *mesh, const fp_patch *patch,
                                      const fp_patch **flat) {
  const fp_patch *sides[2] = {patch};
  bool is_inside = patch->shape == FSIPLATE_PATCH_INTERIOR;
  for (fp_index f = 0; f < patch->face_count && is_inside; f++)
    is_inside = fp_mesh_find_boundary(mesh, patch->faces[f]) < 0;
  if (is_inside)
    FP_TRY(fp_patch_two_sides(owner, mesh, patch, sides));
  *flat = sides[0]->shape == FSIPLATE_PATCH_PLANAR ? sides[0] : NULL;
  return FSIPLATE_OK;
}

static fsiplate_status bend_outline(const fsiplate_mesh *mesh, const fp_patch *flat,
                                    double (*offsets)[3]) {
  FP_SCOPE(scope, mesh);
  fp_outline outline;
  FP_TRY(fp_find_outline(scope, mesh, flat, &outline));
  for (const fp_outline_edge *edge = outline.edges; edge < outline.edges + outline.count; edge++)
    if (fp_turns_are_curve(edge->turns[0], edge->turns[1]))
      bend_edge(mesh, edge, offsets[edge->node]);
  return FSIPLATE_OK;
}

/* No vertex may leave the plane of another patch. */
static void keep_planar(const fsiplate_mesh *mesh, const fp_patch *flat, double (*offsets)[3]) {
  for (fp_index f = 0; f < flat->face_count; f++)
    for (int a = 3; a < 6; a++) {
      double *offset = offsets[fp_mesh_face_node(mesh, flat->faces[f], a)];
      if (fabs(fp_dot3(offset, flat->normal)) > flat->tolerance / 2)
        memset(offset, 0, sizeof *offsets);
    }
}

static double signed_volume(const double (*points)[3], fp_simplex piece) {
  double edges[3][3], normal[3];
  for (int k = 0; k < 3; k++)
    fp_subtract3(points[piece.ids[k + 1]], points[piece.ids[0]], edges[k]);
  fp_cross3(edges[0], edges[1], normal);
  return fp_dot3(normal, edges[2]);
}

static bool is_crushed(const fsiplate_mesh *mesh, fp_index cell, double (*offsets)[3]) {
  double still[10][3], moved[10][3], movement = 0;
  fp_parent parent = {.corners = 4, .points = (const double(*)[3])moved};
  for (int k = 0; k < 16; k++)
    parent.ids[k / 4][k % 4] = fp_node_between[k / 4][k % 4];
  for (int a = 0; a < 10; a++) {
    const fp_index node = fp_mesh_cell(mesh, cell)[a];
    movement += fp_dot3(offsets[node], offsets[node]);
    for (int c = 0; c < 3; c++) {
      still[a][c] = mesh->points[node][c];
      moved[a][c] = still[a][c] + offsets[node][c];
    }
  }
  fp_simplex pieces[FP_MAX_PIECES];
  bool any = false;
  for (int i = movement > 0 ? split_regularly(&parent, pieces) : 0; i-- > 0;)
    any |= signed_volume(parent.points, pieces[i]) /
               signed_volume((const double(*)[3])still, pieces[i]) <
           least_volume;
  return any;
}

/* Halves the moves that would crush a piece of a thin cell, until none does. */
static void keep_upright(const fsiplate_mesh *mesh, double (*offsets)[3]) {
  for (bool changed = true; changed;) {
    changed = false;
    for (fp_index cell = 0; cell < mesh->cell_count; cell++) {
      if (!is_crushed(mesh, cell, offsets))
        continue;
      changed = true;
      for (int a = 4; a < mesh->cell_nodes; a++)
        fp_add3(-0.5, offsets[fp_mesh_cell(mesh, cell)[a]], offsets[fp_mesh_cell(mesh, cell)[a]]);
    }
  }
}

static fsiplate_status place_vertices(const fsiplate_mesh *mesh, fp_cut *cuts) {
  FP_SCOPE(scope, mesh);
  const fp_patch **flats;
  double(*offsets)[3];
  FP_ARRAY(scope, flats, mesh->patch_count);
  FP_ARRAY(scope, offsets, mesh->node_count);
  for (int i = 0; i < mesh->patch_count; i++) {
    FP_TRY(find_flat_side(scope, mesh, mesh->patches[i], &flats[i]));
    if (flats[i])
      FP_TRY(bend_outline(mesh, flats[i], offsets));
  }
  for (int i = 0; i < mesh->patch_count; i++)
    if (flats[i])
      keep_planar(mesh, flats[i], offsets);
  keep_upright(mesh, offsets);
  for (fp_index node = mesh->vertex_count; node < mesh->node_count; node++) {
    fp_cut *cut = &cuts[node - mesh->vertex_count];
    *cut = fp_halving();
    memcpy(cut->offset, offsets[node], sizeof cut->offset);
  }
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_mesh_refine(const fsiplate_mesh *mesh, fsiplate_mesh **fine) {
  FP_REQUIRE_HANDLE(mesh);
  FP_REQUIRE_POINTER(mesh, fine);
  FP_REQUIRE(mesh, mesh->dimension == 3, "only a mesh of tetrahedra can be refined");
  FP_ACTIVITY(mesh, MESH);
  FP_SCOPE(scope, mesh);
  fp_cut *cuts;
  fsiplate_mesh *result;
  FP_ARRAY(scope, cuts, mesh->node_count - mesh->vertex_count);
  FP_TRY(place_vertices(mesh, cuts));
  FP_TRY(fp_mesh_subdivide(scope, mesh, cuts, (fp_splitter){.split = split_regularly}, &result));
  result->refinements++;
  *fine = fp_retain(result);
  return FSIPLATE_OK;
}
