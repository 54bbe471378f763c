/* The solver's options, and preparing it. */
#include "solver/solver.h"

enum { RECYCLED_SOLUTIONS = 32 };

/* The first lines of a call that may replace the operators. */
#define REQUIRE_IDLE(solver)          \
  do {                                \
    FP_REQUIRE_HANDLE(solver);        \
    FP_REQUIRE_IDLE(solver);          \
    FP_REQUIRE_IDLE((solver)->gmres); \
  } while (0)

fsiplate_status fp_solver_create(void *owner, fsiplate_problem *problem, fsiplate_solver **solver) {
  fsiplate_solver *self;
  FP_OBJECT(owner, self);
  FP_TRY(fp_keep(self, self->problem = problem));
  FP_TRY(fp_gmres_create(self, &self->gmres));
  FP_TRY(fsiplate_gmres_set_recycling(self->gmres, RECYCLED_SOLUTIONS));
  FP_TRY(fp_problem_discretize(problem));
  FP_TRY(fp_norms_create(self, problem, &self->norms));
  self->pass = -1;
  self->outlook.are_alike = true;
  *solver = self;
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_solver_create(fsiplate_problem *problem, fsiplate_solver **solver) {
  FP_REQUIRE_HANDLE(problem);
  FP_REQUIRE_POINTER(problem, solver);
  FP_SCOPE(scope, problem);
  fsiplate_solver *self;
  FP_TRY(fp_solver_create(scope, problem, &self));
  *solver = fp_retain(self);
  return FSIPLATE_OK;
}

void fsiplate_solver_destroy(fsiplate_solver *solver) {
  fp_release(solver);
}

static void forget_system(fsiplate_solver *solver) {
  fp_gmres_clear(solver->gmres);
  fp_drop(solver, solver->system);
  solver->system = NULL;
  solver->inverse = solver->host_inverse = NULL;
}

static void forget_method(fsiplate_solver *solver) {
  forget_system(solver);
  fp_drop(solver, solver->method);
  solver->method = NULL;
  solver->last_kind = FSIPLATE_METHOD_AUTO;
}

fsiplate_status fsiplate_solver_set_method(fsiplate_solver *solver, fsiplate_method method) {
  REQUIRE_IDLE(solver);
  FP_REQUIRE_ENUM(solver, method, FSIPLATE_METHOD_DIRECT);
  solver->choice = method;
  forget_method(solver);
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_solver_set_preconditioner(fsiplate_solver *solver,
                                                   fsiplate_preconditioner preconditioner) {
  REQUIRE_IDLE(solver);
  FP_REQUIRE_ENUM(solver, preconditioner, FSIPLATE_PRECONDITIONER_NONE);
  solver->preconditioner = preconditioner;
  forget_method(solver);
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_solver_set_factory(fsiplate_solver *solver, fsiplate_block block,
                                            fsiplate_factory_fn factory, void *user) {
  REQUIRE_IDLE(solver);
  FP_REQUIRE_ENUM(solver, block, FSIPLATE_BLOCK_REDUCED);
  solver->factories[block].create = factory;
  solver->factories[block].user = user;
  forget_method(solver);
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_solver_get_gmres(fsiplate_solver *solver, fsiplate_gmres **gmres) {
  FP_REQUIRE_HANDLE(solver);
  FP_REQUIRE_POINTER(solver, gmres);
  *gmres = fp_retain(solver->gmres);
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_solver_expect_solves(fsiplate_solver *solver, int64_t solves) {
  FP_REQUIRE_HANDLE(solver);
  FP_REQUIRE(solver, solves >= 0, "%s: %lld is no number of solves", __func__, (long long)solves);
  solver->outlook.solves = solves;
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_solver_set_monitor(fsiplate_solver *solver, fsiplate_monitor_fn monitor,
                                            void *user) {
  FP_REQUIRE_HANDLE(solver);
  solver->monitor = monitor;
  solver->monitor_user = user;
  return FSIPLATE_OK;
}

fsiplate_status fp_solver_ask_host(void *owner, const fsiplate_solver *solver, fsiplate_block block,
                                   fp_index size, fsiplate_operator **inverse) {
  static const char *const names[] = {[FSIPLATE_BLOCK_FLUID] = "fluid",
                                      [FSIPLATE_BLOCK_PLATE] = "plate",
                                      [FSIPLATE_BLOCK_REDUCED] = "reduced"};
  fsiplate_operator *op = NULL;
  *inverse = NULL;
  if (!solver->factories[block].create)
    return FSIPLATE_OK;
  const int code =
      solver->factories[block].create(solver->factories[block].user, solver->step, &op);
  const fsiplate_status kept = fp_keep(owner, op);
  fp_release(op);
  if (code != 0 || !op)
    return FP_FAIL(solver, FSIPLATE_ERROR_CALLBACK,
                   "the host's factory for the %s block gave no operator, with code %d",
                   names[block], code);
  FP_TRY(kept);
  FP_REQUIRE(solver, fp_context(op) == fp_context(solver),
             "the host's inverse of the %s block belongs to another context", names[block]);
  FP_REQUIRE(solver, op->rows == size && op->columns == size,
             "the host's inverse of the %s block is %d by %d, but must be %d by %d", names[block],
             op->rows, op->columns, size, size);
  *inverse = op;
  return FSIPLATE_OK;
}

static fsiplate_status choose_method(const fsiplate_solver *solver, fsiplate_method *kind) {
  const bool replaces_blocks = solver->factories[FSIPLATE_BLOCK_FLUID].create ||
                               solver->factories[FSIPLATE_BLOCK_PLATE].create;
  *kind = solver->choice;
  if (*kind == FSIPLATE_METHOD_AUTO &&
      (replaces_blocks || solver->preconditioner != FSIPLATE_PRECONDITIONER_COMMUTATOR))
    *kind = FSIPLATE_METHOD_SCHUR;
  if (*kind == FSIPLATE_METHOD_AUTO && solver->factories[FSIPLATE_BLOCK_REDUCED].create)
    *kind = FSIPLATE_METHOD_COUPLED;
  FP_REQUIRE(
      solver, fp_is_schur(*kind) || !replaces_blocks,
      "the %s method has no fluid or plate solve for the host to replace; use the Schur method",
      *kind == FSIPLATE_METHOD_DIRECT ? "direct" : "coupled");
  FP_TRY(fp_check_support(solver->problem, fp_is_schur(*kind)                ? FP_SCHUR_METHOD
                                           : *kind == FSIPLATE_METHOD_DIRECT ? FP_DIRECT_METHOD
                                                                             : FP_ANY_USE));
  FP_REQUIRE(solver,
             !fp_is_distributed(solver->problem->partition) ||
                 solver->factories[FSIPLATE_BLOCK_REDUCED].create,
             "a distributed problem needs the coupled method, and the host's solver for its "
             "reduced block");
  return FSIPLATE_OK;
}

static fsiplate_status create_method(fsiplate_solver *solver, fsiplate_method kind) {
  FP_SCOPE(scope, solver);
  const fsiplate_problem *problem = solver->problem;
  fp_method *method;
  if (fp_is_distributed(problem->partition))
    FP_TRY(fp_distributed_create(scope, problem, &method));
  else if (kind == FSIPLATE_METHOD_COUPLED)
    FP_TRY(fp_coupled_create(scope, problem, &method));
  else if (fp_is_schur(kind))
    FP_TRY(fp_schur_create(scope, problem, &method));
  else
    FP_TRY(fp_direct_create(scope, problem, &method));
  FP_TRY(fp_keep(method, method->problem = problem));
  method->kind = kind;
  FP_TRY(fp_sparse_transpose(method, method->spread, &method->collect));
  FP_TRY(fp_keep(solver, method));
  solver->method = method;
  return FSIPLATE_OK;
}

static fsiplate_status create_workspace(fp_system *system) {
  const fp_index size = system->whole->rows;
  const fp_index reduced_size = system->eliminate ? system->reduced->rows : 0;
  system->magnification = 10;
  system->contractions[0] = 1;
  FP_ARRAY(system, system->b, size + system->levels->count);
  FP_ARRAY(system, system->x, size + system->levels->count);
  system->level_values = system->x + size;
  FP_ARRAY(system, system->residual, size);
  FP_ARRAY(system, system->correction, size);
  FP_ARRAY(system, system->side, reduced_size);
  FP_ARRAY(system, system->solution, reduced_size);
  FP_ARRAY(system, system->whole_correction, system->method->spread->rows);
  FP_ARRAY(system, system->level_changes, system->levels->count);
  return FSIPLATE_OK;
}

static fsiplate_status create_system(fsiplate_solver *solver) {
  FP_SCOPE(scope, solver);
  fp_terms *terms;
  fp_system *system;
  fsiplate_operator *inverse;
  FP_TRY(fp_terms_create(scope, solver->problem, solver->step, &terms));
  FP_TRY(solver->method->prepare(scope, solver->method, solver, terms, &system));
  FP_TRY(fp_keep(solver, system));
  solver->system = system;
  solver->last_kind = system->kind;

  const fp_index size = system->reduced->rows;
  FP_TRY(create_workspace(system));
  FP_TRY(fsiplate_gmres_set_operators(solver->gmres, system->reduced, system->preconditioner,
                                      FSIPLATE_SIDE_LEFT));
  if (system->weights)
    FP_TRY(fsiplate_gmres_set_weights(solver->gmres, size, system->weights));
  system->gmres_revision = solver->gmres->revision;
  /* The factory can ask the solver for the other operators by now. */
  FP_TRY(fp_solver_ask_host(system, solver, FSIPLATE_BLOCK_REDUCED, size, &inverse));
  solver->host_inverse = inverse;
  if (!inverse)
    FP_TRY(fp_gmres_inverse(system, solver->gmres, &inverse));
  solver->inverse = inverse;
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_solver_prepare(fsiplate_solver *solver, double step) {
  REQUIRE_IDLE(solver);
  FP_TRY(fp_check_step(solver, step));
  /* After a failure, only some parts of a problem may still be prepared. */
  double lacks[] = {!solver->method,
                    !solver->system || fp_solver_is_outdated(solver) || solver->step != step ||
                        solver->system->terms->revision != solver->problem->revision};
  FP_TRY(fp_partition_max(solver->problem->partition, FP_COUNT(lacks), lacks));
  const bool lacks_method = lacks[0] != 0, lacks_system = lacks[1] != 0;
  if (!lacks_system)
    return FSIPLATE_OK;
  FP_ACTIVITY(solver, ASSEMBLY);
  FP_OCCUPY(solver);
  fsiplate_method kind;
  FP_TRY(choose_method(solver, &kind));
  forget_system(solver); /* first, so that two sets of factors never have to fit at once */
  if (lacks_method) {
    forget_method(solver);
    FP_TRY(create_method(solver, kind));
  }
  solver->step = step;
  fsiplate_status status = create_system(solver);
  if (status == FSIPLATE_ERROR_MEMORY && solver->method->kind == FSIPLATE_METHOD_AUTO) {
    forget_method(solver); /* a factor's memory is only predicted, and multigrid may yet fit */
    FP_TRY(create_method(solver, FSIPLATE_METHOD_COUPLED));
    status = create_system(solver);
  }
  if (status != FSIPLATE_OK)
    forget_method(solver);
  return status;
}

fsiplate_status fp_solver_lend(fsiplate_solver *solver, fp_analysis_fn analysis, void *data) {
  REQUIRE_IDLE(solver);
  const double step = solver->system ? solver->step : 0;
  const fp_outlook outlook = solver->outlook;
  const fsiplate_status status = analysis(data, solver);
  solver->outlook = outlook;
  /* After a failure the parts of a distributed problem may no longer be able to work together. */
  if (step == 0 || (status != FSIPLATE_OK && fp_is_distributed(solver->problem->partition))) {
    forget_system(solver);
    return status;
  }
  char message[FP_MESSAGE_SIZE];
  fp_format(solver, message, sizeof message, "%s", fp_context(solver)->message);
  const fsiplate_status restored = fsiplate_solver_prepare(solver, step);
  return status == FSIPLATE_OK ? restored : FP_FAIL(solver, status, "%s", message);
}

fsiplate_status fsiplate_solver_get_method(const fsiplate_solver *solver, fsiplate_method *method) {
  FP_REQUIRE_HANDLE(solver);
  FP_REQUIRE(solver, solver->last_kind != FSIPLATE_METHOD_AUTO,
             "%s: call fsiplate_solver_prepare first", __func__);
  FP_REQUIRE_POINTER(solver, method);
  *method = solver->choice != FSIPLATE_METHOD_AUTO ? solver->choice
            : fp_is_schur(solver->last_kind)       ? solver->last_kind
                                                   : FSIPLATE_METHOD_COUPLED;
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_solver_get_choice(const fsiplate_solver *solver, fsiplate_method *method) {
  FP_REQUIRE_HANDLE(solver);
  FP_REQUIRE(solver, solver->last_kind != FSIPLATE_METHOD_AUTO,
             "%s: call fsiplate_solver_prepare first", __func__);
  FP_REQUIRE_POINTER(solver, method);
  *method = solver->last_kind;
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_solver_get_size(const fsiplate_solver *solver, int64_t *unknowns) {
  FP_REQUIRE_HANDLE(solver);
  FP_REQUIRE_POINTER(solver, unknowns);
  *unknowns = solver->problem->model->offsets.size;
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_solver_get_operator(fsiplate_solver *solver, fsiplate_solver_part part,
                                             fsiplate_operator **op) {
  FP_REQUIRE_PREPARED(solver);
  FP_REQUIRE_ENUM(solver, part, FSIPLATE_SOLVER_INVERSE);
  FP_REQUIRE_POINTER(solver, op);
  const fsiplate_operator *const parts[] = {[FSIPLATE_SOLVER_OPERATOR] = solver->system->reduced,
                                            [FSIPLATE_SOLVER_PRECONDITIONER] =
                                                solver->system->preconditioner,
                                            [FSIPLATE_SOLVER_INVERSE] = solver->inverse};
  FP_REQUIRE(solver, parts[part], "%s: the solver has no such operator yet", __func__);
  *op = fp_retain(parts[part]);
  return FSIPLATE_OK;
}
