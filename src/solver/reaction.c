/* The traction, for a method that has eliminated it. */
#include "linalg/factor.h"
#include "solver/coupled.h"

struct fp_reaction {
  fp_object object;
  fp_index start;             /* of g in a solution */
  fp_sparse *selection;       /* the velocity's unknowns on the plates */
  fp_sparse *balance;         /* their rows of W_f u − Pᵀ τp */
  fsiplate_operator *inverse; /* of their rows of Tᵀ */
  double *residual;
};

/* In the order of the traction's unknowns, which makes T nearly a mass matrix. */
static fsiplate_status select_plate_unknowns(void *owner, const fp_model *model,
                                             fp_sparse **selection) {
  FP_SCOPE(scope, owner);
  const fsiplate_space *g = model->traction;
  const fp_sparse *u = model->velocity->expansion;
  fp_index *picks;
  FP_ARRAY(scope, picks, g->unknown_count);
  for (fp_index i = 0; i < g->unknown_count; i++)
    picks[i] = u->indices[u->starts[3 * model->surface_nodes[fp_space_node_of(g, i)] +
                                    g->positions[i] % 3]];
  return fp_sparse_selection(owner, g->unknown_count, u->columns, picks, selection);
}

static fsiplate_status assemble_balance(fp_reaction *self, const fsiplate_problem *problem,
                                        double step, const bool *on_plates,
                                        const fp_sparse *columns) {
  FP_SCOPE(scope, self);
  const fp_model *model = problem->model;
  fp_form form = fp_fluid_form(problem, step);
  fsiplate_space *test;
  fp_sparse *fluid, *divergence, *gradient;
  FP_TRY(fp_cells_around(scope, model->velocity, on_plates, &form.weights));
  FP_TRY(fp_space_span(scope, model->velocity, columns, &test));
  FP_TRY(fp_assemble(scope, test, model->velocity, form, &fluid));
  FP_TRY(fp_assemble(scope, model->pressure, test,
                     (fp_form){.divergence = 1, .weights = form.weights}, &divergence));
  FP_TRY(fp_sparse_transpose(scope, divergence, &gradient));
  const fp_block blocks[] = {{fluid, 1, 0, 0}, {gradient, -1, 0, model->offsets.pressure}};
  return fp_sparse_sum(self, columns->columns, model->offsets.size, FP_COUNT(blocks), blocks,
                       &self->balance);
}

fsiplate_status fp_reaction_create(void *owner, const fsiplate_problem *problem, double step,
                                   fp_reaction **reaction) {
  FP_SCOPE(scope, owner);
  const fp_model *model = problem->model;
  const fsiplate_space *u = model->velocity;
  fp_reaction *self;
  bool *on_plates;
  FP_OBJECT(owner, self);
  FP_ARRAY(scope, on_plates, u->unknown_count);

  fp_sparse *columns, *trace, *square, *transpose;
  FP_TRY(select_plate_unknowns(self, model, &self->selection));
  FP_TRY(fp_sparse_transpose(scope, self->selection, &columns));
  for (fp_index i = 0; i < self->selection->rows; i++)
    on_plates[self->selection->indices[i]] = true;
  FP_TRY(assemble_balance(self, problem, step, on_plates, columns));
  FP_TRY(fp_part_assemble(scope, problem, FSIPLATE_PART_TRACE, step, &trace));
  FP_TRY(fp_sparse_multiply(scope, trace, columns, &square));
  FP_TRY(fp_sparse_transpose(scope, square, &transpose));
  FP_TRY(fp_lu(self, transpose, &self->inverse));
  FP_ARRAY(self, self->residual, columns->columns);
  self->start = model->offsets.traction;
  *reaction = self;
  return FSIPLATE_OK;
}

fsiplate_status fp_reaction_recover(const fp_reaction *reaction, const double *right_side,
                                    double *solution) {
  fp_sparse_apply(reaction->balance, solution, reaction->residual);
  fp_sparse_apply_add(reaction->selection, -1, right_side, reaction->residual);
  return fp_apply(reaction->inverse, reaction->residual, solution + reaction->start);
}
