#include "solver/partition.h"

#include "base/point.h"
#include "linalg/vector.h"
#include "solver/pressure.h"

#include <math.h>

/* μτ Σ|∇λ|²/ρ in a cell above which a polynomial alone no longer inverts W_f. */
static const double viscous_cell = 0.47;

/* The scales are about the square roots of the diagonals of W_f and of the pressure's Schur
 * complement, on cubes of the mean width h. As ż is at most about ẇ/h², it adds little to a norm.
 */
static fsiplate_status measure_mesh(fp_partition_method *self) {
  const fsiplate_problem *problem = self->problem;
  const double density = problem->density, friction = problem->viscosity * self->base.step;
  enum { CELLS, VISCOUS_CELLS, VOLUME, SUMS };
  double sums[SUMS] = {[CELLS] = problem->mesh->cell_count};
  for (fp_index cell = 0; cell < problem->mesh->cell_count; cell++) {
    double gradients[4][3], steepness = 0;
    sums[VOLUME] += fp_mesh_geometry(problem->mesh, cell, gradients);
    for (int k = 0; k < 4; k++)
      steepness += fp_dot3(gradients[k], gradients[k]);
    sums[VISCOUS_CELLS] += friction * steepness > viscous_cell * density;
  }
  FP_TRY(fp_problem_combine(problem, FSIPLATE_COMBINE_SUM, SUMS, sums));
  const double cube = 6 * sums[VOLUME] / sums[CELLS], h = cbrt(cube);
  self->viscous = sums[VISCOUS_CELLS] > sums[CELLS] / 50;
  self->velocity_scale = sqrt(0.06 * density * cube + 4 * friction * h);
  self->curvature_scale = self->velocity_scale * h * h / 100;
  self->pressure_scale = 1 / sqrt(density / (6 * h) + 5 * friction / cube);
  return FSIPLATE_OK;
}

static fsiplate_status find_mobility(fp_partition_method *self) {
  const fsiplate_problem *problem = self->problem;
  const fp_index cells = problem->mesh->cell_count;
  FP_TRY(fp_cell_freedom(self, problem->model, &self->mobility));
  fp_scale(self, cells, 1 / problem->density, self->mobility, self->mobility);
  if (self->viscous)
    FP_TRY(fp_part_mobility(problem, self->base.step, self->mobility));
  fp_scale(self, cells, 1 / (self->pressure_scale * self->pressure_scale), self->mobility,
           self->mobility);
  return FSIPLATE_OK;
}

/* diag(1/scale), with `sign` on the pressure. */
static fsiplate_status unscaling(void *owner, const fp_partition_method *self, double sign,
                                 fp_sparse **matrix) {
  const fp_coupled_layout *layout = &self->layout;
  FP_SCOPE(scope, owner);
  double *factors;
  FP_ARRAY(scope, factors, layout->size);
  for (fp_index i = 0; i < layout->size; i++)
    factors[i] = i < layout->curvature  ? 1 / self->velocity_scale
                 : i < layout->pressure ? 1 / self->curvature_scale
                                        : sign / self->pressure_scale;
  return fp_sparse_diagonal(owner, layout->size, factors, matrix);
}

static fsiplate_status create_system(fp_partition_method *self) {
  FP_SCOPE(scope, self);
  fp_sparse *structure;
  FP_TRY(unscaling(self, self, 1, &self->columns));
  FP_TRY(unscaling(self, self, -1, &self->rows));
  FP_TRY(fp_coupled_structure(scope, self->problem, &self->layout, self->base.step, &structure));
  FP_TRY(fp_coupled_system(&self->base, self->problem, &self->layout, self->kernel, structure));
  return fp_sparse_sandwich(self, self->rows, structure, self->columns, &self->structure);
}

typedef struct {
  fsiplate_operator base;
  fsiplate_operator *stokes;
  const fp_sparse *structure;
  fp_index pressure;
} part_operator;

static fsiplate_status apply_part(fsiplate_operator *op, const double *x, double *y) {
  const part_operator *self = (part_operator *)op;
  FP_TRY(fp_apply(self->stokes, x, y));
  fp_scale(op, op->rows - self->pressure, -1, y + self->pressure, y + self->pressure);
  fp_sparse_apply_add(self->structure, 1, x, y);
  return FSIPLATE_OK;
}

static fsiplate_status create_operator(fp_partition_method *method) {
  const fp_coupled_layout *layout = &method->layout;
  const fp_form form = fp_partition_fluid_form(method);
  const fp_stokes stokes = {form.mass, form.viscous, -fp_partition_coupling(method)};
  part_operator *self;
  FP_OPERATOR(method, self, layout->size, layout->size, apply_part);
  FP_TRY(fp_keep(self, self->structure = method->structure));
  FP_TRY(fp_kernel_operator(self, method->kernel, FP_KERNEL_STOKES, stokes,
                            layout->pressure - layout->curvature, &self->stokes));
  self->pressure = layout->pressure;
  method->base.reduced = &self->base;
  return FSIPLATE_OK;
}

static fsiplate_status eliminate(fp_method *method, const double *b, double *reduced_side) {
  fp_sparse_apply(((fp_partition_method *)method)->rows, b, reduced_side);
  return FSIPLATE_OK;
}

static fsiplate_status substitute(fp_method *method, const double *b,
                                  const double *reduced_solution, double *x) {
  (void)b;
  fp_sparse_apply(((fp_partition_method *)method)->columns, reduced_solution, x);
  return FSIPLATE_OK;
}

static fsiplate_status complete(fp_method *method, const double *right_side, double *solution) {
  const fp_partition_method *self = (fp_partition_method *)method;
  return self->traction ? fp_part_traction_recover(self->traction, right_side, solution)
                        : FSIPLATE_OK;
}

fsiplate_status fp_partition_create(void *owner, const fsiplate_solver *solver, double step,
                                    fp_method **method) {
  fp_partition_method *self;
  FP_OBJECT(owner, self);
  self->base.kind = FSIPLATE_METHOD_COUPLED;
  self->base.step = step;
  self->base.eliminate = eliminate;
  self->base.substitute = substitute;
  self->base.complete = complete;
  self->problem = solver->problem;
  FP_TRY(measure_mesh(self));
  FP_TRY(find_mobility(self));
  FP_TRY(fp_coupled_lay_out(self, self->problem, &self->layout));
  FP_TRY(fp_kernel_create(self, self->layout.space, self->problem->model->pressure, &self->kernel));
  FP_TRY(create_system(self));
  FP_TRY(create_operator(self));
  if (self->problem->plate_count > 0)
    FP_TRY(fp_part_traction_create(self, self->problem, step, &self->traction));
  *method = &self->base;
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_solver_add_iterations(fsiplate_solver *solver, int64_t iterations) {
  FP_REQUIRE_HANDLE(solver);
  FP_REQUIRE(solver, iterations >= 0 && iterations <= INT32_MAX,
             "%s: %lld is no number of iterations", __func__, (long long)iterations);
  solver->gmres->total_iterations += iterations;
  return FSIPLATE_OK;
}
