/* Where inertia dominates, W_f is nearly a mass matrix, and the cells' own inverses or a short
 * Chebyshev polynomial invert it. The plates are then solved for once, exactly, as in block
 * Gauss–Seidel. Elsewhere the polynomial is the smoother of a multigrid cycle. */
#include "solver/blocks/velocity.h"

#include "linalg/vector.h"
#include "mesh/lines.h"

/* These give the least time for a step, which is not the fewest iterations. Half the degree takes
 * 20% more of those for the first, 59% for the second, up to 67% for the third and 3% for the last.
 * Half or twice their ranges takes from 10% fewer to 17% more. */
static const fp_smoothing mixed_smoothing = {.degree = 2, .range = 5};
static const fp_smoothing grad_div_smoothing = {.degree = 6, .range = 30};
static const fp_smoothing viscous_smoothing = {.degree = 3, .range = 10};
static const fp_smoothing coarse_smoothing = {.degree = 2, .range = 8};

/* A regime begins where μτ/ρ Σ|∇λ|², about 6 μτ/(ρh²), is above its number in more than a few
 * cells. Half or twice any of these changes the iterations by under 2%. */
static const double mixed_number = 0.08, viscous_number = 0.47, few_cells = 0.02;

/* Longer lines save iterations, but no time. */
enum { LINE_NODES = 20 };

/* Of GMRES on W_f alone. 6 and 24 take the same time. */
enum { RESTART = 12 };

_Static_assert(3 * LINE_NODES <= FP_MAX_BLOCK, "a line is a block");

fsiplate_status fp_velocity_create(void *owner, const fsiplate_problem *problem,
                                   const fsiplate_space *space, fp_index size,
                                   fp_velocity **velocity) {
  const fp_model *model = problem->model;
  fp_velocity *self;
  FP_OBJECT(owner, self);
  self->problem = problem;
  FP_TRY(fp_keep(self, self->space = space));
  FP_TRY(fp_kernel_create(self, space, model->pressure, model->kernel, &self->kernel));
  FP_TRY(fp_level_create(self, size, &self->finest));
  FP_ARRAY(self, self->mass_diagonal, size);
  FP_ARRAY(self, self->viscous_diagonal, size);
  FP_TRY(fp_mesh_find_lines(self, space->mesh, LINE_NODES, &self->lines));
  *velocity = self;
  return fp_assemble_diagonals(space, problem->grad_div, self->mass_diagonal,
                               self->viscous_diagonal);
}

typedef struct {
  const fsiplate_mesh *mesh;
  fp_coefficients coefficients;
} census;

static void count_cell(const void *data, int64_t cell, double *counts) {
  const census *self = data;
  double gradients[4][3];
  fp_mesh_geometry(self->mesh, (fp_index)cell, gradients);
  const double friction = self->coefficients.viscosity * fp_steepness(gradients);
  counts[0] += friction > mixed_number * self->coefficients.mass;
  counts[1] += friction > viscous_number * self->coefficients.mass;
}

fsiplate_status fp_find_regime(const fsiplate_problem *problem, fp_coefficients coefficients,
                               fp_regime *regime) {
  const fsiplate_mesh *mesh = problem->mesh;
  double counts[] = {0, 0, few_cells * mesh->cell_count};
  fp_sum_terms(mesh, mesh->cell_count, count_cell, &(census){mesh, coefficients}, 2, counts);
  FP_TRY(fp_partition_sum(problem->partition, FP_COUNT(counts), counts));
  *regime = counts[1] > counts[2] ? FP_VISCOUS : counts[0] > counts[2] ? FP_MIXED : FP_INERTIAL;
  return FSIPLATE_OK;
}

fsiplate_status fp_velocity_prepare(void *owner, fp_velocity *velocity,
                                    fp_coefficients coefficients, fp_velocity_block *block) {
  const fp_index size = velocity->finest->size;
  *block = (fp_velocity_block){.geometry = velocity, .coefficients = coefficients};
  FP_TRY(fp_kernel_operator(owner, velocity->kernel, FP_KERNEL_VELOCITY,
                            fp_fluid_stokes(coefficients), size - velocity->space->unknown_count,
                            &block->fluid));
  FP_ARRAY(owner, block->diagonal, size);
  fp_axpby(owner, size, coefficients.mass, velocity->mass_diagonal, coefficients.viscosity,
           velocity->viscous_diagonal, block->diagonal);
  return fp_find_regime(velocity->problem, coefficients, &block->regime);
}

fsiplate_status fp_velocity_assemble(void *owner, const fsiplate_problem *problem,
                                     const fsiplate_space *test, const fsiplate_space *trial,
                                     const double *weights, fp_pencil *terms) {
  fp_sparse *viscous, *mass;
  FP_TRY(fp_assemble(owner, test, trial, (fp_form){.viscous = 1, .weights = weights}, &viscous));
  FP_TRY(fp_assemble(owner, test, trial,
                     (fp_form){.mass = 1, .grad_div = problem->grad_div, .weights = weights},
                     &mass));
  *terms = (fp_pencil){viscous, mass};
  return FSIPLATE_OK;
}

/* Across a thin cell the nodes are so tightly coupled that only a whole line of them can move. */
static fsiplate_status create_smoother(void *owner, const fp_velocity_block *block,
                                       fp_smoothing smoothing, fsiplate_operator **smoother) {
  FP_SCOPE(scope, owner);
  const fp_velocity *velocity = block->geometry;
  const fsiplate_space *space = velocity->space;
  const bool *kept = velocity->finest->kept;
  fp_dense_blocks *blocks = NULL;
  if (velocity->lines) {
    fp_form form = fp_fluid_form(block->coefficients);
    form.groups = velocity->lines;
    fp_sparse *matrix;
    fp_index *block_of;
    FP_ARRAY(scope, block_of, space->unknown_count);
    for (fp_index i = 0; i < space->unknown_count; i++)
      block_of[i] = kept[i] ? -1 : velocity->lines[fp_space_node_of(space, i)];
    FP_TRY(fp_assemble(scope, space, space, form, &matrix));
    FP_TRY(fp_dense_blocks_invert(scope, matrix, block_of, &blocks));
  }
  return fp_chebyshev(owner, block->fluid, (fp_jacobi){block->diagonal, kept, .blocks = blocks},
                      smoothing, smoother);
}

static fsiplate_status assemble_border_rows(fp_velocity *velocity) {
  FP_SCOPE(scope, velocity);
  const fp_level *finest = velocity->finest;
  fp_level *level;
  fp_pencil rows;
  fp_sparse *columns, *viscous, *mass;
  const fsiplate_space *on_plates;
  const double *weights;
  FP_TRY(fp_sparse_choose_columns(scope, finest->size, finest->kept, &columns));
  FP_TRY(fp_space_span(scope, velocity->space, columns, &on_plates));
  FP_TRY(fp_space_cells_around(scope, velocity->space, finest->kept, &weights));
  FP_TRY(fp_level_coarsen(scope, finest, columns, &level));
  FP_TRY(
      fp_velocity_assemble(level, velocity->problem, on_plates, velocity->space, weights, &rows));
  FP_TRY(fp_sparse_multiply(level, rows.first, columns, &viscous));
  FP_TRY(fp_sparse_multiply(level, rows.second, columns, &mass));
  level->matrix = (fp_pencil){viscous, mass};
  FP_TRY(fp_keep(velocity, level));
  velocity->border = level;
  velocity->border_rows = rows;
  return FSIPLATE_OK;
}

typedef struct {
  fsiplate_operator base;
  fsiplate_operator *interior, *plates;
  const fp_sparse *selection; /* takes all unknowns to the kept ones */
  fp_sparse *coupling;        /* the rows of W_f for those */
  double *load, *motion;
} gauss_seidel;

static fsiplate_status apply_gauss_seidel(fsiplate_operator *op, const double *b, double *x) {
  const gauss_seidel *self = (gauss_seidel *)op;
  FP_TRY(fp_apply(self->interior, b, x));
  fp_sparse_apply(self->selection, b, self->load);
  fp_sparse_apply_add(self->coupling, -1, x, self->load);
  FP_TRY(fp_apply(self->plates, self->load, self->motion));
  for (fp_index i = 0; i < self->selection->rows; i++)
    x[self->selection->indices[i]] = self->motion[i];
  return FSIPLATE_OK;
}

static fsiplate_status invert_interior(void *owner, const fp_velocity_block *block,
                                       fsiplate_operator **inverse) {
  if (block->coefficients.grad_div.weight > 0)
    return create_smoother(owner, block, grad_div_smoothing, inverse);
  return block->regime == FP_INERTIAL ? fp_velocity_invert_cells(owner, block, inverse)
                                      : create_smoother(owner, block, mixed_smoothing, inverse);
}

static fsiplate_status create_gauss_seidel(void *owner, fp_velocity_block *block,
                                           fp_level_terms terms) {
  FP_SCOPE(scope, owner);
  fp_velocity *velocity = block->geometry;
  if (!velocity->border)
    FP_TRY(assemble_border_rows(velocity));
  const fp_level *level = velocity->border;
  gauss_seidel *self;
  FP_OPERATOR(owner, self, block->fluid->rows, block->fluid->rows, apply_gauss_seidel);
  FP_TRY(invert_interior(self, block, &self->interior));
  FP_TRY(fp_keep(self, self->selection = level->restriction));
  FP_TRY(
      fp_pencil_evaluate(self, velocity->border_rows, terms.first, terms.second, &self->coupling));
  FP_TRY(fp_level_restrict(scope, level, &terms));
  FP_TRY(fp_multigrid(self, level, terms, coarse_smoothing, &self->plates));
  FP_ARRAY(self, self->load, level->size);
  FP_ARRAY(self, self->motion, level->size);
  block->inverse = &self->base;
  return FSIPLATE_OK;
}

static fsiplate_status create_cycle(void *owner, fp_velocity_block *block, fp_level_terms terms) {
  FP_SCOPE(scope, owner);
  fp_velocity *velocity = block->geometry;
  if (!velocity->linear) {
    fp_level *linear;
    FP_TRY(fp_velocity_coarsen(scope, velocity, &linear));
    FP_TRY(fp_keep(velocity, linear));
    velocity->linear = linear;
  }
  fsiplate_operator *smoother, *coarse;
  FP_TRY(create_smoother(scope, block, viscous_smoothing, &smoother));
  FP_TRY(fp_level_restrict(scope, velocity->linear, &terms));
  FP_TRY(fp_multigrid(scope, velocity->linear, terms, coarse_smoothing, &coarse));
  return fp_two_level(owner, block->fluid, smoother, velocity->linear, coarse, &block->inverse);
}

fsiplate_status fp_velocity_invert(void *owner, fp_velocity_block *block, const fp_sparse *border) {
  const fp_level_terms terms = {block->coefficients.viscosity, block->coefficients.mass, border};
  return block->regime == FP_VISCOUS ? create_cycle(owner, block, terms)
                                     : create_gauss_seidel(owner, block, terms);
}

fsiplate_status fp_velocity_solver(void *owner, fp_velocity_block *block, fsiplate_gmres **solver) {
  FP_TRY(fp_velocity_invert(owner, block, NULL));
  FP_TRY(fp_gmres_create(owner, solver));
  FP_TRY(fsiplate_gmres_set_operators(*solver, block->fluid, block->inverse, FSIPLATE_SIDE_LEFT));
  FP_TRY(fsiplate_gmres_set_weights(*solver, block->fluid->rows, block->diagonal));
  return fsiplate_gmres_set_restart(*solver, RESTART);
}
