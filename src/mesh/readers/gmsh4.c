/* Gmsh's formats 4.0 and 4.1. Nodes and elements come in blocks, one for each entity of the
 * geometry, and the entities carry the physical tags. */
#include "mesh/readers/gmsh.h"

#include <stdlib.h>

static fsiplate_status read_count(fp_gmsh *file, int numbers, const char *things, int64_t *count) {
  return fp_scan_count(file->scanner, file->size_width, numbers, things, count);
}

static fsiplate_status read_int(fp_gmsh *file, const char *what, int64_t *value) {
  return fp_scan_integer(file->scanner, FP_GMSH_INT, what, value);
}

/* Skips a count, and `numbers` tags for each thing counted. */
static fsiplate_status skip_tags(fp_gmsh *file, int numbers, const char *things) {
  int64_t count;
  FP_TRY(read_count(file, numbers, things, &count));
  return fp_scan_skip_integers(file->scanner, count * numbers, FP_GMSH_INT, "a tag");
}

/* The sign of a physical tag only gives an orientation. */
static fsiplate_status read_groups(fp_gmsh *file, int64_t key) {
  void *owner = file->scanner->owner;
  fp_gmsh_groups groups = {.start = file->physical_tags.count};
  FP_TRY(read_count(file, 1, "physical tags", &groups.count));
  for (int64_t i = 0; i < groups.count; i++) {
    int64_t tag;
    FP_TRY(read_int(file, "a physical tag", &tag));
    FP_APPEND(owner, file->physical_tags, llabs(tag));
  }
  if (groups.count > 0) {
    FP_APPEND(owner, file->entities, (fp_entry){key, file->groups.count});
    FP_APPEND(owner, file->groups, groups);
  }
  return FSIPLATE_OK;
}

static fsiplate_status read_partitions(fp_gmsh *file, int dimension) {
  int64_t count, partition;
  FP_TRY(read_count(file, 1, "partitions", &count));
  for (int64_t i = 0; i < count; i++) {
    FP_TRY(read_int(file, "a partition", &partition));
    if (dimension == 3)
      fp_gmsh_note_partition(file, partition);
  }
  return FSIPLATE_OK;
}

static fsiplate_status read_entity(fp_gmsh *file, int dimension, bool is_partitioned) {
  int64_t tag;
  int64_t parent_dimension = dimension;
  FP_TRY(read_int(file, "an entity's tag", &tag));
  if (is_partitioned) {
    FP_TRY(read_int(file, "an entity's dimension", &parent_dimension));
    FP_TRY(fp_scan_skip_integers(file->scanner, 1, FP_GMSH_INT, "an entity's tag"));
    FP_TRY(read_partitions(file, dimension));
  }
  const int bounds = dimension == 0 && file->version == 41 ? 3 : 6;
  FP_TRY(fp_scan_skip_reals(file->scanner, bounds, "an entity's coordinate"));

  /* A surface between two partitions inherits the tags of a volume, which name no patch. */
  if (dimension > 0 && parent_dimension == dimension)
    FP_TRY(read_groups(file, fp_tag_key(dimension, tag)));
  else
    FP_TRY(skip_tags(file, 1, "physical tags"));
  return dimension > 0 ? skip_tags(file, 1, "bounding entities") : FSIPLATE_OK;
}

fsiplate_status fp_gmsh4_read_entities(fp_gmsh *file, bool is_partitioned) {
  fp_gmsh_begin_data(file);
  if (is_partitioned) {
    FP_TRY(fp_scan_integer(file->scanner, file->size_width, "the number of partitions",
                           &file->partition_count));
    FP_TRY(skip_tags(file, 2, "ghost entities"));
  }
  int64_t counts[4];
  for (int dimension = 0; dimension < 4; dimension++)
    FP_TRY(read_count(file, 5, "entities", &counts[dimension]));
  for (int dimension = 0; dimension < 4; dimension++)
    for (int64_t i = 0; i < counts[dimension]; i++)
      FP_TRY(read_entity(file, dimension, is_partitioned));
  return FSIPLATE_OK;
}

/* The entity that a block starts with. The two versions differ in the order. */
static fsiplate_status read_block_entity(fp_gmsh *file, int64_t *dimension, int64_t *tag) {
  if (file->version == 40)
    FP_TRY(read_int(file, "an entity's tag", tag));
  FP_TRY(read_int(file, "an entity's dimension", dimension));
  FP_EXPECT(file->scanner, *dimension >= 0 && *dimension <= 3,
            "an entity's dimension must be from 0 to 3, not %lld", (long long)*dimension);
  return file->version == 40 ? FSIPLATE_OK : read_int(file, "an entity's tag", tag);
}

/* Version 4.1 lists all ids and then all coordinates; 4.0 lists them node by node. */
static fsiplate_status read_node_block(fp_gmsh *file, int64_t *count) {
  int64_t dimension;
  int64_t entity;
  int64_t is_parametric;
  FP_TRY(read_block_entity(file, &dimension, &entity));
  FP_TRY(read_int(file, "whether nodes are parametric", &is_parametric));
  FP_TRY(read_count(file, 4, "nodes", count));
  FP_TRY(fp_draft_admit_vertices(file->draft, *count));
  for (int64_t i = 0; i < *count && file->version == 41; i++)
    FP_TRY(fp_gmsh_read_node_id(file));
  for (int64_t i = 0; i < *count; i++) {
    if (file->version == 40)
      FP_TRY(fp_gmsh_read_node_id(file));
    FP_TRY(fp_draft_read_vertex(file->draft, 3));
    if (is_parametric)
      FP_TRY(fp_scan_skip_reals(file->scanner, dimension, "a parametric coordinate"));
  }
  return FSIPLATE_OK;
}

static fp_gmsh_groups find_groups(const fp_gmsh *file, int64_t dimension, int64_t tag) {
  const fp_entry *found =
      fp_entries_look_up(file->entities.count, file->entities.items, fp_tag_key(dimension, tag));
  return found ? file->groups.items[found->value] : (fp_gmsh_groups){0};
}

static fsiplate_status read_element_block(fp_gmsh *file, int64_t *count) {
  int64_t dimension;
  int64_t entity = 0;
  fp_file_element element = {0};
  FP_TRY(read_block_entity(file, &dimension, &entity));
  FP_TRY(fp_gmsh_read_type(file, &element));
  FP_TRY(read_count(file, 1 + element.node_count, "elements", count));
  FP_TRY(fp_draft_admit_elements(file->draft, element.shape, *count));

  const fp_gmsh_groups groups = find_groups(file, dimension, entity);
  const int64_t *tags = groups.count > 0 ? file->physical_tags.items + groups.start : NULL;
  for (int64_t i = 0; i < *count; i++) {
    FP_TRY(fp_scan_skip_integers(file->scanner, 1, file->id_width, "an element id"));
    FP_TRY(fp_gmsh_read_element_nodes(file, &element, groups.count, tags));
  }
  return FSIPLATE_OK;
}

/* Reads the blocks of a section, whose `things` each have at least `numbers` numbers. */
static fsiplate_status read_blocks(fp_gmsh *file, int numbers, const char *things,
                                   fsiplate_status (*read_block)(fp_gmsh *file, int64_t *count)) {
  fp_scanner *scanner = file->scanner;
  int64_t block_count;
  int64_t total;
  fp_gmsh_begin_data(file);
  FP_TRY(read_count(file, 4, "blocks", &block_count));
  FP_TRY(read_count(file, numbers, things, &total));
  const char *total_place = scanner->mark;
  if (file->version == 41)
    FP_TRY(fp_scan_skip_integers(scanner, 2, file->size_width, "the range of the ids"));

  int64_t found = 0;
  for (int64_t block = 0; block < block_count; block++) {
    int64_t count;
    FP_TRY(read_block(file, &count));
    found += count;
  }
  scanner->mark = total_place;
  FP_EXPECT(scanner, found == total, "the count of %s is %lld, but the blocks hold %lld", things,
            (long long)total, (long long)found);
  return FSIPLATE_OK;
}

fsiplate_status fp_gmsh4_read_nodes(fp_gmsh *file) {
  return read_blocks(file, 4, "nodes", read_node_block);
}

fsiplate_status fp_gmsh4_read_elements(fp_gmsh *file) {
  FP_TRY(fp_gmsh_begin_elements(file));
  return read_blocks(file, 2, "elements", read_element_block);
}
