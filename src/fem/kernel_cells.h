/* The Stokes operator on one cell in each lane: the one source of every instruction set.
 *
 * The gradient of a quadratic is linear, so it is known from the four corners and every integral
 * is exact. With g_j = ∇λ_j, and U_kj the node between corners k and j (U_kk is corner k),
 *
 *     ∇u at corner k = 4 Σ_j U_kj ⊗ g_j − Σ_j U_jj ⊗ g_j,
 *
 * and the test side is the transpose of that. */
#include "fem/kernel_lanes.h"

#include <float.h>

static const int symmetric[3][3] = {{0, 3, 4}, {3, 1, 5}, {4, 5, 2}}; /* a tensor's six entries */

typedef struct {
  lanes volume, g[4][3];
  lanes nodes[FP_MAX_CELL_NODES][4]; /* u, and at the corners p */
  lanes stress[4][6];                /* 4 ∫ σ λ_k */
  lanes source[4];                   /* coupling ∫ ∇·u λ_k */
  lanes corner_sum[3], edge_sum[3];  /* of u */
} cell;

INLINE void load_geometry(const fp_batch *batch, int lane, cell *self) {
  self->volume = load(batch->volumes + lane);
  FP_UNROLL
  for (int c = 0; c < 3; c++) {
    FP_UNROLL
    for (int j = 1; j < 4; j++)
      self->g[j][c] = load(batch->gradients[j - 1][c] + lane);
    self->g[0][c] = -self->g[1][c] - self->g[2][c] - self->g[3][c];
  }
}

/* Σ_j U_j ⊗ g_j over four nodes: its diagonal, and the sums of the entries across it. */
INLINE void differentiate(const cell *self, const int nodes[4], lanes tensor[6]) {
  FP_UNROLL
  for (int c = 0; c < 3; c++) {
    FP_UNROLL
    for (int j = 1; j < 4; j++) {
      const lanes rise = self->nodes[nodes[j]][c] - self->nodes[nodes[0]][c]; /* as Σ g_j = 0 */
      FP_UNROLL
      for (int d = 0; d < 3; d++) {
        lanes *entry = &tensor[symmetric[c][d]];
        *entry = j == 1 && d >= c ? rise * self->g[j][d] : *entry + rise * self->g[j][d];
      }
    }
  }
}

/* Replaces a linear function's corner values f_k by factor ∫ f λ_k = factor V (f_k + Σ f) / 20. */
INLINE void integrate_linear(lanes factor, lanes *f0, lanes *f1, lanes *f2, lanes *f3) {
  const lanes sum = factor * ((*f0 + *f1) + (*f2 + *f3));
  *f0 = factor * *f0 + sum;
  *f1 = factor * *f1 + sum;
  *f2 = factor * *f2 + sum;
  *f3 = factor * *f3 + sum;
}

/* Grad-div acts as a stress mass l² (∇·u) I. `divergence` has the values at the corners. */
INLINE void add_grad_div(cell *self, fp_stokes stokes, lanes divergence[4]) {
  lanes steepness = stokes.grad_div.floor + DBL_MIN + (lanes){0}; /* not 0 in a filling cell */
  FP_UNROLL
  for (int i = 0; i < 12; i++)
    steepness += self->g[i / 3][i % 3] * self->g[i / 3][i % 3];
  const lanes factor = stokes.mass * stokes.grad_div.weight / 5 * self->volume / steepness;
  integrate_linear(factor, divergence, divergence + 1, divergence + 2, divergence + 3);
  FP_UNROLL
  for (int i = 0; i < 12; i++)
    self->stress[i / 3][i % 3] += divergence[i / 3];
}

/* At each corner, in the form of `differentiate`. */
INLINE void find_strain(const cell *self, lanes s[4][6]) {
  lanes linear[6];
  differentiate(self, (const int[]){0, 1, 2, 3}, linear);
  FP_UNROLL
  for (int k = 0; k < 4; k++) {
    differentiate(self, fp_node_between[k], s[k]);
    FP_UNROLL
    for (int i = 0; i < 6; i++)
      s[k][i] = 4 * s[k][i] - linear[i];
  }
}

/* viscous ∫ 2 D(u):D(u), by ∫ f² = V (Σ f_k² + (Σ f_k)²)/20 for a linear f */
INLINE lanes integrate_dissipation(const cell *self, fp_stokes stokes) {
  lanes s[4][6], total = {0};
  find_strain(self, s);
  FP_UNROLL
  for (int i = 0; i < 6; i++) {
    const lanes sum = (s[0][i] + s[1][i]) + (s[2][i] + s[3][i]);
    total += (i < 3 ? 2 : 1) * (sum * sum + s[0][i] * s[0][i] + s[1][i] * s[1][i] +
                                s[2][i] * s[2][i] + s[3][i] * s[3][i]);
  }
  return stokes.viscous / 20 * self->volume * total;
}

/* The stress of the velocity, and the divergence, integrated against each λ_k. */
INLINE void integrate_strain(cell *self, fp_stokes stokes) {
  lanes divergence[4], (*s)[6] = self->stress;
  find_strain(self, s);
  FP_UNROLL
  for (int k = 0; k < 4; k++)
    self->source[k] = divergence[k] = s[k][0] + s[k][1] + s[k][2];
  lanes *source = self->source;
  integrate_linear(stokes.coupling / 20 * self->volume, source, source + 1, source + 2, source + 3);
  FP_UNROLL
  for (int i = 0; i < 6; i++)
    integrate_linear((i < 3 ? 2 : 1) * stokes.viscous / 5 * self->volume, &s[0][i], &s[1][i],
                     &s[2][i], &s[3][i]);
  if (stokes.grad_div.weight != 0)
    add_grad_div(self, stokes, divergence);
}

INLINE void integrate_pressure(const cell *self, fp_stokes stokes, lanes p[4]) {
  FP_UNROLL
  for (int k = 0; k < 4; k++)
    p[k] = self->nodes[k][3];
  integrate_linear(stokes.coupling / 5 * self->volume, p, p + 1, p + 2, p + 3);
}

INLINE void sum_nodes(cell *self) {
  lanes(*u)[4] = self->nodes;
  FP_UNROLL
  for (int c = 0; c < 3; c++) {
    self->corner_sum[c] = (u[0][c] + u[1][c]) + (u[2][c] + u[3][c]);
    self->edge_sum[c] = (u[4][c] + u[5][c]) + (u[6][c] + u[7][c]) + (u[8][c] + u[9][c]);
  }
}

/* The mass matrix is V/420 times: 6 and 1 among corners; 32, 16 and 8 for the same, touching and
 * opposite edges; −4 and −6 for a corner on and off an edge. */
INLINE void scatter_corner(const cell *self, int k, lanes mass, lanes source, const uint16_t *slots,
                           double *out) {
  const lanes(*u)[4] = self->nodes, (*s)[6] = self->stress;
  const int *others = fp_node_between[k];
  lanes force[4] = {[3] = source};
  FP_UNROLL
  for (int c = 0; c < 3; c++) {
    const lanes around =
        u[others[(k + 1) % 4]][c] + u[others[(k + 2) % 4]][c] + u[others[(k + 3) % 4]][c];
    force[c] = mass * ((self->corner_sum[c] - 6 * self->edge_sum[c]) + 5 * u[k][c] + 2 * around);
    FP_UNROLL
    for (int d = 0; d < 3; d++) {
      const int i = symmetric[c][d];
      force[c] += (s[k][i] - 0.25 * ((s[0][i] + s[1][i]) + (s[2][i] + s[3][i]))) * self->g[k][d];
    }
  }
  scatter(force, slots, out);
}

INLINE void scatter_edge(const cell *self, int edge, lanes mass, const uint16_t *slots,
                         double *out) {
  const lanes(*u)[4] = self->nodes, (*s)[6] = self->stress;
  const int j = fp_edge_corners[edge][0], k = fp_edge_corners[edge][1];
  lanes force[4] = {0};
  FP_UNROLL
  for (int c = 0; c < 3; c++) {
    force[c] = 2 * mass *
               ((8 * self->edge_sum[c] - 3 * self->corner_sum[c]) + 8 * u[4 + edge][c] -
                4 * u[fp_opposite_edge[edge]][c] + (u[j][c] + u[k][c]));
    FP_UNROLL
    for (int d = 0; d < 3; d++) {
      force[c] += s[k][symmetric[c][d]] * self->g[j][d];
      force[c] += s[j][symmetric[c][d]] * self->g[k][d];
    }
  }
  scatter(force, slots, out);
}

/* Pᵀ p alone, which needs only the corners: the stress is p times the identity. */
INLINE void apply_gradient(const fp_batch *batch, const fp_slots *slots, int lane, fp_stokes stokes,
                           const double *in, double *out) {
  cell self;
  lanes p[4];
  load_geometry(batch, lane, &self);
  FP_UNROLL
  for (int k = 0; k < 4; k++)
    gather(in, slots->of[k] + lane, self.nodes[k]);
  integrate_pressure(&self, stokes, p);
  const lanes mean = 0.25 * ((p[0] + p[1]) + (p[2] + p[3]));
  FP_UNROLL
  for (int a = 0; a < FP_MAX_CELL_NODES; a++) {
    const int j = a < 4 ? a : fp_edge_corners[a - 4][0], k = a < 4 ? a : fp_edge_corners[a - 4][1];
    lanes force[4] = {0};
    FP_UNROLL
    for (int c = 0; c < 3; c++)
      force[c] = a < 4 ? (p[k] - mean) * self.g[k][c] : p[k] * self.g[j][c] + p[j] * self.g[k][c];
    scatter(force, slots->of[a] + lane, out);
  }
}

/* `term` is a constant here, so the compiler drops what it does not need. */
INLINE void apply_cells(const fp_batch *batch, const fp_slots *slots, int lane, fp_kernel_term term,
                        fp_stokes stokes, const double *in, double *out) {
  cell self;
  load_geometry(batch, lane, &self);
  FP_UNROLL
  for (int a = 0; a < FP_MAX_CELL_NODES; a++)
    gather(in, slots->of[a] + lane, self.nodes[a]);
  if (term == FP_KERNEL_DISSIPATION) {
    scatter((lanes[4]){[3] = integrate_dissipation(&self, stokes)}, slots->of[0] + lane, out);
    return;
  }
  integrate_strain(&self, stokes);
  if (term == FP_KERNEL_DIVERGENCE) {
    FP_UNROLL
    for (int k = 0; k < 4; k++)
      scatter((lanes[4]){[3] = self.source[k]}, slots->of[k] + lane, out);
    return;
  }
  if (term == FP_KERNEL_STOKES) {
    lanes p[4];
    integrate_pressure(&self, stokes, p);
    FP_UNROLL
    for (int i = 0; i < 12; i++)
      self.stress[i / 3][i % 3] += p[i / 3];
  }
  sum_nodes(&self);
  const lanes mass = stokes.mass / 420 * self.volume;
  FP_UNROLL
  for (int k = 0; k < 4; k++)
    scatter_corner(&self, k, mass, term == FP_KERNEL_STOKES ? self.source[k] : (lanes){0},
                   slots->of[k] + lane, out);
  FP_UNROLL
  for (int edge = 0; edge < 6; edge++)
    scatter_edge(&self, edge, mass, slots->of[4 + edge] + lane, out);
}

INLINE void apply_batches(const fp_batch *batches, const fp_slots *slots, int count,
                          fp_kernel_term term, fp_stokes stokes, const double *in, double *out) {
  for (int b = 0; b < count; b++)
    for (int lane = 0; lane < FP_BATCH_CELLS; lane += WIDTH)
      if (term == FP_KERNEL_GRADIENT)
        apply_gradient(batches + b, slots + b, lane, stokes, in, out);
      else
        apply_cells(batches + b, slots + b, lane, term, stokes, in, out);
}

#ifndef CELLS
#define CELLS fp_cells_portable
#endif

TARGET void CELLS(const fp_batch *batches, const fp_slots *slots, int count, fp_kernel_term term,
                  fp_stokes stokes, const double *in, double *out) {
  switch (term) {
  default:
    apply_batches(batches, slots, count, FP_KERNEL_VELOCITY, stokes, in, out);
    break;
  case FP_KERNEL_GRADIENT:
    apply_batches(batches, slots, count, FP_KERNEL_GRADIENT, stokes, in, out);
    break;
  case FP_KERNEL_DIVERGENCE:
    apply_batches(batches, slots, count, FP_KERNEL_DIVERGENCE, stokes, in, out);
    break;
  case FP_KERNEL_DISSIPATION:
    apply_batches(batches, slots, count, FP_KERNEL_DISSIPATION, stokes, in, out);
    break;
  case FP_KERNEL_STOKES:
    apply_batches(batches, slots, count, FP_KERNEL_STOKES, stokes, in, out);
    break;
  }
}
