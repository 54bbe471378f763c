/* What the host of a distributed problem builds its solver from. */
#include "solver/distributed/distributed.h"

#define REQUIRE_PART(solver)                                                              \
  do {                                                                                    \
    FP_REQUIRE_PREPARED(solver);                                                          \
    FP_REQUIRE(solver, fp_is_distributed((solver)->problem->partition),                   \
               "%s: the problem is whole; see fsiplate_problem_set_partition", __func__); \
  } while (0)

static bool on_plate(const fp_distributed *self, fp_index unknown) {
  return self->method->velocity->finest->kept[unknown];
}

static fp_form fluid_form(const fp_distributed *self) {
  const fp_stokes stokes = fp_distributed_stokes(self);
  return (fp_form){.mass = stokes.mass, .grad_div = stokes.grad_div, .viscous = stokes.viscous};
}

static fsiplate_status sum_blocks(void *owner, const fp_distributed *self, int count,
                                  const fp_block *blocks, fp_sparse **share) {
  return fp_sparse_sum(owner, self->method->layout.size, self->method->layout.size, count, blocks,
                       share);
}

/* A 1 on the diagonal for one pressure of part 0, if the cavity is `held`; else NULL. The right
 * side is consistent, so that pressure comes out as 0. */
static fsiplate_status anchor_pressure(void *owner, const fp_distributed *self, const bool *held,
                                       fp_block *anchor) {
  const fp_index place =
      self->method->layout.pressure + self->method->base.problem->model->cavities->anchors[0];
  fp_sparse *one = NULL;
  if (self->method->base.problem->partition->index == 0 && held[0])
    FP_TRY(fp_sparse_diagonal(owner, 1, NULL, &one));
  *anchor = (fp_block){one, 1, place, place};
  return FSIPLATE_OK;
}

static fsiplate_status assemble_system(void *owner, const fp_distributed *self, fp_sparse **share) {
  FP_SCOPE(scope, owner);
  const fsiplate_space *u = self->method->layout.space,
                       *p = self->method->base.problem->model->pressure;
  fp_sparse *fluid, *divergence, *gradient;
  fp_block anchor;
  FP_TRY(fp_assemble(scope, u, u, fluid_form(self), &fluid));
  FP_TRY(fp_assemble(scope, p, u, (fp_form){.divergence = -fp_distributed_stokes(self).coupling},
                     &divergence));
  FP_TRY(fp_sparse_transpose(scope, divergence, &gradient));
  FP_TRY(
      anchor_pressure(scope, self, self->method->base.problem->model->cavities->floating, &anchor));
  const fp_block blocks[] = {{fluid, 1, 0, 0},
                             {self->structure, 1, 0, 0},
                             {gradient, -1, 0, self->method->layout.pressure},
                             {divergence, 1, self->method->layout.pressure, 0},
                             anchor};
  return sum_blocks(owner, self, FP_COUNT(blocks), blocks, share);
}

/* W_f among the unknowns on the plates, and its diagonal elsewhere. */
static fsiplate_status split_fluid(void *owner, const fp_distributed *self, fp_sparse **plates,
                                   fp_sparse **others) {
  FP_SCOPE(scope, owner);
  const fsiplate_space *u = self->method->layout.space;
  fp_form form = fluid_form(self);
  double *diagonal;
  fp_index *picks;
  FP_ARRAY(scope, diagonal, u->unknown_count);
  FP_ARRAY(scope, picks, u->unknown_count);
  for (fp_index i = 0; i < u->unknown_count; i++) {
    picks[i] = on_plate(self, i) ? i : -1;
    if (picks[i] < 0)
      diagonal[i] = self->velocity.diagonal[i] / (self->velocity_scale * self->velocity_scale);
  }
  FP_TRY(fp_sparse_diagonal(owner, u->unknown_count, diagonal, others));
  fp_sparse *basis;
  const fsiplate_space *moving;
  FP_TRY(fp_sparse_selection(scope, u->unknown_count, u->unknown_count, picks, &basis));
  FP_TRY(fp_space_span(scope, u, basis, &moving));
  FP_TRY(fp_space_cells_around(scope, u, self->method->velocity->finest->kept, &form.weights));
  return fp_assemble(owner, moving, moving, form, plates);
}

static fsiplate_status assemble_blocks(void *owner, const fp_distributed *self, fp_sparse **share) {
  FP_SCOPE(scope, owner);
  const fp_index pressure = self->method->layout.pressure;
  fp_sparse *plates, *others, *laplacian;
  fp_block anchor;
  FP_TRY(split_fluid(scope, self, &plates, &others));
  FP_TRY(fp_pressure_laplacian(scope, self->method->pressure, self->mobility, NULL, &laplacian));
  FP_TRY(anchor_pressure(scope, self, self->base.levels->rigid, &anchor));
  const fp_block blocks[] = {{others, 1, 0, 0},
                             {plates, 1, 0, 0},
                             {self->structure, 1, 0, 0},
                             {laplacian, 1, pressure, pressure},
                             anchor};
  return sum_blocks(owner, self, FP_COUNT(blocks), blocks, share);
}

static fsiplate_status assemble_pressure_mass(void *owner, const fp_distributed *self,
                                              fp_sparse **share) {
  FP_SCOPE(scope, owner);
  const fp_index start = self->method->layout.pressure;
  fp_sparse *mass;
  FP_TRY(
      fp_pressure_local_term(scope, self->method->pressure, self->base.terms->coefficients, &mass));
  const fp_block block = {mass, 1 / (self->pressure_scale * self->pressure_scale), start, start};
  return sum_blocks(owner, self, 1, &block, share);
}

/* Takes the unknowns to the values at the vertices, leaving out the plates. */
static void vertex_row(const void *data, fp_index value, fp_row *row) {
  const fp_distributed *self = data;
  if (self->method->base.problem->model->roles[value / 3] != FP_ROLE_PLATE)
    fp_row_add_row(row, 1, self->method->layout.space->expansion, value, 0);
}

/* 2 (D(u), D(u)) lies between 1 and 2 times (∇u, ∇u), and is 4/3 of it in the mean. */
static fsiplate_status assemble_coarse(void *owner, const fp_distributed *self, fp_sparse **share) {
  if (self->velocity.regime != FP_VISCOUS)
    return sum_blocks(owner, self, 0, NULL, share);
  FP_SCOPE(scope, owner);
  const fp_form fluid = fluid_form(self);
  const fsiplate_space *vectors, *linear;
  fp_sparse *expansion;
  FP_TRY(fp_space_create(scope, self->method->base.problem->mesh, NULL, 1, 3, &vectors));
  FP_TRY(fp_sparse_build(scope, vectors->value_count, self->method->layout.size, vertex_row, self,
                         &expansion));
  FP_TRY(fp_space_constrain(scope, vectors, expansion, NULL, &linear));
  return fp_assemble(owner, linear, linear,
                     (fp_form){.mass = fluid.mass, .laplace = 4 * fluid.viscous / 3}, share);
}

/* Linear interpolation, with the plates left out. */
static fsiplate_status assemble_prolongation(void *owner, const fp_distributed *self,
                                             fp_sparse **share) {
  FP_SCOPE(scope, owner);
  const fp_coupled_layout *layout = &self->method->layout;
  fp_sparse *interpolation, *selection;
  fp_index *picks;
  FP_ARRAY(scope, picks, layout->extras);
  for (fp_index i = 0; i < layout->extras; i++)
    picks[i] = on_plate(self, i) ? -1 : i;
  FP_TRY(fp_sparse_selection(scope, layout->extras, layout->size, picks, &selection));
  FP_TRY(fp_space_interpolate_vertices(scope, layout->space, &interpolation));
  return fp_sparse_galerkin(owner, selection, interpolation, selection, share);
}

static fsiplate_status create_share(void *owner, const fp_distributed *self, fsiplate_share share,
                                    fsiplate_operator **op) {
  static fsiplate_status (*const assemblers[])(void *, const fp_distributed *, fp_sparse **) = {
      [FSIPLATE_SHARE_SYSTEM] = assemble_system,
      [FSIPLATE_SHARE_BLOCKS] = assemble_blocks,
      [FSIPLATE_SHARE_PRESSURE_MASS] = assemble_pressure_mass,
      [FSIPLATE_SHARE_COARSE] = assemble_coarse,
      [FSIPLATE_SHARE_PROLONGATION] = assemble_prolongation};
  const fp_coupled_layout *layout = &self->method->layout;
  if (share == FSIPLATE_SHARE_FLUID_KERNEL)
    return fp_kernel_operator(owner, self->method->velocity->kernel, FP_KERNEL_VELOCITY,
                              fp_distributed_stokes(self), layout->size - layout->extras, op);
  fp_sparse *matrix;
  FP_TRY(assemblers[share](owner, self, &matrix));
  return fp_operator_from_matrix(owner, matrix, op);
}

fsiplate_status fsiplate_solver_create_share(fsiplate_solver *solver, fsiplate_share share,
                                             fsiplate_operator **op) {
  REQUIRE_PART(solver);
  FP_REQUIRE_ENUM(solver, share, FSIPLATE_SHARE_PROLONGATION);
  FP_REQUIRE_POINTER(solver, op);
  FP_ACTIVITY(solver, ASSEMBLY);
  FP_SCOPE(scope, solver);
  fsiplate_operator *created;
  FP_TRY(create_share(scope, (const fp_distributed *)solver->system, share, &created));
  *op = fp_retain(created);
  return FSIPLATE_OK;
}

static int64_t *put_label(int64_t *next, fsiplate_field field, fp_index node, fp_index slot) {
  next[0] = field;
  next[1] = node;
  next[2] = slot;
  return next + 3;
}

fsiplate_status fsiplate_solver_get_labels(const fsiplate_solver *solver, int64_t length,
                                           int64_t *labels) {
  REQUIRE_PART(solver);
  const fp_distributed *self = (const fp_distributed *)solver->system;
  FP_REQUIRE_ARRAY(solver, labels, length, (int64_t)3 * self->method->layout.size);
  const fp_model *model = self->method->base.problem->model;
  const fsiplate_space *u = self->method->layout.space, *p = model->pressure;
  for (fp_index i = 0; i < u->unknown_count; i++) {
    const fp_index node = fp_space_node_of(u, i);
    labels = on_plate(self, i)
                 ? put_label(labels, FSIPLATE_FIELD_PLATE_VELOCITY, node, model->node_plates[node])
                 : put_label(labels, FSIPLATE_FIELD_VELOCITY, node, u->positions[i] % 3);
  }
  const fp_plates *plates = model->plates;
  for (fp_index i = plates->displacement->unknown_count; i < plates->unknown_count; i++)
    labels = put_label(labels, FSIPLATE_FIELD_CURVATURE_RATE, plates->labels[i].node,
                       plates->nodes->regions->of_node[plates->places[i]]);
  for (fp_index i = 0; i < p->unknown_count; i++)
    labels = put_label(labels, FSIPLATE_FIELD_PRESSURE, p->positions[i], 0);
  return FSIPLATE_OK;
}
