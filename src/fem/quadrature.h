/* Quadrature on triangles and tetrahedra. */
#ifndef FP_FEM_QUADRATURE_H
#define FP_FEM_QUADRATURE_H

enum { FP_MAX_RULE_POINTS = 125 };

/* Points in barycentric coordinates, with weights that sum to 1. */
typedef struct {
  int count;
  double points[FP_MAX_RULE_POINTS][4];
  double weights[FP_MAX_RULE_POINTS];
} fp_rule;

/* A rule that is exact for polynomials up to `degree`, which is at most 7. */
void fp_rule_create(int dimension, int degree, fp_rule *rule);

#endif
