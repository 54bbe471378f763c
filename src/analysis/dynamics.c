#include "analysis/dynamics.h"

#include "linalg/vector.h"

#include <math.h>

fsiplate_status fp_dynamics_create(void *owner, fsiplate_solver *solver, fp_purpose purpose,
                                   fp_dynamics **dynamics) {
  const fp_model *model = solver->problem->model;
  fp_dynamics *self;
  FP_OBJECT(owner, self);
  FP_TRY(fp_keep(self, self->solver = solver));
  self->problem = solver->problem;
  self->purpose = purpose;
  FP_TRY(fp_loads_create(self, model, &self->loads));
  FP_TRY(fp_motion_create(self, model, &self->momenta));
  FP_TRY(fp_motion_create(self, model, &self->sides));
  FP_TRY(fp_motion_create(self, model, &self->work));
  FP_ARRAY(self, self->sources, model->cavities->count);
  FP_ARRAY(self, self->displacement, model->plates->displacement->unknown_count);
  FP_ARRAY(self, self->right_side, model->offsets.size);
  FP_ARRAY(self, self->solution, model->offsets.size);
  FP_ARRAY(self, self->peaks, solver->norms->starts[FP_NORM_KINDS]);
  *dynamics = self;
  return FSIPLATE_OK;
}

void fp_weigh_motion(const fsiplate_problem *problem, const fp_motion *motion, fp_motion *weighed) {
  if (motion->weighed) {
    fp_copy(problem, motion->size, motion->weighed->all, weighed->all);
    return;
  }
  FP_FOR_EACH_PIECE (piece, problem->model)
    piece->physics->weigh(piece, motion, weighed);
}

fsiplate_status fp_keep_weighed(const fsiplate_problem *problem, const fp_motion *motion) {
  if (motion->weighed)
    return FSIPLATE_OK;
  fp_motion *self = fp_changeable(motion), *weighed;
  FP_TRY(fp_motion_create(self, problem->model, &weighed));
  fp_weigh_motion(problem, self, weighed);
  self->weighed = weighed;
  return FSIPLATE_OK;
}

fsiplate_status fp_dynamics_solve(fp_dynamics *dynamics, double step, fp_motion *motion,
                                  fp_stress *stress) {
  const fsiplate_problem *problem = dynamics->problem;
  const fp_model *model = problem->model;
  fsiplate_solver *solver = dynamics->solver;
  fp_request request = {.displacement = dynamics->displacement,
                        .tolerance = dynamics->tolerance,
                        .recycles = dynamics->purpose != FP_SAMPLING};
  fp_gather_sides(model, dynamics->sides, dynamics->right_side);
  if (dynamics->purpose == FP_RELAXING) {
    fp_sparse_apply(model->cavities->uniform, dynamics->right_side, dynamics->sources);
    FP_TRY(fp_partition_sum(problem->partition, model->cavities->count, dynamics->sources));
    request.sources = dynamics->sources;
  }
  FP_TRY(fp_lift_velocities(problem, step, motion->velocity, dynamics->right_side));
  fp_sparse_apply(model->plates->displacement->contraction, motion->displacement,
                  dynamics->displacement);

  FP_TRY(fsiplate_solver_prepare(solver, step));
  const int64_t before = solver->gmres->total_iterations;
  FP_TRY(fp_solver_solve(solver, dynamics->right_side, request, dynamics->solution));
  dynamics->iterations += solver->gmres->total_iterations - before;
  dynamics->solves++;
  fp_add_solution(model, step, dynamics->solution, motion, stress);
  return FSIPLATE_OK;
}

static void note_peaks(const fp_dynamics *self, const fp_loads *loads) {
  const fp_field_norms *norms = self->solver->norms;
  double *pressures = self->peaks + norms->starts[FP_NORM_PRESSURE];
  for (fp_index i = 0; i < norms->starts[FP_NORM_KINDS]; i++)
    self->peaks[i] = fmax(self->peaks[i], norms->each[i].size);
  for (fp_index c = 0; loads && c < self->problem->model->cavities->count; c++)
    pressures[c] = fmax(pressures[c], fabs(loads->ambient[c]));
}

void fp_dynamics_warn_of_rounding(fp_dynamics *dynamics) {
  fp_norms_warn(dynamics->solver->norms, dynamics->solver->gmres->tolerance, dynamics->peaks,
                dynamics->warned);
}

fsiplate_status fp_dynamics_respond(fp_dynamics *dynamics, double step, const fp_motion *known,
                                    const fp_loads *loads, fp_motion *motion, fp_stress *stress) {
  const fp_stage stage = {step,   known,  dynamics->momenta,     loads, dynamics->sides,
                          motion, stress, .work = dynamics->work};
  fp_weigh_motion(dynamics->problem, known, dynamics->momenta);
  FP_FOR_EACH_PIECE (piece, dynamics->problem->model)
    piece->physics->load(piece, &stage);
  FP_TRY(fp_dynamics_solve(dynamics, step, motion, stress));
  note_peaks(dynamics, loads);
  return FSIPLATE_OK;
}

fsiplate_status fp_dynamics_project(fp_dynamics *dynamics, double step, const fp_motion *given,
                                    const fp_motion *guess, fp_motion *motion, fp_stress *stress) {
  const fp_stage stage = {step, given, dynamics->momenta, .sides = dynamics->sides,
                          .work = dynamics->work};
  const int64_t split = given->kinetic_size;
  fp_weigh_motion(dynamics->problem, given, dynamics->momenta);
  FP_FOR_EACH_PIECE (piece, dynamics->problem->model)
    FP_TRY(piece->physics->hold(piece, &stage, guess));
  FP_TRY(fp_dynamics_solve(dynamics, step, motion, stress));
  fp_copy(dynamics, given->size - split, given->all + split, motion->all + split);
  return FSIPLATE_OK;
}

fsiplate_status fp_dynamics_report(const fp_dynamics *dynamics, double error) {
  const fsiplate_solver *solver = dynamics->solver;
  double cancels =
      solver->monitor && solver->monitor(solver->monitor_user, dynamics->solves, error) != 0;
  FP_TRY(fp_partition_max(dynamics->problem->partition, 1, &cancels));
  if (cancels != 0)
    return FP_FAIL(dynamics, FSIPLATE_ERROR_CANCELLED,
                   "the monitor cancelled the analysis after %lld solves",
                   (long long)dynamics->solves);
  return FSIPLATE_OK;
}
