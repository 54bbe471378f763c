/* Which values a checkpoint holds, and in what order. The order follows from the ids of vertices
 * and the tags of patches alone, never from the library's own numbering, which may change.
 * docs/checkpoints.md has the format. */
#ifndef FP_OUTPUT_CHECKPOINT_LAYOUT_H
#define FP_OUTPUT_CHECKPOINT_LAYOUT_H

#include "analysis/state.h"
#include "mesh/match.h"

typedef enum {
  FP_TABLE_POINTS,
  FP_TABLE_SUPPORT,
  FP_TABLE_MOTION,
  FP_TABLE_STRESS,
  FP_TABLE_LOSS
} fp_table_kind;

/* A row for each node, by ascending key. It holds the node's coordinates, or how a plate is held
 * there and its normal, or else the values of
 * `field_count` fields in the state's motion or stress, and then in the earlier or stage one. A
 * loss has one row, and the number of its piece as its start. */
typedef struct {
  const char *name; /* of which eight letters are kept */
  fp_table_kind kind;
  const fsiplate_mesh *mesh;
  const fp_plate *plate; /* NULL in the fluid */
  fp_index row_count;
  /* The value is the node. The key is 2³² a + b, for the ids a ≤ b of its edge's ends; a vertex
   * has its own id for both, and each further copy of it in a slit mesh adds one to b. */
  const fp_entry *rows;
  int field_count, components;
  int64_t starts[3]; /* of each field in `all` */
} fp_node_table;

/* A plate or a boundary, as far as it shapes the spaces. */
typedef struct {
  int64_t tag, role;
} fp_patch_role;

typedef struct {
  int version; /* the lowest that can hold the problem */
  int role_count, table_count;
  fp_patch_role *roles; /* by ascending tag */
  fp_node_table *tables;
} fp_checkpoint_layout;

/* What a role is, for messages: "a hinged plate". */
const char *fp_checkpoint_role_name(int64_t role);

/* Of the state it uses only the problem, and where the fields start. */
fsiplate_status fp_checkpoint_lay_out(void *owner, const fsiplate_state *state,
                                      fp_checkpoint_layout *layout);

#endif
