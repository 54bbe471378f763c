/* What parts.c and plate_solver.c share: the slanted plate, and the check of each call. */
#ifndef SLANTED_H
#define SLANTED_H

#include <fsiplate.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static const double pi = 3.14159265358979323846;
static const double plate_density = 1, rotary_inertia = 1e-3, time_step = 1e-3;
enum { STEPS = 100 };

static fsiplate_context *context;

/* Shows the warnings so far, and stops at a failure. */
static inline void check(fsiplate_status status) {
  const char *warning;
  while (fsiplate_context_take_warning(context, &warning) == FSIPLATE_OK && warning)
    fprintf(stderr, "warning: %s\n", warning);
  if (status != FSIPLATE_OK) {
    fprintf(stderr, "%s\n", fsiplate_context_get_message(context));
    exit(EXIT_FAILURE);
  }
}

static inline void *zeros(int64_t count, size_t size) {
  void *array = calloc((size_t)count + 1, size);
  if (!array) {
    perror("calloc");
    exit(EXIT_FAILURE);
  }
  return array;
}

static inline int bend(void *user, double time, int64_t count, const double *points,
                       int64_t components, double *w) {
  (void)user, (void)time, (void)components;
  for (int64_t i = 0; i < count; i++)
    w[i] = 1e-2 * sin(2 * pi * points[3 * i]) * sin(2 * pi * points[3 * i + 1]);
  return 0;
}

static inline fsiplate_problem *slanted_plate(void) {
  const int64_t cells[3] = {4, 4, 4};
  const double size[3] = {1, 1, 1 - pi / 6}, origin[3] = {0, 0, 0};
  fsiplate_mesh *mesh;
  fsiplate_problem *problem;
  check(fsiplate_mesh_create_box(context, cells, size, origin, pi / 6, &mesh));
  check(fsiplate_problem_create(mesh, 1, 1e-3, &problem));
  fsiplate_mesh_destroy(mesh); /* the problem keeps it */

  check(fsiplate_problem_add_plate(problem, "top"));
  check(fsiplate_problem_set_plate_constant(problem, "top", FSIPLATE_PLATE_RIGIDITY, 1));
  check(fsiplate_problem_set_plate_constant(problem, "top", FSIPLATE_PLATE_DENSITY, plate_density));
  check(fsiplate_problem_set_plate_constant(problem, "top", FSIPLATE_PLATE_ROTARY_INERTIA,
                                            rotary_inertia));
  check(fsiplate_problem_set_initial(problem, "top", FSIPLATE_FIELD_DISPLACEMENT, bend, NULL));
  return problem;
}

#endif
