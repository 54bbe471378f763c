/* The discrete plates of a problem, behind one interface:  M ẍ + K x = load.
 *
 * x is the deflection w, which is quadratic, followed by the extra fields that an element needs for
 * bending. Only this folder knows what those are. They have no mass. Like a
 * field of a space, x has values, which include those that are held at zero, and unknowns. In
 * both, w comes first. */
#ifndef FP_PLATE_PLATES_H
#define FP_PLATE_PLATES_H

#include "plate/material.h"
#include "plate/mesh.h"

/* The values of x are so many fields at the nodes. The split uses the first two. */
enum { FP_PLATE_SLOTS = 5 };

typedef struct {
  fp_object object;
  const fp_plate_mesh *mesh;
  const fsiplate_space *nodes;        /* the mesh's */
  const fsiplate_space *displacement; /* of w */
  const fsiplate_space *curvature;    /* of z = −Δw, as the public interface has it */
  fp_section *sections;               /* of each cell */

  fp_index value_count, unknown_count;
  /* The *actuation* is the actuators' moment, linear in each cell: a value at each of its corners,
   * or none at all if there is no actuator. */
  int64_t actuation_count;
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

  /* The motions that K does not resist, a row for each on the unknowns of w. To hold the `pins`,
   * which are as many of those unknowns, stops them all. */
  fp_index rigid_count, *pins;
  fp_sparse *rigid_motions;

  /* For each node, whether its piece of plate can bend without being stretched, as a cantilever
   * can. */
  bool *bends_freely;

  /* For this folder: */
  fp_sparse *curvature_matrix;
  struct {
    fp_object object;
    fsiplate_operator *extension; /* NULL until moments are first asked for */
  } * recovery;
} fp_plates;

fsiplate_status fp_plates_create(void *owner, const fp_plate_mesh *mesh, fp_plates **plates);

/* inertia M + stiffness K on the unknowns, and the inverse of such a block. */
fsiplate_status fp_plates_assemble(void *owner, const fp_plates *plates, double inertia,
                                   double stiffness, fp_sparse **matrix);
fsiplate_status fp_plates_invert(void *owner, const fp_plates *plates, const fp_sparse *block,
                                 fsiplate_operator **inverse);

/* About the rounding error of xᵀK x, for values x, or for x = 1 with NULL. */
double fp_plates_rounding(const fp_plates *plates, const double *x);

/* K with a spring at each pin. It is regular, and solves K x = f for any f that is in balance. */
fsiplate_status fp_plates_assemble_pinned(void *owner, const fp_plates *plates, fp_sparse **matrix);

/* The equations of the `block` M + stiffness K, combined as in the paper's W_p. A host's right
 * sides are for this form. The two agree on any right side that `load_rows` gives. */
fsiplate_status fp_plates_as_published(void *owner, const fp_plates *plates, const fp_sparse *block,
                                       double stiffness, fp_sparse **matrix);

/* Whether a right side on the unknowns is one that `load_rows` could give. */
bool fp_plates_is_load(const fp_plates *plates, const double *right_side);

/* The values of x and of ẇ at time 0, from whichever fields the host has given. */
fsiplate_status fp_plates_start(const fp_plates *plates, double *displacement, double *velocity);

/* Adds an actuator's moment to the actuation, and the load of that to one on the values. */
void fp_plates_project_moment(const fp_plates *plates, const fp_surface_load *moment,
                              double *actuation);
void fp_plates_add_actuation(const fp_plates *plates, const double *actuation, double *load);

/* Puts the extra fields of x in balance with a load on the values, and gives the energy that this
 * part of the plates gains by that. */
fsiplate_status fp_plates_balance(const fp_plates *plates, const double *load, double *values,
                                  double *gain);

/* The public fields that follow from the values of x. All parts call the last two together. */
fsiplate_status fp_plates_find_curvature(const fp_plates *plates, const double *values, double *z);
fsiplate_status fp_plates_find_moments(const fp_plates *plates, const double *values,
                                       const double *actuation, double *moments);
fsiplate_status fp_plates_find_stress(const fp_plates *plates, const double *values,
                                      const double *actuation, double *stress);

/* One of the public parts that have no constant in them: M_p, K_p, M_z or K_z. */
fsiplate_status fp_plates_assemble_plain(void *owner, const fp_plates *plates, fsiplate_part part,
                                         fp_sparse **matrix);

#endif
