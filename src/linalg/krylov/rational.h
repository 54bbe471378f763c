/* The small matrices of the rational Arnoldi method for y' = L y.
 *
 * A step applies σ (σ − L)⁻¹ to a basis vector v that no step has used yet, and finds the result's
 * coordinates h in the basis V. With z = V h, that gives for any s
 *
 *     (s − L) z = V (s h + σ (e_v − h)).
 *
 * So the residual of any combination of the z is known. It is made to vanish along the used
 * vectors. What is left along the others shows the error. */
#ifndef FP_LINALG_KRYLOV_RATIONAL_H
#define FP_LINALG_KRYLOV_RATIONAL_H

#include "base/context.h"

#include <complex.h>

typedef struct {
  double shift;
  int input;  /* the basis vector */
  int length; /* of the basis after the step */
  const double *image;
} fp_krylov_step;

typedef struct {
  fp_object object;
  int size, step_count; /* of the basis, and of the steps */
  fp_krylov_step *steps;
} fp_krylov;

/* `image` has an entry for each vector of the basis, as it is now. */
fsiplate_status fp_krylov_add_step(fp_krylov *self, double shift, int input, const double *image);

/* The weights of the first `count` steps' z with which (s − L) z is about the basis vector
 * `start`. */
fsiplate_status fp_krylov_solve(const fp_krylov *self, int count, double complex s, int start,
                                double complex *weights);

/* For weights of all steps, the coordinates of z and of (s − L) z. */
void fp_krylov_expand(const fp_krylov *self, double complex s, const double complex *weights,
                      double complex *solution, double complex *product);

/* The Ritz values with Im s > 0, by ascending Im s, and the weights of their vectors. */
typedef struct {
  int count;
  struct fp_ritz_pair {
    double complex pole, *weights;
  } * pairs;
} fp_ritz_pairs;

fsiplate_status fp_krylov_find_poles(void *owner, const fp_krylov *self, fp_ritz_pairs *found);

void fp_sort_pairs(int count, struct fp_ritz_pair *pairs);

/* Real matrices, by columns, with which the weights of fp_krylov_solve are U (s − A)⁻¹ b. A has a
 * block on its diagonal for each pole or pair. Poles so fast that they act at once below the
 * angular frequency `highest` are made stable and finite. */
typedef struct {
  double *u, *a, *b;
} fp_realization;

fsiplate_status fp_krylov_realize(void *owner, const fp_krylov *self, int start, double highest,
                                  fp_realization *system);

#endif
