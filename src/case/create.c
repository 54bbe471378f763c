/* The core's handles that a case makes: its mesh, its problem with its layers, and its solver. */
#include "describe.h"

#include <math.h>

static bool is_sibling(const fsiplate_case *device, const fsiplate_mesh *mesh) {
  fsiplate_context *context = NULL;
  (void)fsiplate_mesh_get_context(mesh, &context);
  const bool is_same = context == device->session.context;
  fsiplate_context_destroy(context);
  return is_same;
}

static bool has_sibling_mesh(const fsiplate_case *device, const fsiplate_problem *problem) {
  fsiplate_mesh *mesh = NULL;
  const bool is_same =
      fsiplate_problem_get_mesh(problem, &mesh) == FSIPLATE_OK && is_sibling(device, mesh);
  fsiplate_mesh_destroy(mesh);
  return is_same;
}

#define REQUIRE_OWN_PROBLEM(device, problem)              \
  CASE_REQUIRE(device, has_sibling_mesh(device, problem), \
               "%s: problem is NULL or belongs to another context", __func__)

static bool create_given_mesh(case_session *session, const case_settings *settings,
                              fsiplate_mesh **mesh) {
  const case_mesh_settings *from = &settings->mesh;
  if (from->file)
    return case_check(
        session,
        fsiplate_mesh_read_volumes(session->context, from->file, from->volumes, from->scale, mesh),
        from->where);
  double size[3], origin[3];
  for (int axis = 0; axis < 3; axis++) {
    size[axis] = from->scale * from->size[axis];
    origin[axis] = from->scale * from->origin[axis];
  }
  return case_check(
      session,
      fsiplate_mesh_create_box(session->context, from->cells, size, origin, from->tilt, mesh),
      from->where);
}

/* Replaces the mesh. */
static bool refine(case_session *session, const case_settings *settings, fsiplate_mesh **mesh) {
  for (int i = 0; i < settings->mesh.refinements; i++) {
    fsiplate_mesh *fine = NULL;
    CASE_TRY(case_check(session, fsiplate_mesh_refine(*mesh, &fine), settings->mesh.where));
    fsiplate_mesh_destroy(*mesh);
    *mesh = fine;
  }
  for (int i = 0; i < settings->plate_count && settings->mesh.refinements > 0; i++)
    if (settings->plates[i].mesh)
      case_warn(session, "%s: 'refine' leaves the plate's own mesh as it is; give it a finer one",
                settings->plates[i].where);
  return true;
}

fsiplate_status fsiplate_case_create_mesh(fsiplate_case *device, fsiplate_mesh **mesh) {
  CASE_REQUIRE_POINTER(device, mesh);
  case_session *session = &device->session;
  fsiplate_mesh *created = NULL;
  if (create_given_mesh(session, &device->settings, &created) &&
      refine(session, &device->settings, &created)) {
    *mesh = created;
    return FSIPLATE_OK;
  }
  fsiplate_mesh_destroy(created);
  return session->status;
}

static fsiplate_status cut_as_asked(const case_settings *settings, const fsiplate_problem *plain,
                                    int64_t modes, fsiplate_problem **layered) {
  if (settings->mesh.layers == CASE_GIVEN_LAYERS)
    return fsiplate_problem_cut_layers(plain, settings->mesh.layer_depth, layered);
  if (settings->analysis == FSIPLATE_ANALYSIS_RESPONSE)
    return fsiplate_problem_cut_layers_for_range(plain, settings->sweep.from, settings->sweep.to,
                                                 layered);
  return fsiplate_problem_cut_layers_for_modes(plain, modes, layered);
}

/* Replaces the problem. */
static bool cut_layers(case_session *session, const case_settings *settings, int64_t modes,
                       fsiplate_problem **problem) {
  fsiplate_problem *layered = NULL;
  const bool needs_modes =
      settings->mesh.layers == CASE_AUTO_LAYERS && settings->analysis != FSIPLATE_ANALYSIS_RESPONSE;
  if (needs_modes && settings->plate_count == 0 && isinf(settings->fluid.bulk_modulus))
    return CASE_REFUSE(session,
                       "%s has no plate whose frequency could choose the layers; give 'layers' the "
                       "depth sqrt(viscosity/(pi*density*frequency))",
                       settings->path);
  CASE_TRY(case_check(session, cut_as_asked(settings, *problem, modes, &layered), settings->path));
  fsiplate_problem_destroy(*problem);
  *problem = layered;
  return true;
}

/* The caller destroys the problem, even if this fails. */
static bool create_problem(fsiplate_case *device, fsiplate_mesh *mesh, int64_t modes,
                           fsiplate_problem **problem) {
  case_session *session = &device->session;
  const case_settings *settings = &device->settings;
  const case_fluid *fluid = &settings->fluid;
  /* Modes leave viscosity out, so they need only the grading of rims and corners. */
  const bool is_inviscid =
      settings->analysis == FSIPLATE_ANALYSIS_MODES && settings->mesh.layers == CASE_AUTO_LAYERS;
  CASE_TRY(case_check(
      session,
      fsiplate_problem_create(mesh, fluid->density, is_inviscid ? 0 : fluid->viscosity, problem),
      fluid->where));
  CASE_TRY(case_describe(device, *problem));
  return settings->mesh.layers == CASE_NO_LAYERS || cut_layers(session, settings, modes, problem);
}

fsiplate_status fsiplate_case_create_problem(fsiplate_case *device, fsiplate_mesh *mesh,
                                             int64_t modes, fsiplate_problem **problem) {
  CASE_REQUIRE_POINTER(device, problem);
  CASE_REQUIRE(device, !mesh || is_sibling(device, mesh), "%s: mesh belongs to another context",
               __func__);
  CASE_REQUIRE(device, modes >= 1, "the number of modes must be 1 or more, not %lld",
               (long long)modes);
  fsiplate_mesh *own = NULL;
  fsiplate_problem *created = NULL;
  fsiplate_status status = mesh ? FSIPLATE_OK : fsiplate_case_create_mesh(device, &own);
  if (status == FSIPLATE_OK && !create_problem(device, mesh ? mesh : own, modes, &created))
    status = device->session.status;
  fsiplate_mesh_destroy(own);
  if (status == FSIPLATE_OK)
    *problem = created;
  else
    fsiplate_problem_destroy(created);
  return status;
}

fsiplate_status fsiplate_case_describe_problem(fsiplate_case *device, fsiplate_problem *problem) {
  REQUIRE_OWN_PROBLEM(device, problem);
  return case_describe(device, problem) ? FSIPLATE_OK : device->session.status;
}

static fsiplate_status set_limits(fsiplate_solver *solver, const case_solver_settings *settings) {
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

static fsiplate_status set_options(const case_session *session, fsiplate_solver *solver,
                                   const case_solver_settings *settings) {
  fsiplate_status status = fsiplate_solver_set_method(solver, settings->method);
  /* To set one makes "auto" mean Schur, which naming the default must not do. */
  if (status == FSIPLATE_OK && settings->preconditioner != FSIPLATE_PRECONDITIONER_COMMUTATOR) {
    if (settings->method == FSIPLATE_METHOD_COUPLED || settings->method == FSIPLATE_METHOD_DIRECT)
      case_warn(session, "%s: the %s method ignores 'preconditioner'", settings->where,
                settings->method == FSIPLATE_METHOD_COUPLED ? "coupled" : "direct");
    else
      status = fsiplate_solver_set_preconditioner(solver, settings->preconditioner);
  }
  return status == FSIPLATE_OK ? set_limits(solver, settings) : status;
}

fsiplate_status fsiplate_case_create_solver(fsiplate_case *device, fsiplate_problem *problem,
                                            fsiplate_solver **solver) {
  CASE_REQUIRE_POINTER(device, solver);
  REQUIRE_OWN_PROBLEM(device, problem);
  const case_solver_settings *settings = &device->settings.solver;
  fsiplate_solver *created = NULL;
  fsiplate_status status = fsiplate_solver_create(problem, &created);
  if (status == FSIPLATE_OK)
    status = set_options(&device->session, created, settings);
  if (case_check(&device->session, status, settings->where))
    *solver = created;
  else
    fsiplate_solver_destroy(created);
  return status;
}
