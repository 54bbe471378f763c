#include "analysis/dynamics.h"

#include "linalg/vector.h"

#include <math.h>

fsiplate_status fp_dynamics_create(void *owner, fsiplate_solver *solver, fp_dynamics **dynamics) {
  const fp_model *model = solver->problem->model;
  fp_dynamics *self;
  FP_OBJECT(owner, self);
  FP_TRY(fp_keep(self, self->solver = solver));
  self->problem = solver->problem;
  FP_TRY(fp_loads_create(self, model, &self->loads));
  FP_TRY(fp_motion_create(self, model, &self->momenta));
  FP_TRY(fp_motion_create(self, model, &self->work));
  FP_ARRAY(self, self->fluid_side, model->velocity->value_count);
  FP_ARRAY(self, self->plate_side, model->plates->value_count);
  FP_ARRAY(self, self->gas_side, model->pressure->value_count);
  FP_ARRAY(self, self->rates, model->plates->value_count);
  FP_ARRAY(self, self->source, model->pressure->value_count);
  FP_ARRAY(self, self->sources, model->cavities->count);
  FP_ARRAY(self, self->displacement, model->plates->displacement->unknown_count);
  FP_ARRAY(self, self->right_side, model->offsets.size);
  FP_ARRAY(self, self->solution, model->offsets.size);
  FP_ARRAY(self, self->peaks, solver->accuracy->starts[FP_GAUGE_FIELDS]);
  *dynamics = self;
  return FSIPLATE_OK;
}

/* factor M_q p/K */
static void weigh_gas(const fsiplate_problem *problem, double factor, const double *pressure,
                      double *volumes) {
  const fp_sparse *mass = problem->model->gas_mass;
  fp_sparse_apply(mass, pressure, volumes);
  fp_scale(problem, mass->rows, factor * problem->compressibility, volumes, volumes);
}

void fp_weigh_motion(const fsiplate_problem *problem, const fp_motion *motion, fp_motion *weighed) {
  const fp_model *model = problem->model;
  fp_kernel_apply(model->kernel, fp_fluid_inertia(problem), motion->velocity, NULL,
                  weighed->velocity, NULL);
  fp_sparse_apply(model->plates->mass, motion->plate_velocity, weighed->plate_velocity);
  fp_sparse_apply(model->plates->stiffness, motion->displacement, weighed->displacement);
  if (fp_is_gas(problem))
    weigh_gas(problem, 1, motion->gas, weighed->gas);
}

static fsiplate_status sum_gas_sources(const fp_dynamics *self) {
  const fp_model *model = self->problem->model;
  fp_zero(self, model->cavities->count, self->sources);
  for (fp_index vertex = 0; vertex < model->pressure->value_count; vertex++)
    self->sources[model->cavities->of_vertex[vertex]] += self->gas_side[vertex];
  return fp_partition_sum(self->problem->partition, model->cavities->count, self->sources);
}

static fsiplate_status solve_system(fp_dynamics *self, double step, const fp_motion *motion) {
  const fsiplate_problem *problem = self->problem;
  const fp_model *model = problem->model;
  fp_request request = {
      .displacement = self->displacement, .tolerance = self->tolerance, .is_novel = self->is_novel};
  FP_TRY(fp_assemble_right_side(problem, fp_stage_coefficients(problem, step), self->fluid_side,
                                self->plate_side, motion->velocity, self->right_side));
  if (fp_is_gas(problem))
    fp_sparse_apply_add(model->pressure->contraction, 1, self->gas_side,
                        self->right_side + model->offsets.pressure);
  if (self->ignores_inflow) {
    FP_TRY(sum_gas_sources(self));
    request.sources = self->sources;
  }
  fp_sparse_apply(model->plates->displacement->contraction, motion->displacement,
                  self->displacement);
  FP_TRY(fsiplate_solver_prepare(self->solver, step));
  const int64_t before = self->solver->gmres->total_iterations;
  FP_TRY(fp_solver_solve(self->solver, self->right_side, request, self->solution));
  self->iterations += self->solver->gmres->total_iterations - before;
  self->solves++;
  return FSIPLATE_OK;
}

fsiplate_status fp_dynamics_solve(fp_dynamics *dynamics, double step, fp_motion *motion,
                                  fp_stress *stress) {
  const fp_model *model = dynamics->problem->model;
  const fp_offsets at = model->offsets;
  const double *solution = dynamics->solution;
  FP_TRY(solve_system(dynamics, step, motion));
  fp_sparse_apply_add(model->velocity->expansion, 1, solution, motion->velocity);
  fp_sparse_apply(model->plates->expansion, solution + at.plates, dynamics->rates);
  fp_copy(dynamics, model->plates->nodes->value_count, dynamics->rates, motion->plate_velocity);
  fp_axpby(dynamics, model->plates->value_count, 1, motion->displacement, step, dynamics->rates,
           motion->displacement);
  fp_sparse_apply(model->pressure->expansion, solution + at.pressure, stress->pressure);
  fp_sparse_apply(model->traction->expansion, solution + at.traction, stress->traction);
  fp_scale(dynamics, stress->size, 1 / step, stress->all, stress->all);
  fp_copy(dynamics, motion->gas_size, stress->pressure, motion->gas);
  return FSIPLATE_OK;
}

/* shifted = p + factor × the ambient pressure of its cavity */
static void shift_gas(const fp_model *model, const fp_loads *loads, double factor,
                      const fp_motion *motion, double *shifted) {
  for (int64_t i = 0; i < motion->gas_size; i++)
    shifted[i] =
        motion->gas[i] + (loads ? factor * loads->ambient[model->cavities->of_vertex[i]] : 0);
}

static void note_peaks(const fp_dynamics *self, const fp_loads *loads) {
  const fp_accuracy *accuracy = self->solver->accuracy;
  double *pressures = self->peaks + accuracy->starts[FP_GAUGE_PRESSURE];
  for (fp_index i = 0; i < accuracy->starts[FP_GAUGE_FIELDS]; i++)
    self->peaks[i] = fmax(self->peaks[i], accuracy->gauges[i].size);
  for (fp_index c = 0; loads && c < self->problem->model->cavities->count; c++)
    pressures[c] = fmax(pressures[c], fabs(loads->ambient[c]));
}

void fp_dynamics_warn_of_rounding(fp_dynamics *dynamics) {
  fp_solver_warn_of_rounding(dynamics->solver, dynamics->peaks, dynamics->warned);
}

/* The fluid's right side is M_f û + τ f, and a gas's −M_q p̂/(τK). With x = x̂ + τ ẋ, the plates' is
 * M v̂ + τ (q − K x̂). */
fsiplate_status fp_dynamics_respond(fp_dynamics *dynamics, double step, const fp_motion *known,
                                    const fp_loads *loads, fp_motion *motion, fp_stress *stress) {
  const fsiplate_problem *problem = dynamics->problem;
  const fp_model *model = problem->model;
  const fp_index fluid = model->velocity->value_count, plates = model->plates->value_count;
  const fp_motion *momenta = dynamics->momenta;
  double *plate_side = dynamics->plate_side;
  fp_weigh_motion(problem, known, dynamics->momenta);
  if (loads) {
    fp_axpby(dynamics, fluid, 1, momenta->velocity, step, loads->fluid, dynamics->fluid_side);
    fp_axpby(dynamics, plates, step, loads->plates, -step, momenta->displacement, plate_side);
  } else {
    fp_copy(dynamics, fluid, momenta->velocity, dynamics->fluid_side);
    fp_scale(dynamics, plates, -step, momenta->displacement, plate_side);
  }
  fp_axpby(dynamics, model->plates->nodes->value_count, 1, plate_side, 1, momenta->plate_velocity,
           plate_side);
  shift_gas(model, loads, -1, known, dynamics->source);
  if (fp_is_gas(problem))
    weigh_gas(problem, -1 / step, dynamics->source, dynamics->gas_side);

  fp_copy(dynamics, plates, known->displacement, motion->displacement);
  FP_TRY(fp_dynamics_solve(dynamics, step, motion, stress));
  shift_gas(model, loads, 1, motion, motion->gas);
  note_peaks(dynamics, loads);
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
