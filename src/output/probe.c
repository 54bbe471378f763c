/* Reading a field of a state at a point. */
#include "analysis/time/stepper.h"
#include "base/point.h"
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

/* A cut between parts is no wall, so the nearest point counts only if no part holds the point. */
fsiplate_status fp_find_spot(const fsiplate_problem *problem, const fsiplate_space *space,
                             const double point[3], fp_spot *self) {
  FP_TRY(check_point(problem, point));
  *self = (fp_spot){0};
  self->cell = locate(problem->model, space, point, self->lambda);
  self->holders = self->cell >= 0;
  FP_TRY(fp_partition_sum(problem->partition, 1, &self->holders));
  if (self->holders > 0)
    return FSIPLATE_OK;
  const fsiplate_mesh *mesh = space->mesh->dimension == 3 ? problem->mesh : space->mesh;
  double own;
  self->cell = fp_mesh_locate_on_curve(mesh, point, self->lambda, &own);
  double closeness = -own;
  FP_TRY(fp_partition_max(problem->partition, 1, &closeness));
  self->distance = -closeness;
  self->cell = own <= FP_TIE_MARGIN * self->distance ? self->cell : -1;
  self->holders = self->cell >= 0;
  return fp_partition_sum(problem->partition, 1, &self->holders);
}

fsiplate_status fsiplate_problem_find_point(fsiplate_problem *problem, fsiplate_field field,
                                            const double point[3], int64_t *found,
                                            double *distance) {
  FP_REQUIRE_HANDLE(problem);
  FP_REQUIRE_ENUM(problem, field, FP_FIELDS - 1);
  FP_REQUIRE_POINTER(problem, point);
  FP_REQUIRE_POINTER(problem, found);
  FP_TRY(check_point(problem, point));
  FP_TRY(fp_problem_discretize(problem));
  fp_spot in_field, in_fluid;
  FP_TRY(fp_find_spot(problem, fp_model_space(problem->model, field), point, &in_field));
  FP_TRY(fp_find_spot(problem, problem->model->velocity, point, &in_fluid));
  *found = in_field.holders > 0;
  if (distance)
    *distance = in_fluid.distance;
  return FSIPLATE_OK;
}

fsiplate_status fp_probes_add(void *owner, const fsiplate_problem *problem, const char *name,
                              const double point[3], int *count, fp_probe **probes) {
  FP_REQUIRE(owner, *name, "a probe needs a name");
  fp_probe probe = {.point = {point[0], point[1], point[2]}};
  fp_spot spot;
  FP_TRY(fp_find_spot(problem, problem->model->pressure, point, &spot));
  FP_REQUIRE(owner, spot.holders > 0,
             "probe \"%s\" at (%g, %g, %g) is outside the fluid, by %.3g; move it inside", name,
             point[0], point[1], point[2], spot.distance);
  FP_RESIZE(owner, *probes, *count + 1);
  FP_TRY(fp_copy_text(owner, name, &probe.name));
  (*probes)[(*count)++] = probe;
  return FSIPLATE_OK;
}

fsiplate_status fp_read_probe(const fsiplate_state *state, fsiplate_field field,
                              const double point[3], bool *found, double *values) {
  FP_SCOPE(scope, state);
  const fsiplate_space *space = fp_model_space(state->problem->model, field);
  const double *field_values;
  double sums[3] = {0};
  fp_spot place;
  FP_TRY(fp_find_spot(state->problem, space, point, &place));
  FP_TRY(fp_state_field(scope, state, field, &field_values));
  if (place.cell >= 0)
    fp_field_value(space, field_values, place.cell, place.lambda, sums);
  FP_TRY(fp_partition_sum(state->problem->partition, FP_COUNT(sums), sums));
  *found = place.holders > 0;
  for (int c = 0; c < space->components; c++)
    values[c] = sums[c] / fmax(place.holders, 1);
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
