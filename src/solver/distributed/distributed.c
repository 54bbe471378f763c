#include "solver/distributed/distributed.h"

#include "linalg/vector.h"

#include <math.h>

/* The scales are about the square roots of the diagonals of W_f and of the pressure's Schur
 * complement, on cubes of the mean width h. The plates' extra unknowns are at most about ẇ/h², so
 * they add little to a norm. */
static void choose_scales(fp_distributed *self) {
  const double mass_diagonal = 0.06, viscous_diagonal = 4, darcy_diagonal = 6, local_inverse = 5,
               extra_margin = 100;
  const fp_coefficients coefficients = self->base.terms->coefficients;
  const double h = self->method->base.problem->model->cavities->cell_widths[0], cube = h * h * h;
  self->velocity_scale = sqrt(mass_diagonal * coefficients.mass * cube +
                              viscous_diagonal * coefficients.viscosity * h);
  self->extra_scale = self->velocity_scale * h * h / extra_margin;
  self->pressure_scale = 1 / sqrt(coefficients.mass / (darcy_diagonal * h) +
                                  local_inverse * coefficients.viscosity / cube);
}

static fsiplate_status find_mobility(fp_distributed *self) {
  FP_SCOPE(scope, self);
  fp_velocity_block velocity = self->velocity;
  FP_TRY(fp_distributed_invert(scope, &velocity));
  FP_TRY(fp_pressure_mobility(self, self->method->pressure, &velocity, &self->mobility));
  fp_scale(self, self->method->base.problem->mesh->cell_count,
           1 / (self->pressure_scale * self->pressure_scale), self->mobility, self->mobility);
  return FSIPLATE_OK;
}

/* diag(1/scale), with `sign` on the pressure. */
static fsiplate_status unscaling(fp_distributed *self, double sign, fp_sparse **matrix) {
  const fp_coupled_layout *layout = &self->method->layout;
  FP_SCOPE(scope, self);
  double *factors;
  FP_ARRAY(scope, factors, layout->size);
  for (fp_index i = 0; i < layout->size; i++)
    factors[i] = i < layout->extras     ? 1 / self->velocity_scale
                 : i < layout->pressure ? 1 / self->extra_scale
                                        : sign / self->pressure_scale;
  return fp_sparse_diagonal(self, layout->size, factors, matrix);
}

static fsiplate_status create_whole(fp_distributed *self) {
  const fp_sparse *structure;
  FP_TRY(unscaling(self, 1, &self->columns));
  FP_TRY(unscaling(self, -1, &self->rows));
  FP_TRY(fp_coupled_fill_system(&self->base, &structure));
  return fp_sparse_galerkin(self, self->rows, structure, self->columns, &self->structure);
}

typedef struct {
  fsiplate_operator base;
  fsiplate_operator *stokes;
  const fp_sparse *structure;
  fp_index pressure;
} scaled_operator;

static fsiplate_status apply_scaled(fsiplate_operator *op, const double *x, double *y) {
  const scaled_operator *self = (scaled_operator *)op;
  FP_TRY(fp_apply(self->stokes, x, y));
  fp_scale(op, op->rows - self->pressure, -1, y + self->pressure, y + self->pressure);
  fp_sparse_apply_add(self->structure, 1, x, y);
  return FSIPLATE_OK;
}

static fsiplate_status create_reduced(fp_distributed *system) {
  const fp_coupled_layout *layout = &system->method->layout;
  scaled_operator *self;
  FP_OPERATOR(system, self, layout->size, layout->size, apply_scaled);
  FP_TRY(fp_keep(self, self->structure = system->structure));
  FP_TRY(fp_kernel_operator(self, system->method->velocity->kernel, FP_KERNEL_STOKES,
                            fp_distributed_stokes(system), layout->pressure - layout->extras,
                            &self->stokes));
  self->pressure = layout->pressure;
  system->base.reduced = &self->base;
  return FSIPLATE_OK;
}

static fsiplate_status eliminate(fp_system *system, const double *b, bool is_deflated,
                                 double *reduced_side) {
  (void)is_deflated;
  fp_sparse_apply(((fp_distributed *)system)->rows, b, reduced_side);
  return FSIPLATE_OK;
}

static fsiplate_status substitute(fp_system *system, const double *b,
                                  const double *reduced_solution, double *x) {
  (void)b;
  fp_sparse_apply(((fp_distributed *)system)->columns, reduced_solution, x);
  return FSIPLATE_OK;
}

static fsiplate_status prepare(void *owner, fp_method *method, const fsiplate_solver *solver,
                               const fp_terms *terms, fp_system **system) {
  (void)solver;
  fp_distributed *self;
  FP_SYSTEM(owner, self, method, terms);
  self->method = (fp_coupled *)method;
  self->base.eliminate = eliminate;
  self->base.substitute = substitute;
  choose_scales(self);
  FP_TRY(fp_velocity_prepare(self, self->method->velocity, terms->coefficients, &self->velocity));
  FP_TRY(create_whole(self));
  FP_TRY(find_mobility(self));
  *system = &self->base;
  return create_reduced(self);
}

fsiplate_status fp_distributed_create(void *owner, const fsiplate_problem *problem,
                                      fp_method **method) {
  FP_TRY(fp_coupled_create(owner, problem, method));
  (*method)->prepare = prepare;
  return fp_pressure_create(*method, problem, &((fp_coupled *)*method)->pressure);
}

fsiplate_status fsiplate_solver_add_iterations(fsiplate_solver *solver, int64_t iterations) {
  FP_REQUIRE_HANDLE(solver);
  FP_REQUIRE(solver, iterations >= 0 && iterations <= INT32_MAX,
             "%s: %lld is no number of iterations", __func__, (long long)iterations);
  solver->gmres->total_iterations += iterations;
  return FSIPLATE_OK;
}
