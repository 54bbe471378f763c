/* What each method provides. A method is set up in two stages: once for the geometry, and then
 * for the terms of each stage, which gives a system. */
#ifndef FP_SOLVER_METHOD_H
#define FP_SOLVER_METHOD_H

#include "fsiplate/solver.h"
#include "linalg/krylov/recycle.h"
#include "model/operators.h"
#include "solver/levels.h"

typedef struct fp_method fp_method;
typedef struct fp_system fp_system;

/* The first member of each kind of method. It has unknowns of its own for the whole system. */
struct fp_method {
  fp_object object;
  const fsiplate_problem *problem;
  fsiplate_method kind;        /* AUTO if each system is either coupled or direct */
  fp_sparse *spread, *collect; /* takes its unknowns to the whole system's; the transpose */
  /* The solver has the user's options. */
  fsiplate_status (*prepare)(void *owner, fp_method *self, const fsiplate_solver *solver,
                             const fp_terms *terms, fp_system **system);
  /* Fills in g, unless that is among its unknowns and this is NULL. */
  fsiplate_status (*complete)(const fp_system *system, const double *right_side, double *solution);
};

/* The first member of each kind of system. It is reduced to the one that GMRES or the host solves.
 */
struct fp_system {
  fp_object object;
  fp_method *method;
  const fp_terms *terms;
  fsiplate_method kind;     /* never AUTO */
  fsiplate_operator *whole; /* on the method's unknowns */
  fp_levels *levels;

  fsiplate_operator *reduced, *preconditioner;
  fsiplate_operator *deflated; /* the preconditioner of a residual that needs no levels */
  const double *weights;       /* of the norm that GMRES minimizes, or NULL */
  /* From the whole system to the reduced one, and back. Both are NULL if the two are the same. */
  fsiplate_status (*eliminate)(fp_system *self, const double *b, bool is_deflated,
                               double *reduced_side);
  fsiplate_status (*substitute)(fp_system *self, const double *b, const double *reduced_solution,
                                double *x);

  /* The deflated preconditioner is the inverse but for rounding, so it needs no GMRES. It starts
   * from a `history` of right sides and solutions, with the levels after them, unless that is NULL.
   */
  bool is_exact;
  fp_recycler *history;

  /* Says after each solve whether the system should be made anew; may be NULL. */
  bool (*review)(const fsiplate_solver *solver, fsiplate_status status);
  bool is_outdated;
  int regime;             /* of the multigrid, if it has one */
  int64_t gmres_revision; /* that was set up for it */
  int64_t solves;
  int64_t unexpected_solves, unexpected_iterations; /* those that no outlook had counted */
  double recent_iterations;                         /* of a solve, as a running mean */

  /* For refine.c: the worst field's error over the relative residual, in the last solves; */
  double magnification;
  /* the fraction of the error that an exact preconditioner leaves, as last measured twice, and the
   * solves since; */
  double contractions[2];
  int unchecked_solves;
  /* and work arrays: on the method's unknowns, the reduced ones, the model's and the cavities. */
  double *b, *x, *residual, *correction, *side, *solution, *whole_correction;
  double *level_values, *level_changes;
};

/* Points `pointer` at a new structure that starts with `fp_system base`. */
#define FP_SYSTEM(owner, pointer, its_method, its_terms)             \
  do {                                                               \
    FP_OBJECT(owner, pointer);                                       \
    (pointer)->base.kind = (its_method)->kind;                       \
    FP_TRY(fp_keep(pointer, (pointer)->base.terms = (its_terms)));   \
    FP_TRY(fp_keep(pointer, (pointer)->base.method = (its_method))); \
  } while (0)

/* Each leaves `problem`, `kind` and `collect` to the caller. */
fsiplate_status fp_schur_create(void *owner, const fsiplate_problem *problem, fp_method **method);
fsiplate_status fp_coupled_create(void *owner, const fsiplate_problem *problem, fp_method **method);
fsiplate_status fp_direct_create(void *owner, const fsiplate_problem *problem, fp_method **method);
fsiplate_status fp_distributed_create(void *owner, const fsiplate_problem *problem,
                                      fp_method **method);

static inline bool fp_is_schur(fsiplate_method kind) {
  return kind == FSIPLATE_METHOD_SCHUR || kind == FSIPLATE_METHOD_SCHUR_ITERATIVE;
}

/* Takes a right side of the whole system to one on the method's unknowns. */
fsiplate_status fp_method_collect(const fp_method *method, const double *right_side, double *b);

#endif
