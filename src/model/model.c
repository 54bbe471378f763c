/* From a description to its model. */
#include "model/model.h"

#include "model/walls.h"

static fp_offsets find_offsets(const fp_model *model) {
  fp_offsets at = {.plates = model->velocity->unknown_count};
  at.extras = at.plates + model->plates->displacement->unknown_count;
  at.pressure = at.plates + model->plates->unknown_count;
  at.traction = at.pressure + model->pressure->unknown_count;
  at.size = at.others = at.traction + model->traction->unknown_count;
  return at;
}

static fsiplate_status create_kernel(fp_model *model) {
  FP_SCOPE(scope, model);
  const fsiplate_space *velocity, *pressure;
  FP_TRY(fp_space_create(scope, model->velocity->mesh, NULL, 2, 3, &velocity));
  FP_TRY(fp_space_create(scope, model->pressure->mesh, NULL, 1, 1, &pressure));
  return fp_kernel_create(model, velocity, pressure, NULL, &model->kernel);
}

static fsiplate_status declare_pieces(const fsiplate_problem *problem, fp_model *model) {
  for (; model->piece_count < problem->physics_count; model->piece_count++) {
    const fp_physics *physics = problem->physics[model->piece_count];
    model->pieces[model->piece_count] =
        (fp_piece){physics, problem, &model->fields[model->field_count]};
    FP_TRY(physics->declare(problem, model));
  }
  return FSIPLATE_OK;
}

/* The public fields that the table lacks follow from those that it has. */
static fsiplate_status list_spaces(fp_model *model) {
  const fsiplate_space *plates = model->plates->nodes, *surface = model->interface->surface->nodes;
  const fsiplate_space **spaces = model->spaces;
  for (int i = 0; i < FP_ACTUATION; i++)
    spaces[fp_public_fields[i]] = model->fields[i].space;
  spaces[FSIPLATE_FIELD_CURVATURE] = spaces[FSIPLATE_FIELD_CURVATURE_RATE] =
      model->plates->curvature;
  spaces[FSIPLATE_FIELD_STRESS] = plates;
  FP_TRY(
      fp_space_create(model, plates->mesh, plates->regions, 2, 3, &spaces[FSIPLATE_FIELD_MOMENT]));
  return fp_space_create(model, surface->mesh, surface->regions, 2, FP_SIDES,
                         &spaces[FSIPLATE_FIELD_SIDE_PRESSURES]);
}

fsiplate_status fp_problem_discretize(fsiplate_problem *problem) {
  if (problem->model)
    return FSIPLATE_OK;
  FP_OCCUPY(problem);
  FP_ACTIVITY(problem, ASSEMBLY);
  FP_SCOPE(scope, problem);
  for (int i = 0; i < problem->plate_count; i++)
    FP_TRY(fp_plate_check_material(problem, &problem->plates[i]));
  FP_TRY(fp_check_support(problem, FP_ANY_USE));
  FP_TRY(fp_plates_orient(problem->partition, problem->plate_count, problem->plates));
  FP_TRY(fp_choose_grad_div(problem, &problem->grad_div));
  fp_model *model;
  FP_OBJECT(scope, model);
  FP_TRY(fp_interface_create(model, problem, &model->interface));
  model->plates = model->interface->plates;
  FP_TRY(fp_model_build_velocity(problem, model));
  FP_TRY(fp_model_build_profiles(problem, model));
  FP_TRY(fp_cavities_find(problem, model));
  FP_TRY(fp_model_build_pressure(problem, model));
  FP_TRY(fp_model_build_traction(problem, model));
  model->offsets = find_offsets(model);
  FP_TRY(declare_pieces(problem, model));
  FP_TRY(fp_cavities_measure(problem, model));
  FP_TRY(create_kernel(model));
  FP_TRY(list_spaces(model));
  FP_TRY(fp_model_place_forces(problem, model));
  FP_TRY(fp_keep(problem, model));
  problem->model = model;
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_problem_get_space(fsiplate_problem *problem, fsiplate_field field,
                                           fsiplate_space **space) {
  FP_REQUIRE_HANDLE(problem);
  FP_REQUIRE_ENUM(problem, field, FP_FIELDS - 1);
  FP_REQUIRE_POINTER(problem, space);
  FP_TRY(fp_problem_discretize(problem));
  *space = fp_retain(fp_model_space(problem->model, field));
  return FSIPLATE_OK;
}
