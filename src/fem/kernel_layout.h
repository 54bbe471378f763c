/* How a kernel stores its cells.
 *
 * Cells go in blocks. A thread copies a block's unknowns into a local array that fits its cache,
 * with four numbers to a node (u and p), and works through the cells in batches, a cell to each
 * lane of a vector. Each unknown is owned by the first block that touches it. The owner writes
 * it, other blocks post their shares, and a second sweep adds those in a fixed order. */
#ifndef FP_FEM_KERNEL_LAYOUT_H
#define FP_FEM_KERNEL_LAYOUT_H

#include "fem/kernel.h"

enum {
  FP_BATCH_CELLS = 8,
  FP_BLOCK_BATCHES = 128,
  FP_BLOCK_CELLS = FP_BLOCK_BATCHES * FP_BATCH_CELLS
};

/* The node on the edge across from each edge of a cell. */
static const int fp_opposite_edge[6] = {9, 7, 8, 5, 6, 4};

/* The last block is filled up with cells of no volume. */
typedef struct {
  _Alignas(64) double gradients[3][3][FP_BATCH_CELLS]; /* of λ_1, λ_2 and λ_3 */
  double volumes[FP_BATCH_CELLS];
} fp_batch;

typedef struct {
  fp_object object;
  fp_batch *batches;
} fp_kernel_geometry;

/* Where each node of a batch is in the local array. */
typedef struct {
  uint16_t of[FP_MAX_CELL_NODES][FP_BATCH_CELLS];
} fp_slots;

/* The shares that blocks post to the owners of unknowns. */
typedef struct {
  fp_index *places;  /* where each share goes, by sending block */
  fp_index *starts;  /* the first place of each receiving block */
  fp_index *targets; /* the unknown of each place */
  double *shares;
} fp_post;

/* Entries of a space's expansion, for values that are not simply unknowns of their own. */
typedef struct {
  fp_index *starts; /* the first of each block */
  struct fp_link {
    fp_index slot, unknown;
    double weight;
  } * links;
  fp_post post; /* a share for each link */
} fp_links;

/* A block's local array has first the plain nodes that it owns, then the plain nodes of other
 * blocks, then the rest. A node is plain if its three values are three unknowns in a row. */
typedef struct {
  fp_index first_plain, first_guest; /* its start in `unknowns` and in `guests.places` */
  int owned, plain, nodes;           /* where those three groups end */
} fp_cell_block;

struct fp_kernel {
  fp_object object;
  fp_index velocity_size, pressure_size;
  fp_index block_count, batch_count;
  fp_cell_block *blocks;
  const fp_kernel_geometry *geometry;
  fp_slots *slots;    /* of each batch */
  fp_index *unknowns; /* the first unknown of each plain node, block after block */
  fp_post guests;     /* four numbers to a share */
  fp_links velocity, pressure;
  int max_threads, local_size;
  double *locals; /* an input and an output array for each thread */
};

/* Adds the products of `count` batches to the local array `out`, for each set of instructions. */
typedef void fp_cells_fn(const fp_batch *batches, const fp_slots *slots, int count,
                         fp_kernel_term term, fp_stokes stokes, const double *in, double *out);
fp_cells_fn fp_cells_portable, fp_cells_avx2, fp_cells_avx512;

/* The same for the mass term alone, without grad-div, and for FP_KERNEL_CELL_INVERSES. */
fp_cells_fn fp_cells_mass;

#endif
