/* A stage of backward Euler leaves 1/(1 + τ/T) of whatever decays in a time T, and less of what
 * swings. So a few very long ones end in the steady state, if there is one. */
#include "analysis/steady.h"

#include "analysis/dynamics.h"
#include "analysis/scales.h"
#include "linalg/krylov/basis.h"

#include <math.h>

/* The first stages are this many times as long as viscosity takes to cross the fluid, and as the
 * plates take to swing. They grow by as much whenever a slower motion shows: when a stage leaves
 * more than `slow_decay` of the change. Half or twice the first takes 2 or 9% more iterations, and
 * the second none. */
static const double length_factor = 1e5, slow_decay = 0.01;

/* The flow is steady if it changes by less than this fraction in the last stage, or moves the fluid
 * by less than this fraction of the deflection, or if its inertia is at the pressure's level of
 * rounding. */
static const double steady_fraction = 1e-3, rounding_fraction = 1e-9;

/* A field that dies away is judged by this fraction of the size that it had. */
static const double faded_fraction = 1e-6;

/* A field has settled if it changes by less than these multiples of the tolerance and of its
 * rounding error. Half or twice these, or the three above, changes no stage. */
static const double tolerance_margin = 100, rounding_margin = 10;

/* A rigid motion sweeps no volume if it is below this fraction of a unit stroke's. */
static const double least_stroke = 1e-6;

enum { LEAST_STAGES = 3, MAX_STAGES = 12 };

/* A rigid motion is held only if it changes the volume of closed cavities, in a way that no other
 * such motion can undo. Gram–Schmidt on those changes finds one that does not. */
static fsiplate_status check_support(const fsiplate_problem *problem) {
  FP_SCOPE(scope, problem);
  const fp_model *model = problem->model;
  const fp_sparse *motions = model->plates->rigid_motions;
  const fp_index count = model->cavities->count;
  double **changes, *motion;
  FP_TRY(fp_basis_create(scope, count, motions->rows, &changes));
  FP_ARRAY(scope, motion, model->offsets.size);
  for (fp_index i = 0; i < motions->rows; i++) {
    const fp_plate *plate =
        fp_plate_at(model->plates->mesh, model->plates->places[model->plates->pins[i]]);
    fp_zero(scope, model->offsets.size, motion);
    fp_sparse_scatter_row(motions, i, motion + model->offsets.plates);
    fp_sparse_apply(model->cavities->swept, motion, changes[i]);
    for (fp_index c = 0; c < count; c++)
      changes[i][c] *= !model->cavities->open[c];
    const double size = fp_orthogonalize(scope, count, i, changes, changes[i]);
    FP_REQUIRE(problem, size > least_stroke * plate->area,
               "there is no steady state, as nothing holds plate \"%s\": it can move as a rigid "
               "body; clamp or hinge enough of its rim",
               plate->name);
    fp_scale(scope, count, 1 / size, changes[i], changes[i]);
  }
  return FSIPLATE_OK;
}

static fsiplate_status check_inflow(const fsiplate_problem *problem, double time) {
  FP_SCOPE(scope, problem);
  double *velocity;
  fp_inflow inflow;
  FP_ARRAY(scope, velocity, problem->model->velocity->value_count);
  FP_TRY(fp_prescribe_velocity(problem, time, velocity));
  FP_TRY(fp_cavities_find_inflow(problem, velocity, false, &inflow));
  FP_REQUIRE(problem, inflow.net == 0,
             "there is no steady state, as the velocity boundaries bring a net inflow of %g into a "
             "sealed cavity; %s",
             inflow.net, inflow.remedy);
  return FSIPLATE_OK;
}

/* The largest magnitude in a field, and of its change over a stage. */
typedef struct {
  double size, change;
} extremes;

static extremes compare(int64_t count, const double *before, const double *after) {
  extremes most = {0};
  for (int64_t i = 0; i < count; i++)
    most = (extremes){FP_MAX(most.size, fabs(after[i])),
                      FP_MAX(most.change, fabs(after[i] - before[i]))};
  return most;
}

typedef struct {
  void *owner;
  fp_dynamics *dynamics;
  double time, step, extent;
  const fp_motion *motion;
  const fp_stress *stress;
  double change; /* of the fields with potential energy in the last stage, beside what counts as
                    none */
  double peaks[FP_MAX_FIELDS]; /* of each so far */
  bool accelerates;
} relaxation;

/* What rounding has left uncertain of a field, in any cavity or plate. */
static double rounding_in(const fsiplate_solver *solver, fp_norm_kind field) {
  const fp_field_norms *norms = solver->norms;
  double most = 0;
  for (fp_index i = norms->starts[field]; i < norms->starts[field + 1]; i++)
    most = fmax(most, norms->each[i].error);
  return most;
}

static double judge_change(const fsiplate_solver *solver, fp_norm_kind field, extremes most) {
  const double least = fmax(tolerance_margin * solver->gmres->tolerance * most.size,
                            rounding_margin * rounding_in(solver, field));
  return most.change > 0 ? most.change / least : 0;
}

static fsiplate_status judge_stage(relaxation *self, const fp_balance *stage) {
  const fsiplate_problem *problem = self->dynamics->problem;
  const fp_model *model = problem->model;
  extremes most[FP_MAX_FIELDS];
  for (int i = 0; i < model->field_count; i++) {
    const fp_field *field = &model->fields[i];
    most[i] = compare(field->space ? field->space->value_count : 0,
                      fp_field_values(field, self->motion, self->stress),
                      fp_field_values(field, stage->motion, stage->stress));
  }
  FP_TRY(fp_partition_max(problem->partition, (int64_t)2 * model->field_count, (double *)most));
  self->change = 0;
  for (int i = 0; i < model->field_count; i++) {
    if (model->fields[i].storage != FP_POTENTIAL)
      continue;
    self->peaks[i] = fmax(self->peaks[i], fmax(most[i].size, most[i].change));
    most[i].size = fmax(most[i].size, faded_fraction * self->peaks[i]);
    const fp_norm_kind alike = i == FP_X ? FP_NORM_DISPLACEMENT : FP_NORM_PRESSURE;
    self->change = fmax(self->change, judge_change(self->dynamics->solver, alike, most[i]));
  }
  const double inertia = problem->density * most[FP_U].change / self->step * self->extent;
  self->accelerates = most[FP_U].change > steady_fraction * most[FP_U].size &&
                      self->step * most[FP_U].size > steady_fraction * most[FP_X].size &&
                      inertia > rounding_fraction * most[FP_P].size;
  return FSIPLATE_OK;
}

static fsiplate_status take_stage(void *owner, relaxation *self) {
  fp_balance stage;
  FP_TRY(fp_stage_open(owner, self->dynamics->problem, self->time, &stage));
  FP_TRY(fp_dynamics_stage(self->dynamics, self->time, self->step, self->motion, &stage));
  FP_TRY(judge_stage(self, &stage));
  fp_drop(owner, self->motion);
  fp_drop(owner, self->stress);
  self->motion = stage.motion;
  self->stress = stage.stress;
  return FSIPLATE_OK;
}

static fsiplate_status relax(void *data, fsiplate_solver *solver) {
  relaxation *self = data;
  void *owner = self->owner;
  solver->outlook = (fp_outlook){.solves = LEAST_STAGES, .are_alike = true};
  for (int stage = 1; stage <= MAX_STAGES; stage++) {
    const double before = stage == 1 ? INFINITY : self->change;
    FP_TRY(fp_dynamics_report(self->dynamics,
                              fmin(tolerance_margin * solver->gmres->tolerance * before, 1)));
    FP_TRY(take_stage(owner, self));
    if (stage >= LEAST_STAGES && self->change <= 1) {
      FP_REQUIRE(owner, !self->accelerates,
                 "there is no steady state, as nothing resists the flow that the loads drive; give "
                 "the fluid a viscosity, and a wall to stick to");
      fp_dynamics_warn_of_rounding(self->dynamics);
      return FSIPLATE_OK;
    }
    if (self->change > fmax(1, slow_decay * before))
      self->step *= length_factor;
  }
  return FP_FAIL(owner, FSIPLATE_ERROR_CONVERGENCE,
                 "no steady state was found: the plates or the gas still move after a time of %.1g",
                 self->step);
}

static fsiplate_status choose_step(const fsiplate_problem *problem, relaxation *self) {
  double frequency;
  FP_TRY(fp_measure_extent(problem, &self->extent));
  FP_TRY(fp_estimate_frequency(problem, &frequency));
  double slowest = 1 / frequency;
  if (problem->viscosity > 0)
    slowest = fmax(slowest, problem->density * self->extent * self->extent / problem->viscosity);
  self->step = slowest > 0 ? length_factor * slowest : 1; /* with neither, any will do */
  return FSIPLATE_OK;
}

fsiplate_status fp_find_steady_state(void *owner, fsiplate_solver *solver, double time,
                                     fsiplate_state **state) {
  FP_SCOPE(scope, owner);
  const fsiplate_problem *problem = solver->problem;
  relaxation self = {.owner = scope, .time = time};
  fp_motion *start;
  fp_stress *stress;
  FP_TRY(check_support(problem));
  FP_TRY(check_inflow(problem, time));
  FP_TRY(choose_step(problem, &self));
  FP_TRY(fp_dynamics_create(scope, solver, FP_RELAXING, &self.dynamics));
  FP_TRY(fp_motion_create(scope, problem->model, &start));
  FP_TRY(fp_plates_start(problem->model->plates, start->displacement, start->plate_velocity));
  fp_zero(scope, start->kinetic_size, start->all);
  FP_TRY(fp_stress_create(scope, problem->model, &stress));
  self.motion = start;
  self.stress = stress;
  FP_TRY(fp_solver_lend(solver, relax, &self));

  fsiplate_state draft = fp_state_draft(problem, self.motion, self.stress);
  draft.time = time;
  draft.is_consistent = true;
  FP_TRY(fp_dynamics_energy(self.dynamics, self.motion, &draft.energy));
  if (draft.energy == 0)
    fp_warn(problem,
            "nothing moves or bends: either the loads are zero at time %g, or a sealed, "
            "incompressible fluid bears them; if it is a gas, give its bulk modulus",
            time);
  draft.initial_energy = draft.energy;
  return fp_state_create(owner, &draft, state);
}
