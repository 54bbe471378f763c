#include "analysis/time/dynamics.h"

#include "linalg/vector.h"

fsiplate_status fp_dynamics_create(void *owner, fsiplate_solver *solver, fp_dynamics **dynamics) {
  const fp_model *model = solver->problem->model;
  fp_dynamics *self;
  FP_OBJECT(owner, self);
  FP_TRY(fp_keep(self, self->solver = solver));
  self->problem = solver->problem;
  FP_TRY(fp_loads_create(self, model, &self->loads));
  FP_ARRAY(self, self->fluid_side, model->velocity->value_count);
  FP_ARRAY(self, self->momentum, model->velocity->value_count);
  FP_ARRAY(self, self->fluid_work, model->velocity->value_count);
  FP_ARRAY(self, self->plate_side, model->plates->value_count);
  FP_ARRAY(self, self->plate_work, model->plates->value_count);
  FP_ARRAY(self, self->rates, model->plates->value_count);
  FP_ARRAY(self, self->source, model->pressure->value_count);
  FP_ARRAY(self, self->displacement, model->plates->displacement->unknown_count);
  FP_ARRAY(self, self->right_side, model->offsets.size);
  FP_ARRAY(self, self->solution, model->offsets.size);
  *dynamics = self;
  return FSIPLATE_OK;
}

fsiplate_status fp_dynamics_solve(fp_dynamics *dynamics, double step, fp_motion *motion,
                                  fp_stress *stress) {
  const fsiplate_problem *problem = dynamics->problem;
  const fp_model *model = problem->model;
  const fsiplate_space *w = model->plates->displacement;
  const fp_offsets at = model->offsets;
  double *solution = dynamics->solution;
  FP_TRY(fp_assemble_right_side(problem, fp_stage_coefficients(problem, step), dynamics->fluid_side,
                                dynamics->plate_side, motion->velocity, dynamics->right_side));
  fp_sparse_apply(w->contraction, motion->displacement, dynamics->displacement);
  FP_TRY(fsiplate_solver_prepare(dynamics->solver, step));
  FP_TRY(fp_solver_solve(dynamics->solver, dynamics->right_side, dynamics->displacement, solution));

  fp_sparse_apply_add(model->velocity->expansion, 1, solution, motion->velocity);
  fp_sparse_apply(model->plates->expansion, solution + at.plates, dynamics->rates);
  fp_copy(dynamics, w->value_count, dynamics->rates, motion->plate_velocity);
  fp_axpby(dynamics, model->plates->value_count, 1, motion->displacement, step, dynamics->rates,
           motion->displacement);
  fp_sparse_apply(model->pressure->expansion, solution + at.pressure, stress->pressure);
  fp_sparse_apply(model->traction->expansion, solution + at.traction, stress->traction);
  fp_scale(dynamics, stress->size, 1 / step, stress->all, stress->all);
  return FSIPLATE_OK;
}
