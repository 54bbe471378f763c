#include "model.h"

#include <strings.h>

static void release_problem(void *problem) {
  fsiplate_problem_destroy(problem);
}

static void release_solver(void *solver) {
  fsiplate_solver_destroy(solver);
}

bool cli_create_mesh(cli_session *session, const cli_case *settings, fsiplate_mesh **mesh) {
  const cli_mesh_settings *from = &settings->mesh;
  if (from->file)
    return cli_check(session,
                     fsiplate_mesh_read(session->context, from->file, 3, from->scale, mesh),
                     from->where);
  double size[3], origin[3];
  for (int axis = 0; axis < 3; axis++) {
    size[axis] = from->scale * from->size[axis];
    origin[axis] = from->scale * from->origin[axis];
  }
  return cli_check(
      session,
      fsiplate_mesh_create_box(session->context, from->cells, size, origin, from->tilt, mesh),
      from->where);
}

bool cli_create_problem(cli_session *session, const cli_case *settings, fsiplate_mesh *mesh,
                        fsiplate_problem **problem) {
  const cli_fluid *fluid = &settings->fluid;
  CLI_TRY(cli_check(session,
                    fsiplate_problem_create(mesh, fluid->density, fluid->viscosity, problem),
                    fluid->where));
  cli_hold(session, *problem, release_problem);
  return true;
}

/* The name of the one patch that differs from `name` by letter case at most, or else `name`. */
static const char *match_patch(cli_session *session, const fsiplate_mesh *mesh, const char *name) {
  int64_t count = 0, matches = 0;
  const char *match = name;
  if (fsiplate_mesh_get_count(mesh, FSIPLATE_MESH_PATCHES, &count) != FSIPLATE_OK)
    return name;
  for (int64_t i = 0; i < count; i++) {
    const char *candidate = NULL;
    if (fsiplate_mesh_get_patch(mesh, i, NULL, &candidate, NULL, NULL, NULL) == FSIPLATE_OK &&
        strcasecmp(candidate, name) == 0) {
      match = candidate;
      matches++;
    }
  }
  return matches == 1 ? cli_format(session, "%s", match) : name;
}

bool cli_is_interior(cli_session *session, const fsiplate_mesh *mesh, const char *name) {
  const char *patch = match_patch(session, mesh, name);
  int64_t index = 0;
  fsiplate_patch_shape shape = FSIPLATE_PATCH_PLANAR;
  return fsiplate_mesh_find_patch(mesh, patch, &index) == FSIPLATE_OK &&
         fsiplate_mesh_get_patch(mesh, index, NULL, NULL, NULL, NULL, &shape) == FSIPLATE_OK &&
         shape == FSIPLATE_PATCH_INTERIOR;
}

static fsiplate_status describe_fluid(fsiplate_problem *problem, cli_fluid *fluid) {
  const fsiplate_status status =
      fsiplate_problem_set_force(problem, cli_field_function(&fluid->force), &fluid->force);
  if (status != FSIPLATE_OK)
    return status;
  return fsiplate_problem_set_initial(problem, NULL, FSIPLATE_FIELD_VELOCITY,
                                      cli_field_function(&fluid->initial_velocity),
                                      &fluid->initial_velocity);
}

static fsiplate_status set_plate_constants(fsiplate_problem *problem, cli_plate *plate) {
  fsiplate_status status =
      fsiplate_problem_set_plate_element(problem, plate->patch, plate->element);
  for (int i = 0; i < CLI_PLATE_CONSTANTS && status == FSIPLATE_OK; i++) {
    const fsiplate_plate_constant constant = (fsiplate_plate_constant)i;
    cli_property *given = &plate->constants[i];
    const fsiplate_field_fn function = cli_field_function(&given->formula);
    if (function)
      status = fsiplate_problem_vary_plate_constant(problem, plate->patch, constant, function,
                                                    &given->formula);
    else if (given->is_given)
      status = fsiplate_problem_set_plate_constant(problem, plate->patch, constant, given->value);
  }
  if (plate->axis && status == FSIPLATE_OK)
    status = fsiplate_problem_set_plate_axis(problem, plate->patch, plate->axis);
  if (plate->normal && status == FSIPLATE_OK)
    status = fsiplate_problem_set_plate_normal(problem, plate->patch, plate->normal);
  return status;
}

static fsiplate_status set_plate_fields(fsiplate_problem *problem, cli_plate *plate) {
  fsiplate_status status = fsiplate_problem_set_plate_load(
      problem, plate->patch, cli_field_function(&plate->load), &plate->load);
  if (status == FSIPLATE_OK)
    status = fsiplate_problem_set_plate_moment(problem, plate->patch,
                                               cli_field_function(&plate->moment), &plate->moment);
  for (int i = 0; i < CLI_PLATE_FIELDS && status == FSIPLATE_OK; i++) {
    cli_field *formula = &plate->initial[i].formula;
    if (cli_field_function(formula))
      status = fsiplate_problem_set_initial(problem, plate->patch, plate->initial[i].field,
                                            cli_field_function(formula), formula);
  }
  return status;
}

static fsiplate_status set_plate_mesh(fsiplate_context *context, fsiplate_problem *problem,
                                      const cli_plate *plate, double scale) {
  fsiplate_mesh *triangles = NULL;
  fsiplate_status status = fsiplate_mesh_read(context, plate->mesh, 2, scale, &triangles);
  if (status == FSIPLATE_OK)
    status = fsiplate_problem_set_plate_mesh(problem, plate->patch, triangles);
  fsiplate_mesh_destroy(triangles);
  return status;
}

static bool add_plate(cli_session *session, fsiplate_problem *problem, cli_plate *plate,
                      double scale) {
  const char *where = plate->where;
  CLI_TRY(cli_check(session, fsiplate_problem_add_plate(problem, plate->patch), where));
  CLI_TRY(cli_check(session, set_plate_constants(problem, plate), where));
  CLI_TRY(cli_check(session, fsiplate_problem_set_plate_edge(problem, plate->patch, plate->edge),
                    where));
  CLI_TRY(cli_check(session, set_plate_fields(problem, plate), where));
  return !plate->mesh ||
         cli_check(session, set_plate_mesh(session->context, problem, plate, scale), where);
}

static bool add_edges_and_forces(cli_session *session, cli_case *settings,
                                 const fsiplate_mesh *mesh, fsiplate_problem *problem) {
  for (cli_edge *edge = settings->edges; edge < settings->edges + settings->edge_count; edge++)
    CLI_TRY(cli_check(
        session,
        fsiplate_problem_add_edge(problem, match_patch(session, mesh, edge->name), edge->kind,
                                  cli_field_function(&edge->place.formula), &edge->place.formula),
        edge->where));
  for (cli_force *force = settings->forces; force < settings->forces + settings->force_count;
       force++)
    if (cli_field_function(&force->value))
      CLI_TRY(cli_check(session,
                        fsiplate_problem_add_point_force(problem, force->point,
                                                         cli_field_function(&force->value),
                                                         &force->value),
                        force->where));
  return true;
}

/* Adds the walls, or the others. */
static bool add_boundaries(cli_session *session, cli_case *settings, const fsiplate_mesh *mesh,
                           fsiplate_problem *problem, bool walls) {
  for (int i = 0; i < settings->boundary_count; i++) {
    cli_boundary *boundary = &settings->boundaries[i];
    if (boundary->wall != walls)
      continue;
    boundary->patch = match_patch(session, mesh, boundary->name);
    CLI_TRY(cli_check(session,
                      fsiplate_problem_add_boundary(problem, boundary->patch, boundary->kind,
                                                    cli_field_function(&boundary->data),
                                                    &boundary->data),
                      boundary->where));
  }
  return true;
}

bool cli_describe_problem(cli_session *session, cli_case *settings, const fsiplate_mesh *mesh,
                          fsiplate_problem *problem) {
  CLI_TRY(cli_check(session, describe_fluid(problem, &settings->fluid), settings->fluid.where));
  for (int i = 0; i < settings->plate_count; i++) {
    cli_plate *plate = &settings->plates[i];
    plate->patch = match_patch(session, mesh, plate->name);
    settings->has_inner_plate |= cli_is_interior(session, mesh, plate->name);
    CLI_TRY(add_plate(session, problem, plate, settings->mesh.scale));
  }
  CLI_TRY(add_edges_and_forces(session, settings, mesh, problem));
  /* Where two velocities meet the first holds, and a wall must hold whether it is named or not. */
  CLI_TRY(add_boundaries(session, settings, mesh, problem, true));
  CLI_TRY(add_boundaries(session, settings, mesh, problem, false));
  return cli_check(session, fsiplate_problem_set_multiplier(problem, settings->solver.multiplier),
                   settings->solver.where);
}

bool cli_load_problem(cli_session *session, cli_case *settings, fsiplate_problem **problem) {
  fsiplate_mesh *mesh = NULL;
  const bool loaded = cli_create_mesh(session, settings, &mesh) &&
                      cli_create_problem(session, settings, mesh, problem) &&
                      cli_describe_problem(session, settings, mesh, *problem);
  fsiplate_mesh_destroy(mesh);
  return loaded;
}

static fsiplate_status set_limits(fsiplate_solver *solver, const cli_solver_settings *settings) {
  fsiplate_gmres *gmres = NULL;
  fsiplate_status status = fsiplate_solver_get_gmres(solver, &gmres);
  if (status == FSIPLATE_OK && settings->tolerance > 0)
    status = fsiplate_gmres_set_tolerance(gmres, settings->tolerance);
  if (status == FSIPLATE_OK && settings->max_iterations > 0)
    status = fsiplate_gmres_set_max_iterations(gmres, settings->max_iterations);
  if (status == FSIPLATE_OK && settings->restart > 0)
    status = fsiplate_gmres_set_restart(gmres, settings->restart);
  fsiplate_gmres_destroy(gmres);
  return status;
}

bool cli_create_solver(cli_session *session, const cli_solver_settings *settings,
                       fsiplate_problem *problem, fsiplate_solver **solver) {
  const char *where = settings->where;
  CLI_TRY(cli_check(session, fsiplate_solver_create(problem, solver), where));
  cli_hold(session, *solver, release_solver);
  CLI_TRY(cli_check(session, fsiplate_solver_set_method(*solver, settings->method), where));
  /* To set one makes "auto" mean Schur, which naming the default must not do. */
  if (settings->preconditioner != FSIPLATE_PRECONDITIONER_COMMUTATOR) {
    if (settings->method == FSIPLATE_METHOD_COUPLED)
      cli_warn(session, "%s: the coupled method ignores 'preconditioner'", where);
    else
      CLI_TRY(cli_check(
          session, fsiplate_solver_set_preconditioner(*solver, settings->preconditioner), where));
  }
  return cli_check(session, set_limits(*solver, settings), where);
}
