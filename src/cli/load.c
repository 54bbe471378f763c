#include "load.h"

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

bool cli_is_interior(const fsiplate_mesh *mesh, const char *patch) {
  int64_t index = 0;
  fsiplate_patch_shape shape = FSIPLATE_PATCH_PLANAR;
  return fsiplate_mesh_find_patch(mesh, patch, &index) == FSIPLATE_OK &&
         fsiplate_mesh_get_patch(mesh, index, NULL, NULL, NULL, NULL, &shape) == FSIPLATE_OK &&
         shape == FSIPLATE_PATCH_INTERIOR;
}

static bool count(cli_session *session, const fsiplate_mesh *mesh, fsiplate_mesh_count what,
                  int64_t *number) {
  return cli_check(session, fsiplate_mesh_get_count(mesh, what, number), NULL);
}

bool cli_create_mesh(cli_session *session, cli_case *settings, fsiplate_mesh **mesh) {
  double low[3], high[3];
  CLI_TRY(cli_check(session, fsiplate_case_create_mesh(settings->device, mesh), NULL) &&
          cli_measure_bounds(session, *mesh, low, high));
  for (int axis = 0; axis < 3; axis++)
    settings->extent[axis] = high[axis] - low[axis];
  for (int i = 0; i < settings->plate_count; i++)
    settings->has_inner_plate |= cli_is_interior(*mesh, settings->plates[i].name);
  return count(session, *mesh, FSIPLATE_MESH_BODIES, &settings->bodies) &&
         count(session, *mesh, FSIPLATE_MESH_CELLS, &settings->layers.cells_before);
}

static bool measure_layers(cli_session *session, const fsiplate_problem *problem,
                           cli_layers *layers) {
  fsiplate_mesh *mesh = NULL;
  const bool is_counted = cli_check(session, fsiplate_problem_get_mesh(problem, &mesh), NULL) &&
                          count(session, mesh, FSIPLATE_MESH_CELLS, &layers->cells);
  fsiplate_mesh_destroy(mesh);
  return is_counted &&
         cli_check(session, fsiplate_problem_get_layers(problem, &layers->count, &layers->depth),
                   NULL);
}

bool cli_create_problem(cli_session *session, cli_case *settings, fsiplate_mesh *mesh,
                        fsiplate_problem **problem) {
  const bool has_count = settings->command == CLI_RESONANCES || settings->command == CLI_MODES;
  if (settings->has_layers)
    cli_progress_begin(session, "cutting layers");
  CLI_TRY(cli_check(session,
                    fsiplate_case_create_problem(settings->device, mesh,
                                                 has_count ? settings->count : 1, problem),
                    NULL));
  return !settings->has_layers || measure_layers(session, *problem, &settings->layers);
}

bool cli_load_problem(cli_session *session, cli_case *settings, fsiplate_problem **problem) {
  fsiplate_mesh *mesh = NULL;
  const bool loaded = cli_create_mesh(session, settings, &mesh) &&
                      cli_create_problem(session, settings, mesh, problem);
  fsiplate_mesh_destroy(mesh);
  cli_hold(session, *problem, release_problem);
  return loaded;
}

bool cli_create_solver(cli_session *session, const cli_case *settings, fsiplate_problem *problem,
                       fsiplate_solver **solver) {
  CLI_TRY(cli_check(session, fsiplate_case_create_solver(settings->device, problem, solver), NULL));
  cli_hold(session, *solver, release_solver);
  return true;
}
