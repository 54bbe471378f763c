/* The direct peer: MUMPS's LDLᵀ with a METIS ordering, on the coupled method's own system, in which
 * the plates are joined to the fluid. It takes the words of the command, and prints one JSON
 * object.
 *
 *     direct-real run CASE [--set ...]            for the case's time step
 *     direct-complex response CASE [--set ...]    for the middle of its range of frequencies
 *
 * Assembly is not counted. */
#include "base/point.h"
#include "cli/load.h"
#include "solver/coupled/coupled.h"

#include <cblas.h>

#include <metis.h>
#include <stdio.h>
#include <tgmath.h>

#ifdef COMPLEX
#include <zmumps_c.h>
typedef double complex scalar;
typedef ZMUMPS_STRUC_C mumps;
#define RUN_MUMPS zmumps_c
#else
#include <dmumps_c.h>
typedef double scalar;
typedef DMUMPS_STRUC_C mumps;
#define RUN_MUMPS dmumps_c
#endif

enum { BEGIN = -1, END = -2, ANALYSE = 1, FACTORIZE = 2, SOLVE = 3, WORLD = -987654, SOLVES = 10 };

/* The system for a stage of length τ is the sum of terms[k] τ^powers[k]. */
enum { TERMS = 4 };
static const int powers[TERMS] = {0, 1, 2, -2};

/* A term, on the unknowns of the whole system. Only the first has the divergence. */
static fsiplate_status assemble_whole(void *owner, const fp_model *model, fp_coefficients of,
                                      fp_sparse **whole) {
  FP_SCOPE(scope, owner);
  const fp_offsets at = model->offsets;
  fp_sparse *fluid, *plates, *divergence = NULL, *gradient = NULL;
  FP_TRY(fp_assemble(scope, model->velocity, model->velocity, fp_fluid_form(of), &fluid));
  FP_TRY(fp_plates_assemble(scope, model->plates, of.inertia, of.stiffness, &plates));
  if (of.inertia > 0) {
    FP_TRY(fp_assemble_divergence(scope, model, &divergence));
    FP_TRY(fp_sparse_transpose(scope, divergence, &gradient));
  }
  const fp_block blocks[] = {
      {fluid, 1, 0, 0},
      {plates, 1, at.plates, at.plates},
      {divergence, -1, at.pressure, 0},
      {gradient, -1, 0, at.pressure},
      {model->gas_mass_on_unknowns, -of.compliance, at.pressure, at.pressure}};
  return fp_sparse_sum(owner, at.size, at.size, FP_COUNT(blocks), blocks, whole);
}

static fsiplate_status assemble_terms(void *owner, fsiplate_problem *problem,
                                      fp_sparse *terms[TERMS]) {
  const fp_coefficients coefficients[TERMS] = {
      {.mass = problem->density, .inertia = 1, .grad_div = problem->grad_div},
      {.viscosity = problem->viscosity},
      {.stiffness = 1},
      {.compliance = problem->compressibility}};
  fp_coupled_layout layout;
  FP_TRY(fp_coupled_lay_out(owner, problem, true, &layout));
  FP_REQUIRE(problem, layout.joined, "the plates must be joined to the fluid");
  for (int k = 0; k < TERMS; k++) {
    fp_sparse *whole;
    FP_TRY(assemble_whole(owner, problem->model, coefficients[k], &whole));
    FP_TRY(fp_sparse_galerkin(owner, layout.spread, whole, layout.spread, &terms[k]));
    fp_drop(owner, whole);
  }
  return FSIPLATE_OK;
}

/* The lower triangle as MUMPS takes it, counted from 1, and the graph as METIS takes it. */
typedef struct {
  idx_t size, *starts, *neighbours;
  int64_t count;
  MUMPS_INT *rows, *columns;
  scalar *values;
} triangle;

static void add_row(triangle *self, fp_sparse *const terms[TERMS], const fp_sparse *pattern,
                    fp_index row, scalar tau, scalar *work) {
  for (int t = 0; t < TERMS; t++) {
    const scalar factor = pow(tau, powers[t]);
    for (int64_t k = terms[t]->starts[row]; k < terms[t]->starts[row + 1]; k++)
      work[terms[t]->indices[k]] += factor * terms[t]->values[k];
  }
  self->starts[row + 1] = self->starts[row];
  for (int64_t k = pattern->starts[row]; k < pattern->starts[row + 1]; k++) {
    const fp_index column = pattern->indices[k];
    if (column != row)
      self->neighbours[self->starts[row + 1]++] = column;
    if (column <= row) {
      self->rows[self->count] = row + 1;
      self->columns[self->count] = column + 1;
      self->values[self->count++] = work[column];
    }
    work[column] = 0;
  }
}

static fsiplate_status assemble(void *owner, fsiplate_problem *problem, scalar tau,
                                triangle *self) {
  FP_SCOPE(scope, owner);
  fp_sparse *terms[TERMS], *pattern;
  fp_block blocks[TERMS];
  scalar *work;
  FP_TRY(assemble_terms(scope, problem, terms));
  for (int k = 0; k < TERMS; k++)
    blocks[k] = (fp_block){terms[k], 1, 0, 0};
  *self = (triangle){.size = terms[0]->rows};
  FP_TRY(fp_sparse_sum(scope, self->size, self->size, TERMS, blocks, &pattern));
  const int64_t entries = pattern->starts[self->size], room = entries / 2 + self->size;
  FP_ARRAY(scope, work, self->size);
  FP_ARRAY(owner, self->starts, self->size + 1);
  FP_ARRAY(owner, self->neighbours, entries);
  FP_ARRAY(owner, self->rows, room);
  FP_ARRAY(owner, self->columns, room);
  FP_ARRAY(owner, self->values, room);
  for (fp_index row = 0; row < self->size; row++)
    add_row(self, terms, pattern, row, tau, work);
  return FSIPLATE_OK;
}

/* The largest of |A x − b| over |A| |x| + |b|, row by row. */
static fsiplate_status measure_backward_error(void *owner, const triangle *a, const scalar *x,
                                              const scalar *b, double *error) {
  scalar *sums;
  double *sizes;
  FP_ARRAY(owner, sums, a->size);
  FP_ARRAY(owner, sizes, a->size);
  for (int64_t k = 0; k < a->count; k++)
    for (int side = 0; side < 2 - (a->rows[k] == a->columns[k]); side++) {
      const int row = (side ? a->columns : a->rows)[k] - 1;
      const scalar term = a->values[k] * x[(side ? a->rows : a->columns)[k] - 1];
      sums[row] += term;
      sizes[row] += fabs(term);
    }
  *error = 0;
  for (fp_index i = 0; i < a->size; i++)
    *error = fmax(*error, fabs(sums[i] - b[i]) / (sizes[i] + fabs(b[i])));
  return FSIPLATE_OK;
}

/* Adds the time that it takes to `seconds`. */
static fsiplate_status do_job(void *owner, mumps *solver, int job, double *seconds) {
  const double start = cli_seconds();
  solver->job = job;
  RUN_MUMPS(solver);
  *seconds += cli_seconds() - start;
  FP_REQUIRE(owner, solver->infog[0] >= 0, "MUMPS's job %d failed with %d, %d", job,
             solver->infog[0], solver->infog[1]);
  return FSIPLATE_OK;
}

static fsiplate_status factorize(void *owner, triangle *a, mumps *solver, double *seconds) {
  idx_t *order, *places;
  FP_ARRAY(owner, order, a->size);
  FP_ARRAY(owner, places, a->size);
  const double start = cli_seconds();
  FP_REQUIRE(owner,
             METIS_NodeND(&a->size, a->starts, a->neighbours, NULL, NULL, order, places) ==
                 METIS_OK,
             "METIS failed");
  *seconds = cli_seconds() - start;
  for (fp_index i = 0; i < a->size; i++)
    places[i]++;
  *solver = (mumps){.sym = 2, .par = 1, .comm_fortran = WORLD};
  FP_TRY(do_job(owner, solver, BEGIN, seconds));
  solver->icntl[0] = solver->icntl[1] = solver->icntl[2] = -1; /* no messages */
  solver->icntl[6] = 1;                                        /* the order is given */
  solver->icntl[13] = 100;                                     /* percent of room for late pivots */
  solver->n = a->size;
  solver->nnz = a->count;
  solver->irn = a->rows;
  solver->jcn = a->columns;
  solver->a = (void *)a->values;
  solver->perm_in = places;
  FP_TRY(do_job(owner, solver, ANALYSE, seconds));
  return do_job(owner, solver, FACTORIZE, seconds);
}

static fsiplate_status time_peer(fsiplate_problem *problem, scalar tau) {
  FP_SCOPE(scope, problem);
  triangle a;
  mumps solver;
  scalar *b, *x;
  double factor, solves = 0, error;
  FP_TRY(assemble(scope, problem, tau, &a));
  FP_TRY(factorize(scope, &a, &solver, &factor));
  FP_ARRAY(scope, b, a.size);
  FP_ARRAY(scope, x, a.size);
  solver.rhs = (void *)x;
  for (int repeat = 0; repeat < SOLVES; repeat++) {
    for (fp_index i = 0; i < a.size; i++)
      x[i] = b[i] = sin(i);
    FP_TRY(do_job(scope, &solver, SOLVE, &solves));
  }
  FP_TRY(measure_backward_error(scope, &a, x, b, &error));
  printf("{\"factor\": %g, \"solve\": %g, \"backward_error\": %g, \"megabytes\": %d, \"blas\": "
         "\"%s\"}\n",
         factor, solves / SOLVES, error, solver.infog[21], openblas_get_corename());
  return do_job(scope, &solver, END, &solves);
}

static bool run(cli_session *session, int count, char **words) {
  cli_options options;
  cli_case settings;
  fsiplate_problem *problem = NULL;
  fsiplate_solver *solver = NULL;
  CLI_TRY(cli_read_options(session, count, words, &options));
  CLI_TRY(cli_read_case(session, &options, &settings));
  CLI_TRY(cli_load_problem(session, &settings, &problem));
  CLI_TRY(cli_create_solver(session, &settings, problem, &solver)); /* builds the model */
  const double complex tau =
      options.command == CLI_RUN
          ? settings.time.step
          : 1 / (I * 2 * FP_PI * sqrt(settings.sweep.from * settings.sweep.to));
  return cli_check(session, time_peer(problem, (scalar)tau), NULL);
}

int main(int count, char **words) {
  cli_session session;
  if (cli_session_begin(&session, "direct", false))
    run(&session, count, words);
  return cli_session_end(&session);
}
