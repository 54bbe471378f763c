#include "time/dynamics.h"

#include "linalg/vector.h"

static fsiplate_status assemble_plates(fp_dynamics *self) {
  const fsiplate_problem *problem = self->problem;
  const fsiplate_space *all = problem->model->plates;
  const fp_plate_mix none = {0};
  FP_TRY(fp_plate_matrix(self, problem, all, all, (fp_plate_mix){.density = 1},
                         (fp_plate_mix){.rotary_inertia = 1}, &self->inertia));
  FP_TRY(
      fp_plate_matrix(self, problem, all, all, none, (fp_plate_mix){.tension = 1}, &self->tension));
  FP_TRY(fp_plate_matrix(self, problem, all, all, none, (fp_plate_mix){.rigidity = 1},
                         &self->bending));
  return fp_plate_matrix(self, problem, all, all, (fp_plate_mix){.rigidity = 1}, none,
                         &self->rigidity);
}

fsiplate_status fp_dynamics_create(void *owner, fsiplate_solver *solver, fp_dynamics **dynamics) {
  FP_ACTIVITY(owner, ASSEMBLY);
  FP_SCOPE(scope, owner);
  const fsiplate_problem *problem = solver->problem;
  const fp_model *model = problem->model;
  fp_dynamics *self;
  FP_OBJECT(owner, self);
  FP_TRY(fp_keep(self, self->solver = solver));
  self->problem = problem;
  for (int i = 0; i < problem->boundary_count; i++)
    self->prescribed |= problem->boundaries[i].kind == FSIPLATE_BOUNDARY_VELOCITY &&
                        problem->boundaries[i].data.callback;

  fsiplate_space *velocity, *pressure;
  FP_TRY(fp_space_create(scope, problem->mesh, NULL, 2, 3, &velocity));
  FP_TRY(fp_space_create(scope, problem->mesh, NULL, 1, 1, &pressure));
  FP_TRY(fp_kernel_create(self, velocity, pressure, &self->kernel));
  FP_TRY(assemble_plates(self));
  FP_TRY(fp_loads_create(self, model, &self->loads));
  FP_ARRAY(self, self->fluid_side, velocity->value_count);
  FP_ARRAY(self, self->momentum, velocity->value_count);
  FP_ARRAY(self, self->fluid_work, velocity->value_count);
  FP_ARRAY(self, self->plate_work, model->plates->value_count);
  FP_ARRAY(self, self->source, pressure->value_count);
  FP_ARRAY(self, self->displacement, model->displacement->unknown_count);
  FP_ARRAY(self, self->right_side, model->offsets.size);
  FP_ARRAY(self, self->solution, model->offsets.size);
  *dynamics = self;
  return FSIPLATE_OK;
}

fsiplate_status fp_dynamics_prescribe(const fp_dynamics *dynamics, double time, double *velocity) {
  const fsiplate_problem *problem = dynamics->problem;
  for (int i = 0; i < problem->boundary_count; i++) {
    const fp_boundary *boundary = &problem->boundaries[i];
    if (boundary->kind == FSIPLATE_BOUNDARY_VELOCITY)
      FP_TRY(fp_locate(problem,
                       fp_interpolate(problem->model->velocity, boundary->data, time,
                                      problem->model->roles, i, velocity),
                       "the velocity of boundary \"%s\"", boundary->name));
  }
  return FSIPLATE_OK;
}

/* Moves the prescribed velocities to the right side. */
static fsiplate_status lift(fp_dynamics *self, double step, const double *prescribed,
                            double *fluid_load) {
  const fp_model *model = self->problem->model;
  double *pressure_side = self->right_side + model->offsets.pressure;
  const fp_stokes stokes = fp_fluid_stokes(self->problem, step);
  FP_TRY(fp_cavities_check_inflow(self->problem, prescribed));
  fp_kernel_apply(self->kernel, stokes, prescribed, NULL, self->fluid_work, NULL);
  fp_combine(self, model->velocity->value_count, 1, fluid_load, -1, self->fluid_work, fluid_load);
  fp_kernel_apply(self->kernel, (fp_stokes){.coupling = 1}, prescribed, NULL, NULL, self->source);
  fp_sparse_apply(model->pressure->contraction, self->source, pressure_side);
  return FSIPLATE_OK;
}

fsiplate_status fp_dynamics_solve(fp_dynamics *dynamics, double step, double *fluid_load,
                                  const double *plate_load, fp_motion *motion, fp_stress *stress) {
  const fp_model *model = dynamics->problem->model;
  const fp_offsets at = model->offsets;
  const double *solution = dynamics->solution;
  if (dynamics->prescribed)
    FP_TRY(lift(dynamics, step, motion->velocity, fluid_load));
  fp_sparse_apply(model->velocity->contraction, fluid_load, dynamics->right_side);
  fp_sparse_apply(model->displacement->contraction, plate_load,
                  dynamics->right_side + at.displacement);
  fp_sparse_apply(model->displacement->contraction, motion->displacement, dynamics->displacement);
  FP_TRY(fsiplate_solver_prepare(dynamics->solver, step));
  FP_TRY(fp_solver_solve(dynamics->solver, dynamics->right_side, dynamics->displacement,
                         dynamics->solution));

  fp_sparse_apply_add(model->velocity->expansion, 1, solution, motion->velocity);
  fp_sparse_apply(model->displacement->expansion, solution + at.displacement,
                  motion->plate_velocity);
  fp_sparse_apply(model->curvature->expansion, solution + at.curvature, motion->curvature);
  fp_sparse_apply(model->pressure->expansion, solution + at.pressure, stress->pressure);
  fp_sparse_apply(model->traction->expansion, solution + at.traction, stress->traction);
  fp_scale(dynamics, stress->size, 1 / step, stress->all, stress->all);
  return FSIPLATE_OK;
}

void fp_dynamics_add_ambient(fp_dynamics *dynamics, fp_stress *stress) {
  const fp_model *model = dynamics->problem->model;
  const fp_offsets at = model->offsets;
  double *uniform = dynamics->solution;
  fp_zero(dynamics, at.size - at.pressure, uniform + at.pressure);
  fp_sparse_transpose_add(model->cavities->uniform, 1, dynamics->loads->ambient, uniform);
  fp_sparse_apply_add(model->pressure->expansion, 1, uniform + at.pressure, stress->pressure);
  fp_sparse_apply_add(model->traction->expansion, 1, uniform + at.traction, stress->traction);
}
