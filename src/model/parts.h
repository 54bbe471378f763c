/* The matrices of a problem that has its model. */
#ifndef FP_MODEL_PARTS_H
#define FP_MODEL_PARTS_H

#include "model/model.h"

/* A coefficient that differs from plate to plate: a sum of each one's constants, with these
 * factors, and of `plain`. */
typedef struct {
  double density, rigidity, rotary_inertia, tension, plain;
} fp_plate_mix;

/* mass (w, η) + laplace (∇w, ∇η), between two spaces on the plates. */
fsiplate_status fp_plate_matrix(void *owner, const fsiplate_problem *problem,
                                const fsiplate_space *test, const fsiplate_space *trial,
                                fp_plate_mix mass, fp_plate_mix laplace, fp_sparse **matrix);

/* The plates' operator on (w, z) in symmetric form, for a factor a on inertia and s on stiffness:
 *
 *     [ a (m M + J K) + s N K    s D K_zᵀ ]
 *     [ s D K_z                 −s D M_z  ]
 *
 * With a = 1 and s = τ², eliminating z leaves the paper's W̃_p. */
fsiplate_status fp_plate_bordered(void *owner, const fsiplate_problem *problem, double inertia,
                                  double stiffness, fp_sparse **matrix);

/* Its inverse, in a distributed problem too (model/gather.h). */
fsiplate_status fp_plate_invert(void *owner, const fsiplate_problem *problem, double inertia,
                                double stiffness, fsiplate_operator **inverse);

/* For fp_ldl on that matrix: each unknown of w has for partner the z of its node. Fills
 * partners[w_places[i]], where z starts at `z_start`; NULL places are 0, 1, 2, ... */
void fp_plate_partners(const fp_model *model, const fp_index *w_places, fp_index z_start,
                       fp_index *partners);

/* W_f for a step, as a form and for the kernel, which adds −Pᵀ and −P. */
static inline fp_form fp_fluid_form(const fsiplate_problem *problem, double step) {
  return (fp_form){.mass = problem->density, .viscous = step * problem->viscosity};
}

static inline fp_stokes fp_fluid_stokes(const fsiplate_problem *problem, double step) {
  return (fp_stokes){
      .mass = problem->density, .viscous = step * problem->viscosity, .coupling = -1};
}

/* One of the assembled parts. */
fsiplate_status fp_part_assemble(void *owner, const fsiplate_problem *problem, fsiplate_part part,
                                 double step, fp_sparse **matrix);

/* Refuses a time step that is not positive, or whose square is out of range. */
fsiplate_status fp_check_step(const void *object, double step);

#endif
