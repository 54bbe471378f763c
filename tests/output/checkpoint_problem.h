/* The problem of the checkpoint tests and fuzzer. version1.chk belongs to it, so it must not
 * change: a duct with a clamped lid, and a hinged floor that has a mesh of its own. */
#ifndef TESTS_OUTPUT_CHECKPOINT_PROBLEM_H
#define TESTS_OUTPUT_CHECKPOINT_PROBLEM_H

#include "support/check.h"

#include <math.h>

static inline int drive(void *user, double time, int64_t count, const double *points,
                        int64_t components, double *values) {
  (void)user;
  for (int64_t i = 0; i < count * components; i++)
    values[i] = (1 + points[3 * (i / components) + 1]) * sin(20 * time);
  return 0;
}

static inline fsiplate_mesh *create_duct(fsiplate_context *context, int64_t cells, double length) {
  fsiplate_mesh *mesh = NULL;
  assert_ok(context, fsiplate_mesh_create_box(context, (const int64_t[]){cells, cells, 1},
                                              (const double[]){length, 1, 1},
                                              (const double[]){0, 0, 0}, 0, &mesh));
  return mesh;
}

static inline void add_plate(fsiplate_context *context, fsiplate_problem *problem,
                             const char *patch) {
  assert_ok(context, fsiplate_problem_add_plate(problem, patch));
  assert_ok(context,
            fsiplate_problem_set_plate_constant(problem, patch, FSIPLATE_PLATE_DENSITY, 1));
  assert_ok(context,
            fsiplate_problem_set_plate_constant(problem, patch, FSIPLATE_PLATE_RIGIDITY, 0.1));
}

/* Takes over the mesh. The order of the plates must make no difference to a checkpoint. */
static inline fsiplate_problem *describe_duct(fsiplate_context *context, fsiplate_mesh *mesh,
                                              bool lid_first) {
  static const double points[] = {0.4, 0.55, 0, 0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0};
  static const int64_t triangles[] = {0, 1, 2, 0, 2, 3, 0, 3, 4, 0, 4, 1};
  fsiplate_problem *problem = NULL;
  fsiplate_mesh *floor = NULL;
  assert_ok(context, fsiplate_problem_create(mesh, 1, 0.1, &problem));
  add_plate(context, problem, lid_first ? "top" : "bottom");
  add_plate(context, problem, lid_first ? "bottom" : "top");
  assert_ok(context, fsiplate_problem_set_plate_edge(problem, "top", FSIPLATE_EDGE_CLAMPED));
  assert_ok(context, fsiplate_mesh_create(context, 2, 15, points, 12, triangles, &floor));
  assert_ok(context, fsiplate_problem_set_plate_mesh(problem, "bottom", floor));
  assert_ok(context, fsiplate_problem_add_boundary(problem, "left", FSIPLATE_BOUNDARY_PRESSURE,
                                                   drive, NULL));
  fsiplate_mesh_destroy(floor);
  fsiplate_mesh_destroy(mesh);
  return problem;
}

#endif
