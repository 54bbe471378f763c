/* The fsiplate-mpi command: fsiplate's run, steady, resonances and response, distributed.
 * Only rank 0 prints. */
#include "cli/analyses.h"
#include "cli/load.h"
#include "cli/signals.h"

#include <fsiplate-petsc.h>

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_WARNINGS = 16, WARNING_SIZE = 1024 };

typedef struct {
  cli_session session;
  fsiplate_petsc *petsc;
  int rank, size;
  int warning_count;
  char warnings[MAX_WARNINGS][WARNING_SIZE]; /* the library's, which only some ranks may see */
} job;

/* Gives every rank the outcome of a call that has been agreed on. */
static bool adopt(job *self, fsiplate_status status) {
  if (status == FSIPLATE_OK)
    return true;
  cli_session *session = &self->session;
  session->outcome = status == FSIPLATE_ERROR_INPUT ? CLI_BAD_INPUT : CLI_FAILED_RUN;
  session->message = cli_format(session, "%s", fsiplate_petsc_get_message(self->petsc));
  return false;
}

/* Ends a stage that may have failed on some ranks only. */
static bool agree(job *self, bool succeeded) {
  const cli_session *session = &self->session;
  const fsiplate_status failure =
      session->outcome == CLI_BAD_INPUT ? FSIPLATE_ERROR_INPUT : FSIPLATE_ERROR_CALLBACK;
  return adopt(self, fsiplate_petsc_agree(self->petsc, succeeded ? FSIPLATE_OK : failure,
                                          session->message)) &&
         succeeded;
}

static void keep_warning(void *user, const char *text) {
  job *self = user;
  if (self->warning_count < MAX_WARNINGS)
    snprintf(self->warnings[self->warning_count++], WARNING_SIZE, "%s", text);
}

static const char *skip_number(const char *text) {
  while (isdigit((unsigned char)*text) || (*text && strchr("+-.e", *text)))
    text++;
  return text;
}

/* Ranks warn of the same thing at their own places and times. */
static bool differ_in_words(const char *first, const char *second) {
  for (bool quoted = false;; first++, second++) {
    first = quoted ? first : skip_number(first);
    second = quoted ? second : skip_number(second);
    if (*first != *second || !*first)
      return *first != *second;
    quoted ^= *first == '"';
  }
}

/* Prints each of the ranks' warnings once. */
static void print_warnings(job *self) {
  for (;;) {
    int speaker = self->warning_count > 0 ? self->rank : self->size, kept = 0;
    MPI_Allreduce(MPI_IN_PLACE, &speaker, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
    if (speaker == self->size)
      return;
    char text[WARNING_SIZE];
    memcpy(text, self->warnings[0], sizeof text);
    MPI_Bcast(text, sizeof text, MPI_CHAR, speaker, MPI_COMM_WORLD);
    cli_warn(&self->session, "%s", text);
    for (int i = 0; i < self->warning_count; i++)
      if (differ_in_words(self->warnings[i], text))
        memmove(self->warnings[kept++], self->warnings[i], WARNING_SIZE);
    self->warning_count = kept;
  }
}

static bool check_solver(cli_section solver) {
  const char *where = NULL, *method = NULL, *preconditioner = NULL;
  CLI_TRY(cli_get_name(solver, NULL, &where) && cli_get_text(solver, "method", &method) &&
          cli_get_text(solver, "preconditioner", &preconditioner));
  if (strcmp(method, "auto") != 0 && strcmp(method, "coupled") != 0)
    return CLI_REFUSE(solver.session,
                      "%s: a distributed run does not support method = %s; drop it, and for a "
                      "direct solver set PETSC_OPTIONS='-fsiplate_pc_type lu'",
                      where, method);
  if (strcmp(preconditioner, "commutator") != 0)
    return CLI_REFUSE(solver.session,
                      "%s: a distributed run does not support preconditioner = %s; drop it", where,
                      preconditioner);
  return true;
}

static bool check_case(cli_session *session, const cli_case *settings) {
  CLI_TRY(check_solver((cli_section){session, settings->device, "solver", 0}));
  for (int i = 0; i < settings->plate_count; i++) {
    const char *mesh = NULL;
    CLI_TRY(cli_get_text((cli_section){session, settings->device, "plate", i}, "mesh", &mesh));
    if (mesh)
      return CLI_REFUSE(
          session, "%s: a distributed run does not support a plate mesh of its own; drop 'mesh'",
          settings->plates[i].where);
  }
  return true;
}

/* What the distributed library takes in place of the core. A limit is 0 for its default. */
typedef struct {
  double density, viscosity, tolerance, max_iterations, restart;
} figures;

static bool read_figures(cli_session *session, const cli_case *settings, figures *given) {
  const cli_section fluid = {session, settings->device, "fluid", 0};
  const cli_section solver = {session, settings->device, "solver", 0};
  return cli_get_numbers(fluid, "density", 1, &given->density) &&
         cli_get_numbers(fluid, "viscosity", 1, &given->viscosity) &&
         cli_get_numbers(solver, "tolerance", 1, &given->tolerance) &&
         cli_get_numbers(solver, "max_iterations", 1, &given->max_iterations) &&
         cli_get_numbers(solver, "restart", 1, &given->restart);
}

static void release_mesh(void *mesh) {
  fsiplate_mesh_destroy(mesh);
}

static void release_problem(void *problem) {
  fsiplate_problem_destroy(problem);
}

static void release_solver(void *solver) {
  fsiplate_solver_destroy(solver);
}

/* The ranks' meshes would not have such a patch. */
static bool check_patches(cli_session *session, const cli_case *settings,
                          const fsiplate_mesh *whole) {
  const char *where = NULL;
  for (int i = 0; i < settings->plate_count; i++)
    if (cli_is_interior(whole, settings->plates[i].name))
      where = settings->plates[i].where;
  for (int i = 0; i < settings->boundary_count; i++)
    if (cli_is_interior(whole, settings->boundaries[i].name))
      where = settings->boundaries[i].where;
  return !where || CLI_REFUSE(session,
                              "%s: a distributed run does not support a plate or baffle inside the "
                              "fluid; use fsiplate",
                              where);
}

/* Layers are cut into the whole mesh, by a problem that is then let go. */
static bool create_whole_mesh(cli_session *session, cli_case *settings, fsiplate_mesh **whole) {
  CLI_TRY(cli_create_mesh(session, settings, whole) && check_patches(session, settings, *whole));
  if (!settings->has_layers)
    return true;
  fsiplate_problem *layered = NULL;
  fsiplate_mesh *plain = *whole;
  *whole = NULL;
  const bool is_cut = cli_create_problem(session, settings, plain, &layered) &&
                      cli_check(session, fsiplate_problem_get_mesh(layered, whole), NULL);
  fsiplate_problem_destroy(layered);
  fsiplate_mesh_destroy(plain);
  return is_cut;
}

static bool load_problem(job *self, cli_case *settings, const figures *given,
                         fsiplate_problem **problem) {
  cli_session *session = &self->session;
  fsiplate_mesh *whole = NULL, *mesh = NULL;
  const bool distributed =
      agree(self, self->rank > 0 || create_whole_mesh(session, settings, &whole)) &&
      adopt(self, fsiplate_petsc_distribute(self->petsc, whole, given->density, given->viscosity,
                                            &mesh, problem));
  fsiplate_mesh_destroy(whole);
  CLI_TRY(distributed);
  cli_hold(session, mesh, release_mesh);
  cli_hold(session, *problem, release_problem);
  double depth = settings->layers.depth;
  MPI_Bcast(&depth, 1, MPI_DOUBLE, 0, MPI_COMM_WORLD);
  return agree(
      self,
      (depth == 0 || cli_check(session, fsiplate_problem_set_layer_depth(*problem, depth), NULL)) &&
          cli_check(session, fsiplate_case_describe_problem(settings->device, *problem), NULL));
}

static fsiplate_status set_limits(fsiplate_petsc *petsc, const figures *given) {
  fsiplate_status status = FSIPLATE_OK;
  if (given->tolerance > 0)
    status = fsiplate_petsc_set_tolerance(petsc, given->tolerance);
  if (status == FSIPLATE_OK && given->max_iterations > 0)
    status = fsiplate_petsc_set_max_iterations(petsc, (int64_t)given->max_iterations);
  if (status == FSIPLATE_OK && given->restart > 0)
    status = fsiplate_petsc_set_restart(petsc, (int64_t)given->restart);
  return status;
}

static bool analyse(job *self, const cli_options *options) {
  const cli_analysis *analysis = cli_find_analysis(options->command);
  cli_session *session = &self->session;
  cli_case settings;
  figures given = {0};
  cli_run run = {.session = session,
                 .settings = &settings,
                 .combine = fsiplate_petsc_combine,
                 .user = self->petsc};
  CLI_TRY(agree(self, cli_read_case(session, options, &settings) &&
                          check_case(session, &settings) &&
                          read_figures(session, &settings, &given)));
  CLI_TRY(load_problem(self, &settings, &given, &run.problem));
  CLI_TRY(adopt(self, set_limits(self->petsc, &given)));
  CLI_TRY(adopt(self, fsiplate_petsc_create_solver(self->petsc, run.problem, &run.solver)));
  cli_hold(session, run.solver, release_solver);
  print_warnings(self);
  CLI_TRY(agree(self, analysis->compute(&run)));
  print_warnings(self);
  (void)fsiplate_petsc_get_size(self->petsc, &run.results.unknowns);
  return agree(self, analysis->report(&run, options->json));
}

/* The ranks are what shares out the cores, so each has one thread unless it is told otherwise. */
static bool read_options(cli_session *session, int argc, char **argv, cli_options *options) {
  CLI_TRY(cli_read_options(session, argc, argv, options));
  if (!cli_find_analysis(options->command) && options->command != CLI_NOTHING)
    return CLI_REFUSE(session, "a distributed run does not support info, condition or modes; use "
                               "'fsiplate' for those");
  return cli_set_resources(session,
                           options->threads || getenv("OMP_NUM_THREADS") ? options->threads : 1,
                           options->memory);
}

static void work(job *self, int argc, char **argv) {
  cli_session *session = &self->session;
  cli_options options;
  if (fsiplate_petsc_create(session->context, MPI_COMM_WORLD, NULL, &self->petsc) != FSIPLATE_OK) {
    cli_set_failure(session, CLI_FAILED_RUN, "cannot start PETSc");
    return;
  }
  (void)fsiplate_context_set_warning_handler(session->context, keep_warning, self);
  if (agree(self, read_options(session, argc, argv, &options)) && options.command != CLI_NOTHING)
    analyse(self, &options);
  print_warnings(self);
}

int main(int argc, char **argv) {
  static job self;
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, &self.rank);
  MPI_Comm_size(MPI_COMM_WORLD, &self.size);
  (void)cli_session_begin(&self.session, "fsiplate-mpi", self.rank > 0); /* `work` finds out */
  work(&self, argc, argv);
  cli_defer_signals(); /* once one rank has exited with a failure, mpiexec signals the others */
  const int status = cli_session_end(&self.session);
  fsiplate_petsc_destroy(self.petsc);
  MPI_Finalize();
  return status;
}
