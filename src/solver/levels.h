/* The level of the pressure in each closed cavity, as an unknown of its own (see model/cavity.h).
 *
 * Only the plates and a gas feel a level, and under stiff plates the least change of volume moves
 * it far. So it is not left to an iteration. With C the swept volume and W the plates' operator,
 * the level that lets the plates keep the volume follows exactly from a solve with W, as its Schur
 * complement is C W⁻¹ Cᵀ, to which a gas adds its compliance. The residual that is left needs no
 * level, and suits a solver that holds it fixed. Such a residual is called *deflated*. */
#ifndef FP_SOLVER_LEVELS_H
#define FP_SOLVER_LEVELS_H

#include "linalg/operator.h"
#include "model/operators.h"

typedef struct {
  fp_object object;
  const fsiplate_problem *problem;
  fp_index count;
  double *capacities; /* the volume that a unit of level compresses in each closed cavity */
  /* Those of fp_cavities, on a method's unknowns. Open cavities have empty rows. */
  fp_sparse *uniform, *mean, *swept;
  fp_sparse *plate_rows, *plate_swept; /* take those unknowns to the plates'; C */
  fsiplate_operator *plate_inverse;    /* W⁻¹ */
  /* The inverse of C W⁻¹ Cᵀ, on the cavities that have a level to find: the closed ones, except the
   * first of a floating group. */
  fsiplate_operator *stiffness;
  /* The fluid moves so much more easily than the plates that a factorization would lose the level
   * in rounding, and a preconditioner must hold it. This includes the floating cavities. */
  bool *rigid;
  double *plate_load, *plate_motion, *defects, *sums, *work; /* work arrays */
} fp_levels;

/* Whether there is a level to find: whether some cavity is closed, and has a plate or a gas. */
bool fp_levels_need_plates(const fp_cavities *cavities);

/* `spread` takes the method's unknowns to the whole system's. `plate_inverse` is for the plates'
 * rows as the method has them, and may be NULL unless it is needed. */
fsiplate_status fp_levels_create(void *owner, const fsiplate_problem *problem,
                                 fp_coefficients coefficients, const fp_sparse *spread,
                                 fsiplate_operator *plate_inverse, fp_levels **levels);

/* Takes a preconditioner, of the method's system or of its Schur complement, that holds the rigid
 * cavities, to one that finds their levels too. That is for a host that iterates by itself. */
fsiplate_status fp_levels_release(void *owner, fp_levels *levels, bool is_complement,
                                  fsiplate_operator **inverse);

/* A solution or a correction, with the cavities' levels apart. */
typedef struct {
  const double *unknowns, *levels;
} fp_with_levels;

/* Takes the right side b, in `residual`, to b − K x. K times the unknowns of x is given as
 * `product`, or is NULL for x = 0. Then finds the `changes` of the levels, and takes their effect
 * off as well. `sources` are those of fp_request. */
fsiplate_status fp_levels_deflate(const fp_levels *self, const double *sources, fp_with_levels x,
                                  const double *product, double *residual, double *changes);

/* Moves the mean pressure of a correction into the `changes`, and keeps the mean of those
 * zero over a floating group. */
fsiplate_status fp_levels_extract(const fp_levels *self, double *correction, double *changes);

#endif
