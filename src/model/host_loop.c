/* The public calls that give a host's own time loop its layout, its start and its loads. */
#include "fsiplate/loads.h"
#include "linalg/vector.h"
#include "model/loads.h"
#include "model/right_side.h"

#include <math.h>

struct fsiplate_loads {
  fp_object object;
  const fsiplate_problem *problem;
  fp_loads *forces;
  double *velocity, *pressure, *traction; /* the prescribed values of each */
};

fsiplate_status fsiplate_problem_get_offset(fsiplate_problem *problem, fsiplate_field field,
                                            int64_t *offset, int64_t *count) {
  FP_REQUIRE_HANDLE(problem);
  FP_REQUIRE_ENUM(problem, field, FP_FIELDS - 1);
  FP_REQUIRE(problem, field <= FSIPLATE_FIELD_TRACTION,
             "moments, stress and side pressures follow from the other fields, and have no block "
             "in a solution");
  FP_TRY(fp_problem_discretize(problem));
  const fp_offsets at = problem->model->offsets;
  const struct {
    fp_index start, end;
  } blocks[] = {
      [FSIPLATE_FIELD_VELOCITY] = {0, at.plates},
      [FSIPLATE_FIELD_DISPLACEMENT] = {at.plates, at.extras},
      [FSIPLATE_FIELD_PLATE_VELOCITY] = {at.plates, at.extras},
      [FSIPLATE_FIELD_CURVATURE] = {at.extras, at.pressure},
      [FSIPLATE_FIELD_CURVATURE_RATE] = {at.extras, at.pressure},
      [FSIPLATE_FIELD_PRESSURE] = {at.pressure, at.traction},
      [FSIPLATE_FIELD_TRACTION] = {at.traction,
                                   at.traction + problem->model->traction->unknown_count},
  };
  if (offset)
    *offset = blocks[field].start;
  if (count)
    *count = blocks[field].end - blocks[field].start;
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_problem_get_start(fsiplate_problem *problem, int64_t length,
                                           double *velocities, int64_t plate_length,
                                           double *displacements) {
  FP_REQUIRE_HANDLE(problem);
  FP_TRY(fp_problem_discretize(problem));
  const fp_model *model = problem->model;
  const fp_plates *plates = model->plates;
  FP_REQUIRE_ARRAY(problem, velocities, length, model->offsets.size);
  FP_REQUIRE_ARRAY(problem, displacements, plate_length, plates->unknown_count);
  FP_ACTIVITY(problem, STEPPING);
  FP_SCOPE(scope, problem);
  double *u, *plate_velocity, *x;
  FP_ARRAY(scope, u, model->velocity->value_count);
  FP_ARRAY(scope, plate_velocity, plates->nodes->value_count);
  FP_ARRAY(scope, x, plates->value_count);
  FP_TRY(fp_find_start(problem, u, plate_velocity, x));
  fp_zero(problem, length, velocities);
  fp_sparse_apply(model->velocity->contraction, u, velocities);
  fp_sparse_apply(plates->displacement->contraction, plate_velocity,
                  velocities + model->offsets.plates);
  fp_zero(problem, plate_length, displacements);
  fp_sparse_transpose_add(plates->expansion, 1, x, displacements);
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_loads_create(fsiplate_problem *problem, double time,
                                      fsiplate_loads **loads) {
  FP_REQUIRE_HANDLE(problem);
  FP_REQUIRE_POINTER(problem, loads);
  FP_REQUIRE(problem, isfinite(time), "%s: the time must be finite, not %g", __func__, time);
  FP_TRY(fp_problem_discretize(problem));
  FP_ACTIVITY(problem, STEPPING);
  FP_SCOPE(scope, problem);
  const fp_model *model = problem->model;
  fsiplate_loads *self;
  FP_OBJECT(scope, self);
  FP_TRY(fp_keep(self, self->problem = problem));
  FP_TRY(fp_loads_create(self, model, &self->forces));
  FP_ARRAY(self, self->velocity, model->velocity->value_count);
  FP_ARRAY(self, self->pressure, model->pressure->value_count);
  FP_ARRAY(self, self->traction, model->traction->value_count);
  FP_TRY(fp_loads_update(self->forces, problem, time));
  FP_TRY(fp_prescribe_velocity(problem, time, self->velocity));
  FP_TRY(fp_add_ambient(model, self->forces->ambient, self->pressure, self->traction));
  *loads = fp_retain(self);
  return FSIPLATE_OK;
}

void fsiplate_loads_destroy(fsiplate_loads *loads) {
  fp_release(loads);
}

fsiplate_status fsiplate_loads_get_right_side(const fsiplate_loads *loads, double step,
                                              int64_t length, double *right_side) {
  FP_REQUIRE_HANDLE(loads);
  const fp_model *model = loads->problem->model;
  FP_TRY(fp_check_step(loads, step));
  FP_REQUIRE_ARRAY(loads, right_side, length, model->offsets.size);
  FP_ACTIVITY(loads, STEPPING);
  FP_SCOPE(scope, loads);
  fp_motion *sides;
  double *result;
  FP_TRY(fp_motion_create(scope, model, &sides));
  FP_ARRAY(scope, result, length);
  fp_scale(loads, model->velocity->value_count, step, loads->forces->fluid, sides->velocity);
  fp_scale(loads, model->plates->value_count, step, loads->forces->plates, sides->displacement);
  fp_gather_sides(model, sides, result);
  FP_TRY(fp_lift_velocities(loads->problem, step, loads->velocity, result));
  fp_copy(loads, length, result, right_side);
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_loads_get_momentum(const fsiplate_loads *loads, int64_t length,
                                            double *momentum) {
  FP_REQUIRE_HANDLE(loads);
  const fp_model *model = loads->problem->model;
  FP_REQUIRE_ARRAY(loads, momentum, length, model->offsets.size);
  FP_ACTIVITY(loads, STEPPING);
  FP_SCOPE(scope, loads);
  double *values;
  FP_ARRAY(scope, values, model->velocity->value_count);
  fp_kernel_apply(model->kernel, fp_fluid_inertia(loads->problem), loads->velocity, NULL, values,
                  NULL);
  fp_zero(loads, length, momentum);
  fp_sparse_apply(model->velocity->contraction, values, momentum);
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_loads_get_prescribed(const fsiplate_loads *loads, fsiplate_field field,
                                              int64_t length, double *values) {
  FP_REQUIRE_HANDLE(loads);
  FP_REQUIRE_ENUM(loads, field, FP_FIELDS - 1);
  FP_REQUIRE_ARRAY(loads, values, length,
                   fp_model_space(loads->problem->model, field)->value_count);
  const double *const prescribed[FP_FIELDS] = {[FSIPLATE_FIELD_VELOCITY] = loads->velocity,
                                               [FSIPLATE_FIELD_PRESSURE] = loads->pressure,
                                               [FSIPLATE_FIELD_TRACTION] = loads->traction};
  if (prescribed[field])
    fp_copy(loads, length, prescribed[field], values);
  else
    fp_zero(loads, length, values);
  return FSIPLATE_OK;
}
