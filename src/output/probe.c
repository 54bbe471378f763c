/* Reading a field of the current state at a point. */
#include "analysis/time/stepper.h"
#include "fem/field.h"

#include <math.h>

fsiplate_status fsiplate_stepper_get_probe(const fsiplate_stepper *stepper, fsiplate_field field,
                                           const double point[3], int64_t *found, int64_t length,
                                           double *values) {
  FP_REQUIRE_HANDLE(stepper);
  FP_REQUIRE_ENUM(stepper, field, FSIPLATE_FIELD_TRACTION);
  FP_REQUIRE_POINTER(stepper, point);
  FP_REQUIRE_POINTER(stepper, found);
  FP_REQUIRE(stepper, isfinite(point[0] + point[1] + point[2]),
             "a probe at (%g, %g, %g) is outside any mesh; give finite coordinates", point[0],
             point[1], point[2]);
  const fsiplate_space *space = fp_model_space(stepper->problem->model, field);
  const double *field_values;
  FP_REQUIRE_ARRAY(stepper, values, length, space->components);
  FP_TRY(fp_state_field(stepper->state, field, &field_values));
  FP_ACTIVITY(stepper, OUTPUT);

  /* The components, and how many parts of the problem hold the point. */
  enum { HOLDERS = 3, SUMS };
  double sums[SUMS] = {0}, lambda[4];
  const fp_index cell = fp_mesh_locate(space->mesh, point, lambda);
  if (cell >= 0) {
    fp_field_value(space, field_values, cell, lambda, sums);
    sums[HOLDERS] = 1;
  }
  FP_TRY(fp_partition_sum(stepper->problem->partition, SUMS, sums));
  *found = sums[HOLDERS] > 0;
  for (int c = 0; c < length; c++)
    values[c] = sums[c] / fmax(sums[HOLDERS], 1);
  return FSIPLATE_OK;
}
