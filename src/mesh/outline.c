#include "mesh/outline.h"

#include "base/point.h"

static double corner_angle(const fsiplate_mesh *mesh, fp_face face, int k) {
  return fp_corner_angle3(fp_mesh_face_point(mesh, face, k),
                          fp_mesh_face_point(mesh, face, (k + 1) % 3),
                          fp_mesh_face_point(mesh, face, (k + 2) % 3));
}

/* Lists the nodes of the faces, each with its place 6 f + a, so that a node's are adjacent. */
static fsiplate_status sort_nodes(void *owner, const fsiplate_mesh *mesh, const fp_patch *patch,
                                  fp_entry **nodes) {
  const int64_t count = (int64_t)6 * patch->face_count;
  FP_ARRAY(owner, *nodes, count);
  for (int64_t k = 0; k < count; k++)
    (*nodes)[k] = (fp_entry){fp_mesh_face_node(mesh, patch->faces[k / 6], (int)(k % 6)), k};
  return fp_entries_sort(owner, count, *nodes);
}

static double find_turn(const fsiplate_mesh *mesh, const fp_patch *patch, const fp_entry *nodes,
                        fp_index vertex) {
  const int64_t count = (int64_t)6 * patch->face_count;
  double turn = -FP_PI;
  for (int64_t i = fp_entries_find(count, nodes, vertex); i < count && nodes[i].key == vertex; i++)
    turn += corner_angle(mesh, patch->faces[nodes[i].value / 6], (int)(nodes[i].value % 6));
  return turn;
}

fsiplate_status fp_find_outline(void *owner, const fsiplate_mesh *mesh, const fp_patch *patch,
                                fp_outline *outline) {
  FP_SCOPE(scope, owner);
  const int64_t count = (int64_t)6 * patch->face_count;
  fp_entry *nodes;
  FP_TRY(sort_nodes(scope, mesh, patch, &nodes));
  *outline = (fp_outline){0};
  FP_ARRAY(owner, outline->edges, count / 2);
  for (int64_t i = fp_entries_find(count, nodes, mesh->vertex_count); i < count; i++) {
    if (nodes[i - 1].key == nodes[i].key || (i + 1 < count && nodes[i + 1].key == nodes[i].key))
      continue;
    const fp_face face = patch->faces[nodes[i].value / 6];
    const int side = (int)(nodes[i].value % 6) - 3; /* runs from this corner to the next */
    fp_outline_edge *edge = &outline->edges[outline->count++];
    edge->node = (fp_index)nodes[i].key;
    for (int end = 0; end < 2; end++) {
      edge->ends[end] = fp_mesh_face_node(mesh, face, (side + end) % 3);
      edge->turns[end] = find_turn(mesh, patch, nodes, edge->ends[end]);
    }
  }
  return FSIPLATE_OK;
}
