/* Gmsh's formats: the sections from $Name to $EndName, and those that all versions share. */
#include "mesh/readers/gmsh.h"

#include <ctype.h>
#include <string.h>

enum { MARKER_SIZE = 256 };

void fp_gmsh_begin_data(fp_gmsh *file) {
  if (file->scanner->has_binary) {
    fp_scan_line(file->scanner);
    file->scanner->in_binary = true;
  }
}

/* A binary file shows its byte order by the number 1. */
static fsiplate_status read_byte_order(fp_gmsh *file) {
  fp_scanner *scanner = file->scanner;
  scanner->has_binary = true;
  fp_gmsh_begin_data(file);
  int64_t one;
  FP_TRY(fp_scan_integer(scanner, FP_GMSH_INT, "the mark of the byte order", &one));
  FP_EXPECT(scanner, one == 1 || one == 0x01000000,
            "the file says that it is binary, but lacks the mark of its byte order");
  scanner->is_swapped = one != 1;
  return FSIPLATE_OK;
}

static fsiplate_status read_format(fp_gmsh *file) {
  fp_scanner *scanner = file->scanner;
  double number;
  FP_TRY(fp_scan_real(scanner, "the version", &number));
  const int version = number >= 2 && number < 3 ? 20 : number == 4 ? 40 : number == 4.1 ? 41 : 0;
  FP_EXPECT(scanner, version > 0,
            "Gmsh format %g is not supported; save the mesh in version 2.2 or 4.1", number);
  FP_EXPECT(scanner, file->version == 0 || file->version == version,
            "a second $MeshFormat gives another version");

  int64_t is_binary;
  int64_t width;
  FP_TRY(fp_scan_integer(scanner, FP_GMSH_INT, "the file type", &is_binary));
  FP_EXPECT(scanner, is_binary == 0 || is_binary == 1,
            "the file type must be 0 for text or 1 for binary, not %lld", (long long)is_binary);
  FP_TRY(fp_scan_integer(scanner, FP_GMSH_INT, "the data size", &width));
  FP_EXPECT(scanner, !is_binary || width == 8 || (width == 4 && version == 41),
            "a data size of %lld is not supported; save the mesh as text", (long long)width);
  file->version = version;
  file->size_width = width == 4 ? 4 : 8;
  file->id_width = version == 41 ? file->size_width : FP_GMSH_INT;
  file->draft->may_repeat_cells = version == 20; /* once for each physical group */
  return is_binary ? read_byte_order(file) : FSIPLATE_OK;
}

/* Reads the rest of a line, and gives what is between its first and last quotes, or all of it. */
static fsiplate_status read_name(fp_scanner *scanner, fp_word *name) {
  scanner->at += strspn(scanner->at, " \t");
  const fp_word line = fp_scan_line(scanner);
  const bool is_quoted = line.length > 0 && line.start[0] == '"';
  size_t end = line.length;
  while (end > 0 &&
         (is_quoted ? line.start[end - 1] != '"' : isblank((unsigned char)line.start[end - 1])))
    end--;
  if (end <= is_quoted)
    return fp_scan_refuse(scanner, line, is_quoted ? "a name with a closing quote" : "a name");
  *name = is_quoted ? (fp_word){line.start + 1, end - 2} : (fp_word){line.start, end};
  return FSIPLATE_OK;
}

/* Whether a number and then more follow on this line. */
static bool has_tag_before_name(const fp_scanner *scanner) {
  const char *number = scanner->at + strspn(scanner->at, " \t");
  const char *gap = number + strspn(number, "-0123456789"), *rest = gap + strspn(gap, " \t");
  return gap > number && rest > gap && !strchr("\r\n", *rest);
}

static fsiplate_status read_names(fp_gmsh *file) {
  fp_scanner *scanner = file->scanner;
  fp_draft *draft = file->draft;
  int64_t count;
  FP_TRY(fp_scan_count(scanner, FP_GMSH_INT, 2, "names", &count));
  for (int64_t i = 0; i < count; i++) {
    int64_t dimension = 2; /* version 2.0 gives none */
    int64_t tag;
    FP_TRY(fp_scan_integer(scanner, FP_GMSH_INT, "a physical group", &tag));
    if (has_tag_before_name(scanner)) {
      dimension = tag;
      FP_TRY(fp_scan_integer(scanner, FP_GMSH_INT, "a physical tag", &tag));
    }
    fp_word name = {0};
    FP_TRY(read_name(scanner, &name));
    file->names_surfaces |= dimension == 2;
    if (dimension >= 1 && dimension <= 3) {
      FP_APPEND(scanner->owner, draft->name_tags,
                (fp_entry){fp_tag_key(dimension, tag), draft->names.count});
      FP_APPEND(scanner->owner, draft->names, name);
    }
  }
  return FSIPLATE_OK;
}

/* Moves to the marker that ends a section, or to the end of the file. */
static void skip_section(fp_scanner *scanner, const char *end_marker) {
  while ((scanner->at = memchr(scanner->at, '$', (size_t)(scanner->end - scanner->at)))) {
    const fp_word rest = {scanner->at, (size_t)(scanner->end - scanner->at)};
    if (fp_word_starts(rest, end_marker) && (unsigned char)rest.start[strlen(end_marker)] <= ' ')
      return;
    scanner->at++;
  }
  scanner->at = scanner->end;
}

static fsiplate_status read_section(fp_gmsh *file, fp_word name, const char *end_marker) {
  fp_scanner *scanner = file->scanner;
  const bool is_parametric = fp_word_is(name, "$ParametricNodes");
  const bool is_partitioned = fp_word_is(name, "$PartitionedEntities");
  const bool is_nodes = is_parametric || fp_word_is(name, "$Nodes");
  const bool is_entities = file->version >= 40 && (is_partitioned || fp_word_is(name, "$Entities"));
  const bool is_elements = fp_word_is(name, "$Elements");
  FP_EXPECT(scanner, !fp_word_is(name, "$NOD"),
            "Gmsh format 1 is not supported; save the mesh in version 2.2 or 4.1");
  FP_EXPECT(scanner, file->version > 0 || !(is_nodes || is_elements),
            "$MeshFormat must come before the nodes and elements");
  FP_EXPECT(scanner, !file->has_elements || !(is_nodes || is_entities),
            "all nodes and entities must come before the $Elements");

  if (fp_word_is(name, "$MeshFormat"))
    return read_format(file);
  if (fp_word_is(name, "$PhysicalNames"))
    return read_names(file);
  if (is_entities)
    return fp_gmsh4_read_entities(file, is_partitioned);
  if (is_nodes)
    return file->version < 40 ? fp_gmsh2_read_nodes(file, is_parametric)
                              : fp_gmsh4_read_nodes(file);
  if (is_elements)
    return file->version < 40 ? fp_gmsh2_read_elements(file) : fp_gmsh4_read_elements(file);
  skip_section(scanner, end_marker);
  return FSIPLATE_OK;
}

static void warn_of_losses(const fp_gmsh *file) {
  const fp_draft *draft = file->draft;
  if (file->version == 20 && file->names_surfaces && draft->dimension == 3 &&
      draft->members.count + draft->body_members.count == 0)
    fp_warn(draft->scanner.owner,
            "%s names physical groups, but no element has one, so there are no patches; Gmsh's "
            "-save_all does that in format 2, so save the mesh without it, or in format 4.1",
            draft->scanner.path);
  if (file->partition > 0 && file->partition_count > 1)
    fp_draft_warn_of_part(draft);
}

fsiplate_status fp_gmsh_read(fp_draft *draft) {
  fp_scanner *scanner = &draft->scanner;
  fp_gmsh file = {.draft = draft, .scanner = scanner};
  for (fp_word name = fp_scan_word(scanner); name.length > 0; name = fp_scan_word(scanner)) {
    if (name.start[0] != '$' || fp_word_starts(name, "$End") || name.length > MARKER_SIZE / 2)
      return fp_scan_refuse(scanner, name, "the start of a section");
    char end_marker[MARKER_SIZE];
    fp_format(scanner->owner, end_marker, sizeof end_marker, "$End%.*s", (int)name.length - 1,
              name.start + 1);
    FP_TRY(read_section(&file, name, end_marker));
    scanner->in_binary = false;
    FP_TRY(fp_scan_keyword(scanner, end_marker));
  }
  FP_EXPECT(scanner, file.has_elements,
            "the file ends without $Elements; it is cut off, or holds no mesh");
  warn_of_losses(&file);
  fp_drop(scanner->owner, file.nodes.items);
  return FSIPLATE_OK;
}
