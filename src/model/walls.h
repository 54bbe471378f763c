/* The faces to which the fluid sticks, and the Stokes layer on them. */
#ifndef FP_MODEL_WALLS_H
#define FP_MODEL_WALLS_H

#include "model/problem.h"

#include <math.h>

/* Those of plates, walls and velocity boundaries. A face inside the fluid is there for each
 * side. */
typedef struct {
  fp_index count, on_plates; /* the plates' come first */
  fp_face *faces;
} fp_walls;

fsiplate_status fp_list_walls(void *owner, const fsiplate_problem *problem, fp_walls *walls);

/* δ = √(2μ/ρω) */
static inline double fp_stokes_depth(const fsiplate_problem *problem, double frequency) {
  return sqrt(2 * problem->viscosity / (problem->density * frequency));
}

/* Whether the cells at the walls make a boundary layer that the host has not declared. All parts
 * call it together. */
fsiplate_status fp_find_own_layers(const fsiplate_problem *problem, bool *found);

/* The grad-div that goes with the problem's layers, whoever made them. All parts call it together.
 */
fsiplate_status fp_choose_grad_div(const fsiplate_problem *problem, fp_grad_div *term);

#endif
