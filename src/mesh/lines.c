#include "mesh/lines.h"

#include "mesh/match.h"

/* An edge is short if it is below this share of the longest of a cell. */
static const double short_share = 0.25;

/* The key orders the short edges by that share, and the value is 6 × cell + edge. */
typedef FP_LIST(fp_entry) edge_list;

static fsiplate_status list_short_edges(void *owner, const fsiplate_mesh *mesh, edge_list *edges) {
  for (fp_index cell = 0; cell < mesh->cell_count; cell++) {
    double lengths[6], longest = 0;
    for (int k = 0; k < 6; k++) {
      lengths[k] = fp_mesh_edge_length(mesh, fp_mesh_cell(mesh, cell)[4 + k]);
      longest = FP_MAX(longest, lengths[k]);
    }
    for (int k = 0; k < 6; k++)
      if (lengths[k] < short_share * longest)
        FP_APPEND(owner, *edges,
                  (fp_entry){(int64_t)(1e5 * lengths[k] / longest), (int64_t)6 * cell + k});
  }
  return fp_entries_sort(owner, edges->count, edges->items);
}

/* A short edge brings together the pairs of nodes that differ by half of it: four in each cell. */
static void join_along(const fsiplate_mesh *mesh, int64_t edge, int most, fp_index *parents,
                       fp_index *sizes) {
  const fp_index *nodes = fp_mesh_cell(mesh, (fp_index)(edge / 6));
  const int *ends = fp_edge_corners[edge % 6];
  for (int corner = 0; corner < 4; corner++) {
    const fp_index first = fp_find_root(parents, nodes[fp_node_between[ends[0]][corner]]);
    const fp_index second = fp_find_root(parents, nodes[fp_node_between[ends[1]][corner]]);
    if (first == second || sizes[first] + sizes[second] > most)
      continue;
    fp_join_sets(parents, first, second);
    sizes[FP_MIN(first, second)] = sizes[first] + sizes[second];
  }
}

/* The shortest edges come first, so a line that would be too long breaks where it is weakest. */
fsiplate_status fp_mesh_find_lines(void *owner, const fsiplate_mesh *mesh, int most,
                                   const fp_index **lines) {
  FP_SCOPE(scope, owner);
  edge_list edges = {0};
  FP_TRY(list_short_edges(scope, mesh, &edges));
  *lines = NULL;
  if (edges.count == 0)
    return FSIPLATE_OK;
  fp_index *parents, *sizes, *numbers, line_count = 0;
  FP_TRY(fp_sets_create(scope, mesh->node_count, &parents));
  FP_ARRAY(scope, sizes, mesh->node_count);
  for (fp_index node = 0; node < mesh->node_count; node++)
    sizes[node] = 1;
  for (int64_t k = 0; k < edges.count; k++)
    join_along(mesh, edges.items[k].value, most, parents, sizes);
  FP_ARRAY(owner, numbers, mesh->node_count);
  for (fp_index node = 0; node < mesh->node_count; node++) {
    const fp_index root = fp_find_root(parents, node);
    numbers[node] = sizes[root] == 1 ? -1 : root == node ? line_count++ : numbers[root];
  }
  *lines = numbers;
  return FSIPLATE_OK;
}
