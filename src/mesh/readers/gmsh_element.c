/* Gmsh's element types, and the way from node ids to vertices. */
#include "mesh/readers/gmsh.h"

/* By type number. Of higher orders, there are the complete and the incomplete elements. */
static const struct {
  fp_shape shape;
  int node_count;
} types[] = {
    [15] = {FP_SHAPE_POINT, 1},
    [1] = {FP_SHAPE_LINE, 2},
    [8] = {FP_SHAPE_LINE, 3},
    [26] = {FP_SHAPE_LINE, 4},
    [27] = {FP_SHAPE_LINE, 5},
    [28] = {FP_SHAPE_LINE, 6},
    [62] = {FP_SHAPE_LINE, 7},
    [63] = {FP_SHAPE_LINE, 8},
    [64] = {FP_SHAPE_LINE, 9},
    [65] = {FP_SHAPE_LINE, 10},
    [66] = {FP_SHAPE_LINE, 11},
    [2] = {FP_SHAPE_TRIANGLE, 3},
    [9] = {FP_SHAPE_TRIANGLE, 6},
    [20] = {FP_SHAPE_TRIANGLE, 9},
    [21] = {FP_SHAPE_TRIANGLE, 10},
    [22] = {FP_SHAPE_TRIANGLE, 12},
    [23] = {FP_SHAPE_TRIANGLE, 15},
    [24] = {FP_SHAPE_TRIANGLE, 15},
    [25] = {FP_SHAPE_TRIANGLE, 21},
    [42] = {FP_SHAPE_TRIANGLE, 28},
    [43] = {FP_SHAPE_TRIANGLE, 36},
    [44] = {FP_SHAPE_TRIANGLE, 45},
    [45] = {FP_SHAPE_TRIANGLE, 55},
    [46] = {FP_SHAPE_TRIANGLE, 66},
    [52] = {FP_SHAPE_TRIANGLE, 18},
    [53] = {FP_SHAPE_TRIANGLE, 21},
    [54] = {FP_SHAPE_TRIANGLE, 24},
    [55] = {FP_SHAPE_TRIANGLE, 27},
    [56] = {FP_SHAPE_TRIANGLE, 30},
    [3] = {FP_SHAPE_QUADRILATERAL, 4},
    [10] = {FP_SHAPE_QUADRILATERAL, 9},
    [16] = {FP_SHAPE_QUADRILATERAL, 8},
    [36] = {FP_SHAPE_QUADRILATERAL, 16},
    [37] = {FP_SHAPE_QUADRILATERAL, 25},
    [39] = {FP_SHAPE_QUADRILATERAL, 12},
    [40] = {FP_SHAPE_QUADRILATERAL, 16},
    [4] = {FP_SHAPE_TETRAHEDRON, 4},
    [11] = {FP_SHAPE_TETRAHEDRON, 10},
    [29] = {FP_SHAPE_TETRAHEDRON, 20},
    [30] = {FP_SHAPE_TETRAHEDRON, 35},
    [31] = {FP_SHAPE_TETRAHEDRON, 56},
    [32] = {FP_SHAPE_TETRAHEDRON, 22},
    [33] = {FP_SHAPE_TETRAHEDRON, 28},
    [71] = {FP_SHAPE_TETRAHEDRON, 84},
    [72] = {FP_SHAPE_TETRAHEDRON, 120},
    [73] = {FP_SHAPE_TETRAHEDRON, 165},
    [74] = {FP_SHAPE_TETRAHEDRON, 220},
    [75] = {FP_SHAPE_TETRAHEDRON, 286},
    [79] = {FP_SHAPE_TETRAHEDRON, 34},
    [80] = {FP_SHAPE_TETRAHEDRON, 40},
    [81] = {FP_SHAPE_TETRAHEDRON, 46},
    [82] = {FP_SHAPE_TETRAHEDRON, 52},
    [83] = {FP_SHAPE_TETRAHEDRON, 58},
    [137] = {FP_SHAPE_TETRAHEDRON, 16},
    [5] = {FP_SHAPE_HEXAHEDRON, 8},
    [12] = {FP_SHAPE_HEXAHEDRON, 27},
    [17] = {FP_SHAPE_HEXAHEDRON, 20},
    [92] = {FP_SHAPE_HEXAHEDRON, 64},
    [93] = {FP_SHAPE_HEXAHEDRON, 125},
    [6] = {FP_SHAPE_PRISM, 6},
    [13] = {FP_SHAPE_PRISM, 18},
    [18] = {FP_SHAPE_PRISM, 15},
    [90] = {FP_SHAPE_PRISM, 40},
    [91] = {FP_SHAPE_PRISM, 75},
    [7] = {FP_SHAPE_PYRAMID, 5},
    [14] = {FP_SHAPE_PYRAMID, 14},
    [19] = {FP_SHAPE_PYRAMID, 13},
    [118] = {FP_SHAPE_PYRAMID, 30},
    [119] = {FP_SHAPE_PYRAMID, 55},
};

fsiplate_status fp_gmsh_read_type(fp_gmsh *file, fp_file_element *element) {
  int64_t type;
  FP_TRY(fp_scan_integer(file->scanner, FP_GMSH_INT, "an element type", &type));
  FP_EXPECT(file->scanner, type >= 0 && type < FP_COUNT(types) && types[type].node_count > 0,
            "element type %lld is not supported; mesh with cells of a lower order",
            (long long)type);
  element->shape = types[type].shape;
  element->node_count = types[type].node_count;
  return FSIPLATE_OK;
}

fsiplate_status fp_gmsh_read_node_id(fp_gmsh *file) {
  fp_entry node = {.value = file->nodes.count};
  FP_TRY(fp_scan_integer(file->scanner, file->id_width, "a node id", &node.key));
  FP_APPEND(file->scanner->owner, file->nodes, node);
  return FSIPLATE_OK;
}

static bool is_same_point(const double *a, const double *b) {
  return a[0] == b[0] && a[1] == b[1] && a[2] == b[2];
}

fsiplate_status fp_gmsh_begin_elements(fp_gmsh *file) {
  if (file->has_elements)
    return FSIPLATE_OK;
  file->has_elements = true;
  FP_TRY(fp_entries_sort(file->scanner->owner, file->entities.count, file->entities.items));
  FP_TRY(fp_entries_sort(file->scanner->owner, file->nodes.count, file->nodes.items));

  /* A node that is listed again at the same point does no harm. */
  const double *coordinates = file->draft->coordinates.items;
  fp_entry *nodes = file->nodes.items;
  int64_t kept = 0;
  for (int64_t i = 0; i < file->nodes.count; i++) {
    if (kept == 0 || nodes[i].key != nodes[kept - 1].key)
      nodes[kept++] = nodes[i];
    FP_EXPECT(
        file->scanner,
        is_same_point(coordinates + 3 * nodes[i].value, coordinates + 3 * nodes[kept - 1].value),
        "two of the nodes before this have the same id, %lld", (long long)nodes[i].key);
  }
  file->nodes.count = kept;
  return FSIPLATE_OK;
}

/* The position of the node with an id, or -1. Most files number their nodes without gaps. */
static fp_index find_node(const fp_gmsh *file, int64_t id) {
  const fp_entry *nodes = file->nodes.items;
  const int64_t count = file->nodes.count;
  if (count == 0)
    return -1;
  const uint64_t guess = (uint64_t)id - (uint64_t)nodes[0].key;
  if (guess < (uint64_t)count && nodes[guess].key == id)
    return (fp_index)nodes[guess].value;
  const fp_entry *found = fp_entries_look_up(count, nodes, id);
  return found ? (fp_index)found->value : -1;
}

fsiplate_status fp_gmsh_read_element_nodes(fp_gmsh *file, fp_file_element *element,
                                           int64_t tag_count, const int64_t *tags) {
  fp_scanner *scanner = file->scanner;
  const int corners = fp_shape_corners(element->shape);
  element->place = scanner->mark;
  for (int corner = 0; corner < corners; corner++) {
    int64_t id;
    FP_TRY(fp_scan_integer(scanner, file->id_width, "a node id", &id));
    element->corners[corner] = find_node(file, id);
    FP_EXPECT(scanner, element->corners[corner] >= 0 || element->shape == FP_SHAPE_LINE,
              "an element has node %lld, which is not among the $Nodes", (long long)id);
  }
  fp_index middles[FP_GMSH_MAX_MIDDLES];
  const int middle_count = file->draft->dimension == 3 ? fp_gmsh_count_middles(element) : 0;
  for (int i = 0; i < middle_count; i++) {
    int64_t id;
    FP_TRY(fp_scan_integer(scanner, file->id_width, "a node id", &id));
    middles[i] = find_node(file, id);
  }
  if (middle_count > 0)
    FP_TRY(fp_gmsh_add_gaps(file->draft, element, middles));
  FP_TRY(fp_scan_skip_integers(scanner, element->node_count - corners - middle_count,
                               file->id_width, "a node id"));
  return fp_draft_add_element(file->draft, element, tag_count, tags);
}
