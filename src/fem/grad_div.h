/* Inertial grad-div: the term l² (∇·u, ∇·v), as a part of the fluid's mass (u, v).
 *
 * A linear pressure leaves wiggles in the velocity, which dissipate in the thin cells of a Stokes
 * layer. This term makes them heavy. It is zero for the exact solution, and dissipates nothing. */
#ifndef FP_FEM_GRAD_DIV_H
#define FP_FEM_GRAD_DIV_H

#include "base/point.h"

/* l² = weight / (Σ|∇λ|² + floor). In a thin cell of height h that sum is about 2/h². */
typedef struct {
  double weight, floor;
} fp_grad_div;

/* Σ|∇λ|² of a tetrahedron. */
static inline double fp_steepness(double gradients[4][3]) {
  double sum = 0;
  for (int k = 0; k < 4; k++)
    sum += fp_dot3(gradients[k], gradients[k]);
  return sum;
}

/* l² */
static inline double fp_grad_div_area(fp_grad_div term, double gradients[4][3]) {
  return term.weight == 0 ? 0 : term.weight / (fp_steepness(gradients) + term.floor);
}

#endif
