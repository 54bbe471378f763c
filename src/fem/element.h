/* Linear and quadratic Lagrange elements on a simplex, in barycentric coordinates λ. The basis is
 * λ_i, or λ_i (2 λ_i − 1) at the corners and 4 λ_i λ_j on the edges. */
#ifndef FP_FEM_ELEMENT_H
#define FP_FEM_ELEMENT_H

enum { FP_MAX_CELL_NODES = 10 };

typedef struct {
  int dimension, degree, nodes;
  int ends[FP_MAX_CELL_NODES][2]; /* the two λ that a function depends on; a corner's are equal */
} fp_element;

fp_element fp_element_create(int dimension, int degree);

/* The mean of a quadratic basis function over a tetrahedron. */
static inline double fp_element_mean(int node) {
  return node < 4 ? -1.0 / 20 : 1.0 / 5;
}

void fp_element_values(const fp_element *element, const double lambda[4], double *values);

/* ∂φ_a/∂λ for each of the two ends of each node a. A corner's second is zero. */
void fp_element_slopes(const fp_element *element, const double lambda[4], double slopes[][2]);

/* ∇φ_a, given the gradients of λ (12 numbers). */
void fp_element_gradients(const fp_element *element, const double lambda[4],
                          const double *lambda_gradients, double gradients[][3]);

#endif
