/* The slanted plate on the stepper.
 *   cc stepper.c $(pkg-config --cflags --libs fsiplate) -lm */
#include <fsiplate.h>
#include <math.h>
#include <stdio.h>

static const double pi = 3.14159265358979323846;

static int bend(void *user, double time, int64_t count, const double *points, int64_t components,
                double *w) {
  (void)user, (void)time, (void)components;
  for (int64_t i = 0; i < count; i++)
    w[i] = 1e-2 * sin(2 * pi * points[3 * i]) * sin(2 * pi * points[3 * i + 1]);
  return 0;
}

int main(void) {
  const int64_t cells[3] = {4, 4, 4};
  const double size[3] = {1, 1, 1 - pi / 6}, origin[3] = {0, 0, 0};
  fsiplate_context *context = NULL;
  fsiplate_mesh *mesh = NULL;
  fsiplate_problem *problem = NULL;
  fsiplate_solver *solver = NULL;
  fsiplate_stepper *stepper = NULL;
  double energy = 0;

  /* Success is 0, so a chain of calls stops at the first that fails. */
  int failed =
      fsiplate_context_create(&context) ||
      fsiplate_mesh_create_box(context, cells, size, origin, pi / 6, &mesh) ||
      fsiplate_problem_create(mesh, 1, 1e-3, &problem) ||
      fsiplate_problem_add_plate(problem, "top") ||
      fsiplate_problem_set_plate_constant(problem, "top", FSIPLATE_PLATE_DENSITY, 1) ||
      fsiplate_problem_set_plate_constant(problem, "top", FSIPLATE_PLATE_RIGIDITY, 1) ||
      fsiplate_problem_set_plate_constant(problem, "top", FSIPLATE_PLATE_ROTARY_INERTIA, 1e-3) ||
      fsiplate_problem_set_initial(problem, "top", FSIPLATE_FIELD_DISPLACEMENT, bend, NULL) ||
      fsiplate_solver_create(problem, &solver) ||
      fsiplate_stepper_create(solver, FSIPLATE_SCHEME_EULER, 1e-3, &stepper);

  for (int step = 0; step < 100 && !failed; step++)
    failed = fsiplate_stepper_advance(stepper) ||
             fsiplate_stepper_get_quantity(stepper, FSIPLATE_QUANTITY_ENERGY, &energy);

  const char *warning;
  while (fsiplate_context_take_warning(context, &warning) == FSIPLATE_OK && warning)
    fprintf(stderr, "warning: %s\n", warning);
  if (failed)
    fprintf(stderr, "%s\n", fsiplate_context_get_message(context));
  else
    printf("energy %.8f\n", energy);

  fsiplate_stepper_destroy(stepper);
  fsiplate_solver_destroy(solver);
  fsiplate_problem_destroy(problem);
  fsiplate_mesh_destroy(mesh);
  fsiplate_context_destroy(context);
  return failed;
}
