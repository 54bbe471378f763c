/* What parts.c must print for device.h, from a stepper with the default method. */
#include "device.h"

static void print(const fsiplate_stepper *stepper, const char *name, fsiplate_quantity quantity) {
  double value;
  check(fsiplate_stepper_get_quantity(stepper, quantity, &value));
  printf("%s %.10g\n", name, value);
}

int main(void) {
  fsiplate_solver *solver;
  fsiplate_stepper *stepper;
  check(fsiplate_context_create(&context));
  check(fsiplate_solver_create(device(), &solver));
  check(fsiplate_stepper_create(solver, FSIPLATE_SCHEME_EULER, time_step, &stepper));
  for (int step = 0; step < STEPS; step++)
    check(fsiplate_stepper_advance(stepper));
  print(stepper, "norm_u", FSIPLATE_QUANTITY_NORM_U);
  print(stepper, "norm_w", FSIPLATE_QUANTITY_NORM_W);
  print(stepper, "norm_p", FSIPLATE_QUANTITY_NORM_P);
  return 0;
}
