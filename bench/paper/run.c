#include "run.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#define PI 3.14159265358979323846

/* The most cells along an edge for which W_f is factorized: the factor grows like n⁴. */
enum { LARGEST_FACTORIZED = 16 };

const double slanted_densities[4] = {1, 1e-1, 1e-2, 1e-3};
const char *const multiplier_names[2] = {
    [FSIPLATE_MULTIPLIER_TRACE] = "trace", [FSIPLATE_MULTIPLIER_P1] = "p1"};

void progress(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  fputs("  ", stderr);
  vfprintf(stderr, format, arguments);
  fputc('\n', stderr);
  va_end(arguments);
}

void run_check(const run *self, fsiplate_status status) {
  if (status == FSIPLATE_OK)
    return;
  fprintf(stderr, "experiment: %s\n",
          status == FSIPLATE_ERROR_MEMORY ? "out of memory"
                                          : fsiplate_context_get_message(self->context));
  exit(EXIT_FAILURE);
}

void run_choose_schur(const run *self) {
  const fsiplate_method method =
      self->cells <= LARGEST_FACTORIZED ? FSIPLATE_METHOD_SCHUR : FSIPLATE_METHOD_SCHUR_ITERATIVE;
  run_check(self, fsiplate_solver_set_method(self->solver, method));
}

static void create_solver(run *self, fsiplate_multiplier multiplier) {
  run_check(self, fsiplate_problem_set_multiplier(self->problem, multiplier));
  run_check(self, fsiplate_solver_create(self->problem, &self->solver));
  run_check(self, fsiplate_solver_get_gmres(self->solver, &self->gmres));
  run_check(self, fsiplate_gmres_set_tolerance(self->gmres, 1e-8));
}

run run_manufactured(manufactured *solution, int cells, fsiplate_multiplier multiplier) {
  run self = {.step = 1e-4, .cells = cells, .steps = 10};
  run_check(&self, fsiplate_context_create(&self.context));
  run_check(&self, manufactured_create_problem(self.context, solution, cells, &self.problem));
  create_solver(&self, multiplier);
  if (multiplier == FSIPLATE_MULTIPLIER_P1)
    run_choose_schur(&self);
  return self;
}

static int slanted_start(void *user, double time, int64_t count, const double *points,
                         int64_t components, double *values) {
  (void)user, (void)time, (void)components;
  for (int64_t i = 0; i < count; i++)
    values[i] = 1e-2 * sin(2 * PI * points[3 * i]) * sin(2 * PI * points[3 * i + 1]);
  return 0;
}

static void set_constant(const run *self, fsiplate_plate_constant constant, double value) {
  run_check(self, fsiplate_problem_set_plate_constant(self->problem, "top", constant, value));
}

run run_slanted(double plate_density, int cells, fsiplate_multiplier multiplier) {
  const double angle = PI / 6;
  run self = {.step = 1e-3, .cells = cells, .steps = 100, .height = 1 - angle, .slope = tan(angle)};
  fsiplate_mesh *mesh;
  run_check(&self, fsiplate_context_create(&self.context));
  run_check(&self, fsiplate_mesh_create_box(self.context, (int64_t[]){cells, cells, cells},
                                            (double[]){1, 1, self.height}, (double[]){0, 0, 0},
                                            angle, &mesh));
  run_check(&self, fsiplate_problem_create(mesh, 1, 1e-3, &self.problem));
  fsiplate_mesh_destroy(mesh);
  run_check(&self, fsiplate_problem_add_plate(self.problem, "top"));
  set_constant(&self, FSIPLATE_PLATE_DENSITY, plate_density);
  set_constant(&self, FSIPLATE_PLATE_RIGIDITY, 1);
  set_constant(&self, FSIPLATE_PLATE_ROTARY_INERTIA, 1e-3);
  run_check(&self, fsiplate_problem_set_initial(self.problem, "top", FSIPLATE_FIELD_DISPLACEMENT,
                                                slanted_start, NULL));
  create_solver(&self, multiplier);
  return self;
}

void run_start(run *self) {
  run_check(self, fsiplate_stepper_create(self->solver, FSIPLATE_SCHEME_EULER, self->step,
                                          &self->stepper));
}

void run_to_end(run *self) {
  run_start(self);
  for (int i = 0; i < self->steps; i++)
    run_check(self, fsiplate_stepper_advance(self->stepper));
}

double run_quantity(const run *self, fsiplate_quantity quantity) {
  double value;
  run_check(self, fsiplate_stepper_get_quantity(self->stepper, quantity, &value));
  return value;
}

int64_t run_count(const run *self, fsiplate_field field, fsiplate_space_count what) {
  fsiplate_space *space;
  int64_t count;
  run_check(self, fsiplate_problem_get_space(self->problem, field, &space));
  run_check(self, fsiplate_space_get_count(space, what, &count));
  fsiplate_space_destroy(space);
  return count;
}

void run_destroy(run *self) {
  fsiplate_stepper_destroy(self->stepper);
  fsiplate_gmres_destroy(self->gmres);
  fsiplate_solver_destroy(self->solver);
  fsiplate_problem_destroy(self->problem);
  fsiplate_context_destroy(self->context);
}
