/* The coupled method: one symmetric system for the velocities and the pressure.
 *
 * Where the plates have the fluid's own faces and the trace multiplier, u = ẇ n node by node. The
 * two are then *joined*: a plate node has one unknown, which is both, and g drops out. The unknowns
 * are u, the plates' extra ones, and p. Otherwise ẇ comes after u, and g before p. So do the
 * unknowns of any other piece of physics. */
#ifndef FP_SOLVER_COUPLED_COUPLED_H
#define FP_SOLVER_COUPLED_COUPLED_H

#include "solver/blocks/pressure.h"
#include "solver/solver.h"

typedef struct {
  bool joined;
  const fsiplate_space *space;                       /* of u */
  fp_index *places;                                  /* the unknown that each of the plates' is */
  fp_index extras, traction, others, pressure, size; /* where those start, and the end */
  fp_sparse *spread;    /* takes these unknowns to those of the whole system */
  fp_sparse *interface; /* the terms in T and V, on the unknowns before p; NULL if it is joined */
} fp_coupled_layout;

/* If it `may_join`, it does so wherever the problem allows. */
fsiplate_status fp_coupled_lay_out(void *owner, const fsiplate_problem *problem, bool may_join,
                                   fp_coupled_layout *layout);

/* Finds g from the fluid's momentum balance on the plates: Tᵀ g = W_f u − Pᵀ p − f. */
typedef struct fp_reaction fp_reaction;
fsiplate_status fp_reaction_create(void *owner, const fsiplate_problem *problem,
                                   fp_reaction **reaction);
fsiplate_status fp_reaction_recover(const fp_reaction *reaction, fp_coefficients coefficients,
                                    const double *right_side, double *solution);

typedef struct {
  fp_method base;
  fp_coupled_layout layout;
  fp_velocity *velocity; /* on all unknowns before p, with the structure's kept */
  fp_pressure *pressure;
  fp_reaction *reaction; /* NULL unless it is joined */
} fp_coupled;

/* fp_coupled_create, but with g among the unknowns in any case. */
fsiplate_status fp_coupled_create_unjoined(void *owner, const fsiplate_problem *problem,
                                           fp_method **method);

/* Gives a system of that method its whole operator and its levels. The `structure` is what the
 * kernel lacks of that: the interface and the model's terms. */
fsiplate_status fp_coupled_fill_system(fp_system *system, const fp_sparse **structure);

/* The preconditioner, with the approximate inverses of A and of the pressure's Schur complement. */
typedef struct {
  fsiplate_operator base;
  fsiplate_operator *velocity, *pressure, *divergence;
  double *work;
} fp_triangular;

/* Gives a system such preconditioners, and the weights of a norm that is the same in any units. */
fsiplate_status fp_coupled_precondition(fp_system *system, const fp_sparse *structure);

#endif
