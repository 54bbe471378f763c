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

fsiplate_status fsiplate_solver_create(fsiplate_problem *problem, fsiplate_solver **solver) {
  FP_REQUIRE_HANDLE(problem);
  FP_REQUIRE_POINTER(problem, solver);
  FP_SCOPE(scope, problem);
  fsiplate_solver *self;
  FP_OBJECT(scope, self);
  FP_TRY(fp_keep(self, self->problem = problem));
  FP_TRY(fp_gmres_create(self, &self->gmres));
  FP_TRY(fsiplate_gmres_set_recycling(self->gmres, RECYCLED_SOLUTIONS));
  FP_TRY(fp_problem_discretize(problem));
  FP_TRY(fp_accuracy_create(self, problem, &self->accuracy));
  self->pass = -1;
  *solver = fp_retain(self);
  return FSIPLATE_OK;
}

void fsiplate_solver_destroy(fsiplate_solver *solver) {
  fp_release(solver);
}

static void forget_method(fsiplate_solver *solver) {
  fp_gmres_clear(solver->gmres);
  fp_drop(solver, solver->method);
  solver->method = NULL;
  solver->inverse = solver->host_inverse = NULL;
}

fsiplate_status fsiplate_solver_set_method(fsiplate_solver *solver, fsiplate_method method) {
  REQUIRE_IDLE(solver);
  FP_REQUIRE_ENUM(solver, method, FSIPLATE_METHOD_SCHUR_ITERATIVE);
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

fsiplate_status fp_solver_ask_host(void *owner, const fsiplate_solver *solver, fsiplate_block block,
                                   double step, fp_index size, fsiplate_operator **inverse) {
  static const char *const names[] = {"fluid", "plate", "reduced"};
  fsiplate_operator *op = NULL;
  *inverse = NULL;
  if (!solver->factories[block].create)
    return FSIPLATE_OK;
  const int code = solver->factories[block].create(solver->factories[block].user, step, &op);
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
  if (*kind == FSIPLATE_METHOD_AUTO)
    *kind = replaces_blocks || solver->preconditioner != FSIPLATE_PRECONDITIONER_COMMUTATOR
                ? FSIPLATE_METHOD_SCHUR
                : FSIPLATE_METHOD_COUPLED;
  FP_REQUIRE(solver, *kind != FSIPLATE_METHOD_COUPLED || !replaces_blocks,
             "the coupled method has no fluid or plate solve for the host to replace; use the "
             "Schur method");
  FP_REQUIRE(solver,
             !solver->problem->combine || (*kind == FSIPLATE_METHOD_COUPLED &&
                                           solver->factories[FSIPLATE_BLOCK_REDUCED].create),
             "a distributed problem needs the coupled method, and the host's solver for its "
             "reduced block");
  return FSIPLATE_OK;
}

static fsiplate_status create_workspace(fp_method *method) {
  const fp_index size = method->system->rows;
  const fp_index reduced_size = method->eliminate ? method->reduced->rows : 0;
  method->magnification = 10;
  FP_TRY(fp_sparse_transpose(method, method->spread, &method->collect));
  FP_ARRAY(method, method->b, size);
  FP_ARRAY(method, method->x, size);
  FP_ARRAY(method, method->residual, size);
  FP_ARRAY(method, method->correction, size);
  FP_ARRAY(method, method->side, reduced_size);
  FP_ARRAY(method, method->solution, reduced_size);
  FP_ARRAY(method, method->whole_correction, method->spread->rows);
  FP_ARRAY(method, method->level_values, method->levels->count);
  FP_ARRAY(method, method->level_changes, method->levels->count);
  return FSIPLATE_OK;
}

static fsiplate_status build_method(fsiplate_solver *solver, fsiplate_method kind, double step) {
  FP_SCOPE(scope, solver);
  fp_method *method;
  fsiplate_operator *inverse;
  if (solver->problem->combine)
    FP_TRY(fp_partition_create(scope, solver, step, &method));
  else if (kind == FSIPLATE_METHOD_COUPLED)
    FP_TRY(fp_coupled_create(scope, solver, step, &method));
  else
    FP_TRY(fp_schur_create(scope, solver, kind, step, &method));
  FP_TRY(fp_keep(solver, method));
  solver->method = method;

  const fp_index size = method->reduced->rows;
  FP_TRY(create_workspace(method));
  FP_TRY(fsiplate_gmres_set_operators(solver->gmres, method->reduced, method->preconditioner,
                                      FSIPLATE_SIDE_LEFT));
  if (method->weights)
    FP_TRY(fsiplate_gmres_set_weights(solver->gmres, size, method->weights));
  /* The factory can ask the solver for the other operators by now. */
  FP_TRY(fp_solver_ask_host(method, solver, FSIPLATE_BLOCK_REDUCED, step, size, &inverse));
  solver->host_inverse = inverse;
  if (!inverse)
    FP_TRY(fp_gmres_inverse(method, solver->gmres, &inverse));
  solver->inverse = inverse;
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_solver_prepare(fsiplate_solver *solver, double step) {
  REQUIRE_IDLE(solver);
  FP_TRY(fp_check_step(solver, step));
  double stale = !solver->method || solver->method->step != step;
  /* After a failure, only some parts of a problem may still be prepared. */
  FP_TRY(fp_problem_combine(solver->problem, FSIPLATE_COMBINE_MAX, 1, &stale));
  if (stale == 0)
    return FSIPLATE_OK;
  FP_ACTIVITY(solver, ASSEMBLY);
  FP_OCCUPY(solver);
  fsiplate_method kind;
  FP_TRY(choose_method(solver, &kind));
  forget_method(solver); /* first, so that two sets of factors never have to fit at once */
  const fsiplate_status status = build_method(solver, kind, step);
  if (status != FSIPLATE_OK)
    forget_method(solver);
  return status;
}

fsiplate_status fsiplate_solver_get_method(const fsiplate_solver *solver, fsiplate_method *method) {
  FP_REQUIRE_PREPARED(solver);
  FP_REQUIRE_POINTER(solver, method);
  *method = solver->method->kind;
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
  const fsiplate_operator *const parts[] = {solver->method->reduced, solver->method->preconditioner,
                                            solver->inverse};
  FP_REQUIRE(solver, parts[part], "%s: the solver has no such operator yet", __func__);
  *op = fp_retain(parts[part]);
  return FSIPLATE_OK;
}
