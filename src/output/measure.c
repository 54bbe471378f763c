/* What can be read off a state, or off a stepper's. */
#include "analysis/time/stepper.h"
#include "base/point.h"
#include "fem/field.h"
#include "linalg/vector.h"
#include "model/operators.h"

enum { LAST_QUANTITY = FSIPLATE_QUANTITY_MAX_STRESS };

static fsiplate_status copy_field(const fsiplate_state *state, fsiplate_field field, int64_t length,
                                  double *values) {
  FP_SCOPE(scope, state);
  const double *stored;
  FP_TRY(fp_state_field(scope, state, field, &stored));
  fp_copy(state, length, stored, values);
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_state_get_field(const fsiplate_state *state, fsiplate_field field,
                                         int64_t length, double *values) {
  FP_REQUIRE_HANDLE(state);
  FP_REQUIRE_ENUM(state, field, FP_FIELDS - 1);
  FP_REQUIRE_ARRAY(state, values, length,
                   fp_model_space(state->problem->model, field)->value_count);
  return copy_field(state, field, length, values);
}

fsiplate_status fsiplate_stepper_get_field(const fsiplate_stepper *stepper, fsiplate_field field,
                                           int64_t length, double *values) {
  FP_REQUIRE_HANDLE(stepper);
  FP_REQUIRE_ENUM(stepper, field, FP_FIELDS - 1);
  FP_REQUIRE_ARRAY(stepper, values, length,
                   fp_model_space(stepper->problem->model, field)->value_count);
  return copy_field(stepper->state, field, length, values);
}

/* Turns this part's share of a square into the whole norm. */
static fsiplate_status finish_norm(const fsiplate_problem *problem, double square, double *norm) {
  FP_TRY(fp_partition_sum(problem->partition, 1, &square));
  *norm = sqrt(fmax(square, 0));
  return FSIPLATE_OK;
}

static fsiplate_status measure_norm(const fsiplate_problem *problem, const fsiplate_space *space,
                                    const double *values, double *norm) {
  return finish_norm(problem, fp_field_square(space, values), norm);
}

static fsiplate_status measure_velocity(const fsiplate_state *state, double *norm) {
  FP_SCOPE(scope, state);
  const fp_model *model = state->problem->model;
  const double *u = state->motion->velocity;
  const fp_stokes inertia = fp_fluid_inertia(state->problem);
  if (inertia.mass > 0 && inertia.grad_div.weight == 0) { /* a step has made that product */
    FP_TRY(fp_keep_weighed(state->problem, state->motion));
    const double *momenta = state->motion->weighed->velocity;
    return finish_norm(state->problem,
                       fp_dot(scope, model->velocity->value_count, u, momenta) / inertia.mass,
                       norm);
  }
  double *moments;
  FP_ARRAY(scope, moments, model->velocity->value_count);
  fp_kernel_apply(model->kernel, (fp_stokes){.mass = 1}, u, NULL, moments, NULL);
  return finish_norm(state->problem, fp_dot(scope, model->velocity->value_count, u, moments), norm);
}

/* A quadratic's mean on a triangle is its mean at the midpoints of the edges. */
static fsiplate_status measure_volume(const fsiplate_state *state, double *volume) {
  const fsiplate_mesh *mesh = state->problem->model->plates->nodes->mesh;
  const double *w = state->motion->displacement;
  *volume = 0;
  for (fp_index cell = 0; cell < mesh->cell_count; cell++) {
    const fp_index *nodes = fp_mesh_cell(mesh, cell);
    *volume += fp_mesh_cell_size(mesh, cell) * (w[nodes[3]] + w[nodes[4]] + w[nodes[5]]) / 3;
  }
  return fp_partition_sum(state->problem->partition, 1, volume);
}

static fsiplate_status measure_peak(const fsiplate_state *state, fsiplate_field field,
                                    double *peak) {
  FP_SCOPE(scope, state);
  const double *values;
  FP_TRY(fp_state_field(scope, state, field, &values));
  *peak = 0;
  for (fp_index node = 0; node < state->problem->model->plates->nodes->node_count; node++)
    *peak = fmax(*peak, fabs(values[node]));
  return fp_partition_max(state->problem->partition, 1, peak);
}

/* On one mesh ‖u·n − ẇ‖ is the norm of the difference. On two it is expanded, and rounding leaves
 * about 1e-8 of ‖ẇ‖. */
static fsiplate_status measure_mismatch(const fsiplate_state *state, double *mismatch) {
  FP_SCOPE(scope, state);
  const fsiplate_problem *problem = state->problem;
  const fp_model *model = problem->model;
  const fp_interface *interface = model->interface;
  const fsiplate_space *surface = interface->surface->nodes;
  const fp_motion *motion = state->motion;
  double *flow, *moments, speed, gap;
  FP_ARRAY(scope, flow, surface->node_count);
  for (fp_index node = 0; node < surface->node_count; node++) {
    flow[node] = fp_dot3(motion->velocity + (int64_t)3 * interface->surface->fluid_nodes[node],
                         problem->plates[surface->regions->of_node[node]].normal);
    if (!interface->overlap)
      flow[node] -= motion->plate_velocity[node];
  }
  FP_TRY(measure_norm(problem, model->plates->nodes, motion->plate_velocity, &speed));
  FP_TRY(measure_norm(problem, surface, flow, &gap));
  if (interface->overlap) {
    FP_ARRAY(scope, moments, surface->node_count);
    fp_sparse_apply(interface->overlap, motion->plate_velocity, moments);
    gap = sqrt(
        fmax(gap * gap - 2 * fp_dot(scope, surface->node_count, flow, moments) + speed * speed, 0));
  }
  *mismatch = speed > 0 ? gap / speed : 0;
  return FSIPLATE_OK;
}

static fsiplate_status measure(const fsiplate_state *state, fsiplate_quantity quantity,
                               double *value) {
  const fsiplate_problem *problem = state->problem;
  const double recorded[] = {
      [FSIPLATE_QUANTITY_TIME] = state->time,
      [FSIPLATE_QUANTITY_STEPS] = (double)state->steps,
      [FSIPLATE_QUANTITY_ITERATIONS] = (double)state->iterations,
      [FSIPLATE_QUANTITY_ENERGY] = state->energy,
      [FSIPLATE_QUANTITY_INITIAL_ENERGY] = state->initial_energy,
      [FSIPLATE_QUANTITY_WORK] = state->work,
      [FSIPLATE_QUANTITY_VISCOUS_LOSS] = state->losses[0],
      [FSIPLATE_QUANTITY_SCHEME_LOSS] = state->scheme_loss,
  };
  switch (quantity) {
  case FSIPLATE_QUANTITY_NORM_U:
    return measure_velocity(state, value);
  case FSIPLATE_QUANTITY_NORM_P:
    return measure_norm(problem, problem->model->pressure, state->stress->pressure, value);
  case FSIPLATE_QUANTITY_NORM_W:
    return measure_norm(problem, problem->model->plates->nodes, state->motion->displacement, value);
  case FSIPLATE_QUANTITY_MAX_W:
    return measure_peak(state, FSIPLATE_FIELD_DISPLACEMENT, value);
  case FSIPLATE_QUANTITY_MAX_STRESS:
    return measure_peak(state, FSIPLATE_FIELD_STRESS, value);
  case FSIPLATE_QUANTITY_VOLUME_CHANGE:
    return measure_volume(state, value);
  case FSIPLATE_QUANTITY_MISMATCH:
    return measure_mismatch(state, value);
  default:
    *value = recorded[quantity];
    return FSIPLATE_OK;
  }
}

fsiplate_status fsiplate_state_get_quantity(const fsiplate_state *state, fsiplate_quantity quantity,
                                            double *value) {
  FP_REQUIRE_HANDLE(state);
  FP_REQUIRE_ENUM(state, quantity, LAST_QUANTITY);
  FP_REQUIRE_POINTER(state, value);
  FP_REQUIRE(state, quantity != FSIPLATE_QUANTITY_STEP_SIZE,
             "a state has no size of the next step; ask a stepper for that");
  FP_ACTIVITY(state, OUTPUT);
  double result;
  FP_TRY(measure(state, quantity, &result));
  *value = result;
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_stepper_get_quantity(const fsiplate_stepper *stepper,
                                              fsiplate_quantity quantity, double *value) {
  FP_REQUIRE_HANDLE(stepper);
  FP_REQUIRE_ENUM(stepper, quantity, LAST_QUANTITY);
  FP_REQUIRE_POINTER(stepper, value);
  if (quantity != FSIPLATE_QUANTITY_STEP_SIZE)
    return fsiplate_state_get_quantity(stepper->state, quantity, value);
  *value = stepper->step;
  return FSIPLATE_OK;
}
