#include "guest/tour.h"

#include <stdio.h>
#include <string.h>

enum { PATH_SIZE = 4096 };

#define TRY(call)                              \
  do {                                         \
    const fsiplate_status try_status = (call); \
    if (try_status != FSIPLATE_OK)             \
      return try_status;                       \
  } while (0)

/* Calls the library, and calls it again if memory was short and the tour allows for that. */
#define CALL(call)                              \
  do {                                          \
    fsiplate_status status = (call);            \
    if (may_repeat(self, status))               \
      status = (call);                          \
    if (status != FSIPLATE_OK)                  \
      return note_failure(self, status, #call); \
  } while (0)

/* Makes a call that hands out `handle`, a fsiplate_<kind>, and holds that to the tour's end. */
#define OBTAIN(kind, handle, call)        \
  do {                                    \
    CALL(call);                           \
    hold(self, (handle), destroy_##kind); \
  } while (0)

#define DESTROYER(kind)                      \
  static void destroy_##kind(void *handle) { \
    fsiplate_##kind##_destroy(handle);       \
  }

DESTROYER(context)
DESTROYER(gmres)
DESTROYER(loads)
DESTROYER(mesh)
DESTROYER(modes)
DESTROYER(operator)
DESTROYER(output)
DESTROYER(problem)
DESTROYER(resonances)
DESTROYER(response)
DESTROYER(solver)
DESTROYER(space)
DESTROYER(state)
DESTROYER(stepper)

static const char *message(const tour *self) {
  return self->context ? fsiplate_context_get_message(self->context) : "no context, no memory";
}

static bool may_repeat(tour *self, fsiplate_status status) {
  return status == FSIPLATE_ERROR_MEMORY && strstr(message(self), "memory") && self->repeats-- > 0;
}

static fsiplate_status note_failure(tour *self, fsiplate_status status, const char *call) {
  snprintf(self->failure, sizeof self->failure, "%s returned %d: %s", call, status, message(self));
  return status;
}

static void hold(tour *self, void *handle, void (*destroy)(void *)) {
  self->held[self->held_count].handle = handle;
  self->held[self->held_count++].destroy = destroy;
}

static double *next_figure(tour *self) {
  return &self->figures[self->figure_count++];
}

static const char *file(const tour *self, const char *name, char path[PATH_SIZE]) {
  snprintf(path, PATH_SIZE, "%s/%s", self->folder, name);
  return path;
}

/* Serves as every field: small, smooth, and zero on the rim of the plate. */
static int bump(void *user, double time, int64_t count, const double *points, int64_t components,
                double *values) {
  const tour *self = user;
  for (int64_t i = 0; i < count * components; i++) {
    const double x = points[i / components * 3], y = points[i / components * 3 + 1];
    values[i] = 0.1 * (1 + time) * (1 + x) * x * (1 - x) * y * (1 - y);
  }
  return self->hook && count > 0 ? self->hook(self->user, &values[count * components - 1]) : 0;
}

static fsiplate_status read_plate_mesh(tour *self) {
  static const char fan[] = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n5\n"
                            "1 0 0 0.5\n2 1 0 0.5\n3 1 1 0.5\n4 0 1 0.5\n5 0.4 0.55 0.5\n"
                            "$EndNodes\n$Elements\n4\n1 2 2 1 1 1 2 5\n2 2 2 1 1 2 3 5\n"
                            "3 2 2 1 1 3 4 5\n4 2 2 1 1 4 1 5\n$EndElements\n";
  char path[PATH_SIZE];
  FILE *stream = fopen(file(self, "fan.msh", path), "w");
  if (stream) { /* if not, reading it fails */
    fputs(fan, stream);
    fclose(stream);
  }
  fsiplate_mesh *triangles;
  OBTAIN(mesh, triangles, fsiplate_mesh_read(self->context, path, 2, 1, &triangles));
  CALL(fsiplate_problem_set_plate_mesh(self->problem, "top", triangles));
  return FSIPLATE_OK;
}

static fsiplate_status open_walls(tour *self) {
  fsiplate_problem *problem = self->problem;
  CALL(fsiplate_problem_add_boundary(problem, "bottom", FSIPLATE_BOUNDARY_VELOCITY, bump, self));
  CALL(fsiplate_problem_add_boundary(problem, "right", FSIPLATE_BOUNDARY_PRESSURE, bump, self));
  CALL(fsiplate_problem_add_boundary(problem, "left", FSIPLATE_BOUNDARY_TRACTION, bump, self));
  CALL(fsiplate_problem_add_boundary(problem, "front", FSIPLATE_BOUNDARY_SLIP, NULL, NULL));
  CALL(fsiplate_problem_set_plate_edge(problem, "top", FSIPLATE_EDGE_CLAMPED));
  return FSIPLATE_OK;
}

/* A Kirchhoff plate across the middle of the box of 2 × 2 × 2 cells, with a clamped side. */
static fsiplate_status add_inner_plate(tour *self) {
  fsiplate_problem *problem = self->problem;
  int64_t triangles[4][6];
  for (int i = 0; i < 4; i++) {
    const int64_t first = 9 + i % 2 + 3 * (i / 2);
    memcpy(triangles[i], (int64_t[]){first, first + 1, first + 4, first, first + 4, first + 3},
           sizeof *triangles);
  }
  CALL(fsiplate_mesh_add_patch(self->mesh, 7, "inner", 24, *triangles));
  CALL(fsiplate_problem_add_plate(problem, "inner"));
  CALL(fsiplate_problem_set_plate_material(problem, "inner", 1e3, 0.3, 0.1, 10));
  CALL(fsiplate_problem_vary_plate_constant(problem, "inner", FSIPLATE_PLATE_TENSION, bump, self));
  CALL(fsiplate_problem_set_plate_moment(problem, "inner", bump, self));
  CALL(fsiplate_problem_add_point_force(problem, (double[]){0.3, 0.4, 0.25}, bump, self));
  CALL(fsiplate_problem_add_edge(problem, "back", FSIPLATE_EDGE_CLAMPED, NULL, NULL));
  return FSIPLATE_OK;
}

fsiplate_status tour_describe(tour *self) {
  const int64_t n = self->cells ? self->cells : 2, cells[3] = {n, n, n};
  const double size[3] = {1, 1, 0.5}, origin[3] = {0, 0, 0};
  OBTAIN(context, self->context, fsiplate_context_create(&self->context));
  CALL(fsiplate_context_set_threads(self->context, self->threads ? self->threads : 1));
  OBTAIN(mesh, self->mesh,
         fsiplate_mesh_create_box(self->context, cells, size, origin, 0, &self->mesh));
  OBTAIN(problem, self->problem, fsiplate_problem_create(self->mesh, 1, 0.5, &self->problem));

  fsiplate_problem *problem = self->problem;
  CALL(fsiplate_problem_set_force(problem, bump, self));
  CALL(fsiplate_problem_set_multiplier(problem, self->multiplier));
  CALL(fsiplate_problem_add_plate(problem, "top"));
  CALL(fsiplate_problem_set_plate_material(problem, "top", 1e3, 0.3, 0.1, 10));
  CALL(fsiplate_problem_set_plate_load(problem, "top", bump, self));
  CALL(fsiplate_problem_set_initial(problem, "top", FSIPLATE_FIELD_DISPLACEMENT, bump, self));
  if (self->inner_plate)
    TRY(add_inner_plate(self));
  if (self->plate_mesh)
    TRY(read_plate_mesh(self));
  return self->sealed ? FSIPLATE_OK : open_walls(self);
}

fsiplate_status tour_model(tour *self) {
  TRY(tour_describe(self));
  OBTAIN(solver, self->solver, fsiplate_solver_create(self->problem, &self->solver));
  CALL(fsiplate_solver_set_method(self->solver, self->method));
  if (self->preconditioner != FSIPLATE_PRECONDITIONER_COMMUTATOR)
    CALL(fsiplate_solver_set_preconditioner(self->solver, self->preconditioner));
  OBTAIN(gmres, self->gmres, fsiplate_solver_get_gmres(self->solver, &self->gmres));
  CALL(fsiplate_gmres_set_tolerance(self->gmres, 1e-10));
  int64_t size;
  CALL(fsiplate_solver_get_size(self->solver, &size));
  *next_figure(self) = (double)size;
  return FSIPLATE_OK;
}

fsiplate_status tour_start(tour *self) {
  TRY(tour_model(self));
  OBTAIN(stepper, self->stepper,
         fsiplate_stepper_create(self->solver, self->scheme, 1e-2, &self->stepper));
  return FSIPLATE_OK;
}

fsiplate_status tour_step(tour *self) {
  static const fsiplate_quantity noted[] = {FSIPLATE_QUANTITY_TIME, FSIPLATE_QUANTITY_ENERGY,
                                            FSIPLATE_QUANTITY_VISCOUS_LOSS,
                                            FSIPLATE_QUANTITY_NORM_P};
  CALL(fsiplate_stepper_advance(self->stepper));
  for (size_t i = 0; i < sizeof noted / sizeof *noted; i++) {
    double *figure = next_figure(self);
    CALL(fsiplate_stepper_get_quantity(self->stepper, noted[i], figure));
  }
  return FSIPLATE_OK;
}

fsiplate_status tour_run(tour *self) {
  TRY(tour_start(self));
  TRY(tour_step(self));
  return tour_step(self);
}

static double count_lines(const char *path) {
  double lines = 0;
  FILE *stream = fopen(path, "r");
  for (int letter; stream && (letter = fgetc(stream)) != EOF;)
    lines += letter == '\n';
  if (stream)
    fclose(stream);
  return lines;
}

static fsiplate_status write_results(tour *self) {
  const double probe[3] = {0.3, 0.4, 0.5};
  fsiplate_output *output;
  OBTAIN(output, output, fsiplate_output_create(self->stepper, self->folder, &output));
  CALL(fsiplate_output_add_probe(output, "probe", probe));
  CALL(fsiplate_output_write_history(output));
  CALL(fsiplate_output_write_fields(output));
  return FSIPLATE_OK;
}

fsiplate_status tour_write(tour *self) {
  char path[PATH_SIZE];
  fsiplate_state *state, *restored;
  TRY(tour_start(self));
  TRY(write_results(self));
  TRY(tour_step(self));

  OBTAIN(state, state, fsiplate_stepper_get_state(self->stepper, &state));
  CALL(fsiplate_state_write(state, file(self, "checkpoint", path)));
  OBTAIN(state, restored, fsiplate_state_read(self->problem, path, &restored));
  double *norm = next_figure(self);
  CALL(fsiplate_state_get_quantity(restored, FSIPLATE_QUANTITY_NORM_U, norm));
  CALL(fsiplate_stepper_set_state(self->stepper, restored));
  TRY(tour_step(self));

  TRY(write_results(self)); /* which continues the files */
  *next_figure(self) = count_lines(file(self, "history.csv", path));
  *next_figure(self) = count_lines(file(self, "fluid.pvd", path));
  return FSIPLATE_OK;
}

/* Projects a function on the plate's space twice: by a factor, and by GMRES. */
static fsiplate_status project(tour *self, fsiplate_factorization kind) {
  enum { UNKNOWNS = 9, VALUES = 25 }; /* on 2 × 2 cells */
  double load[UNKNOWNS], unknowns[UNKNOWNS] = {0}, values[VALUES];
  const double point[3] = {0.3, 0.4, 0.5};
  fsiplate_space *space;
  fsiplate_operator *mass, *transpose, *inverse, *expansion;
  fsiplate_gmres *gmres;
  OBTAIN(space, space,
         fsiplate_problem_get_space(self->problem, FSIPLATE_FIELD_DISPLACEMENT, &space));
  OBTAIN(operator, expansion, fsiplate_space_get_expansion(space, &expansion));
  OBTAIN(operator, mass,
         fsiplate_problem_create_operator(self->problem, FSIPLATE_PART_PLATE_MASS, 0, &mass));
  OBTAIN(operator, transpose, fsiplate_operator_transpose(mass, &transpose));
  OBTAIN(operator, inverse, fsiplate_operator_factorize(transpose, kind, &inverse));
  OBTAIN(gmres, gmres, fsiplate_gmres_create(self->context, &gmres));
  CALL(fsiplate_gmres_set_operators(gmres, mass, inverse, FSIPLATE_SIDE_FLEXIBLE));
  CALL(fsiplate_space_assemble_load(space, bump, self, 0, UNKNOWNS, load));
  CALL(fsiplate_gmres_solve(gmres, UNKNOWNS, load, unknowns));
  CALL(fsiplate_operator_apply(expansion, UNKNOWNS, unknowns, VALUES, values));

  double *value = next_figure(self), *error = next_figure(self);
  CALL(fsiplate_space_evaluate(space, VALUES, values, 3, point, 1, value));
  CALL(fsiplate_space_measure_l2_error(space, VALUES, values, bump, self, 0, error));
  char path[PATH_SIZE];
  CALL(fsiplate_operator_write(mass, file(self, "mass.mtx", path)));
  return FSIPLATE_OK;
}

static fsiplate_status take_arrays(tour *self) {
  const double corners[12] = {0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1}, entries[2] = {1, 2};
  const int64_t counting[4] = {0, 1, 2, 3};
  fsiplate_mesh *mesh;
  fsiplate_operator *diagonal;
  OBTAIN(mesh, mesh, fsiplate_mesh_create(self->context, 3, 12, corners, 4, counting, &mesh));
  CALL(fsiplate_mesh_add_patch(mesh, 1, "base", 3, counting));
  OBTAIN(operator, diagonal,
         fsiplate_operator_create_csr(self->context, 2, 2, counting, 2, counting, entries,
                                      &diagonal));
  return FSIPLATE_OK;
}

static fsiplate_status take_loads(tour *self) {
  enum { ROOM = 1000 };
  double side[ROOM], displacements[ROOM];
  int64_t size, plates;
  fsiplate_operator *inertia;
  fsiplate_loads *loads;
  OBTAIN(operator, inertia,
         fsiplate_problem_create_operator(self->problem, FSIPLATE_PART_PLATE_INERTIA, 0, &inertia));
  CALL(fsiplate_solver_get_size(self->solver, &size));
  CALL(fsiplate_operator_get_size(inertia, &plates, NULL, NULL));
  CALL(fsiplate_problem_get_start(self->problem, size, side, plates, displacements));
  *next_figure(self) = displacements[plates - 1];
  OBTAIN(loads, loads, fsiplate_loads_create(self->problem, 1, &loads));
  CALL(fsiplate_loads_get_momentum(loads, size, side));
  CALL(fsiplate_loads_get_right_side(loads, 1e-2, size, side));
  *next_figure(self) = side[0];
  return FSIPLATE_OK;
}

fsiplate_status tour_parts(tour *self) {
  TRY(tour_model(self));
  for (fsiplate_part part = 0; part <= FSIPLATE_PART_PLATE_ELASTICITY; part++) {
    fsiplate_operator *op;
    OBTAIN(operator, op, fsiplate_problem_create_operator(self->problem, part, 1e-2, &op));
  }
  TRY(project(self, FSIPLATE_FACTORIZATION_CHOLESKY));
  TRY(project(self, FSIPLATE_FACTORIZATION_LU));
  TRY(take_loads(self));
  return take_arrays(self);
}

fsiplate_status tour_spectra(tour *self) {
  char path[PATH_SIZE];
  self->method = FSIPLATE_METHOD_SCHUR;
  TRY(tour_model(self));
  CALL(fsiplate_solver_prepare(self->solver, 1e-2));
  double *condition = next_figure(self), *effective = next_figure(self);
  CALL(fsiplate_solver_measure_condition(self->solver, condition, effective));

  fsiplate_modes *modes;
  double *frequency = next_figure(self);
  OBTAIN(modes, modes, fsiplate_modes_create(self->problem, FSIPLATE_MEDIUM_WET, 1, &modes));
  CALL(fsiplate_modes_get_frequencies(modes, 1, frequency));
  CALL(fsiplate_modes_write(modes, file(self, "modes.vtu", path)));
  return FSIPLATE_OK;
}

fsiplate_status tour_layers(tour *self) {
  fsiplate_mesh *fine;
  fsiplate_problem *layered;
  int64_t count;
  TRY(tour_describe(self));
  OBTAIN(mesh, fine, fsiplate_mesh_refine(self->mesh, &fine));
  OBTAIN(problem, layered, fsiplate_problem_cut_layers_for_modes(self->problem, 1, &layered));
  double *depth = next_figure(self);
  CALL(fsiplate_problem_get_layers(layered, &count, depth));
  return FSIPLATE_OK;
}

static fsiplate_status take_response(tour *self) {
  enum { ROOM = 40 };
  char path[PATH_SIZE];
  double a[ROOM * ROOM], b[ROOM], c[ROOM], amplitude[2];
  fsiplate_response *response;
  int64_t first, order;
  OBTAIN(response, response, fsiplate_response_create(self->solver, 0.1, 0.1, 1e-2, &response));
  CALL(fsiplate_response_add_flux(response, "top", &first));
  CALL(fsiplate_response_evaluate(response, 0.1, 2, amplitude, NULL));
  *next_figure(self) = amplitude[1];
  CALL(fsiplate_response_get_count(response, FSIPLATE_RESPONSE_ORDER, &order));
  CALL(fsiplate_response_get_state_space(response, order * order, a, order, b, order, c, 1,
                                         amplitude));
  CALL(fsiplate_response_write(response, file(self, "response", path), 1, (double[]){0.1}));
  double frequency;
  int64_t count;
  CALL(fsiplate_response_choose_frequencies(response, 2, &count, 1, &frequency));
  CALL(fsiplate_response_set_table_probe(response, "probe", (double[]){0.3, 0.4, 0.2}));
  CALL(fsiplate_response_write_table(response, path, count, &frequency));
  return FSIPLATE_OK;
}

fsiplate_status tour_analyses(tour *self) {
  fsiplate_stepper *steady;
  fsiplate_resonances *resonances;
  double pole[2];
  TRY(tour_describe(self));
  CALL(fsiplate_problem_set_bulk_modulus(self->problem, 1e4));
  OBTAIN(solver, self->solver, fsiplate_solver_create(self->problem, &self->solver));
  CALL(fsiplate_solver_set_method(self->solver, self->method));
  OBTAIN(stepper, steady,
         fsiplate_stepper_create_steady(self->solver, self->scheme, 1, 1, &steady));
  double *energy = next_figure(self);
  CALL(fsiplate_stepper_get_quantity(steady, FSIPLATE_QUANTITY_ENERGY, energy));
  OBTAIN(resonances, resonances, fsiplate_resonances_create(self->solver, 1, &resonances));
  CALL(fsiplate_resonances_get_poles(resonances, 2, pole));
  *next_figure(self) = pole[1];
  return take_response(self);
}

void tour_end(tour *self, uint64_t seed, const void *spared) {
  while (self->held_count > 0) {
    const int64_t chosen = random_below(&seed, self->held_count);
    if (self->held[chosen].handle != spared)
      self->held[chosen].destroy(self->held[chosen].handle);
    self->held[chosen] = self->held[--self->held_count];
  }
}

tour tour_take(tour_fn route, tour conditions) {
  const fsiplate_status status = route(&conditions);
  tour_end(&conditions, 1, NULL);
  if (status != FSIPLATE_OK)
    fail_msg("%s", conditions.failure);
  return conditions;
}

void assert_same_figures(const tour *actual, const tour *expected, double relative) {
  assert_true(expected->figure_count > 0);
  assert_int_equal(actual->figure_count, expected->figure_count);
  for (int i = 0; i < expected->figure_count; i++)
    assert_close(actual->figures[i], expected->figures[i], relative);
}
