/* Arithmetic on points and directions in space. */
#ifndef FP_BASE_POINT_H
#define FP_BASE_POINT_H

#include <math.h>

#define FP_PI 3.14159265358979323846

static inline double fp_dot3(const double a[3], const double b[3]) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static inline double fp_length3(const double a[3]) {
  return sqrt(fp_dot3(a, a));
}

static inline void fp_subtract3(const double a[3], const double b[3], double difference[3]) {
  for (int i = 0; i < 3; i++)
    difference[i] = a[i] - b[i];
}

static inline double fp_distance3(const double a[3], const double b[3]) {
  return fp_length3((double[]){a[0] - b[0], a[1] - b[1], a[2] - b[2]});
}

/* sum += factor a */
static inline void fp_add3(double factor, const double a[3], double sum[3]) {
  for (int i = 0; i < 3; i++)
    sum[i] += factor * a[i];
}

static inline void fp_cross3(const double a[3], const double b[3], double product[3]) {
  product[0] = a[1] * b[2] - a[2] * b[1];
  product[1] = a[2] * b[0] - a[0] * b[2];
  product[2] = a[0] * b[1] - a[1] * b[0];
}

/* (b − a) × (c − a): a triangle's normal, as long as twice its area. */
static inline void fp_span3(const double a[3], const double b[3], const double c[3],
                            double normal[3]) {
  double first[3], second[3];
  fp_subtract3(b, a, first);
  fp_subtract3(c, a, second);
  fp_cross3(first, second, normal);
}

/* Six times the signed volume of a tetrahedron. */
static inline double fp_determinant3(const double a[3], const double b[3], const double c[3],
                                     const double d[3]) {
  double normal[3], third[3];
  fp_span3(a, b, c, normal);
  fp_subtract3(d, a, third);
  return fp_dot3(normal, third);
}

/* The angle between two directions, from 0 to π. */
static inline double fp_angle3(const double a[3], const double b[3]) {
  double normal[3];
  fp_cross3(a, b, normal);
  return atan2(fp_length3(normal), fp_dot3(a, b));
}

/* A triangle's angle at its corner a. */
static inline double fp_corner_angle3(const double a[3], const double b[3], const double c[3]) {
  double first[3], second[3];
  fp_subtract3(b, a, first);
  fp_subtract3(c, a, second);
  return fp_angle3(first, second);
}

/* Scales `a` to length 1, unless it is zero, and returns the length that it had. */
static inline double fp_normalize3(double a[3]) {
  const double length = fp_length3(a);
  for (int i = 0; i < 3 && length > 0; i++)
    a[i] /= length;
  return length;
}

/* One number counts as larger than another only by this factor. Regular meshes have exact ties and
 * simple ratios, where rounding would decide, and with it the units. This is none of those ratios.
 */
#define FP_TIE_MARGIN 1.013

/* The axis that a direction is nearest to. Ties go to the first. */
static inline int fp_nearest_axis3(const double a[3]) {
  int axis = 0;
  for (int i = 1; i < 3; i++)
    if (fabs(a[i]) > FP_TIE_MARGIN * fabs(a[axis]))
      axis = i;
  return axis;
}

/* Completes a unit normal to a right-handed frame (first, second, normal). */
static inline void fp_tangents3(const double normal[3], double first[3], double second[3]) {
  const double axis[3] = {fabs(normal[0]) < 0.8, fabs(normal[0]) >= 0.8, 0};
  fp_cross3(normal, axis, second);
  fp_normalize3(second);
  fp_cross3(second, normal, first);
}

#endif
