#include "describe.h"

static fsiplate_status describe_fluid(fsiplate_problem *problem, case_fluid *fluid) {
  fsiplate_status status = fsiplate_problem_set_bulk_modulus(problem, fluid->bulk_modulus);
  if (status == FSIPLATE_OK)
    status = fsiplate_problem_set_force(problem, case_field_function(&fluid->force), &fluid->force);
  if (status != FSIPLATE_OK)
    return status;
  return fsiplate_problem_set_initial(problem, NULL, FSIPLATE_FIELD_VELOCITY,
                                      case_field_function(&fluid->initial_velocity),
                                      &fluid->initial_velocity);
}

static fsiplate_status set_plate_constants(fsiplate_problem *problem, case_plate *plate) {
  fsiplate_status status = fsiplate_problem_set_plate_element(problem, plate->name, plate->element);
  for (int i = 0; i < CASE_PLATE_CONSTANTS && status == FSIPLATE_OK; i++) {
    const fsiplate_plate_constant constant = (fsiplate_plate_constant)i;
    case_property *given = &plate->constants[i];
    const fsiplate_field_fn function = case_field_function(&given->formula);
    if (function)
      status = fsiplate_problem_vary_plate_constant(problem, plate->name, constant, function,
                                                    &given->formula);
    else if (given->is_given)
      status = fsiplate_problem_set_plate_constant(problem, plate->name, constant, given->value);
  }
  if (plate->axis && status == FSIPLATE_OK)
    status = fsiplate_problem_set_plate_axis(problem, plate->name, plate->axis);
  if (plate->normal && status == FSIPLATE_OK)
    status = fsiplate_problem_set_plate_normal(problem, plate->name, plate->normal);
  return status;
}

static fsiplate_status set_plate_fields(fsiplate_problem *problem, case_plate *plate) {
  fsiplate_status status = fsiplate_problem_set_plate_load(
      problem, plate->name, case_field_function(&plate->load), &plate->load);
  if (status == FSIPLATE_OK)
    status = fsiplate_problem_set_plate_moment(problem, plate->name,
                                               case_field_function(&plate->moment), &plate->moment);
  for (int i = 0; i < CASE_PLATE_FIELDS && status == FSIPLATE_OK; i++) {
    case_field *formula = &plate->initial[i].formula;
    if (case_field_function(formula))
      status = fsiplate_problem_set_initial(problem, plate->name, plate->initial[i].field,
                                            case_field_function(formula), formula);
  }
  return status;
}

static fsiplate_status set_plate_mesh(fsiplate_context *context, fsiplate_problem *problem,
                                      const case_plate *plate, double scale) {
  fsiplate_mesh *triangles = NULL;
  fsiplate_status status = fsiplate_mesh_read(context, plate->mesh, 2, scale, &triangles);
  if (status == FSIPLATE_OK)
    status = fsiplate_problem_set_plate_mesh(problem, plate->name, triangles);
  fsiplate_mesh_destroy(triangles);
  return status;
}

static bool add_plate(case_session *session, fsiplate_problem *problem, case_plate *plate,
                      double scale) {
  const char *where = plate->where;
  CASE_TRY(case_check(session, fsiplate_problem_add_plate(problem, plate->name), where));
  CASE_TRY(case_check(session, set_plate_constants(problem, plate), where));
  CASE_TRY(case_check(session, fsiplate_problem_set_plate_edge(problem, plate->name, plate->edge),
                      where));
  CASE_TRY(case_check(session, set_plate_fields(problem, plate), where));
  return !plate->mesh ||
         case_check(session, set_plate_mesh(session->context, problem, plate, scale), where);
}

static bool add_edges_and_forces(case_session *session, case_settings *settings,
                                 fsiplate_problem *problem) {
  for (case_edge *edge = settings->edges; edge < settings->edges + settings->edge_count; edge++)
    CASE_TRY(case_check(session,
                        fsiplate_problem_add_edge(problem, edge->name, edge->kind,
                                                  case_field_function(&edge->place.formula),
                                                  &edge->place.formula),
                        edge->where));
  for (case_force *force = settings->forces; force < settings->forces + settings->force_count;
       force++)
    if (case_field_function(&force->value))
      CASE_TRY(case_check(session,
                          fsiplate_problem_add_point_force(problem, force->point,
                                                           case_field_function(&force->value),
                                                           &force->value),
                          force->where));
  return true;
}

static bool add_boundaries(case_session *session, case_settings *settings,
                           fsiplate_problem *problem) {
  for (int i = 0; i < settings->boundary_count; i++) {
    case_boundary *boundary = &settings->boundaries[i];
    CASE_TRY(case_check(session,
                        fsiplate_problem_add_boundary(problem, boundary->name, boundary->kind,
                                                      case_field_function(&boundary->data),
                                                      &boundary->data),
                        boundary->where));
  }
  return true;
}

static void release_case(void *device) {
  fsiplate_case_destroy(device);
}

bool case_describe(fsiplate_case *device, fsiplate_problem *problem) {
  case_session *session = &device->session;
  case_settings *settings = &device->settings;
  CASE_TRY(case_check(session, fsiplate_problem_attach(problem, release_case, device), NULL));
  device->references++;
  CASE_TRY(case_check(session, describe_fluid(problem, &settings->fluid), settings->fluid.where));
  for (case_plate *plate = settings->plates; plate < settings->plates + settings->plate_count;
       plate++)
    CASE_TRY(add_plate(session, problem, plate, settings->mesh.scale));
  CASE_TRY(add_edges_and_forces(session, settings, problem));
  CASE_TRY(add_boundaries(session, settings, problem));
  return case_check(session, fsiplate_problem_set_multiplier(problem, settings->solver.multiplier),
                    settings->solver.where);
}
