#include "model/right_side.h"

#include "linalg/vector.h"

fsiplate_status fp_find_start(const fsiplate_problem *problem, double *velocity,
                              double *plate_velocity, double *displacement) {
  const fp_model *model = problem->model;
  FP_TRY(fp_prefix_message(
      problem, fp_interpolate(model->velocity, problem->initial_velocity, 0, NULL, 0, velocity),
      "the fluid's initial velocity"));
  FP_TRY(fp_space_apply_constraints(model->velocity, velocity));
  FP_TRY(fp_prescribe_velocity(problem, 0, velocity));
  return fp_plates_start(model->plates, displacement, plate_velocity);
}

/* The system is singular in a floating group, and has no solution unless the inflow sums to
 * zero. */
static fsiplate_status balance_inflow(const fsiplate_problem *problem, double *right_side) {
  FP_SCOPE(scope, problem);
  const fp_cavities *cavities = problem->model->cavities;
  double *sums;
  FP_ARRAY(scope, sums, cavities->count);
  fp_sparse_apply(cavities->uniform, right_side, sums);
  FP_TRY(fp_partition_sum(problem->partition, cavities->count, sums));
  fp_cavities_share(cavities, sums);
  fp_sparse_transpose_add(cavities->mean, -1, sums, right_side);
  return FSIPLATE_OK;
}

fsiplate_status fp_lift_velocities(const fsiplate_problem *problem, double step,
                                   const double *prescribed, double *right_side) {
  if (!fp_has_prescribed_velocity(problem))
    return FSIPLATE_OK;
  FP_SCOPE(scope, problem);
  const fp_model *model = problem->model;
  double *force, *source;
  fp_inflow inflow;
  FP_TRY(fp_cavities_find_inflow(problem, prescribed, true, &inflow));
  FP_REQUIRE(problem, inflow.net == 0,
             "the velocity boundaries bring a net inflow of %g into a sealed cavity that has no "
             "plate, or whose plates lead only to other sealed ones; %s",
             inflow.net, inflow.remedy);
  FP_ARRAY(scope, force, model->velocity->value_count);
  FP_ARRAY(scope, source, model->pressure->value_count);
  fp_kernel_apply(model->kernel, fp_fluid_stokes(fp_stage_coefficients(problem, step)), prescribed,
                  NULL, force, NULL);
  fp_kernel_apply(model->kernel, (fp_stokes){.coupling = 1}, prescribed, NULL, NULL, source);
  fp_sparse_apply_add(model->velocity->contraction, -1, force, right_side);
  fp_sparse_apply_add(model->pressure->contraction, 1, source,
                      right_side + model->offsets.pressure);
  return balance_inflow(problem, right_side);
}

fsiplate_status fp_add_ambient(const fp_model *model, const double *ambient, double *pressure,
                               double *traction) {
  FP_SCOPE(scope, model);
  const fp_offsets at = model->offsets;
  const fp_sparse *uniform = model->cavities->uniform;
  double *stress; /* the unknowns of p and g */
  FP_ARRAY(scope, stress, at.size - at.pressure);
  for (fp_index c = 0; c < uniform->rows; c++)
    for (int64_t k = uniform->starts[c]; k < uniform->starts[c + 1]; k++)
      stress[uniform->indices[k] - at.pressure] += ambient[c] * uniform->values[k];
  fp_sparse_apply_add(model->pressure->expansion, 1, stress, pressure);
  fp_sparse_apply_add(model->traction->expansion, 1, stress + at.traction - at.pressure, traction);
  return FSIPLATE_OK;
}
