#include "fem/quadrature.h"

#include "base/point.h"
#include "mesh/mesh.h"

/* Gauss–Legendre on [0, 1], by Newton's method on the three-term recurrence. */
static void gauss_legendre(int count, double *points, double *weights) {
  for (int i = 0; i < count; i++) {
    double x = cos(FP_PI * (i + 0.75) / (count + 0.5)), slope = 1;
    for (int sweep = 0; sweep < 8; sweep++) {
      double value = 1, previous = 0;
      for (int k = 1; k <= count; k++) {
        const double next = ((2 * k - 1) * x * value - (k - 1) * previous) / k;
        previous = value;
        value = next;
      }
      slope = count * (x * value - previous) / (x * x - 1);
      x -= value / slope;
    }
    points[i] = (1 + x) / 2;
    weights[i] = 1 / ((1 - x * x) * slope * slope);
  }
}

/* A product rule on the cube, collapsed onto the simplex: each coordinate takes a fraction of
 * what those before it have left. */
static void collapsed_rule(int dimension, int degree, fp_rule *rule) {
  const int order = (degree + dimension + 1) / 2;
  double points[5] = {0}, weights[5] = {0};
  gauss_legendre(order, points, weights);
  rule->count = dimension == 2 ? order * order : order * order * order;
  for (int q = 0; q < rule->count; q++) {
    double left = 1, weight = 1;
    for (int axis = 0, digits = q; axis < dimension; axis++, digits /= order) {
      weight *= (axis + 1) * left * weights[digits % order];
      rule->points[q][axis] = left * points[digits % order];
      left -= rule->points[q][axis];
    }
    rule->points[q][dimension] = left;
    rule->weights[q] = weight;
  }
}

/* Adds the point whose coordinates i and j share what `rest`, in the other places, leaves. */
static void add_symmetric_point(fp_rule *rule, int i, int j, double rest, double weight) {
  double *point = rule->points[rule->count];
  for (int k = 0; k < 4; k++)
    point[k] = rest;
  point[i] = point[j] = i == j ? 1 - 3 * rest : 0.5 - rest;
  rule->weights[rule->count++] = weight;
}

/* The symmetric rule of degree 5 with 14 points. A load costs a call of the host's function at
 * every point at every step, and the collapsed rule would take 64. */
static void symmetric_tetrahedron_rule(fp_rule *rule) {
  for (int i = 0; i < 4; i++) {
    add_symmetric_point(rule, i, i, 0.31088591926330060980, 6 * 0.018781320953002641800);
    add_symmetric_point(rule, i, i, 0.092735250310891226402, 6 * 0.012248840519393658257);
  }
  for (int edge = 0; edge < 6; edge++)
    add_symmetric_point(rule, fp_edge_corners[edge][0], fp_edge_corners[edge][1],
                        0.045503704125649649492, 6 * 0.0070910034628469110730);
}

void fp_rule_create(int dimension, int degree, fp_rule *rule) {
  *rule = (fp_rule){0};
  if (dimension == 3 && degree <= 5)
    symmetric_tetrahedron_rule(rule);
  else
    collapsed_rule(dimension, degree, rule);
}
