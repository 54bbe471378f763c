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
  fp_velocity *velocity;    /* on all unknowns before p, with the structure's kept */
  fp_pressure *pressure;    /* NULL until multigrid needs it */
  struct fp_direct *direct; /* NULL if there is to be no factor */
  fp_reaction *reaction;    /* NULL unless it is joined */
} fp_coupled;

/* fp_coupled_create, but with g among the unknowns in any case. */
fsiplate_status fp_coupled_create_unjoined(void *owner, const fsiplate_problem *problem,
                                           fp_method **method);

/* What the kernel lacks of a system: the interface and the model's terms. */
fsiplate_status fp_coupled_structure(void *owner, const fp_coupled *method, const fp_terms *terms,
                                     fp_sparse **structure);

/* Gives a system of that method its whole operator and its levels. */
fsiplate_status fp_coupled_fill_system(fp_system *system, const fp_sparse **structure);

/* One that lacks only its preconditioners. */
fsiplate_status fp_coupled_create_system(void *owner, fp_method *method, const fp_terms *terms,
                                         fp_system **system, const fp_sparse **structure);

/* The preconditioner, with the approximate inverses of A and of the pressure's Schur complement. */
typedef struct {
  fsiplate_operator base;
  fsiplate_operator *velocity, *pressure, *divergence;
  double *work;
} fp_triangular;

/* These give a system that as its deflated preconditioner; the weights of a norm that is the same
 * in any units, from the `diagonal` of the pressure's Schur complement, and from that of the
 * plates' `extras` unless every iterate satisfies their rows; and its other preconditioner. */
fsiplate_status fp_coupled_precondition(fp_system *system, const fp_sparse *structure);
fsiplate_status fp_coupled_weigh(fp_system *system, const double *extras, const double *diagonal);
fsiplate_status fp_coupled_release(fp_system *system);

#endif
