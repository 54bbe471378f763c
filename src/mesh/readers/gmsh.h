/* The state of the Gmsh reader, and what its versions share. */
#ifndef FP_MESH_READERS_GMSH_H
#define FP_MESH_READERS_GMSH_H

#include "mesh/draft.h"

enum { FP_GMSH_INT = 4 }; /* the bytes of an int in a binary file */

/* The physical groups of an entity, as a range of physical_tags. */
typedef struct {
  int64_t start, count;
} fp_gmsh_groups;

typedef struct {
  fp_draft *draft;
  fp_scanner *scanner;
  int version;                /* 20 for all of 2.x, 40 or 41; 0 until it is known */
  int size_width;             /* the bytes of a count in a binary file of version 4 */
  int id_width;               /* the bytes of a node's or an element's id */
  bool has_elements;          /* so `nodes` and `entities` are sorted, and final */
  FP_LIST(fp_entry) nodes;    /* from an id to a position among the vertices */
  FP_LIST(fp_entry) entities; /* from the fp_tag_key of an entity to its groups */
  FP_LIST(fp_gmsh_groups) groups;
  FP_LIST(int64_t) physical_tags;
  bool names_surfaces;
  int64_t partition_count; /* at least */
  int64_t partition;       /* that all volumes so far are in; 0 before the first, -1 for several */
} fp_gmsh;

/* Notes a partition that some volume is in. */
static inline void fp_gmsh_note_partition(fp_gmsh *file, int64_t partition) {
  file->partition = file->partition == 0 || file->partition == partition ? partition : -1;
}

/* Moves to the data after a line of text, which are binary if the file is. */
void fp_gmsh_begin_data(fp_gmsh *file);

/* Reads the id of the next node. */
fsiplate_status fp_gmsh_read_node_id(fp_gmsh *file);

/* Makes nodes and entities ready to be looked up by elements. */
fsiplate_status fp_gmsh_begin_elements(fp_gmsh *file);

/* Reads an element type, and sets the shape and node count of `element`. */
fsiplate_status fp_gmsh_read_type(fp_gmsh *file, fp_file_element *element);

/* Reads the nodes of an element, and adds it to the draft with its physical tags. */
fsiplate_status fp_gmsh_read_element_nodes(fp_gmsh *file, fp_file_element *element,
                                           int64_t tag_count, const int64_t *tags);

/* How many nodes after an element's corners are the middles of its edges: none unless it is a
 * solid of the second order. */
enum { FP_GMSH_MAX_MIDDLES = 12 };
int fp_gmsh_count_middles(const fp_file_element *element);

/* Given those nodes, of which any may be −1, adds the gaps of its curved edges to the draft. */
fsiplate_status fp_gmsh_add_gaps(fp_draft *draft, const fp_file_element *element,
                                 const fp_index *middles);

/* Each reads what is between a section's two markers. */
fsiplate_status fp_gmsh2_read_nodes(fp_gmsh *file, bool is_parametric);
fsiplate_status fp_gmsh2_read_elements(fp_gmsh *file);
fsiplate_status fp_gmsh4_read_entities(fp_gmsh *file, bool is_partitioned);
fsiplate_status fp_gmsh4_read_nodes(fp_gmsh *file);
fsiplate_status fp_gmsh4_read_elements(fp_gmsh *file);

#endif
