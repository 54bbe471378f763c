/* The Krylov solver, as the core's inverse of the reduced block. */
#include "solver.h"

#include <float.h>
#include <math.h>

enum { OPTION_SIZE = 256, FISCHER_MODEL = 3, RECYCLED_SOLUTIONS = 32 };

static void clear_option(void *name) {
  (void)PetscOptionsClearValue(NULL, name);
}

PetscErrorCode dist_set_defaults(fsiplate_petsc *petsc, const char *stem,
                                 const char *const *options) {
  for (; *options; options += 2) {
    char *name;
    PetscBool given;
    DIST_ARRAY(petsc, &petsc->of_step, name, OPTION_SIZE);
    snprintf(name, OPTION_SIZE, "-%s%s%s", petsc->prefix, stem, options[0]);
    PetscCall(PetscOptionsHasName(NULL, NULL, name, &given));
    if (!given) {
      PetscCall(PetscOptionsSetValue(NULL, name, options[1]));
      dist_hold(&petsc->of_step, name, clear_option);
    }
  }
  return 0;
}

/* Stores the last solve, with all its corrections, and starts the next from the stored ones. */
static PetscErrorCode guess_solution(dist_solver *self) {
  if (self->has_solved)
    PetscCall(KSPGuessUpdate(self->guess, self->first_side, self->total));
  self->has_solved = false;
  PetscCall(VecCopy(self->right_side, self->first_side));
  PetscCall(VecZeroEntries(self->total));
  return KSPGuessFormGuess(self->guess, self->first_side, self->solution);
}

/* One pass of the core's refinement. */
static PetscErrorCode solve(fsiplate_petsc *petsc, const double *shares, double *solution) {
  dist_solver *self = petsc->solver;
  int64_t pass = 0;
  double reduction = 0;
  (void)fsiplate_solver_get_pass(self->core, &pass, &reduction);
  const bool guesses = pass == 0 && self->guess;
  PetscCall(dist_collect(&self->all, shares, self->right_side));
  PetscCall(VecZeroEntries(self->solution));
  if (guesses)
    PetscCall(guess_solution(self));

  KSPConvergedReason reason;
  PetscInt iterations;
  PetscCall(KSPSetInitialGuessNonzero(self->ksp, guesses ? PETSC_TRUE : PETSC_FALSE));
  PetscCall(KSPSetTolerances(self->ksp, reduction, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT));
  PetscCall(KSPSolve(self->ksp, self->right_side, self->solution));
  PetscCall(KSPGetConvergedReason(self->ksp, &reason));
  PetscCall(KSPGetIterationNumber(self->ksp, &iterations));
  DIST_INSIST(petsc, reason > 0, FSIPLATE_ERROR_CONVERGENCE,
              "PETSc's solver did not converge: %s after %d iterations; raise the iteration limit, "
              "check the size of the loads and constants, or try -%spc_type lu",
              KSPConvergedReasons[reason], (int)iterations, petsc->prefix);
  PetscCall(VecAXPY(self->total, 1, self->solution));
  self->has_solved = true;
  (void)fsiplate_solver_add_iterations(self->core, iterations);
  return dist_spread(&self->all, self->solution, solution);
}

static int apply_inverse(void *user, int64_t x_length, const double *x, int64_t y_length,
                         double *y) {
  (void)x_length, (void)y_length;
  return DIST_FAILS(user, solve(user, x, y));
}

static PetscErrorCode create_krylov(fsiplate_petsc *petsc) {
  dist_solver *self = petsc->solver;
  PC pc;
  DIST_OBJECT(&petsc->of_step, self->ksp, KSPCreate(petsc->comm, &self->ksp));
  PetscCall(KSPSetOptionsPrefix(self->ksp, petsc->prefix));
  PetscCall(KSPSetType(self->ksp, KSPGMRES));
  PetscCall(KSPGMRESSetRestart(self->ksp, petsc->restart));
  PetscCall(KSPGMRESSetCGSRefinementType(self->ksp, KSP_GMRES_CGS_REFINE_IFNEEDED));
  PetscCall(KSPSetTolerances(self->ksp, petsc->tolerance, 0, PETSC_DEFAULT, petsc->max_iterations));
  PetscCall(KSPGetPC(self->ksp, &pc));
  return PCSetType(pc, PCFIELDSPLIT);
}

/* The guess belongs to a KSP that never solves, as ours would apply it to the corrections too. */
static PetscErrorCode create_guess(fsiplate_petsc *petsc, Mat system) {
  dist_solver *self = petsc->solver;
  KSP keeper;
  DIST_OBJECT(&petsc->of_step, keeper, KSPCreate(petsc->comm, &keeper));
  PetscCall(KSPSetOperators(keeper, system, system));
  PetscCall(KSPSetUseFischerGuess(keeper, FISCHER_MODEL, RECYCLED_SOLUTIONS));
  PetscCall(KSPGetGuess(keeper, &self->guess));
  return KSPGuessSetUp(self->guess);
}

/* The core's refinement ends on the tolerance of its GMRES, and PETSc's options have the last word.
 */
static PetscErrorCode pass_on_tolerance(fsiplate_petsc *petsc) {
  PetscReal tolerance;
  fsiplate_gmres *gmres = NULL;
  PetscCall(KSPGetTolerances(petsc->solver->ksp, &tolerance, NULL, NULL, NULL));
  fsiplate_status status = fsiplate_solver_get_gmres(petsc->solver->core, &gmres);
  if (status == FSIPLATE_OK)
    status = fsiplate_gmres_set_tolerance(gmres, fmax(tolerance, DBL_EPSILON));
  fsiplate_gmres_destroy(gmres);
  return dist_gate(petsc, status);
}

/* Any preconditioner but the field split gets the assembled system, and MUMPS if it factorizes. */
static PetscErrorCode use_assembled(fsiplate_petsc *petsc, Mat system) {
  static const char *const defaults[] = {"pc_factor_mat_solver_type", "mumps", "mat_mumps_icntl_14",
                                         "100", NULL};
  DIST_SCOPE(scope);
  const dist_solver *self = petsc->solver;
  fsiplate_operator *share;
  Mat assembled;
  PetscCall(dist_set_defaults(petsc, "", defaults));
  PetscCall(dist_create_share(petsc, scope, FSIPLATE_SHARE_SYSTEM, &share));
  PetscCall(dist_assemble(petsc, share, true, &self->all, &self->all, &assembled));
  PetscCall(KSPSetOperators(self->ksp, system, assembled));
  return KSPSetFromOptions(self->ksp);
}

static PetscErrorCode prepare(fsiplate_petsc *petsc, fsiplate_operator **inverse) {
  dist_solver *self = petsc->solver;
  fsiplate_operator *share = NULL;
  int64_t count = 0;
  dist_clear(&petsc->of_step);
  const fsiplate_status status =
      fsiplate_solver_get_operator(self->core, FSIPLATE_SOLVER_OPERATOR, &share);
  dist_hold(&petsc->of_step, share, dist_release_operator);
  DIST_CORE(petsc, status);
  DIST_CORE(petsc, fsiplate_operator_get_size(share, &count, NULL, NULL));
  if (petsc->unknowns == 0)
    PetscCall(dist_number_unknowns(petsc, (PetscInt)count));

  Mat system;
  char type[OPTION_SIZE] = PCFIELDSPLIT;
  PetscCall(dist_wrap(petsc, share, &self->all, NULL, &system));
  DIST_OBJECT(&petsc->of_step, self->solution, MatCreateVecs(system, &self->solution, NULL));
  Vec *const vectors[] = {&self->right_side, &self->first_side, &self->total};
  for (size_t i = 0; i < sizeof vectors / sizeof *vectors; i++)
    DIST_OBJECT(&petsc->of_step, *vectors[i], VecDuplicate(self->solution, vectors[i]));
  PetscCall(create_krylov(petsc));
  PetscCall(PetscOptionsGetString(NULL, petsc->prefix, "-pc_type", type, sizeof type, NULL));
  const bool splits = strcmp(type, PCFIELDSPLIT) == 0;
  self->guess = NULL;
  self->has_solved = false;
  if (splits)
    PetscCall(create_guess(petsc, system));
  PetscCall(splits ? dist_split_fields(petsc, system) : use_assembled(petsc, system));
  PetscCall(KSPSetUp(self->ksp));
  PetscCall(KSPSetUpOnBlocks(self->ksp));
  PetscCall(pass_on_tolerance(petsc));
  /* If this fails on one rank, the next gate tells the others. */
  (void)fsiplate_operator_create(petsc->context, count, count, apply_inverse, petsc, inverse);
  return 0;
}

static int create_inverse(void *user, double step, fsiplate_operator **inverse) {
  (void)step;
  return DIST_FAILS(user, prepare(user, inverse));
}

static PetscErrorCode create_solver(fsiplate_petsc *petsc, fsiplate_problem *problem,
                                    fsiplate_solver **solver) {
  DIST_REQUIRE(petsc, problem && problem == petsc->problem && solver,
               "fsiplate_petsc_create_solver: solver is NULL, or the problem is not the handle's");
  DIST_REQUIRE(petsc, !petsc->solver, "the handle has a solver already");
  dist_solver *self;
  dist_clear(&petsc->of_solver);
  DIST_ARRAY(petsc, &petsc->of_solver, self, 1);
  fsiplate_status status = fsiplate_solver_create(problem, &self->core);
  if (status == FSIPLATE_OK)
    status = fsiplate_solver_set_factory(self->core, FSIPLATE_BLOCK_REDUCED, create_inverse, petsc);
  if (dist_gate(petsc, status) != 0) {
    fsiplate_solver_destroy(self->core);
    return PETSC_ERR_USER;
  }
  petsc->solver = self;
  *solver = self->core;
  return 0;
}

fsiplate_status fsiplate_petsc_create_solver(fsiplate_petsc *petsc, fsiplate_problem *problem,
                                             fsiplate_solver **solver) {
  return DIST_PUBLIC(petsc, create_solver(petsc, problem, solver));
}

static PetscErrorCode set_tolerance(fsiplate_petsc *petsc, double tolerance) {
  DIST_REQUIRE(petsc, tolerance > 0 && tolerance < 1,
               "the tolerance must be above 0 and below 1, not %g", tolerance);
  petsc->tolerance = tolerance;
  return 0;
}

static PetscErrorCode set_count(fsiplate_petsc *petsc, const char *name, int64_t count,
                                int64_t most, PetscInt *setting) {
  DIST_REQUIRE(petsc, count >= 1 && count <= most, "the %s must be from 1 to %lld, not %lld", name,
               (long long)most, (long long)count);
  *setting = (PetscInt)PetscMin(count, PETSC_MAX_INT);
  return 0;
}

fsiplate_status fsiplate_petsc_set_tolerance(fsiplate_petsc *petsc, double tolerance) {
  return DIST_PUBLIC(petsc, set_tolerance(petsc, tolerance));
}

fsiplate_status fsiplate_petsc_set_max_iterations(fsiplate_petsc *petsc, int64_t iterations) {
  return DIST_PUBLIC(
      petsc, set_count(petsc, "iteration limit", iterations, INT64_MAX, &petsc->max_iterations));
}

fsiplate_status fsiplate_petsc_set_restart(fsiplate_petsc *petsc, int64_t iterations) {
  return DIST_PUBLIC(petsc, set_count(petsc, "restart length", iterations, 10000, &petsc->restart));
}

fsiplate_status fsiplate_petsc_get_size(const fsiplate_petsc *petsc, int64_t *unknowns) {
  if (!petsc || !unknowns)
    return FSIPLATE_ERROR_INPUT;
  *unknowns = petsc->unknowns;
  return FSIPLATE_OK;
}
