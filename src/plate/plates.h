/* The discrete plates of a problem, behind one interface:  M ẍ + K x = load.
 *
 * x is the deflection w, which is quadratic, followed by the extra fields that an element needs for
 * bending. Only this folder knows what those are. They have no mass, and follow from w. Like a
 * field of a space, x has values, which include those that are held at zero, and unknowns. In
 * both, w comes first. */
#ifndef FP_PLATE_PLATES_H
#define FP_PLATE_PLATES_H

#include "plate/mesh.h"

typedef struct {
  fp_object object;
  const fp_plate_mesh *mesh;
  const fsiplate_space *nodes;        /* the mesh's */
  const fsiplate_space *displacement; /* of w */
  const fsiplate_space *curvature;    /* of z = −Δw, as the public interface has it */

  fp_index value_count, unknown_count;
  const fp_sparse *expansion; /* takes unknowns to values */
  /* Its transpose, which takes a load to a right side, but with no entries in the rows that only
   * define an extra field. Those rows of a right side are always zero. */
  const fp_sparse *load_rows;

  /* Both are symmetric, and on the values: M on those of w. The energy is ½ ẇᵀM ẇ + ½ xᵀK x. */
  const fp_sparse *mass, *stiffness;
  const fp_sparse *mass_on_unknowns, *stiffness_on_unknowns;
  fsiplate_operator *extension; /* from the values of w to all, with the extra fields that follow */

  /* For each unknown: */
  fp_index *places;   /* the node at which it lies */
  fp_index *partners; /* the order of pivots that fp_ldl needs */
  fp_label *labels;
} fp_plates;

fsiplate_status fp_plates_create(void *owner, const fp_plate_mesh *mesh, fp_plates **plates);

/* inertia M + stiffness K on the unknowns, and its inverse. */
fsiplate_status fp_plates_assemble(void *owner, const fp_plates *plates, double inertia,
                                   double stiffness, fp_sparse **matrix);
fsiplate_status fp_plates_invert(void *owner, const fp_plates *plates, double inertia,
                                 double stiffness, fsiplate_operator **inverse);

/* The same equations, combined as in the paper's W_p. A host's right sides are for this form. The
 * two agree on any right side that `load_rows` gives. */
fsiplate_status fp_plates_assemble_as_published(void *owner, const fp_plates *plates,
                                                double inertia, double stiffness,
                                                fp_sparse **matrix);

/* Whether a right side on the unknowns is one that `load_rows` could give. */
bool fp_plates_is_load(const fp_plates *plates, const double *right_side);

/* The values of x and of ẇ at time 0, from whichever fields the host has given. */
fsiplate_status fp_plates_start(const fp_plates *plates, double *displacement, double *velocity);

/* A field at the nodes that is derived from x, for result files and the public accessors. */
typedef struct {
  const char *name;
  int components;
  const double *values;
} fp_plate_field;

enum { FP_PLATE_CURVATURE, FP_PLATE_FIELDS };

void fp_plates_derive_fields(const fp_plates *plates, const double *values,
                             fp_plate_field fields[FP_PLATE_FIELDS]);

/* One of the public parts that have no constant in them: M_p, K_p, M_z or K_z. */
fsiplate_status fp_plates_assemble_plain(void *owner, const fp_plates *plates, fsiplate_part part,
                                         fp_sparse **matrix);

#endif
