/* The nodes and elements of Gmsh's format 2. Each element carries its own physical tag. */
#include "mesh/readers/gmsh.h"

#include <stdlib.h>

/* After a parametric node: its entity's dimension and tag, then u on a curve or u, v on a surface.
 */
static fsiplate_status skip_parameters(fp_scanner *scanner) {
  int64_t dimension;
  FP_TRY(fp_scan_integer(scanner, FP_GMSH_INT, "an entity's dimension", &dimension));
  FP_TRY(fp_scan_skip_integers(scanner, 1, FP_GMSH_INT, "an entity's tag"));
  return fp_scan_skip_reals(scanner, dimension < 3 ? dimension : 0, "a parametric coordinate");
}

fsiplate_status fp_gmsh2_read_nodes(fp_gmsh *file, bool is_parametric) {
  int64_t count;
  FP_TRY(fp_scan_count(file->scanner, FP_GMSH_INT, 4, "nodes", &count));
  FP_TRY(fp_draft_admit_vertices(file->draft, count));
  fp_gmsh_begin_data(file);
  for (int64_t i = 0; i < count; i++) {
    FP_TRY(fp_gmsh_read_node_id(file));
    FP_TRY(fp_draft_read_vertex(file->draft, 3));
    if (is_parametric)
      FP_TRY(skip_parameters(file->scanner));
  }
  return FSIPLATE_OK;
}

/* The first tag is the physical group, or 0 for none. Its sign only gives an orientation.
 * The fourth is the element's partition. */
static fsiplate_status read_tags_and_nodes(fp_gmsh *file, fp_file_element *element,
                                           int64_t tag_count) {
  int64_t tags[4] = {0};
  for (int i = 0; i < tag_count && i < FP_COUNT(tags); i++)
    FP_TRY(
        fp_scan_integer(file->scanner, FP_GMSH_INT, i == 0 ? "a physical tag" : "a tag", &tags[i]));
  FP_TRY(fp_scan_skip_integers(file->scanner, tag_count - FP_COUNT(tags), FP_GMSH_INT, "a tag"));
  if (tags[3] > 0 && element->shape >= FP_SHAPE_TETRAHEDRON) {
    fp_gmsh_note_partition(file, tags[3]);
    file->partition_count = 2;
  }
  const int64_t physical = llabs(tags[0]);
  return fp_gmsh_read_element_nodes(file, element, physical != 0, &physical);
}

/* id, type, tag count, tags, nodes */
static fsiplate_status read_text_element(fp_gmsh *file) {
  fp_file_element element = {0};
  int64_t tag_count;
  FP_TRY(fp_scan_skip_integers(file->scanner, 1, FP_GMSH_INT, "an element id"));
  FP_TRY(fp_gmsh_read_type(file, &element));
  FP_TRY(fp_draft_admit_elements(file->draft, element.shape, 1));
  FP_TRY(fp_scan_count(file->scanner, FP_GMSH_INT, 1, "tags", &tag_count));
  return read_tags_and_nodes(file, &element, tag_count);
}

/* type, element count, tag count; then id, tags, nodes for each element */
static fsiplate_status read_binary_block(fp_gmsh *file, int64_t *remaining) {
  fp_file_element element = {0};
  int64_t count;
  int64_t tag_count;
  FP_TRY(fp_gmsh_read_type(file, &element));
  FP_TRY(fp_scan_count(file->scanner, FP_GMSH_INT, 1 + element.node_count, "elements", &count));
  FP_EXPECT(file->scanner, count <= *remaining, "the blocks hold more elements than were counted");
  FP_TRY(fp_draft_admit_elements(file->draft, element.shape, count));
  FP_TRY(fp_scan_count(file->scanner, FP_GMSH_INT, 1, "tags", &tag_count));
  for (int64_t i = 0; i < count; i++) {
    FP_TRY(fp_scan_skip_integers(file->scanner, 1, FP_GMSH_INT, "an element id"));
    FP_TRY(read_tags_and_nodes(file, &element, tag_count));
  }
  *remaining -= count;
  return FSIPLATE_OK;
}

fsiplate_status fp_gmsh2_read_elements(fp_gmsh *file) {
  int64_t remaining;
  FP_TRY(fp_gmsh_begin_elements(file));
  FP_TRY(fp_scan_count(file->scanner, FP_GMSH_INT, 4, "elements", &remaining));
  fp_gmsh_begin_data(file);
  while (file->scanner->in_binary && remaining > 0)
    FP_TRY(read_binary_block(file, &remaining));
  for (; remaining > 0; remaining--)
    FP_TRY(read_text_element(file));
  return FSIPLATE_OK;
}
