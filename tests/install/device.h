/* For parts.c and device_stepper.c: water in a duct, in SI, under the atmosphere's pressure. It has
 * a clamped rubber lid and a hinged foil under tension as its floor, and both start in motion. */
#ifndef TESTS_INSTALL_DEVICE_H
#define TESTS_INSTALL_DEVICE_H

#include "../../docs/examples/slanted.h"

#ifndef INLET
#define INLET FSIPLATE_BOUNDARY_PRESSURE
#endif

typedef struct {
  double constant, amplitude;
  int varies; /* as a bump on the plates, and as another on the inlet */
} datum;

static inline int sample(void *user, double time, int64_t count, const double *points,
                         int64_t components, double *values) {
  const datum *self = user;
  for (int64_t i = 0; i < count; i++) {
    const double *at = points + 3 * i, across = pow(sin(pi * at[1] / 3e-3), 2);
    const double bump = across * (pow(sin(pi * at[0] / 4e-3), 2) + sin(pi * at[2] / 1e-3));
    for (int64_t c = 0; c < components; c++)
      values[i * components + c] = 0;
    values[i * components] =
        self->constant + self->amplitude * cos(200 * time) * (self->varies ? bump : 1);
  }
  return 0;
}

static inline fsiplate_problem *device(void) {
  static datum drive = {101325, 20, 0}, inflow = {0, 1e-3, 1}, outside = {101325, 0, 0},
               push = {-101325, 5, 1}, shape = {0, 1e-6, 1}, speed = {0, 1e-4, 1};
  const int64_t cells[3] = {4, 3, 2};
  const double size[3] = {4e-3, 3e-3, 1e-3}, origin[3] = {0, 0, 0};
  fsiplate_mesh *mesh;
  fsiplate_problem *problem;
  check(fsiplate_mesh_create_box(context, cells, size, origin, 0, &mesh));
  check(fsiplate_problem_create(mesh, 998, 1e-3, &problem));
  fsiplate_mesh_destroy(mesh);
  datum *const inlets[] = {
      [FSIPLATE_BOUNDARY_PRESSURE] = &drive, [FSIPLATE_BOUNDARY_VELOCITY] = &inflow};
  check(fsiplate_problem_add_boundary(problem, "left", INLET, sample, inlets[INLET]));
  check(fsiplate_problem_add_boundary(problem, "right", FSIPLATE_BOUNDARY_PRESSURE, sample,
                                      &outside));

  check(fsiplate_problem_add_plate(problem, "top"));
  check(fsiplate_problem_set_plate_material(problem, "top", 2e6, 0.45, 2e-4, 1000));
  check(fsiplate_problem_set_plate_edge(problem, "top", FSIPLATE_EDGE_CLAMPED));
  check(fsiplate_problem_set_plate_load(problem, "top", sample, &push));
  check(fsiplate_problem_set_initial(problem, "top", FSIPLATE_FIELD_DISPLACEMENT, sample, &shape));
  check(fsiplate_problem_add_plate(problem, "bottom"));
  check(fsiplate_problem_set_plate_material(problem, "bottom", 3e9, 0.35, 1e-5, 1400));
  check(fsiplate_problem_set_plate_constant(problem, "bottom", FSIPLATE_PLATE_TENSION, 2));
  check(fsiplate_problem_set_plate_load(problem, "bottom", sample, &push));
  check(fsiplate_problem_set_initial(problem, "bottom", FSIPLATE_FIELD_PLATE_VELOCITY, sample,
                                     &speed));
  return problem;
}

#endif
