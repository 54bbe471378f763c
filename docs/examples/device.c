/* A device from a case file, in the host's own time loop.
 *   cc device.c $(pkg-config --cflags --libs fsiplate-case)
 *   ./a.out slanted.ini 'mesh.box=4 4 4' */
#include <fsiplate-case.h>
#include <stdio.h>

int main(int argc, char **argv) {
  const char *path = argc > 1 ? argv[1] : "slanted.ini", *settings = argc > 2 ? argv[2] : NULL;
  fsiplate_context *context = NULL;
  fsiplate_case *device = NULL;
  fsiplate_problem *problem = NULL;
  fsiplate_solver *solver = NULL;
  fsiplate_stepper *stepper = NULL;
  fsiplate_scheme scheme;
  double step, end, point[3], w = 0, energy = 0;
  int64_t steps = 0, is_on_plate;

  /* Success is 0, so a chain of calls stops at the first that fails. */
  int failed = fsiplate_context_create(&context) ||
               fsiplate_case_read(context, path, settings, FSIPLATE_ANALYSIS_RUN, &device) ||
               fsiplate_case_create_problem(device, NULL, 1, &problem) ||
               fsiplate_case_create_solver(device, problem, &solver) ||
               fsiplate_case_get_time(device, &scheme, &step, &end) ||
               fsiplate_case_get_numbers(device, "probe", 0, "point", 3, point) ||
               fsiplate_solver_plan_steps(solver, 0, end, step, &steps, &step) ||
               fsiplate_solver_expect_solves(solver, steps) ||
               fsiplate_stepper_create(solver, scheme, step, &stepper);

  for (int64_t i = 0; i < steps && !failed; i++)
    failed = fsiplate_stepper_advance(stepper) ||
             fsiplate_stepper_get_probe(stepper, FSIPLATE_FIELD_DISPLACEMENT, point, &is_on_plate,
                                        1, &w) ||
             fsiplate_stepper_get_quantity(stepper, FSIPLATE_QUANTITY_ENERGY, &energy);

  const char *warning;
  while (fsiplate_context_take_warning(context, &warning) == FSIPLATE_OK && warning)
    fprintf(stderr, "warning: %s\n", warning);
  if (failed)
    fprintf(stderr, "%s\n", fsiplate_context_get_message(context));
  else
    printf("w %.8g\nenergy %.8g\n", w, energy);

  fsiplate_stepper_destroy(stepper);
  fsiplate_solver_destroy(solver);
  fsiplate_problem_destroy(problem);
  fsiplate_case_destroy(device);
  fsiplate_context_destroy(context);
  return failed;
}
