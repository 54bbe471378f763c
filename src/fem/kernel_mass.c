/* Matrices that are the same on every cell but for its volume, and alike for each component: the
 * mass matrix, and its inverse on each cell. A node's four numbers are one vector, so nothing is
 * transposed. */
#include "fem/kernel_layout.h"
#include "linalg/vector.h"

typedef double quad __attribute__((vector_size(4 * sizeof(double)), may_alias));

/* The entries between a corner and itself, another corner, an edge that it is on or off; and
 * between an edge and itself, one that it touches, and the opposite one. */
typedef struct {
  double corner, corners, on, off, edge, touching, opposite;
} pattern;

/* M = V/420 times the first. Its diagonal is D = V/420 times 6 and 32, and D M⁻¹ D is V/420 times
 * the second. */
static const pattern mass = {6, 1, -4, -6, 32, 16, 8};
static const pattern inverse = {36 * 100 / 420.0, 36 * 10 / 420.0,    192 * 2.5 / 420,
                                192 * 10 / 420.0, 1024 * 28.75 / 420, 1024 * -6.875 / 420,
                                1024 * 10 / 420.0};

__attribute__((always_inline)) static inline void apply_cell(pattern m, double factor,
                                                             const fp_slots *slots, int lane,
                                                             const double *in, double *out) {
  quad u[FP_MAX_CELL_NODES];
#pragma GCC unroll 10
  for (int a = 0; a < FP_MAX_CELL_NODES; a++)
    u[a] = *(const quad *)(in + slots->of[a][lane]);
  const quad corners = (u[0] + u[1]) + (u[2] + u[3]);
  const quad edges = (u[4] + u[5]) + (u[6] + u[7]) + (u[8] + u[9]);
  const quad for_corners = m.corners * corners + m.off * edges;
  const quad for_edges = m.off * corners + m.touching * edges;
#pragma GCC unroll 4
  for (int k = 0; k < 4; k++) {
    const int *to = fp_node_between[k];
    const quad around = u[to[(k + 1) % 4]] + u[to[(k + 2) % 4]] + u[to[(k + 3) % 4]];
    *(quad *)(out + slots->of[k][lane]) +=
        factor * (for_corners + (m.corner - m.corners) * u[k] + (m.on - m.off) * around);
  }
#pragma GCC unroll 6
  for (int e = 0; e < 6; e++) {
    const quad ends = u[fp_edge_corners[e][0]] + u[fp_edge_corners[e][1]];
    *(quad *)(out + slots->of[4 + e][lane]) +=
        factor * (for_edges + (m.edge - m.touching) * u[4 + e] +
                  (m.opposite - m.touching) * u[fp_opposite_edge[e]] + (m.on - m.off) * ends);
  }
}

FP_VECTORIZED static void apply_batches(const fp_batch *batches, const fp_slots *slots, int count,
                                        pattern m, double factor, const double *in, double *out) {
  for (int b = 0; b < count; b++)
    for (int lane = 0; lane < FP_BATCH_CELLS; lane++)
      apply_cell(m, factor * batches[b].volumes[lane], slots + b, lane, in, out);
}

void fp_cells_mass(const fp_batch *batches, const fp_slots *slots, int count, fp_kernel_term term,
                   fp_stokes stokes, const double *in, double *out) {
  apply_batches(batches, slots, count, term == FP_KERNEL_CELL_INVERSES ? inverse : mass,
                stokes.mass / 420, in, out);
}
