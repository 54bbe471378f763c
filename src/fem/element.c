#include "fem/element.h"

#include "mesh/mesh.h"

fp_element fp_element_create(int dimension, int degree) {
  const int corners = dimension + 1;
  fp_element element = {.dimension = dimension, .degree = degree};
  element.nodes = degree == 1 ? corners : corners * (corners + 1) / 2;
  for (int a = 0; a < element.nodes; a++)
    for (int end = 0; end < 2; end++)
      element.ends[a][end] = a < corners ? a : fp_edge_corners[a - corners][end];
  return element;
}

void fp_element_values(const fp_element *element, const double lambda[4], double *values) {
  for (int a = 0; a < element->nodes; a++) {
    const int i = element->ends[a][0], j = element->ends[a][1];
    if (element->degree == 1)
      values[a] = lambda[i];
    else
      values[a] = i == j ? lambda[i] * (2 * lambda[i] - 1) : 4 * lambda[i] * lambda[j];
  }
}

void fp_element_slopes(const fp_element *element, const double lambda[4], double slopes[][2]) {
  for (int a = 0; a < element->nodes; a++) {
    const int i = element->ends[a][0], j = element->ends[a][1];
    if (i == j) {
      slopes[a][0] = element->degree == 1 ? 1 : 4 * lambda[i] - 1;
      slopes[a][1] = 0;
    } else {
      slopes[a][0] = 4 * lambda[j];
      slopes[a][1] = 4 * lambda[i];
    }
  }
}

void fp_element_gradients(const fp_element *element, const double lambda[4],
                          const double *lambda_gradients, double gradients[][3]) {
  double slopes[FP_MAX_CELL_NODES][2];
  fp_element_slopes(element, lambda, slopes);
  for (int a = 0; a < element->nodes; a++)
    for (int c = 0; c < 3; c++)
      gradients[a][c] = slopes[a][0] * lambda_gradients[3 * element->ends[a][0] + c] +
                        slopes[a][1] * lambda_gradients[3 * element->ends[a][1] + c];
}
