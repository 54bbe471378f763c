/* Reading a field of a state at a point. */
#include "analysis/time/stepper.h"
#include "fem/field.h"
#include "output/readings.h"

#include <math.h>

/* On a plate inside the fluid, the pressure is that of the cell behind. */
static fp_index locate(const fp_model *model, const fsiplate_space *space, const double point[3],
                       double lambda[4]) {
  const fp_plate_mesh *surface = model->interface->surface;
  const fp_index triangle =
      space->mesh->origins ? fp_mesh_locate(surface->nodes->mesh, point, lambda) : -1;
  if (triangle < 0)
    return fp_mesh_locate(space->mesh, point, lambda);
  const fp_index cell = surface->fluid_cells[triangle][FP_BEHIND];
  fp_mesh_barycentric(space->mesh, cell, point, lambda);
  return cell;
}

static fsiplate_status check_point(const void *object, const double point[3]) {
  FP_REQUIRE(object, isfinite(point[0] + point[1] + point[2]),
             "a probe at (%g, %g, %g) is outside any mesh; give finite coordinates", point[0],
             point[1], point[2]);
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_problem_find_point(fsiplate_problem *problem, fsiplate_field field,
                                            const double point[3], int64_t *found) {
  FP_REQUIRE_HANDLE(problem);
  FP_REQUIRE_ENUM(problem, field, FP_FIELDS - 1);
  FP_REQUIRE_POINTER(problem, point);
  FP_REQUIRE_POINTER(problem, found);
  FP_TRY(check_point(problem, point));
  FP_TRY(fp_problem_discretize(problem));
  const fp_model *model = problem->model;
  double lambda[4], holds = locate(model, fp_model_space(model, field), point, lambda) >= 0;
  FP_TRY(fp_partition_max(problem->partition, 1, &holds));
  *found = holds > 0;
  return FSIPLATE_OK;
}

fsiplate_status fp_read_probe(const fsiplate_state *state, fsiplate_field field,
                              const double point[3], bool *found, double *values) {
  FP_TRY(check_point(state, point));
  FP_SCOPE(scope, state);
  const fsiplate_space *space = fp_model_space(state->problem->model, field);
  const double *field_values;
  FP_TRY(fp_state_field(scope, state, field, &field_values));

  /* The components, and how many parts of the problem hold the point. */
  enum { HOLDERS = 3, SUMS };
  double sums[SUMS] = {0}, lambda[4];
  const fp_index cell = locate(state->problem->model, space, point, lambda);
  if (cell >= 0) {
    fp_field_value(space, field_values, cell, lambda, sums);
    sums[HOLDERS] = 1;
  }
  FP_TRY(fp_partition_sum(state->problem->partition, SUMS, sums));
  *found = sums[HOLDERS] > 0;
  for (int c = 0; c < space->components; c++)
    values[c] = sums[c] / fmax(sums[HOLDERS], 1);
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_stepper_get_probe(const fsiplate_stepper *stepper, fsiplate_field field,
                                           const double point[3], int64_t *found, int64_t length,
                                           double *values) {
  FP_REQUIRE_HANDLE(stepper);
  FP_REQUIRE_ENUM(stepper, field, FP_FIELDS - 1);
  FP_REQUIRE_POINTER(stepper, point);
  FP_REQUIRE_POINTER(stepper, found);
  FP_REQUIRE_ARRAY(stepper, values, length,
                   fp_model_space(stepper->problem->model, field)->components);
  FP_ACTIVITY(stepper, OUTPUT);
  bool is_inside;
  FP_TRY(fp_read_probe(stepper->state, field, point, &is_inside, values));
  *found = is_inside;
  return FSIPLATE_OK;
}
