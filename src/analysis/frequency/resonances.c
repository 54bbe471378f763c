#include "analysis/frequency/resonances.h"

#include "analysis/warnings/limits.h"
#include "linalg/vector.h"

enum { MAX_RESONANCES = 200 };

/* A mode is one of the gas alone if the plates move at less than this fraction of its speed. */
static const double still_plates = 1e-3;

/* The largest magnitude among some values, and the factor that makes it 1 and them most nearly
 * real. */
typedef struct {
  double peak;
  double complex factor;
} scaling;

static fsiplate_status find_scaling(fp_phasor shape, fsiplate_field field, scaling *found) {
  const fsiplate_problem *problem = shape.parts[0]->problem;
  FP_SCOPE(scope, problem);
  const double *real, *imaginary;
  FP_TRY(fp_state_field(scope, shape.parts[0], field, &real));
  FP_TRY(fp_state_field(scope, shape.parts[1], field, &imaginary));
  double complex powers[2] = {0}; /* the sums of the squares, and of each times its magnitude */
  found->peak = 0;
  for (fp_index i = 0; i < fp_model_space(problem->model, field)->value_count; i++) {
    const double complex value = real[i] + I * imaginary[i];
    found->peak = fmax(found->peak, cabs(value));
    powers[0] += value * value;
    powers[1] += value * cabs(value);
  }
  FP_TRY(fp_partition_max(problem->partition, 1, &found->peak));
  FP_TRY(fp_partition_sum(problem->partition, 4, (double *)powers));
  const double complex turn = cexp(-I * carg(powers[0]) / 2);
  found->factor = (creal(turn * powers[1]) < 0 ? -turn : turn) / found->peak;
  return FSIPLATE_OK;
}

static fsiplate_status store_shape(fsiplate_resonances *self, struct fp_ritz_pair mode, int count,
                                   const fsiplate_state *const *states, fp_phasor *stored) {
  FP_SCOPE(scope, self);
  fp_phasor shape;
  scaling w, u, p;
  FP_TRY(fp_phasor_combine(scope, count, states, mode.weights, &shape));
  FP_TRY(find_scaling(shape, FSIPLATE_FIELD_DISPLACEMENT, &w));
  FP_TRY(find_scaling(shape, FSIPLATE_FIELD_VELOCITY, &u));
  FP_TRY(find_scaling(shape, FSIPLATE_FIELD_PRESSURE, &p));
  const bool is_acoustic =
      fp_is_gas(self->problem) && cabs(mode.pole) * w.peak < still_plates * u.peak;
  const double complex factor = is_acoustic ? p.factor : w.factor;
  return fp_phasor_combine(self, 2, shape.parts, (double complex[]){factor, I * factor}, stored);
}

static fsiplate_status find_resonances(void *data, fsiplate_solver *solver) {
  fsiplate_resonances *self = data;
  FP_SCOPE(scope, self);
  fp_dynamics *dynamics;
  fp_subspace *subspace;
  struct fp_ritz_pair *modes;
  const fsiplate_state **states;
  FP_TRY(fp_dynamics_create(scope, solver, FP_SAMPLING, &dynamics));
  FP_TRY(fp_search_poles(scope, dynamics, self->count, &subspace, &modes));
  self->solves = dynamics->solves;
  self->iterations = dynamics->iterations;
  fp_sort_pairs(self->count, modes);

  const int steps = subspace->krylov->step_count;
  FP_ARRAY(scope, states, steps);
  FP_ARRAY(self, self->poles, self->count);
  FP_ARRAY(self, self->shapes, self->count);
  FP_TRY(fp_subspace_finish(scope, subspace, states));
  bool warned_of_rounding = false, warned_of_shape = false, warned_of_cells = false;
  for (int k = 0; k < self->count; k++) {
    const double decay = self->problem->viscosity > 0 ? fmin(creal(modes[k].pole), 0) : 0;
    self->poles[k] = decay + I * cimag(modes[k].pole);
    FP_TRY(fp_warn_of_rough_mode(modes[k], steps, states, &warned_of_shape));
    FP_TRY(store_shape(self, modes[k], steps, states, &self->shapes[k]));
    FP_TRY(fp_warn_of_lost_damping(self->shapes[k].parts[0], fp_quality(self->poles[k]),
                                   &warned_of_rounding));
  }
  return fp_warn_of_thick_cells(self->problem, cimag(self->poles[self->count - 1]),
                                &warned_of_cells);
}

static fsiplate_status check_count(const fsiplate_problem *problem, int64_t count) {
  const fp_model *model = problem->model;
  FP_REQUIRE(problem, problem->plate_count > 0 || fp_is_gas(problem),
             "the problem has neither a plate nor a gas, and so no resonances");
  double most = model->plates->displacement->unknown_count +
                (fp_is_gas(problem) ? model->pressure->unknown_count : 0);
  FP_TRY(fp_partition_sum(problem->partition, 1, &most));
  FP_REQUIRE(problem, (double)count <= most,
             "%lld resonances are asked for, but on this mesh there are at most %.0f; ask for "
             "fewer, or use a finer mesh",
             (long long)count, most);
  FP_REQUIRE(problem, count >= 1 && count <= MAX_RESONANCES,
             "the number of resonances must be from 1 to %d, not %lld", MAX_RESONANCES,
             (long long)count);
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_resonances_create(fsiplate_solver *solver, int64_t count,
                                           fsiplate_resonances **resonances) {
  FP_REQUIRE_HANDLE(solver);
  FP_REQUIRE_POINTER(solver, resonances);
  FP_TRY(check_count(solver->problem, count));
  FP_ACTIVITY(solver, STEPPING);
  FP_SCOPE(scope, solver);
  fsiplate_resonances *self;
  FP_OBJECT(scope, self);
  FP_TRY(fp_keep(self, self->problem = solver->problem));
  self->count = (int)count;
  FP_TRY(fp_solver_lend(solver, find_resonances, self));
  *resonances = fp_retain(self);
  return FSIPLATE_OK;
}

void fsiplate_resonances_destroy(fsiplate_resonances *resonances) {
  fp_release(resonances);
}

fsiplate_status fsiplate_resonances_get_poles(const fsiplate_resonances *resonances, int64_t length,
                                              double *poles) {
  FP_REQUIRE_HANDLE(resonances);
  FP_REQUIRE_ARRAY(resonances, poles, length, (int64_t)2 * resonances->count);
  fp_copy(resonances, length, (const double *)resonances->poles, poles);
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_resonances_get_field(const fsiplate_resonances *resonances, int64_t mode,
                                              fsiplate_field field, int64_t length,
                                              double *values) {
  FP_REQUIRE_HANDLE(resonances);
  FP_REQUIRE(resonances, mode >= 0 && mode < resonances->count,
             "there is no mode %lld: they run from 0 to %d", (long long)mode,
             resonances->count - 1);
  return fp_phasor_get_field(resonances->shapes[mode], field, length, values);
}

fsiplate_status fsiplate_resonances_get_count(const fsiplate_resonances *resonances,
                                              fsiplate_resonances_count what, int64_t *count) {
  FP_REQUIRE_HANDLE(resonances);
  FP_REQUIRE_ENUM(resonances, what, FSIPLATE_RESONANCES_ITERATIONS);
  FP_REQUIRE_POINTER(resonances, count);
  const int64_t counts[] = {[FSIPLATE_RESONANCES_MODES] = resonances->count,
                            [FSIPLATE_RESONANCES_SOLVES] = resonances->solves,
                            [FSIPLATE_RESONANCES_ITERATIONS] = resonances->iterations};
  *count = counts[what];
  return FSIPLATE_OK;
}
