/* The solver handle, and what each of its methods provides. */
#ifndef FP_SOLVER_SOLVER_H
#define FP_SOLVER_SOLVER_H

#include "fsiplate/solver.h"
#include "linalg/gmres.h"
#include "model/parts.h"

typedef struct fp_method fp_method;

/* A method prepared for one time step: the first member of each kind. */
struct fp_method {
  fp_object object;
  fsiplate_method kind;
  double step;
  fsiplate_operator *reduced, *preconditioner;
  const double *weights;   /* of the norm that GMRES stops on, or NULL */
  fp_index leading;        /* the unknowns that its tolerance is relative to, or 0 for all */
  double *side, *solution; /* of the reduced system */
  fsiplate_status (*reduce)(fp_method *self, const double *right_side, double *reduced_side);
  fsiplate_status (*recover)(fp_method *self, const double *right_side,
                             const double *reduced_solution, double *solution);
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
  fp_method *method;          /* NULL until it is prepared */
  fsiplate_operator *inverse; /* of method->reduced */
  bool busy;
};

#define FP_REQUIRE_PREPARED(solver)                                                           \
  do {                                                                                        \
    FP_REQUIRE_HANDLE(solver);                                                                \
    FP_REQUIRE(solver, (solver)->method, "%s: call fsiplate_solver_prepare first", __func__); \
  } while (0)

/* The host's inverse of a block with `size` rows, or NULL if it has set no factory. */
fsiplate_status fp_solver_ask_host(void *owner, const fsiplate_solver *solver, fsiplate_block block,
                                   double step, fp_index size, fsiplate_operator **inverse);

/* fsiplate_solver_solve without its checks. If it fails, `solution` is undefined. */
fsiplate_status fp_solver_solve(fsiplate_solver *solver, const double *right_side,
                                double *solution);

fsiplate_status fp_schur_create(void *owner, const fsiplate_solver *solver, fsiplate_method kind,
                                double step, fp_method **method);
fsiplate_status fp_coupled_create(void *owner, const fsiplate_solver *solver, double step,
                                  fp_method **method);
fsiplate_status fp_partition_create(void *owner, const fsiplate_solver *solver, double step,
                                    fp_method **method);

#endif
