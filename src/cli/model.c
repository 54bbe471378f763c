#include "model.h"

#include "progress.h"

#include <math.h>

static void release_problem(void *problem) {
  fsiplate_problem_destroy(problem);
}

static void release_solver(void *solver) {
  fsiplate_solver_destroy(solver);
}

bool cli_measure_bounds(cli_session *session, const fsiplate_mesh *mesh, double low[3],
                        double high[3]) {
  int64_t count = 0;
  CLI_TRY(cli_check(session, fsiplate_mesh_get_count(mesh, FSIPLATE_MESH_VERTICES, &count), NULL));
  double *coordinates = cli_allocate(session, 3 * count, sizeof(double));
  CLI_TRY(cli_check(session, fsiplate_mesh_get_coordinates(mesh, 3 * count, coordinates), NULL));
  for (int axis = 0; axis < 3; axis++) {
    low[axis] = INFINITY;
    high[axis] = -INFINITY;
    for (int64_t i = axis; i < 3 * count; i += 3) {
      low[axis] = fmin(low[axis], coordinates[i]);
      high[axis] = fmax(high[axis], coordinates[i]);
    }
  }
  return true;
}

static bool create_given_mesh(cli_session *session, const cli_case *settings,
                              fsiplate_mesh **mesh) {
  const cli_mesh_settings *from = &settings->mesh;
  if (from->file)
    return cli_check(
        session,
        fsiplate_mesh_read_volumes(session->context, from->file, from->volumes, from->scale, mesh),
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

bool cli_create_mesh(cli_session *session, cli_case *settings, fsiplate_mesh **mesh) {
  double low[3], high[3];
  CLI_TRY(create_given_mesh(session, settings, mesh) &&
          cli_measure_bounds(session, *mesh, low, high));
  for (int axis = 0; axis < 3; axis++)
    settings->extent[axis] = high[axis] - low[axis];
  CLI_TRY(cli_check(session,
                    fsiplate_mesh_get_count(*mesh, FSIPLATE_MESH_BODIES, &settings->bodies), NULL));
  for (int i = 0; i < settings->mesh.refinements; i++) {
    fsiplate_mesh *fine = NULL;
    CLI_TRY(cli_check(session, fsiplate_mesh_refine(*mesh, &fine), settings->mesh.where));
    fsiplate_mesh_destroy(*mesh);
    *mesh = fine;
  }
  for (int i = 0; i < settings->plate_count && settings->mesh.refinements > 0; i++)
    if (settings->plates[i].mesh)
      cli_warn(session, "%s: 'refine' leaves the plate's own mesh as it is; give it a finer one",
               settings->plates[i].where);
  return true;
}

bool cli_is_interior(const fsiplate_mesh *mesh, const char *patch) {
  int64_t index = 0;
  fsiplate_patch_shape shape = FSIPLATE_PATCH_PLANAR;
  return fsiplate_mesh_find_patch(mesh, patch, &index) == FSIPLATE_OK &&
         fsiplate_mesh_get_patch(mesh, index, NULL, NULL, NULL, NULL, &shape) == FSIPLATE_OK &&
         shape == FSIPLATE_PATCH_INTERIOR;
}

static fsiplate_status describe_fluid(fsiplate_problem *problem, cli_fluid *fluid) {
  fsiplate_status status = fsiplate_problem_set_bulk_modulus(problem, fluid->bulk_modulus);
  if (status == FSIPLATE_OK)
    status = fsiplate_problem_set_force(problem, cli_field_function(&fluid->force), &fluid->force);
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
                                 fsiplate_problem *problem) {
  for (cli_edge *edge = settings->edges; edge < settings->edges + settings->edge_count; edge++)
    CLI_TRY(cli_check(session,
                      fsiplate_problem_add_edge(problem, edge->name, edge->kind,
                                                cli_field_function(&edge->place.formula),
                                                &edge->place.formula),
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

static bool add_boundaries(cli_session *session, cli_case *settings, fsiplate_problem *problem) {
  for (int i = 0; i < settings->boundary_count; i++) {
    cli_boundary *boundary = &settings->boundaries[i];
    boundary->patch = boundary->name;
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
    plate->patch = plate->name;
    settings->has_inner_plate |= cli_is_interior(mesh, plate->name);
    CLI_TRY(add_plate(session, problem, plate, settings->mesh.scale));
  }
  CLI_TRY(add_edges_and_forces(session, settings, problem));
  CLI_TRY(add_boundaries(session, settings, problem));
  return cli_check(session, fsiplate_problem_set_multiplier(problem, settings->solver.multiplier),
                   settings->solver.where);
}

static fsiplate_status cut_as_asked(const cli_case *settings, const fsiplate_problem *plain,
                                    fsiplate_problem **layered) {
  if (settings->mesh.layers == CLI_GIVEN_LAYERS)
    return fsiplate_problem_cut_layers(plain, settings->mesh.layer_depth, layered);
  if (settings->command == CLI_RESPONSE)
    return fsiplate_problem_cut_layers_for_range(plain, settings->sweep.from, settings->sweep.to,
                                                 layered);
  const bool has_count = settings->command == CLI_RESONANCES || settings->command == CLI_MODES;
  return fsiplate_problem_cut_layers_for_modes(plain, has_count ? settings->count : 1, layered);
}

static fsiplate_status count_cells(const fsiplate_problem *problem, int64_t *cells) {
  fsiplate_mesh *mesh = NULL;
  fsiplate_status status = fsiplate_problem_get_mesh(problem, &mesh);
  if (status == FSIPLATE_OK)
    status = fsiplate_mesh_get_count(mesh, FSIPLATE_MESH_CELLS, cells);
  fsiplate_mesh_destroy(mesh);
  return status;
}

/* Replaces the problem. */
static bool cut_layers(cli_session *session, cli_case *settings, fsiplate_problem **problem) {
  cli_layers *layers = &settings->layers;
  fsiplate_problem *layered = NULL;
  const bool needs_modes =
      settings->mesh.layers == CLI_AUTO_LAYERS && settings->command != CLI_RESPONSE;
  if (needs_modes && settings->plate_count == 0 && isinf(settings->fluid.bulk_modulus))
    return CLI_REFUSE(session,
                      "%s has no plate whose frequency could choose the layers; give 'layers' the "
                      "depth sqrt(viscosity/(pi*density*frequency))",
                      settings->path);
  cli_progress_begin(session, "cutting layers");
  CLI_TRY(cli_check(session, count_cells(*problem, &layers->cells_before), NULL));
  CLI_TRY(cli_check(session, cut_as_asked(settings, *problem, &layered), settings->path));
  fsiplate_problem_destroy(*problem);
  *problem = layered;
  CLI_TRY(cli_check(session, count_cells(layered, &layers->cells), NULL));
  return cli_check(session, fsiplate_problem_get_layers(layered, &layers->count, &layers->depth),
                   NULL);
}

bool cli_create_problem(cli_session *session, cli_case *settings, fsiplate_mesh *mesh,
                        fsiplate_problem **problem) {
  const cli_fluid *fluid = &settings->fluid;
  /* Modes leave viscosity out, so they need only the grading of rims and corners. */
  const bool is_inviscid =
      settings->command == CLI_MODES && settings->mesh.layers == CLI_AUTO_LAYERS;
  CLI_TRY(cli_check(
      session,
      fsiplate_problem_create(mesh, fluid->density, is_inviscid ? 0 : fluid->viscosity, problem),
      fluid->where));
  CLI_TRY(cli_describe_problem(session, settings, mesh, *problem));
  return settings->mesh.layers == CLI_NO_LAYERS || cut_layers(session, settings, problem);
}

bool cli_load_problem(cli_session *session, cli_case *settings, fsiplate_problem **problem) {
  fsiplate_mesh *mesh = NULL;
  const bool loaded = cli_create_mesh(session, settings, &mesh) &&
                      cli_create_problem(session, settings, mesh, problem);
  fsiplate_mesh_destroy(mesh);
  cli_hold(session, *problem, release_problem);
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
