/* The sum of the ranks' reduced systems, as PETSc's vectors, matrices and Krylov solver. */
#ifndef DIST_SOLVER_H
#define DIST_SOLVER_H

#include "handle.h"

/* A global numbering of some of the unknowns. */
typedef struct {
  PetscInt owned, total;
  PetscInt *numbers; /* for each of this rank's unknowns; -1 for those that are left out */
  PetscSF scatter;   /* from a vector's entries to those unknowns */
} dist_numbering;

struct dist_solver {
  fsiplate_solver *core;
  dist_sharing unknowns;
  /* In `all`, a rank has its fluid, then its plates, then its pressure. `coarse` is the fluid at
   * the vertices. */
  dist_numbering all, fluid, plates, pressure, coarse;

  /* For one time step: */
  KSP ksp;
  KSPGuess guess;           /* from earlier solves, or NULL */
  Vec right_side, solution; /* of a pass */
  Vec first_side, total;    /* of the solve, over all its passes */
  bool has_solved;
};

PetscErrorCode dist_number_unknowns(fsiplate_petsc *petsc, PetscInt count);

/* One of the core's shares, which `owner` holds. */
PetscErrorCode dist_create_share(fsiplate_petsc *petsc, dist_owner *owner, fsiplate_share which,
                                 fsiplate_operator **share);

/* A block of an assembled share, summed over the ranks or else taken from each row's owner. */
PetscErrorCode dist_assemble(fsiplate_petsc *petsc, const fsiplate_operator *share, bool summed,
                             const dist_numbering *rows, const dist_numbering *columns,
                             Mat *matrix);

/* A diagonal block of a matrix-free share, summed. `diagonal`, if not NULL, has its diagonal. */
PetscErrorCode dist_wrap(fsiplate_petsc *petsc, fsiplate_operator *share,
                         const dist_numbering *numbering, Mat diagonal, Mat *matrix);

/* Between a vector and this rank's unknowns: sums their shares, and copies their values. */
PetscErrorCode dist_collect(const dist_numbering *numbering, const double *shares, Vec vector);
PetscErrorCode dist_spread(const dist_numbering *numbering, Vec vector, double *values);

/* Sets options under the prefix and `stem` that the user has not: "name", "value", ..., NULL. They
 * are taken back with the step's other objects. */
PetscErrorCode dist_set_defaults(fsiplate_petsc *petsc, const char *stem,
                                 const char *const *options);

/* Makes the solver's field split the block preconditioner of `system`. */
PetscErrorCode dist_split_fields(fsiplate_petsc *petsc, Mat system);

void dist_release_operator(void *op);

#endif
