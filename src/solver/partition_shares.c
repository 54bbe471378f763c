/* What the host of a distributed problem builds its solver from. */
#include "solver/partition.h"
#include "solver/pressure.h"

#define REQUIRE_PART(solver)                                                              \
  do {                                                                                    \
    FP_REQUIRE_PREPARED(solver);                                                          \
    FP_REQUIRE(solver, (solver)->problem->combine,                                        \
               "%s: the problem is whole; see fsiplate_problem_set_partition", __func__); \
  } while (0)

static bool on_plate(const fp_partition_method *self, fp_index unknown) {
  return self->problem->model->roles[fp_space_node_of(self->layout.space, unknown)] ==
         FP_ROLE_PLATE;
}

static fsiplate_status sum_blocks(void *owner, const fp_partition_method *self, int count,
                                  const fp_block *blocks, fp_sparse **share) {
  return fp_sparse_sum(owner, self->layout.size, self->layout.size, count, blocks, share);
}

/* A 1 on the diagonal for one pressure of part 0, if the cavity is rigid; else NULL. The right side
 * is consistent, so that pressure comes out as 0. */
static fsiplate_status anchor_pressure(void *owner, const fp_partition_method *self,
                                       fp_block *anchor) {
  const fp_index place = self->layout.pressure + self->problem->model->cavities->anchors[0];
  fp_sparse *one = NULL;
  if (self->problem->part == 0 && self->base.levels->rigid[0])
    FP_TRY(fp_sparse_diagonal(owner, 1, NULL, &one));
  *anchor = (fp_block){one, 1, place, place};
  return FSIPLATE_OK;
}

static fsiplate_status assemble_system(void *owner, const fp_partition_method *self,
                                       fp_sparse **share) {
  FP_SCOPE(scope, owner);
  const fsiplate_space *u = self->layout.space, *p = self->problem->model->pressure;
  fp_sparse *fluid, *divergence, *gradient;
  fp_block anchor;
  FP_TRY(fp_assemble(scope, u, u, fp_partition_fluid_form(self), &fluid));
  FP_TRY(
      fp_assemble(scope, p, u, (fp_form){.divergence = fp_partition_coupling(self)}, &divergence));
  FP_TRY(fp_sparse_transpose(scope, divergence, &gradient));
  FP_TRY(anchor_pressure(scope, self, &anchor));
  const fp_block blocks[] = {{fluid, 1, 0, 0},
                             {self->structure, 1, 0, 0},
                             {gradient, -1, 0, self->layout.pressure},
                             {divergence, 1, self->layout.pressure, 0},
                             anchor};
  return sum_blocks(owner, self, FP_COUNT(blocks), blocks, share);
}

/* W_f among the unknowns on the plates, and its diagonal elsewhere. */
static fsiplate_status split_fluid(void *owner, const fp_partition_method *self, fp_sparse **plates,
                                   fp_sparse **others) {
  FP_SCOPE(scope, owner);
  const fsiplate_space *u = self->layout.space;
  fp_form form = fp_partition_fluid_form(self);
  bool *chosen;
  double *diagonal;
  fp_index *picks;
  FP_ARRAY(scope, chosen, u->unknown_count);
  FP_ARRAY(scope, diagonal, u->unknown_count);
  FP_ARRAY(scope, picks, u->unknown_count);
  FP_TRY(fp_assemble_diagonal(u, form, diagonal));
  for (fp_index i = 0; i < u->unknown_count; i++) {
    chosen[i] = on_plate(self, i);
    diagonal[i] = chosen[i] ? 0 : diagonal[i];
    picks[i] = chosen[i] ? i : -1;
  }
  FP_TRY(fp_sparse_diagonal(owner, u->unknown_count, diagonal, others));
  fp_sparse *basis;
  fsiplate_space *moving;
  FP_TRY(fp_sparse_selection(scope, u->unknown_count, u->unknown_count, picks, &basis));
  FP_TRY(fp_space_span(scope, u, basis, &moving));
  FP_TRY(fp_cells_around(scope, u, chosen, &form.weights));
  return fp_assemble(owner, moving, moving, form, plates);
}

static fsiplate_status assemble_blocks(void *owner, const fp_partition_method *self,
                                       fp_sparse **share) {
  FP_SCOPE(scope, owner);
  const fsiplate_problem *problem = self->problem;
  const fp_index pressure = self->layout.pressure;
  fp_sparse *plates, *others;
  fp_bordered darcy;
  fp_block anchor;
  FP_TRY(split_fluid(scope, self, &plates, &others));
  FP_TRY(fp_pressure_darcy(scope, problem, self->base.step, self->mobility, NULL, &darcy));
  FP_TRY(anchor_pressure(scope, self, &anchor));
  const fp_block blocks[] = {{others, 1, 0, 0},
                             {plates, 1, 0, 0},
                             {self->structure, 1, 0, 0},
                             {darcy.matrix, 1, pressure, pressure},
                             anchor};
  return sum_blocks(owner, self, FP_COUNT(blocks), blocks, share);
}

static fsiplate_status assemble_pressure_mass(void *owner, const fp_partition_method *self,
                                              fp_sparse **share) {
  FP_SCOPE(scope, owner);
  const double factor = 1 / (self->pressure_scale * self->pressure_scale);
  const fp_index start = self->layout.pressure;
  fp_sparse *mass = NULL;
  if (self->problem->viscosity > 0)
    FP_TRY(fp_pressure_mass(scope, self->problem, self->base.step, factor, &mass));
  return sum_blocks(owner, self, 1, &(fp_block){mass, 1, start, start}, share);
}

/* Takes the unknowns to the values at the vertices, leaving out the plates. */
static void vertex_row(const void *data, fp_index value, fp_row *row) {
  const fp_partition_method *self = data;
  if (self->problem->model->roles[value / 3] != FP_ROLE_PLATE)
    fp_row_add_row(row, 1, self->layout.space->expansion, value, 0);
}

/* 2 (D(u), D(u)) lies between 1 and 2 times (∇u, ∇u), and is 4/3 of it in the mean. */
static fsiplate_status assemble_coarse(void *owner, const fp_partition_method *self,
                                       fp_sparse **share) {
  if (!self->viscous)
    return sum_blocks(owner, self, 0, NULL, share);
  FP_SCOPE(scope, owner);
  const fp_form fluid = fp_partition_fluid_form(self);
  fsiplate_space *vectors, *linear;
  fp_sparse *expansion;
  FP_TRY(fp_space_create(scope, self->problem->mesh, NULL, 1, 3, &vectors));
  FP_TRY(fp_sparse_build(scope, vectors->value_count, self->layout.size, vertex_row, self,
                         &expansion));
  FP_TRY(fp_space_constrain(scope, vectors, expansion, NULL, &linear));
  return fp_assemble(owner, linear, linear,
                     (fp_form){.mass = fluid.mass, .laplace = 4 * fluid.viscous / 3}, share);
}

/* An unknown on an edge is the mean of the edge's ends, along its own direction. */
static void prolongation_row(const void *data, fp_index i, fp_row *row) {
  const fp_partition_method *self = data;
  const fsiplate_space *u = self->layout.space;
  if (i >= u->unknown_count || on_plate(self, i))
    return;
  const fp_index edge = fp_space_node_of(u, i) - u->mesh->vertex_count;
  if (edge < 0) {
    fp_row_add(row, i, 1);
    return;
  }
  const fp_sparse *direction = u->contraction;
  for (int end = 0; end < 2; end++) {
    const fp_index vertex = u->mesh->edges[edge][end];
    if (self->problem->model->roles[vertex] == FP_ROLE_PLATE)
      continue;
    for (int64_t k = direction->starts[i]; k < direction->starts[i + 1]; k++)
      fp_row_add_row(row, direction->values[k] / 2, u->expansion,
                     3 * vertex + direction->indices[k] % 3, 0);
  }
}

static fsiplate_status create_share(void *owner, const fp_partition_method *self,
                                    fsiplate_share share, fsiplate_operator **op) {
  const fp_index size = self->layout.size;
  const fp_form form = fp_partition_fluid_form(self);
  fp_sparse *matrix;
  switch (share) {
  case FSIPLATE_SHARE_FLUID_KERNEL:
    return fp_kernel_operator(owner, self->kernel, FP_KERNEL_VELOCITY,
                              (fp_stokes){.mass = form.mass, .viscous = form.viscous},
                              size - self->layout.curvature, op);
  case FSIPLATE_SHARE_SYSTEM:
    FP_TRY(assemble_system(owner, self, &matrix));
    break;
  case FSIPLATE_SHARE_BLOCKS:
    FP_TRY(assemble_blocks(owner, self, &matrix));
    break;
  case FSIPLATE_SHARE_PRESSURE_MASS:
    FP_TRY(assemble_pressure_mass(owner, self, &matrix));
    break;
  case FSIPLATE_SHARE_COARSE:
    FP_TRY(assemble_coarse(owner, self, &matrix));
    break;
  default:
    FP_TRY(fp_sparse_build(owner, size, size, prolongation_row, self, &matrix));
  }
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
  FP_TRY(create_share(scope, (const fp_partition_method *)solver->method, share, &created));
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
  const fp_partition_method *self = (const fp_partition_method *)solver->method;
  FP_REQUIRE_ARRAY(solver, labels, length, (int64_t)3 * self->layout.size);
  const fp_model *model = self->problem->model;
  const fsiplate_space *u = self->layout.space, *z = model->curvature, *p = model->pressure;
  for (fp_index i = 0; i < u->unknown_count; i++) {
    const fp_index node = fp_space_node_of(u, i);
    labels = on_plate(self, i)
                 ? put_label(labels, FSIPLATE_FIELD_PLATE_VELOCITY, node, model->node_plates[node])
                 : put_label(labels, FSIPLATE_FIELD_VELOCITY, node, u->positions[i] % 3);
  }
  for (fp_index i = 0; i < z->unknown_count; i++)
    labels = put_label(labels, FSIPLATE_FIELD_CURVATURE_RATE, model->surface_nodes[z->positions[i]],
                       z->regions->of_node[z->positions[i]]);
  for (fp_index i = 0; i < p->unknown_count; i++)
    labels = put_label(labels, FSIPLATE_FIELD_PRESSURE, p->positions[i], 0);
  return FSIPLATE_OK;
}
