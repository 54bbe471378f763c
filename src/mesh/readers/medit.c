/* Medit's text format: keywords, most with a count and that many records. A record ends with a
 * reference number, which is the tag of a cell's volume, a face's patch or an edge's curve. */
#include "mesh/draft.h"

#include <ctype.h>
#include <string.h>

enum { IN_TEXT = 0 }; /* an integer has no width here */

static const struct {
  const char *keyword;
  fp_shape shape;
  int node_count;
} sections[] = {
    {"Edges", FP_SHAPE_LINE, 2},
    {"EdgesP2", FP_SHAPE_LINE, 3},
    {"Triangles", FP_SHAPE_TRIANGLE, 3},
    {"TrianglesP2", FP_SHAPE_TRIANGLE, 6},
    {"TrianglesP3", FP_SHAPE_TRIANGLE, 10},
    {"TrianglesP4", FP_SHAPE_TRIANGLE, 15},
    {"Tetrahedra", FP_SHAPE_TETRAHEDRON, 4},
    {"TetrahedraP2", FP_SHAPE_TETRAHEDRON, 10},
    {"TetrahedraP3", FP_SHAPE_TETRAHEDRON, 20},
    {"TetrahedraP4", FP_SHAPE_TETRAHEDRON, 35},
    {"Quadrilaterals", FP_SHAPE_QUADRILATERAL, 4},
    {"QuadrilateralsQ2", FP_SHAPE_QUADRILATERAL, 9},
    {"QuadrilateralsQ3", FP_SHAPE_QUADRILATERAL, 16},
    {"QuadrilateralsQ4", FP_SHAPE_QUADRILATERAL, 25},
    {"Hexahedra", FP_SHAPE_HEXAHEDRON, 8},
    {"Hexaedra", FP_SHAPE_HEXAHEDRON, 8},
    {"HexahedraQ2", FP_SHAPE_HEXAHEDRON, 27},
    {"HexahedraQ3", FP_SHAPE_HEXAHEDRON, 64},
    {"HexahedraQ4", FP_SHAPE_HEXAHEDRON, 125},
    {"Pentahedra", FP_SHAPE_PRISM, 6},
    {"Prisms", FP_SHAPE_PRISM, 6},
    {"PrismsP2", FP_SHAPE_PRISM, 18},
    {"PrismsP3", FP_SHAPE_PRISM, 40},
    {"PrismsP4", FP_SHAPE_PRISM, 75},
    {"Pyramids", FP_SHAPE_PYRAMID, 5},
    {"PyramidsP2", FP_SHAPE_PYRAMID, 14},
    {"PyramidsP3", FP_SHAPE_PYRAMID, 30},
    {"PyramidsP4", FP_SHAPE_PYRAMID, 55},
};

static bool is_keyword(fp_word word) {
  return isalpha((unsigned char)word.start[0]);
}

static fsiplate_status read_dimension(fp_scanner *scanner, int *axes) {
  int64_t value;
  FP_TRY(fp_scan_integer(scanner, IN_TEXT, "the dimension", &value));
  FP_EXPECT(scanner, value == 2 || value == 3, "the Dimension must be 2 or 3, not %lld",
            (long long)value);
  *axes = (int)value;
  return FSIPLATE_OK;
}

static fsiplate_status read_vertices(fp_draft *draft, int axes) {
  fp_scanner *scanner = &draft->scanner;
  FP_EXPECT(scanner, axes > 0, "the Dimension must come before the Vertices");
  FP_EXPECT(scanner, draft->coordinates.count == 0, "there is a second section of Vertices");
  int64_t count;
  FP_TRY(fp_scan_count(scanner, IN_TEXT, axes + 1, "vertices", &count));
  FP_TRY(fp_draft_admit_vertices(draft, count));
  for (int64_t i = 0; i < count; i++) {
    FP_TRY(fp_draft_read_vertex(draft, axes));
    FP_TRY(fp_scan_skip_integers(scanner, 1, IN_TEXT, "a vertex's reference number"));
  }
  return FSIPLATE_OK;
}

static fsiplate_status read_element(fp_draft *draft, fp_file_element element) {
  fp_scanner *scanner = &draft->scanner;
  const int64_t vertex_count = draft->coordinates.count / 3;
  for (int node = 0; node < element.node_count; node++) {
    int64_t vertex;
    FP_TRY(fp_scan_integer(scanner, IN_TEXT, "a vertex number", &vertex));
    FP_EXPECT(scanner, vertex >= 1 && vertex <= vertex_count,
              "an element has vertex %lld, but %lld Vertices come before it, numbered from 1",
              (long long)vertex, (long long)vertex_count);
    if (node == 0)
      element.place = scanner->mark;
    if (node < fp_shape_corners(element.shape))
      element.corners[node] = (fp_index)(vertex - 1);
  }
  int64_t tag;
  FP_TRY(fp_scan_integer(scanner, IN_TEXT, "an element's reference number", &tag));
  return fp_draft_add_element(draft, &element, 1, &tag);
}

static fsiplate_status read_elements(fp_draft *draft, fp_shape shape, int node_count) {
  int64_t count;
  FP_TRY(fp_scan_count(&draft->scanner, IN_TEXT, node_count + 1, "elements", &count));
  FP_TRY(fp_draft_admit_elements(draft, shape, count));
  for (int64_t i = 0; i < count; i++)
    FP_TRY(read_element(draft, (fp_file_element){.shape = shape, .node_count = node_count}));
  return FSIPLATE_OK;
}

/* Not every section has a count, so the next keyword is the only sure end. */
static void skip_section(fp_scanner *scanner) {
  for (fp_word word = fp_scan_peek(scanner); word.length > 0 && !is_keyword(word);
       word = fp_scan_peek(scanner)) {
    fp_scan_word(scanner);
    if (word.start[0] == '"') /* a title, whose words are no keywords */
      fp_scan_line(scanner);
  }
}

/* Only plates need the edges, so a mesh is still of use if they cannot be read. */
static fsiplate_status read_edges(fp_draft *draft, int node_count) {
  const char *start = draft->scanner.at;
  const int64_t count = draft->segments.count;
  const fsiplate_status status = read_elements(draft, FP_SHAPE_LINE, node_count);
  const fp_word next = fp_scan_peek(&draft->scanner);
  if (status == FSIPLATE_ERROR_MEMORY ||
      (status == FSIPLATE_OK && (next.length == 0 || is_keyword(next))))
    return status;
  fp_warn(draft->scanner.owner, "%s: the Edges cannot be read, so they name no curves",
          draft->scanner.path);
  draft->segments.count = count;
  draft->scanner.at = start;
  skip_section(&draft->scanner);
  return FSIPLATE_OK;
}

static fsiplate_status read_section(fp_draft *draft, fp_word keyword, int *axes) {
  if (!is_keyword(keyword))
    return fp_scan_refuse(&draft->scanner, keyword, "a keyword after the counted records");
  if (fp_word_is(keyword, "Dimension"))
    return read_dimension(&draft->scanner, axes);
  if (fp_word_is(keyword, "Vertices"))
    return read_vertices(draft, *axes);
  for (int i = 0; i < FP_COUNT(sections); i++)
    if (fp_word_is(keyword, sections[i].keyword))
      return sections[i].shape == FP_SHAPE_LINE
                 ? read_edges(draft, sections[i].node_count)
                 : read_elements(draft, sections[i].shape, sections[i].node_count);
  if (fp_word_is(keyword, "ParallelTriangleCommunicators") ||
      fp_word_is(keyword, "ParallelVertexCommunicators"))
    fp_draft_warn_of_part(draft);
  skip_section(&draft->scanner);
  return FSIPLATE_OK;
}

/* No other program is known to indent the first lines so. */
static void warn_of_gmsh(const fp_draft *draft) {
  static const char start[] = " MeshVersionFormatted 2\n Dimension\n 3\n";
  if (draft->members.count > 0 && strncmp(draft->scanner.start, start, strlen(start)) == 0)
    fp_warn(draft->scanner.owner,
            "%s seems to be Gmsh's export, in which the tags are those of the geometry's surfaces, "
            "and not the physical ones; save it as .msh to keep those, or check the patches with "
            "'fsiplate info'",
            draft->scanner.path);
}

fsiplate_status fp_medit_read(fp_draft *draft) {
  fp_scanner *scanner = &draft->scanner;
  int axes = 0;
  for (fp_word word = fp_scan_word(scanner); word.length > 0; word = fp_scan_word(scanner)) {
    if (fp_word_is(word, "End")) {
      warn_of_gmsh(draft);
      return FSIPLATE_OK;
    }
    FP_TRY(read_section(draft, word, &axes));
  }
  /* Some programs write no End. But a last word that nothing follows may have lost digits. */
  FP_EXPECT(scanner, isspace((unsigned char)scanner->end[-1]),
            "the file is cut off in the middle of a line; if it is whole, add a line with End");
  fp_warn(scanner->owner, "%s: there is no End, so sections may have been cut off", scanner->path);
  return FSIPLATE_OK;
}
