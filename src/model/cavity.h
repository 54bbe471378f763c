/* Cavities: the connected bodies of fluid, and what a uniform pressure does in each.
 *
 * A uniform pressure puts no force on the fluid, so it has a part only where it meets a plate or an
 * open boundary. Inside a product with Pᵀ its rounding errors would act as forces, which can drive
 * a faster flow than a stiff device has. So no matrix ever meets it: a stepper takes the ambient
 * pressure off its loads (model/loads.h), and a solver keeps each closed cavity's level as an
 * unknown of its own (solver/levels.h). */
#ifndef FP_MODEL_CAVITY_H
#define FP_MODEL_CAVITY_H

#include "model/problem.h"

typedef struct {
  fp_object object;
  fp_index count;
  /* Of the pressure's vertices, the cells, and the velocity's nodes: either one, between two. */
  fp_index *of_vertex, *of_cell, *of_node;
  /* On the two sides of each node of the interface's surface, and of the plates; −1 on a dry one.
   */
  fp_index (*beside_surface)[FP_SIDES], (*beside_plates)[FP_SIDES];

  /* For each cavity: */
  bool *open;       /* fluid can cross a traction or pressure boundary */
  fp_index *groups; /* the first of the closed cavities that plates join it to */
  /* It is the first of a group that has no plate to the outside or to an open cavity. Nothing sets
   * their common level, so p gets mean zero over the group. A gas never floats. */
  bool *floating;
  fp_index *anchors; /* one of its pressure unknowns */
  double *volumes, *group_volumes;
  double *cell_widths; /* of a cube that would hold six of its mean cells */

  /* A row for each cavity, and a column for each unknown of the whole system: */
  fp_sparse *uniform; /* the solution with p = 1 and g = ∓n, and no motion */
  fp_sparse *mean;    /* the mean of p */
  fp_sparse *swept;   /* ∫ ±ẇ over its plates, which is also the load of p = 1 on them */
} fp_cavities;

/* Finds the cavities of a model that has its velocity space, up to `floating`. */
fsiplate_status fp_cavities_find(const fsiplate_problem *problem, fp_model *model);

/* Fills in the rest, once the model has all its spaces. */
fsiplate_status fp_cavities_measure(const fsiplate_problem *problem, const fp_model *model);

/* Replaces a number for each cavity by its share, by volume, of their sum over a floating group,
 * and by 0 in other cavities. */
void fp_cavities_share(const fp_cavities *cavities, double *amounts);

/* A matrix whose leading unknowns are the pressures is singular if it does not feel their level.
 * This doubles its diagonal entry at the anchor of each `held` cavity. For a consistent right side
 * that changes the solution only by a constant. */
void fp_cavities_hold(const fp_cavities *cavities, const bool *held, fp_sparse *matrix);

typedef struct {
  double net;
  const char *remedy;
} fp_inflow;

/* A net inflow that values of u on the velocity boundaries bring into some floating group, or else
 * into some closed cavity. It is 0 if none has more than interpolation could explain. */
fsiplate_status fp_cavities_find_inflow(const fsiplate_problem *problem, const double *velocity,
                                        bool by_group, fp_inflow *inflow);

#endif
