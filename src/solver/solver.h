/* The solver handle. */
#ifndef FP_SOLVER_SOLVER_H
#define FP_SOLVER_SOLVER_H

#include "linalg/krylov/gmres.h"
#include "solver/field_norms.h"
#include "solver/method.h"

/* The solves that are to come. */
typedef struct {
  double step;    /* of most of them; 0 for whichever the solver is prepared for */
  int64_t solves; /* 0 if that is not known */
  bool are_alike; /* so that each is a guess at the next */
} fp_outlook;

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
  fsiplate_monitor_fn monitor; /* of the analyses */
  void *monitor_user;
  fp_outlook outlook;
  fsiplate_method last_kind;       /* of a system; AUTO if there has been none */
  fp_method *method;               /* kept from one step size to the next */
  fp_system *system;               /* NULL until it is prepared */
  double step;                     /* that it is prepared for */
  fsiplate_operator *inverse;      /* of system->reduced */
  fsiplate_operator *host_inverse; /* the same, or NULL if that is our GMRES */
  bool busy;

  int pass;         /* of the running solve, or -1 */
  double reduction; /* that the pass asks for */
  fp_field_norms *norms;
  bool warned[FP_NORM_KINDS]; /* of rounding errors, in the host's own solves */
};

/* Of a prepared solver: the host has not given its GMRES other operators or weights. */
static inline bool fp_solver_has_own_gmres(const fsiplate_solver *solver) {
  return solver->gmres->revision == solver->system->gmres_revision;
}

/* To prepare it again would undo what the host has set, so that comes first. */
static inline bool fp_solver_is_outdated(const fsiplate_solver *solver) {
  return solver->system->is_outdated && fp_solver_has_own_gmres(solver);
}

#define FP_REQUIRE_PREPARED(solver)                                                           \
  do {                                                                                        \
    FP_REQUIRE_HANDLE(solver);                                                                \
    FP_REQUIRE(solver, (solver)->system, "%s: call fsiplate_solver_prepare first", __func__); \
  } while (0)

fsiplate_status fp_solver_create(void *owner, fsiplate_problem *problem, fsiplate_solver **solver);

/* Runs an analysis that prepares the solver for steps of its own. Afterwards the solver is prepared
 * as it was before, or not at all if it was not. */
typedef fsiplate_status (*fp_analysis_fn)(void *data, fsiplate_solver *solver);
fsiplate_status fp_solver_lend(fsiplate_solver *solver, fp_analysis_fn analysis, void *data);

/* The host's inverse of a block with `size` rows, or NULL if it has set no factory. */
fsiplate_status fp_solver_ask_host(void *owner, const fsiplate_solver *solver, fsiplate_block block,
                                   fp_index size, fsiplate_operator **inverse);

/* What an analysis knows of a solve besides its right side. Each may be NULL or 0. */
typedef struct {
  const double *displacement; /* ŵ on its unknowns, so that ŵ + τ ẇ is accurate too */
  /* For each cavity, the sum that the rows of p are meant to have. In a very long step even the
   * rounding errors of their own sum would inflate a closed cavity. */
  const double *sources;
  double tolerance; /* in place of the GMRES's */
  bool recycles;    /* earlier solutions are a guess at it, and it is one at later ones */
} fp_request;

/* fsiplate_solver_solve without its checks and warnings. If it fails, `solution` is undefined. */
fsiplate_status fp_solver_solve(fsiplate_solver *solver, const double *right_side,
                                fp_request request, double *solution);

#endif
