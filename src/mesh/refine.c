/* Halving every edge. The new vertices on a curved wall or rim go onto it, so that a pipe converges
 * to a round pipe, and a disc's hinged rim is still known for a curve. */
#include "base/point.h"
#include "mesh/follow.h"
#include "mesh/gap.h"
#include "mesh/subdivide.h"

#include <string.h>

/* Moving the new vertices must leave each piece this fraction of its volume. */
static const double least_volume = 0.25;

/* A piece of a cell is four of its ten nodes, in positive order. There is one at each corner, which
 * is a row of fp_node_between, and four round any diagonal of the octahedron between those. The
 * diagonal is their first two. */
typedef int four_pieces[4][4];
static const four_pieces round_diagonal[3] = {
    {{4, 9, 6, 7}, {4, 9, 7, 8}, {4, 9, 8, 5}, {4, 9, 5, 6}},
    {{6, 8, 7, 4}, {6, 8, 9, 7}, {6, 8, 5, 9}, {6, 8, 4, 5}},
    {{7, 5, 4, 6}, {7, 5, 6, 9}, {7, 5, 9, 8}, {7, 5, 8, 4}}};

typedef struct {
  double points[10][3];
} moved_cell;

/* Six times the signed volume. */
static double determinant(const moved_cell *cell, const int nodes[4]) {
  const double(*points)[3] = cell->points;
  return fp_determinant3(points[nodes[0]], points[nodes[1]], points[nodes[2]], points[nodes[3]]);
}

/* Before any move, each piece is an eighth of the cell. */
static bool are_upright(const moved_cell *cell, const four_pieces pieces) {
  const double least = least_volume * determinant(cell, (const int[]){0, 1, 2, 3}) / 8;
  bool upright = true;
  for (int i = 0; i < 4 && upright; i++)
    upright = determinant(cell, pieces[i]) >= least;
  return upright;
}

static double distance(const moved_cell *cell, const int ends[2]) {
  return fp_distance3(cell->points[ends[0]], cell->points[ends[1]]);
}

/* The node in the middle of an edge that is far shorter than all others, as across a layer, or −1.
 * A diagonal from there leaves a sliver with no such edge, which any later bending turns over. */
static int find_thin_edge(const moved_cell *cell) {
  double lengths[6];
  int least = 0;
  for (int e = 0; e < 6; e++) {
    lengths[e] = distance(cell, fp_edge_corners[e]);
    least = lengths[e] < lengths[least] ? e : least;
  }
  for (int e = 0; e < 6; e++)
    if (e != least && lengths[e] < FP_TIE_MARGIN * FP_THIN_ASPECT * lengths[least])
      return -1;
  return 4 + least;
}

/* The shortest diagonal that crushes no piece, and that avoids a node if it can. Of two that tie,
 * it is that with the lowest id. */
static int choose_diagonal(const moved_cell *cell, const fp_index ids[10], int avoided) {
  double lengths[3], shortest = INFINITY;
  int fallback = 0;
  for (int d = 0; d < 3; d++) {
    const int *ends = round_diagonal[d][0];
    const bool is_avoided = ends[0] == avoided || ends[1] == avoided;
    fallback = is_avoided ? d : fallback;
    lengths[d] =
        !is_avoided && are_upright(cell, round_diagonal[d]) ? distance(cell, ends) : INFINITY;
    shortest = fmin(shortest, lengths[d]);
  }
  if (isinf(shortest))
    return fallback;
  int best = 0;
  fp_index lowest = INT32_MAX;
  for (int d = 0; d < 3; d++) {
    const fp_index id = FP_MIN(ids[round_diagonal[d][0][0]], ids[round_diagonal[d][0][1]]);
    if (id < lowest && lengths[d] <= FP_TIE_MARGIN * shortest) {
      best = d;
      lowest = id;
    }
  }
  return best;
}

/* The data say whether the mesh has a curved wall. */
static int split_regularly(const fp_parent *parent, fp_simplex pieces[FP_MAX_PIECES]) {
  const int count = fp_split_corners(parent, pieces);
  if (parent->corners == 3)
    return count;
  moved_cell cell;
  fp_index ids[10];
  for (int k = 0; k < 16; k++)
    ids[fp_node_between[k / 4][k % 4]] = parent->ids[k / 4][k % 4];
  for (int a = 0; a < 10; a++)
    memcpy(cell.points[a], parent->points[ids[a]], sizeof *cell.points);
  const bool *is_curved = parent->data;
  const int diagonal = choose_diagonal(&cell, ids, *is_curved ? find_thin_edge(&cell) : -1);
  for (int k = 0; k < 16; k++)
    pieces[4 + k / 4].ids[k % 4] = ids[round_diagonal[diagonal][k / 4][k % 4]];
  return count;
}

typedef struct {
  const fsiplate_mesh *mesh;
  double (*gaps)[3], (*moves)[3]; /* of each node */
  fp_index *new_ids;              /* of each edge */
} refinement;

static bool is_zero(const double vector[3]) {
  return fp_dot3(vector, vector) == 0;
}

static bool is_crushed(const refinement *self, const fp_index nodes[10]) {
  moved_cell cell;
  bool is_still = true;
  for (int a = 0; a < 10; a++) {
    is_still &= is_zero(self->moves[nodes[a]]);
    for (int c = 0; c < 3; c++)
      cell.points[a][c] = self->mesh->points[nodes[a]][c] + self->moves[nodes[a]][c];
  }
  if (is_still)
    return false;
  return !are_upright(&cell, fp_node_between) ||
         !(are_upright(&cell, round_diagonal[0]) || are_upright(&cell, round_diagonal[1]) ||
           are_upright(&cell, round_diagonal[2]));
}

/* Marks the edges of the cells that the moves would crush, and says whether there are any. */
static bool mark_crushed(const refinement *self, bool *is_too_far) {
  bool any = false;
  memset(is_too_far, 0, self->mesh->node_count * sizeof *is_too_far);
  for (fp_index cell = 0; cell < self->mesh->cell_count; cell++) {
    const fp_index *nodes = fp_mesh_cell(self->mesh, cell);
    if (is_crushed(self, nodes))
      for (int a = 4; a < 10; a++)
        any = is_too_far[nodes[a]] = true;
  }
  return any;
}

/* Halves such moves until there are none. */
static fsiplate_status keep_upright(const refinement *self) {
  FP_SCOPE(scope, self->mesh);
  const double *place = NULL; /* where a wall is not reached */
  bool *is_too_far;
  FP_ARRAY(scope, is_too_far, self->mesh->node_count);
  while (mark_crushed(self, is_too_far))
    for (fp_index node = 0; node < self->mesh->node_count; node++) {
      if (!is_too_far[node])
        continue;
      fp_add3(-0.5, self->moves[node], self->moves[node]);
      fp_add3(-0.5, self->gaps[node], self->gaps[node]);
      if (!place && !is_zero(self->gaps[node]))
        place = self->mesh->points[node];
    }
  if (place)
    fp_warn(self->mesh,
            "refinement stops short of a curved wall near (%g, %g, %g), where cells would turn "
            "over; to converge there, make a new mesh with more faces round that wall",
            place[0], place[1], place[2]);
  return FSIPLATE_OK;
}

static fsiplate_status plan_moves(void *owner, refinement *self) {
  FP_SCOPE(scope, owner);
  fp_surface surface;
  FP_TRY(fp_find_surface(scope, self->mesh, &surface));
  FP_TRY(fp_find_gaps(owner, &surface, &self->gaps));
  FP_ARRAY(owner, self->moves, self->mesh->node_count);
  memcpy(self->moves, self->gaps, self->mesh->node_count * sizeof *self->moves);
  FP_TRY(fp_follow_walls(&surface, self->moves));
  return keep_upright(self);
}

static fp_index fine_id(const refinement *self, fp_index node) {
  const fsiplate_mesh *mesh = self->mesh;
  return node < mesh->vertex_count ? mesh->vertex_ids[node]
                                   : self->new_ids[node - mesh->vertex_count];
}

/* The gaps make each facet a quadratic triangle, which all further refinements follow. On it, the
 * new edges that are parallel to an old one have a quarter of its gap. */
static fsiplate_status pass_on_gaps(const refinement *self, fsiplate_mesh *fine) {
  FP_SCOPE(scope, fine);
  const fsiplate_mesh *mesh = self->mesh;
  FP_LIST(fp_gap) gaps = {0};
  for (fp_index cell = 0; cell < mesh->cell_count; cell++)
    for (int e = 0; e < 6; e++) {
      const fp_index *nodes = fp_mesh_cell(mesh, cell);
      const int *from = fp_node_between[fp_edge_corners[e][0]];
      const int *to = fp_node_between[fp_edge_corners[e][1]];
      for (int k = 0; k < 4 && !is_zero(self->gaps[nodes[4 + e]]); k++) {
        fp_gap gap = {.edge =
                          fp_edge_key(fine_id(self, nodes[from[k]]), fine_id(self, nodes[to[k]]))};
        fp_add3(0.25, self->gaps[nodes[4 + e]], gap.vector);
        FP_APPEND(scope, gaps, gap);
      }
    }
  return fp_mesh_keep_gaps(fine, gaps.count, gaps.items);
}

fsiplate_status fsiplate_mesh_refine(const fsiplate_mesh *mesh, fsiplate_mesh **fine) {
  FP_REQUIRE_HANDLE(mesh);
  FP_REQUIRE_POINTER(mesh, fine);
  FP_REQUIRE(mesh, mesh->dimension == 3, "only a mesh of tetrahedra can be refined");
  FP_ACTIVITY(mesh, MESH);
  FP_SCOPE(scope, mesh);
  fp_cut *cuts;
  fsiplate_mesh *result;
  refinement self = {.mesh = mesh};
  bool is_curved = false;
  const fp_index edge_count = mesh->node_count - mesh->vertex_count;
  FP_TRY(plan_moves(scope, &self));
  FP_ARRAY(scope, cuts, edge_count);
  FP_ARRAY(scope, self.new_ids, edge_count);
  for (fp_index edge = 0; edge < edge_count; edge++) {
    cuts[edge] = fp_halving();
    is_curved |= !is_zero(self.moves[mesh->vertex_count + edge]);
    memcpy(cuts[edge].offset, self.moves[mesh->vertex_count + edge], sizeof cuts[edge].offset);
  }
  FP_TRY(fp_mesh_subdivide(scope, mesh, cuts, (fp_splitter){split_regularly, &is_curved},
                           self.new_ids, &result));
  FP_TRY(pass_on_gaps(&self, result));
  result->refinements++;
  FP_TRY(fp_keep(result, result->parent = mesh));
  *fine = fp_retain(result);
  return FSIPLATE_OK;
}
