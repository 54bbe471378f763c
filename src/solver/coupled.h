/* The coupled method: one symmetric system for the velocities and the pressure.
 *
 * Where the plates have the fluid's own faces and the trace multiplier, u = ẇ n node by node. The
 * two are then *joined*: a plate node has one unknown, which is both, and g drops out. The unknowns
 * are u, ż, p. Otherwise ẇ and g stay, and they are u, ẇ, ż, g, p. */
#ifndef FP_SOLVER_COUPLED_H
#define FP_SOLVER_COUPLED_H

#include "solver/solver.h"
#include "solver/velocity.h"

typedef struct {
  bool joined;
  const fsiplate_space *space;                  /* of u */
  fp_index *places;                             /* the unknown that each of ẇ is */
  fp_index curvature, traction, pressure, size; /* where those start, and the end */
  fp_sparse *spread; /* takes these unknowns to those of the whole system */
} fp_coupled_layout;

fsiplate_status fp_coupled_lay_out(void *owner, const fsiplate_problem *problem,
                                   fp_coupled_layout *layout);

/* All but the fluid's own terms: the plates, and the interface unless it is joined. */
fsiplate_status fp_coupled_structure(void *owner, const fsiplate_problem *problem,
                                     const fp_coupled_layout *layout, double step,
                                     fp_sparse **structure);

/* Gives a method its system, spread and levels. */
fsiplate_status fp_coupled_system(fp_method *method, const fsiplate_problem *problem,
                                  const fp_coupled_layout *layout, fp_kernel *kernel,
                                  const fp_sparse *structure);

/* The preconditioner, and the weights of a norm that is the same in any units. */
fsiplate_status fp_coupled_preconditioner(void *owner, const fp_coupled_layout *layout,
                                          const fp_velocity *velocity, fp_levels *levels,
                                          double *weights, fsiplate_operator **inverse);

/* Finds g from the fluid's momentum balance on the plates: Tᵀ τg = W_f u − Pᵀ τp − f. */
typedef struct fp_reaction fp_reaction;
fsiplate_status fp_reaction_create(void *owner, const fsiplate_problem *problem, double step,
                                   fp_reaction **reaction);
fsiplate_status fp_reaction_recover(const fp_reaction *reaction, const double *right_side,
                                    double *solution);

#endif
