/* The traction, for a method that has eliminated it. Each component solves
 *
 *     ⟨g, φ⟩ = W_f u − Pᵀ p − f     at a node that moves,
 *     Σ (g − g_e) = 0               at one that is held, by the interface's rim ties.
 *
 * Both are sums over triangles, so they serve the parts of a distributed problem too. */
#include "base/point.h"
#include "linalg/vector.h"
#include "solver/coupled/coupled.h"

struct fp_reaction {
  fp_object object;
  const fp_model *model;
  /* These have a row for each value of a vector on the surface. */
  const fp_sparse *selection; /* picks the velocity's unknown there */
  fp_pencil fluid;            /* the terms of W_f */
  fp_sparse *gradient;        /* Pᵀ */
  fsiplate_operator *inverse; /* for one component */
  double *values, *side, *component;
};

static fsiplate_status assemble_balance(fp_reaction *self, const fsiplate_problem *problem) {
  FP_SCOPE(scope, self);
  const fp_model *model = self->model;
  const fsiplate_space *u = model->velocity;
  const fsiplate_space *trace, *test;
  fp_sparse *columns, *divergence;
  bool *on_plates;
  const double *weights;
  FP_TRY(fp_interface_trace(scope, model->interface, u, FP_BEHIND, &trace));
  FP_TRY(fp_keep(self, self->selection = trace->expansion));
  FP_TRY(fp_sparse_transpose(scope, self->selection, &columns));
  FP_TRY(fp_space_span(scope, u, columns, &test));
  FP_ARRAY(scope, on_plates, u->unknown_count);
  for (int64_t k = 0; k < fp_sparse_entries(self->selection); k++)
    on_plates[self->selection->indices[k]] = true;
  FP_TRY(fp_space_cells_around(scope, u, on_plates, &weights));
  FP_TRY(fp_velocity_assemble(self, problem, test, u, weights, &self->fluid));
  FP_TRY(fp_assemble(scope, model->pressure, test, (fp_form){.divergence = 1, .weights = weights},
                     &divergence));
  return fp_sparse_transpose(self, divergence, &self->gradient);
}

typedef struct {
  const bool *held;
  const fp_sparse *mass, *ties;
  const double *tie_counts; /* of each node, in all parts */
} surface_terms;

/* A held node with no tie has g = 0. */
static void surface_row(const void *data, fp_index node, fp_row *row) {
  const surface_terms *self = data;
  const fp_sparse *ties = self->ties;
  if (!self->held[node])
    fp_row_add_row(row, 1, self->mass, node, 0);
  else if (self->tie_counts[node] == 0)
    fp_row_add(row, node, 1);
  for (int64_t k = ties->starts[node]; k < ties->starts[node + 1]; k++) {
    fp_row_add(row, node, ties->values[k]);
    fp_row_add(row, ties->indices[k], -ties->values[k]);
  }
}

static fsiplate_status factorize(fp_reaction *self) {
  FP_SCOPE(scope, self);
  const fp_plate_mesh *surface = self->model->interface->surface;
  const fp_index count = surface->nodes->node_count;
  fp_sparse *mass, *ties, *matrix;
  double *tie_counts;
  fp_label *labels;
  FP_TRY(fp_assemble(scope, surface->nodes, surface->nodes, (fp_form){.mass = 1}, &mass));
  FP_TRY(fp_interface_rim_ties(scope, self->model->interface, &ties));
  FP_ARRAY(scope, tie_counts, count);
  FP_ARRAY(scope, labels, count);
  for (fp_index node = 0; node < count; node++) {
    tie_counts[node] = (double)(ties->starts[node + 1] - ties->starts[node]);
    labels[node] = (fp_label){surface->fluid_nodes[node], surface->nodes->regions->of_node[node]};
  }
  FP_TRY(fp_plate_mesh_sum(surface, tie_counts));
  FP_TRY(fp_sparse_build(scope, count, count, surface_row,
                         &(surface_terms){surface->held, mass, ties, tie_counts}, &matrix));
  return fp_partition_invert(self, surface->partition, matrix, labels, NULL, &self->inverse);
}

fsiplate_status fp_reaction_create(void *owner, const fsiplate_problem *problem,
                                   fp_reaction **reaction) {
  fp_reaction *self;
  FP_OBJECT(owner, self);
  self->model = problem->model;
  FP_TRY(assemble_balance(self, problem));
  FP_TRY(factorize(self));
  FP_ARRAY(self, self->values, self->selection->rows);
  FP_ARRAY(self, self->side, self->inverse->rows);
  FP_ARRAY(self, self->component, self->inverse->rows);
  *reaction = self;
  return FSIPLATE_OK;
}

fsiplate_status fp_reaction_recover(const fp_reaction *reaction, fp_coefficients coefficients,
                                    const double *right_side, double *solution) {
  const fp_offsets at = reaction->model->offsets;
  double *values = reaction->values;
  fp_zero(reaction, reaction->selection->rows, values);
  fp_sparse_apply_add(reaction->fluid.first, coefficients.viscosity, solution, values);
  fp_sparse_apply_add(reaction->fluid.second, coefficients.mass, solution, values);
  fp_sparse_apply_add(reaction->gradient, -1, solution + at.pressure, values);
  fp_sparse_apply_add(reaction->selection, -1, right_side, values);
  for (int c = 0; c < 3; c++) {
    for (fp_index node = 0; node < reaction->inverse->rows; node++)
      reaction->side[node] = values[3 * node + c];
    FP_TRY(fp_apply(reaction->inverse, reaction->side, reaction->component));
    for (fp_index node = 0; node < reaction->inverse->rows; node++)
      values[3 * node + c] = reaction->component[node];
  }
  const fsiplate_space *g = reaction->model->traction;
  for (fp_index i = 0; i < g->unknown_count; i++) {
    double direction[3];
    fp_space_direction(g, i, direction);
    solution[at.traction + i] = fp_dot3(direction, values + (int64_t)3 * fp_space_node_of(g, i));
  }
  return FSIPLATE_OK;
}
