/* From a description to its model. */
#include "model/model.h"

#include "base/point.h"

#include <float.h>

static fsiplate_status check_description(const fsiplate_problem *problem) {
  for (int i = 0; i < problem->plate_count; i++) {
    const fp_plate *plate = &problem->plates[i];
    FP_REQUIRE(problem,
               plate->constants[FSIPLATE_PLATE_DENSITY] >= 0 &&
                   plate->constants[FSIPLATE_PLATE_RIGIDITY] > 0,
               "plate \"%s\" lacks its density or its rigidity; set both, or its material",
               plate->name);
    FP_REQUIRE(problem, !problem->combine || !plate->mesh,
               "plate \"%s\" has a mesh of its own, which a distributed problem does not support",
               plate->name);
  }
  FP_REQUIRE(problem, !problem->combine || problem->multiplier == FSIPLATE_MULTIPLIER_TRACE,
             "a distributed problem does not support the P1 multiplier");
  return FSIPLATE_OK;
}

/* A part cannot judge its piece of a plate: it knows neither the whole one's size nor how its
 * coordinates were rounded. So the parts allow together what any rounding could explain. */
static fsiplate_status check_common_plane(const fsiplate_problem *problem, const fp_plate *plate) {
  double extremes[2] = {-DBL_MAX, -DBL_MAX}; /* of the height, and of its negative */
  for (fp_index f = 0; f < plate->patch->face_count; f++)
    for (int k = 0; k < 3; k++) {
      const fp_index vertex = fp_mesh_face_node(problem->mesh, plate->patch->faces[f], k);
      const double height = fp_dot3(problem->mesh->points[vertex], plate->normal);
      extremes[0] = fmax(extremes[0], height);
      extremes[1] = fmax(extremes[1], -height);
    }
  FP_TRY(fp_problem_combine(problem, FSIPLATE_COMBINE_MAX, 2, extremes));
  FP_REQUIRE(problem, extremes[0] + extremes[1] <= 1e-3 * sqrt(plate->area),
             "patch \"%s\" is not planar, so it cannot carry a plate", plate->name);
  return FSIPLATE_OK;
}

static fsiplate_status orient_plate(const fsiplate_problem *problem, fp_plate *plate) {
  double sums[4] = {[3] = plate->patch->area};
  fp_add3(plate->patch->area, plate->patch->normal, sums);
  FP_TRY(fp_problem_combine(problem, FSIPLATE_COMBINE_SUM, FP_COUNT(sums), sums));
  plate->area = sums[3];
  FP_REQUIRE(problem, fp_normalize3(sums) > (1 - 1e-6) * plate->area,
             "patch \"%s\" is empty or not planar, so it cannot carry a plate", plate->name);
  for (int c = 0; c < 3; c++)
    plate->normal[c] = sums[c];
  return problem->combine ? check_common_plane(problem, plate) : FSIPLATE_OK;
}

fsiplate_status fp_problem_discretize(fsiplate_problem *problem) {
  if (problem->model)
    return FSIPLATE_OK;
  FP_ACTIVITY(problem, ASSEMBLY);
  FP_SCOPE(scope, problem);
  FP_TRY(check_description(problem));
  for (int i = 0; i < problem->plate_count; i++)
    FP_TRY(orient_plate(problem, &problem->plates[i]));
  fp_model *model;
  FP_OBJECT(scope, model);
  FP_TRY(fp_model_build_velocity(problem, model));
  FP_TRY(fp_cavities_find(problem, model));
  FP_TRY(fp_model_build_pressure(problem, model));
  FP_TRY(fp_model_build_plates(problem, model));
  FP_TRY(fp_model_build_traction(problem, model));
  FP_TRY(fp_model_check_plates(problem, model));
  fp_offsets *at = &model->offsets;
  at->displacement = model->velocity->unknown_count;
  at->curvature = at->displacement + model->displacement->unknown_count;
  at->pressure = at->curvature + model->curvature->unknown_count;
  at->traction = at->pressure + model->pressure->unknown_count;
  at->size = at->traction + model->traction->unknown_count;
  FP_TRY(fp_cavities_measure(problem, model));
  FP_TRY(fp_keep(problem, model));
  problem->model = model;
  return FSIPLATE_OK;
}

const fsiplate_space *fp_model_space(const fp_model *model, fsiplate_field field) {
  const fsiplate_space *const spaces[FP_FIELDS] = {
      [FSIPLATE_FIELD_VELOCITY] = model->velocity,
      [FSIPLATE_FIELD_PRESSURE] = model->pressure,
      [FSIPLATE_FIELD_DISPLACEMENT] = model->displacement,
      [FSIPLATE_FIELD_CURVATURE] = model->curvature,
      [FSIPLATE_FIELD_PLATE_VELOCITY] = model->displacement,
      [FSIPLATE_FIELD_CURVATURE_RATE] = model->curvature,
      [FSIPLATE_FIELD_TRACTION] = model->traction,
  };
  return spaces[field];
}

fsiplate_status fsiplate_problem_get_space(fsiplate_problem *problem, fsiplate_field field,
                                           fsiplate_space **space) {
  FP_REQUIRE_HANDLE(problem);
  FP_REQUIRE_ENUM(problem, field, FSIPLATE_FIELD_TRACTION);
  FP_REQUIRE_POINTER(problem, space);
  FP_TRY(fp_problem_discretize(problem));
  *space = fp_retain(fp_model_space(problem->model, field));
  return FSIPLATE_OK;
}
