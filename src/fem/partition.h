/* How a problem's cells are distributed, and the sums over its parts. A problem that is whole has a
 * partition too, whose sums leave everything as it is, so that code need not ask which it is. */
#ifndef FP_FEM_PARTITION_H
#define FP_FEM_PARTITION_H

#include "fsiplate/partition.h"
#include "linalg/operator.h"
#include "mesh/mesh.h"

typedef struct {
  fp_object object;
  const fsiplate_mesh *mesh;   /* this part's */
  const fp_index *vertex_ids;  /* of its vertices, in the whole mesh */
  int index, count;            /* this part's number, and how many there are; 0 if it is whole */
  fsiplate_combine_fn combine; /* NULL if it is whole */
  void *user;
} fp_partition;

static inline bool fp_is_distributed(const fp_partition *partition) {
  return partition->count > 0;
}

fsiplate_status fp_partition_sum(const fp_partition *partition, int64_t length, double *values);
fsiplate_status fp_partition_max(const fp_partition *partition, int64_t length, double *values);

/* Sums `width` values at each node of the mesh, over the parts that share it. */
fsiplate_status fp_partition_sum_nodes(const fp_partition *partition, int64_t width,
                                       double *values);

/* Where this part's `count` items start among those of all parts, and how many those are. */
fsiplate_status fp_partition_place(const fp_partition *partition, int64_t count, int64_t *start,
                                   int64_t *total);

/* What names an unknown in every part that has it. */
typedef struct {
  fp_index node; /* of the partition's mesh */
  fp_index slot; /* tells apart the unknowns at one node */
} fp_label;

/* The inverse of the sum of the parts' shares of a matrix on the plates. It takes a share of a
 * right side to the solution at this part's unknowns. The plates are small beside the fluid, so
 * each part gathers the whole matrix and factorizes it: by fp_ldl, or by fp_lu if `partners` is
 * NULL. */
fsiplate_status fp_partition_invert(void *owner, const fp_partition *partition,
                                    const fp_sparse *share, const fp_label *labels,
                                    const fp_index *partners, fsiplate_operator **inverse);

#endif
