/* The discrete model that follows from a description: its spaces, and the matrices on them. */
#ifndef FP_MODEL_MODEL_H
#define FP_MODEL_MODEL_H

#include "fem/assembly.h"
#include "fem/kernel.h"
#include "model/cavity.h"

/* What decides a node's velocity. A role from 0 up is the velocity boundary of that number. */
enum { FP_ROLE_FREE = -1, FP_ROLE_WALL = -2, FP_ROLE_PLATE = -3 };

/* Where each field's unknowns start in a right side or a solution, and where they end. */
typedef struct {
  fp_index displacement, curvature, pressure, traction, size;
} fp_offsets;

struct fp_model {
  fp_object object;
  fp_index *roles;       /* for each node of the fluid; a plate's rim is a wall */
  fp_index *node_plates; /* the plate of each node that has FP_ROLE_PLATE */

  /* All plates are in one mesh, in which they share no node. `surface` is the fluid's faces under
   * them, and is the same mesh unless a plate has triangles of its own. The two spaces are
   * quadratic and scalar, with every value free. */
  const fsiplate_space *plates, *surface;
  fp_index *surface_nodes; /* the fluid's node at each node of the surface */
  fp_sparse *overlap;      /* the mass matrix from `plates` to `surface`, where they differ */

  const fsiplate_space *velocity, *pressure, *displacement, *curvature, *traction;
  fp_offsets offsets;

  fp_cavities *cavities;
};

/* Fixes the description, and gives the problem its model unless it has one. */
fsiplate_status fp_problem_discretize(fsiplate_problem *problem);

const fsiplate_space *fp_model_space(const fp_model *model, fsiplate_field field);

/* The steps of fp_problem_discretize, in order. */
fsiplate_status fp_model_build_velocity(const fsiplate_problem *problem, fp_model *model);
fsiplate_status fp_model_build_pressure(const fsiplate_problem *problem, fp_model *model);
fsiplate_status fp_model_build_plates(const fsiplate_problem *problem, fp_model *model);
fsiplate_status fp_model_build_traction(const fsiplate_problem *problem, fp_model *model);
fsiplate_status fp_model_check_plates(const fsiplate_problem *problem, const fp_model *model);

/* A space on the fluid as seen on the surface, with the same unknowns. */
fsiplate_status fp_model_trace(void *owner, const fp_model *model, const fsiplate_space *fluid,
                               fsiplate_space **trace);

/* Sums the values of the plates' nodes over the parts of the problem that share them. */
fsiplate_status fp_model_share_plates(const fsiplate_problem *problem, const fp_model *model,
                                      double *values);

#endif
