/* The host's functions of place and time, and how they enter a space. */
#ifndef FP_FEM_FUNCTION_H
#define FP_FEM_FUNCTION_H

#include "fem/quadrature.h"
#include "fem/space.h"

/* Without a callback it is zero. */
typedef struct {
  fsiplate_field_fn callback;
  void *user;
} fp_function;

/* Calls the host, and checks what comes back. */
fsiplate_status fp_function_sample(const void *object, fp_function function, double time,
                                   int64_t count, const double *points, int components,
                                   double *values);

/* The same at one point. It also tells whether the host promises those values for all points. */
fsiplate_status fp_function_probe(const void *object, fp_function function, double time,
                                  const double point[3], int components, double *values,
                                  bool *is_uniform);

/* Sets the values of the nodes whose label is `label`, or of all nodes if `labels` is NULL. */
fsiplate_status fp_interpolate(const fsiplate_space *space, fp_function function, double time,
                               const fp_index *labels, fp_index label, double *values);

/* Receives a function's samples at the quadrature points of one cell. */
typedef void (*fp_cell_visitor)(void *data, fp_index cell, const double *samples);

/* Samples a function on many cells at each call of the host, and visits each cell in turn. */
fsiplate_status fp_sample_cells(const fsiplate_space *space, const fp_rule *rule,
                                fp_function function, double time, int components,
                                fp_cell_visitor visit, void *data);

/* load += ∫ f φ for the basis function φ of each value. */
fsiplate_status fp_add_load(const fsiplate_space *space, fp_function function, double time,
                            double *load);

/* A function at the quadrature points of some quadratic triangles, ready to be integrated. */
typedef struct {
  fp_object object;
  const fsiplate_mesh *mesh;
  fp_function function;
  double time;
  int components;
  fp_rule rule;
  double basis[FP_MAX_RULE_POINTS][6]; /* at its points */
  fp_index count;
  struct fp_triangle {
    fp_index cell, nodes[6];
    double area, normal[3]; /* the outward normal, on a face of a tetrahedron */
    bool is_piece;          /* of the triangle that has those nodes, */
    double corners[3][3];   /* in its barycentric coordinates */
  } * triangles;
  double *samples;
} fp_surface_load;

static inline double *fp_surface_sample(const fp_surface_load *load, fp_index triangle, int point) {
  return load->samples + ((int64_t)triangle * load->rule.count + point) * load->components;
}

/* On the faces of a patch. */
fsiplate_status fp_sample_patch(void *owner, const fsiplate_mesh *mesh, const fp_patch *patch,
                                fp_function function, int components, double time,
                                fp_surface_load **load);

/* A scalar, on one region of a space on triangles. Those are split where it is rough. */
fsiplate_status fp_sample_region(void *owner, const fsiplate_space *space, fp_index region,
                                 fp_function function, double time, fp_surface_load **load);

/* ∫ f φ over one triangle, for one component and the basis function of each of its nodes. */
void fp_surface_moments(const fp_surface_load *load, fp_index t, int component, double moments[6]);

/* values += factor ∫ f φ, for a quadratic space of so many components. In a vector space, a scalar
 * stands for that much along the normal. */
void fp_surface_integrate(const fp_surface_load *load, double factor, int components,
                          double *values);

#endif
