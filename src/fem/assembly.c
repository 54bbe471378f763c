/* Assembly goes row by row, each from the cells around its nodes. So threads share nothing, the
 * result does not depend on their number, and a few rows of a large matrix cost only those rows. */
#include "fem/assembly.h"

#include "base/point.h"
#include "fem/quadrature.h"

/* Means over a cell, which are the same for every cell. */
typedef struct {
  double values;          /* φ_a ψ_b */
  double trial_slopes[2]; /* φ_a ∂ψ_b/∂λ */
  double slopes[2][2];    /* ∂φ_a/∂λ ∂ψ_b/∂λ */
} pair_means;

typedef struct {
  const fsiplate_space *test, *trial;
  fp_form form;
  pair_means means[FP_MAX_CELL_NODES][FP_MAX_CELL_NODES];
  fp_index *starts, *incidences; /* around each test node: cell × FP_MAX_CELL_NODES + its place */
} assembler;

static void integrate_pairs(assembler *self) {
  const fp_element *test = &self->test->element, *trial = &self->trial->element;
  fp_rule rule;
  fp_rule_create(test->dimension, 4, &rule);
  for (int q = 0; q < rule.count; q++) {
    double phi[FP_MAX_CELL_NODES], phi_slopes[FP_MAX_CELL_NODES][2];
    double psi[FP_MAX_CELL_NODES], psi_slopes[FP_MAX_CELL_NODES][2];
    fp_element_values(test, rule.points[q], phi);
    fp_element_slopes(test, rule.points[q], phi_slopes);
    fp_element_values(trial, rule.points[q], psi);
    fp_element_slopes(trial, rule.points[q], psi_slopes);
    for (int a = 0; a < test->nodes; a++)
      for (int b = 0; b < trial->nodes; b++) {
        pair_means *means = &self->means[a][b];
        means->values += rule.weights[q] * phi[a] * psi[b];
        for (int j = 0; j < 2; j++) {
          means->trial_slopes[j] += rule.weights[q] * phi[a] * psi_slopes[b][j];
          for (int i = 0; i < 2; i++)
            means->slopes[i][j] += rule.weights[q] * phi_slopes[a][i] * psi_slopes[b][j];
        }
      }
  }
}

static fsiplate_status find_incidences(void *owner, assembler *self) {
  const fsiplate_space *test = self->test;
  const double *weights = self->form.weights;
  FP_ARRAY(owner, self->starts, (int64_t)test->node_count + 1);
  for (fp_index cell = 0; cell < test->mesh->cell_count; cell++)
    for (int a = 0; a < test->element.nodes && (!weights || weights[cell] != 0); a++)
      self->starts[fp_mesh_cell(test->mesh, cell)[a]]++;
  for (fp_index node = 0; node < test->node_count; node++)
    self->starts[node + 1] += self->starts[node];
  FP_ARRAY(owner, self->incidences, self->starts[test->node_count]);
  for (fp_index cell = test->mesh->cell_count - 1; cell >= 0; cell--)
    for (int a = 0; a < test->element.nodes && (!weights || weights[cell] != 0); a++)
      self->incidences[--self->starts[fp_mesh_cell(test->mesh, cell)[a]]] =
          cell * FP_MAX_CELL_NODES + a;
  return FSIPLATE_OK;
}

/* The mean of the form for component c of test function a, and each component of trial function
 * b. `g` holds the gradients of λ, and `grad_div` is the cell's factor on (∇·u, ∇·v). */
__attribute__((always_inline)) static inline void mean_entries(const assembler *self,
                                                               double g[4][3], double grad_div,
                                                               int a, int c, int b,
                                                               double *restrict entries) {
  const fp_form *form = &self->form;
  const pair_means *means = &self->means[a][b];
  const int *ends = self->test->element.ends[a], *trial_ends = self->trial->element.ends[b];
  entries[0] = entries[1] = entries[2] = 0;
  if (form->divergence != 0) {
    for (int j = 0; j < 2; j++)
      fp_add3(form->divergence * means->trial_slopes[j], g[trial_ends[j]], entries);
    return;
  }
  /* 2 D(ψ e_d) : D(φ e_c) = δ_cd ∇ψ·∇φ + ∂_c ψ ∂_d φ */
  double along = form->mass * means->values;
  const bool has_slopes = form->laplace != 0 || form->viscous != 0 || grad_div != 0;
  for (int i = 0; i < (ends[0] == ends[1] ? 1 : 2) && has_slopes; i++) {
    double trial_gradient[3] = {0};
    for (int j = 0; j < 2; j++)
      fp_add3(means->slopes[i][j], g[trial_ends[j]], trial_gradient);
    along += (form->laplace + form->viscous) * fp_dot3(g[ends[i]], trial_gradient);
    fp_add3(form->viscous * trial_gradient[c], g[ends[i]], entries);
    fp_add3(grad_div * g[ends[i]][c], trial_gradient, entries);
  }
  entries[c] += along;
}

static void add_cell_row(const assembler *self, fp_index cell, int a, int c, double factor,
                         fp_row *row) {
  const fsiplate_space *trial = self->trial;
  const fp_index *nodes = fp_mesh_cell(trial->mesh, cell);
  const fp_form *form = &self->form;
  const bool mixes = form->viscous != 0 || form->divergence != 0 || form->grad_div.weight != 0;
  double gradients[4][3], entries[3] = {0}, grad_div = 0;
  if (!row->counting) {
    factor *= fp_mesh_geometry(trial->mesh, cell, gradients);
    grad_div = form->mass * fp_grad_div_area(form->grad_div, gradients);
  }
  if (form->weights)
    factor *= form->weights[cell];
  for (int b = 0; b < trial->element.nodes; b++) {
    if (form->groups && form->groups[nodes[b]] != form->groups[nodes[a]])
      continue;
    if (!row->counting)
      mean_entries(self, gradients, grad_div, a, c, b, entries);
    for (int d = 0; d < trial->components; d++)
      if (mixes || d == c)
        fp_row_add_row(row, factor * entries[d], trial->expansion, nodes[b] * trial->components + d,
                       0);
  }
}

static void assemble_row(const void *data, fp_index unknown, fp_row *row) {
  const assembler *self = data;
  const fp_sparse *basis = self->test->contraction;
  for (int64_t k = basis->starts[unknown]; k < basis->starts[unknown + 1]; k++) {
    const fp_index node = basis->indices[k] / self->test->components;
    const int component = basis->indices[k] % self->test->components;
    if (self->form.groups && self->form.groups[node] < 0)
      continue;
    for (fp_index i = self->starts[node]; i < self->starts[node + 1]; i++)
      add_cell_row(self, self->incidences[i] / FP_MAX_CELL_NODES,
                   self->incidences[i] % FP_MAX_CELL_NODES, component, basis->values[k], row);
  }
}

fsiplate_status fp_assemble(void *owner, const fsiplate_space *test, const fsiplate_space *trial,
                            fp_form form, fp_sparse **matrix) {
  FP_SCOPE(scope, owner);
  assembler self = {.test = test, .trial = trial, .form = form};
  integrate_pairs(&self);
  FP_TRY(find_incidences(scope, &self));
  FP_TRY(fp_sparse_build(owner, test->unknown_count, trial->unknown_count, assemble_row, &self,
                         matrix));
  if (test == trial && test->positions) {
    FP_ARRAY(*matrix, (*matrix)->points, test->unknown_count);
    fp_space_locate_unknowns(test, (*matrix)->points);
  }
  return FSIPLATE_OK;
}

struct fp_cell_assembler {
  fp_object object;
  assembler pairs;
  fp_index *firsts; /* each node's first unknown */
  double (*directions)[3];
};

fsiplate_status fp_cell_assembler_create(void *owner, const fsiplate_space *space, fp_form form,
                                         fp_cell_assembler **cells) {
  fp_cell_assembler *self;
  FP_OBJECT(owner, self);
  self->pairs = (assembler){.test = space, .trial = space, .form = form};
  integrate_pairs(&self->pairs);
  FP_ARRAY(self, self->firsts, (int64_t)space->node_count + 1);
  FP_ARRAY(self, self->directions, space->unknown_count);
  for (fp_index i = 0; i < space->unknown_count; i++) {
    self->firsts[fp_space_node_of(space, i) + 1]++;
    fp_space_direction(space, i, self->directions[i]);
  }
  for (fp_index node = 0; node < space->node_count; node++)
    self->firsts[node + 1] += self->firsts[node];
  *cells = self;
  return FSIPLATE_OK;
}

int fp_cell_unknowns(const fp_cell_assembler *self, fp_index cell, fp_index *unknowns) {
  const fp_index *nodes = fp_mesh_cell(self->pairs.test->mesh, cell);
  int count = 0;
  for (int a = 0; a < self->pairs.test->element.nodes; a++)
    for (fp_index i = self->firsts[nodes[a]]; i < self->firsts[nodes[a] + 1]; i++)
      unknowns[count++] = i;
  return count;
}

void fp_cell_matrix(const fp_cell_assembler *self, fp_index cell, int stride, double *matrix) {
  const fsiplate_mesh *mesh = self->pairs.test->mesh;
  const fp_index *nodes = fp_mesh_cell(mesh, cell), *firsts = self->firsts;
  double g[4][3], entries[3];
  const double size = fp_mesh_geometry(mesh, cell, g);
  const double grad_div = self->pairs.form.mass * fp_grad_div_area(self->pairs.form.grad_div, g);
  for (int a = 0; a < self->pairs.test->element.nodes; a++)
    for (fp_index i = firsts[nodes[a]]; i < firsts[nodes[a] + 1]; i++, matrix += stride) {
      double *next = matrix;
      for (int b = 0; b <= a; b++) {
        double sums[3] = {0};
        for (int c = 0; c < 3; c++)
          if (self->directions[i][c] != 0) {
            mean_entries(&self->pairs, g, grad_div, a, c, b, entries);
            fp_add3(size * self->directions[i][c], entries, sums);
          }
        for (fp_index j = firsts[nodes[b]]; j < firsts[nodes[b] + 1]; j++)
          *next++ = fp_dot3(sums, self->directions[j]);
      }
    }
}

/* ∫ φ², ∫ ∇φ ⊗ ∇φ and ∫ l² ∇φ ⊗ ∇φ for the basis function of a node. */
typedef struct {
  double square, gradients[3][3], grad_div[3][3];
} node_integrals;

static void add_node_integrals(const assembler *self, fp_index cell, node_integrals *integrals) {
  const fsiplate_space *space = self->test;
  double g[4][3];
  const double size = fp_mesh_geometry(space->mesh, cell, g);
  const double area = fp_grad_div_area(self->form.grad_div, g);
  for (int a = 0; a < space->element.nodes; a++) {
    node_integrals *sum = &integrals[fp_mesh_cell(space->mesh, cell)[a]];
    const pair_means *means = &self->means[a][a];
    const int *ends = space->element.ends[a];
    sum->square += size * means->values;
    for (int i = 0; i < (ends[0] == ends[1] ? 1 : 2); i++) {
      double gradient[3] = {0};
      for (int j = 0; j < 2; j++)
        fp_add3(size * means->slopes[i][j], g[ends[j]], gradient);
      for (int c = 0; c < 3; c++)
        fp_add3(g[ends[i]][c], gradient, sum->gradients[c]);
      for (int c = 0; c < 3 && area > 0; c++)
        fp_add3(area * g[ends[i]][c], gradient, sum->grad_div[c]);
    }
  }
}

/* For an unknown along d, 2 D(φ d) : D(φ d) = |∇φ|² + (d·∇φ)². */
fsiplate_status fp_assemble_diagonals(const fsiplate_space *space, fp_grad_div grad_div,
                                      double *mass, double *viscous) {
  FP_SCOPE(scope, space);
  assembler self = {.test = space, .trial = space, .form.grad_div = grad_div};
  node_integrals *integrals;
  FP_ARRAY(scope, integrals, space->node_count);
  integrate_pairs(&self);
  for (fp_index cell = 0; cell < space->mesh->cell_count; cell++)
    add_node_integrals(&self, cell, integrals);
  FP_PARALLEL_FOR(space, (int64_t)8 * space->unknown_count)
  for (fp_index i = 0; i < space->unknown_count; i++) {
    const node_integrals *node = &integrals[fp_space_node_of(space, i)];
    double d[3];
    fp_space_direction(space, i, d);
    mass[i] = node->square;
    viscous[i] = 0;
    for (int c = 0; c < 3; c++) {
      mass[i] += d[c] * fp_dot3(node->grad_div[c], d);
      viscous[i] += node->gradients[c][c] + d[c] * fp_dot3(node->gradients[c], d);
    }
  }
  return FSIPLATE_OK;
}
