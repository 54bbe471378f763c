/* The solver handle, and what each of its methods provides. */
#ifndef FP_SOLVER_SOLVER_H
#define FP_SOLVER_SOLVER_H

#include "fsiplate/solver.h"
#include "linalg/gmres.h"
#include "model/parts.h"
#include "solver/accuracy.h"
#include "solver/levels.h"

typedef struct fp_method fp_method;

/* A method prepared for one time step: the first member of each kind. It has the whole system on
 * unknowns of its own, and reduces that to the one that GMRES or the host solves. */
struct fp_method {
  fp_object object;
  fsiplate_method kind;
  double step;

  fsiplate_operator *system;
  fp_sparse *spread, *collect; /* takes its unknowns to the whole system's; the transpose */
  fp_levels *levels;
  /* Fills in g, unless that is among its unknowns and this is NULL. */
  fsiplate_status (*complete)(fp_method *self, const double *right_side, double *solution);

  fsiplate_operator *reduced, *preconditioner;
  const double *weights; /* of the norm that GMRES minimizes, or NULL */
  /* From its system to the reduced one, and back. Both are NULL if the two are the same. */
  fsiplate_status (*eliminate)(fp_method *self, const double *b, double *reduced_side);
  fsiplate_status (*substitute)(fp_method *self, const double *b, const double *reduced_solution,
                                double *x);

  /* For refine.c: the worst field's error over the relative residual, in the last solves, */
  double magnification;
  /* and work arrays: on its system, the reduced one, the whole one and the cavities. */
  double *b, *x, *residual, *correction, *side, *solution, *whole_correction;
  double *level_values, *level_changes;
};

struct fsiplate_solver {
  fp_object object;
  fsiplate_problem *problem;
  fsiplate_method choice;
  fsiplate_preconditioner preconditioner;
  struct {
    fsiplate_factory_fn create;
    void *user;
  } factories[FSIPLATE_BLOCK_REDUCED + 1];
  fsiplate_gmres *gmres;
  fp_method *method;               /* NULL until it is prepared */
  fsiplate_operator *inverse;      /* of method->reduced */
  fsiplate_operator *host_inverse; /* the same, or NULL if that is our GMRES */
  bool busy;

  int pass;         /* of the running solve, or -1 */
  double reduction; /* that the pass asks for */
  fp_accuracy *accuracy;
  bool is_limited;              /* the last solve ended at the level of rounding */
  bool warned[FP_GAUGE_FIELDS]; /* of that, in the host's own solves */
};

#define FP_REQUIRE_PREPARED(solver)                                                           \
  do {                                                                                        \
    FP_REQUIRE_HANDLE(solver);                                                                \
    FP_REQUIRE(solver, (solver)->method, "%s: call fsiplate_solver_prepare first", __func__); \
  } while (0)

/* The host's inverse of a block with `size` rows, or NULL if it has set no factory. */
fsiplate_status fp_solver_ask_host(void *owner, const fsiplate_solver *solver, fsiplate_block block,
                                   double step, fp_index size, fsiplate_operator **inverse);

/* Takes a right side of the whole system to one of the method's. */
fsiplate_status fp_method_collect(const fp_method *method, const double *right_side, double *b);

/* fsiplate_solver_solve without its checks and warnings. If it fails, `solution` is undefined.
 * `displacement` is a stepper's ŵ, on its unknowns, so that ŵ + τ ẇ is accurate too; or NULL. */
fsiplate_status fp_solver_solve(fsiplate_solver *solver, const double *right_side,
                                const double *displacement, double *solution);

/* fp_accuracy_warn, for the fields that rounding has spoiled in the last solve. */
void fp_solver_warn_of_rounding(const fsiplate_solver *solver, const double *peaks,
                                bool warned[FP_GAUGE_FIELDS]);

fsiplate_status fp_schur_create(void *owner, const fsiplate_solver *solver, fsiplate_method kind,
                                double step, fp_method **method);
fsiplate_status fp_coupled_create(void *owner, const fsiplate_solver *solver, double step,
                                  fp_method **method);
fsiplate_status fp_partition_create(void *owner, const fsiplate_solver *solver, double step,
                                    fp_method **method);

#endif
