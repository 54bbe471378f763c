#include "mesh/subdivide.h"

#include "base/point.h"
#include "mesh/build.h"

#include <string.h>

typedef struct {
  const fsiplate_mesh *mesh;
  const fp_cut *cuts;
  fp_splitter splitter;
  fp_index edge_count, id_count;
  fp_entry *edges;   /* by ascending fp_edge_key */
  fp_index *new_ids; /* the first of each edge, or −1 */
  double (*points)[3], (*shifts)[3];
} subdivision;

/* Falls with the length, in steps of 1%. Their ends avoid the simple ratios of regular meshes, at
 * which rounding would decide. */
static int64_t rank_length(const fsiplate_mesh *mesh, fp_index edge) {
  const double length = fp_mesh_edge_length(mesh, mesh->vertex_count + edge);
  return (int64_t)floor(-100 * log(FP_TIE_MARGIN * length));
}

static void place_vertices(subdivision *self, fp_index edge) {
  double(*const fields[])[3] = {self->points, self->shifts};
  const fp_cut *cut = &self->cuts[edge];
  const fp_index from = self->mesh->vertex_ids[self->mesh->edges[edge][cut->from]];
  const fp_index to = self->mesh->vertex_ids[self->mesh->edges[edge][1 - cut->from]];
  self->new_ids[edge] = self->id_count;
  for (int i = 0; i < cut->count; i++, self->id_count++)
    for (int k = 0; k < FP_COUNT(fields); k++)
      for (int c = 0; c < 3; c++)
        fields[k][self->id_count][c] = fields[k][from][c] +
                                       cut->shares[i] * (fields[k][to][c] - fields[k][from][c]) +
                                       cut->offset[c];
}

static fsiplate_status number_vertices(void *owner, subdivision *self) {
  const fsiplate_mesh *mesh = self->mesh;
  fp_entry *order;
  int64_t count = 0, total = mesh->id_count;
  FP_ARRAY(owner, self->edges, self->edge_count);
  FP_ARRAY(owner, self->new_ids, self->edge_count);
  FP_ARRAY(owner, order, self->edge_count);
  for (fp_index edge = 0; edge < self->edge_count; edge++) {
    const fp_index *ends = mesh->edges[edge];
    self->edges[edge] =
        (fp_entry){fp_edge_key(mesh->vertex_ids[ends[0]], mesh->vertex_ids[ends[1]]), edge};
    self->new_ids[edge] = -1;
  }
  FP_TRY(fp_entries_sort(owner, self->edge_count, self->edges));
  for (fp_index i = 0; i < self->edge_count; i++) {
    const fp_index edge = (fp_index)self->edges[i].value;
    total += self->cuts[edge].count;
    if (self->cuts[edge].count > 0)
      order[count++] = (fp_entry){rank_length(mesh, edge), edge};
  }
  FP_TRY(fp_entries_sort(owner, count, order));

  FP_REQUIRE(mesh, total <= FP_MAX_NODES, "the finer mesh would pass the limit of %d nodes",
             FP_MAX_NODES);
  self->id_count = mesh->id_count;
  FP_ARRAY(owner, self->points, total);
  FP_ARRAY(owner, self->shifts, total);
  if (mesh->shifts)
    memcpy(self->shifts, mesh->shifts, mesh->id_count * sizeof *self->shifts);
  for (fp_index vertex = 0; vertex < mesh->vertex_count; vertex++)
    memcpy(self->points[mesh->vertex_ids[vertex]], mesh->points[vertex], sizeof *self->points);
  for (int64_t i = 0; i < count; i++)
    place_vertices(self, (fp_index)order[i].value);
  return FSIPLATE_OK;
}

/* `nodes` are those of a quadratic triangle or tetrahedron. */
static int split_nodes(const subdivision *self, int corners, const fp_index *nodes,
                       fp_simplex pieces[FP_MAX_PIECES]) {
  fp_parent parent = {
      .corners = corners, .points = (const double(*)[3])self->points, .data = self->splitter.data};
  for (int k = 0; k < corners; k++)
    parent.ids[k][k] = self->mesh->vertex_ids[nodes[k]];
  for (int e = 0; e < corners * (corners - 1) / 2; e++) {
    const int a = fp_edge_corners[e][0], b = fp_edge_corners[e][1];
    const fp_index edge = nodes[corners + e] - self->mesh->vertex_count;
    const bool is_from_a = self->mesh->edges[edge][self->cuts[edge].from] == nodes[a];
    parent.ids[a][b] = parent.ids[b][a] = self->new_ids[edge];
    parent.counts[is_from_a ? a : b][is_from_a ? b : a] = self->cuts[edge].count;
  }
  return self->splitter.split(&parent, pieces);
}

static fsiplate_status split_cells(void *owner, const subdivision *self, fsiplate_mesh **fine) {
  FP_SCOPE(scope, owner);
  const fsiplate_mesh *mesh = self->mesh;
  fp_simplex *cells = NULL;
  int64_t count = 0, room = 0;
  for (fp_index cell = 0; cell < mesh->cell_count; cell++) {
    if (count + FP_MAX_PIECES > room) {
      room = 2 * room + mesh->cell_count + FP_MAX_PIECES;
      FP_RESIZE(scope, cells, room);
    }
    count += split_nodes(self, 4, fp_mesh_cell(mesh, cell), cells + count);
  }
  FP_REQUIRE(mesh, count <= FP_MAX_CELLS, "the finer mesh would pass the limit of %d cells",
             FP_MAX_CELLS);
  FP_TRY(fp_mesh_build(owner, 3, self->id_count, *self->points, (fp_index)count,
                       (const fp_index *)cells, fine));
  (*fine)->rounding = mesh->rounding;
  (*fine)->refinements = mesh->refinements;
  (*fine)->layer_depth = mesh->layer_depth;
  FP_ARRAY(*fine, (*fine)->shifts, self->id_count);
  memcpy((*fine)->shifts, self->shifts, self->id_count * sizeof *self->shifts);
  return FSIPLATE_OK;
}

static fsiplate_status split_patch(const subdivision *self, const fp_patch *patch,
                                   fsiplate_mesh *fine) {
  FP_SCOPE(scope, fine);
  FP_LIST(fp_face) faces = {0};
  for (fp_index f = 0; f < patch->face_count; f++) {
    fp_index nodes[6];
    fp_simplex pieces[FP_MAX_PIECES];
    for (int a = 0; a < 6; a++)
      nodes[a] = fp_mesh_face_node(self->mesh, patch->faces[f], a);
    const int piece_count = split_nodes(self, 3, nodes, pieces);
    for (int i = 0; i < piece_count; i++)
      FP_APPEND(scope, faces, fp_mesh_find_face(fine, pieces[i].ids));
  }
  return fp_mesh_insert_patch(fine, patch->tag, patch->name, faces.count, faces.items);
}

/* Lists the pieces of a curve's segment, which need not be an edge of the mesh. */
static int split_segment(const subdivision *self, int64_t key, fp_entry *pieces) {
  const fp_entry *found = fp_entries_look_up(self->edge_count, self->edges, key);
  pieces[0].key = key;
  if (!found)
    return 1;
  const int64_t edge = found->value;
  const fp_cut *cut = &self->cuts[edge];
  fp_index last = self->mesh->vertex_ids[self->mesh->edges[edge][cut->from]];
  for (int i = 0; i <= cut->count; i++) {
    const fp_index next = i < cut->count
                              ? self->new_ids[edge] + i
                              : self->mesh->vertex_ids[self->mesh->edges[edge][1 - cut->from]];
    pieces[i].key = fp_edge_key(last, next);
    last = next;
  }
  return cut->count + 1;
}

static fsiplate_status split_curve(const subdivision *self, const fp_curve *curve,
                                   fsiplate_mesh *fine) {
  fp_curve *copy = &fine->curves[fine->curve_count++];
  fp_entry *segments;
  FP_ARRAY(fine, segments, (FP_MAX_CUTS + 1) * curve->count);
  copy->tag = curve->tag;
  for (int64_t i = 0; i < curve->count; i++)
    copy->count += split_segment(self, curve->segments[i].key, segments + copy->count);
  FP_RESIZE(fine, segments, copy->count);
  FP_TRY(fp_entries_sort(fine, copy->count, segments));
  copy->segments = segments;
  return fp_copy_text(fine, curve->name, &copy->name);
}

int fp_split_corners(const fp_parent *parent, fp_simplex pieces[FP_MAX_PIECES]) {
  for (int k = 0; k < parent->corners; k++)
    memcpy(pieces[k].ids, parent->ids[k], sizeof pieces[k].ids);
  if (parent->corners == 4)
    return 8;
  pieces[3] = (fp_simplex){{parent->ids[0][1], parent->ids[1][2], parent->ids[0][2]}};
  return 4;
}

fsiplate_status fp_mesh_subdivide(void *owner, const fsiplate_mesh *mesh, const fp_cut *cuts,
                                  fp_splitter splitter, fp_index *new_ids, fsiplate_mesh **fine) {
  FP_ACTIVITY(owner, MESH);
  FP_SCOPE(scope, owner);
  subdivision self = {mesh, cuts, splitter, .edge_count = mesh->node_count - mesh->vertex_count};
  FP_TRY(number_vertices(scope, &self));
  if (new_ids)
    memcpy(new_ids, self.new_ids, self.edge_count * sizeof *new_ids);
  FP_TRY(split_cells(owner, &self, fine));
  for (int i = 0; i < mesh->patch_count; i++)
    FP_TRY(split_patch(&self, mesh->patches[i], *fine));
  FP_ARRAY(*fine, (*fine)->curves, mesh->curve_count);
  for (int64_t i = 0; i < mesh->curve_count; i++)
    FP_TRY(split_curve(&self, &mesh->curves[i], *fine));
  return FSIPLATE_OK;
}
