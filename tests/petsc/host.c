/* A host with its own slabs of cells, on a communicator of its own. With the argument "guest" it
 * initialises MPI and PETSc itself; without, it leaves both to the library. */
#include <fsiplate-petsc.h>
#include <petscsys.h>

#include <math.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

enum { N = 4, LAYER = (N + 1) * (N + 1), MAX_VERTICES = LAYER * (N + 1) };

#define CHECK(condition) check((condition), #condition, __LINE__)
#define OK(call) CHECK((call) == FSIPLATE_OK)

static void check(bool holds, const char *what, int line) {
  if (!holds) {
    fprintf(stderr, "line %d: %s\n", line, what);
    MPI_Abort(MPI_COMM_WORLD, 1);
  }
}

/* The layers from `first` to before `last` of the unit cube, with the patch "top". */
typedef struct {
  fsiplate_mesh *mesh;
  int64_t vertex_count, global_ids[MAX_VERTICES];
} slab;

static slab create_slab(fsiplate_context *context, int first, int last) {
  static const int strides[3] = {1, N + 1, LAYER};
  static const int paths[6][2] = {{0, 1}, {0, 2}, {1, 0}, {1, 2}, {2, 0}, {2, 1}};
  slab self = {.vertex_count = (int64_t)LAYER * (last - first + 1)};
  double points[MAX_VERTICES][3];
  int64_t cells[24 * N * N * N], top[6 * N * N], cell_length = 0, top_length = 0;
  for (int v = 0; v < self.vertex_count; v++) {
    const int id = v + first * LAYER, place[3] = {id % (N + 1), id % LAYER / (N + 1), id / LAYER};
    self.global_ids[v] = id;
    for (int axis = 0; axis < 3; axis++)
      points[v][axis] = (double)place[axis] / N;
    for (int t = 0; t < 6 && place[0] < N && place[1] < N && place[2] < last; t++) {
      const int64_t second = v + strides[paths[t][0]];
      const int64_t corners[4] = {v, second, second + strides[paths[t][1]], v + LAYER + N + 2};
      memcpy(cells + cell_length, corners, sizeof corners);
      cell_length += 4;
      for (int k = 1; k < 4 && place[2] == N - 1 && paths[t][0] == 2; k++)
        top[top_length++] = corners[k];
    }
  }
  OK(fsiplate_mesh_create(context, 3, 3 * self.vertex_count, *points, cell_length, cells,
                          &self.mesh));
  OK(fsiplate_mesh_add_patch(self.mesh, 1, "top", top_length, top));
  return self;
}

/* Fails while `user` points to true. */
static int swirl(void *user, double time, int64_t count, const double *points, int64_t components,
                 double *values) {
  for (int64_t i = 0; i < count * components; i++)
    values[i] = sin(time + 3 * points[i / components * 3 + (i + 1) % 3]);
  return *(const bool *)user;
}

static void describe(fsiplate_problem *problem, bool *failing) {
  OK(fsiplate_problem_set_force(problem, swirl, failing));
  OK(fsiplate_problem_add_plate(problem, "top"));
  OK(fsiplate_problem_set_plate_material(problem, "top", 1e3, 0.3, 0.1, 5));
}

static double quantity(const fsiplate_stepper *stepper, fsiplate_quantity which) {
  double value = 0;
  OK(fsiplate_stepper_get_quantity(stepper, which, &value));
  return value;
}

/* Two steps of different sizes, on one process. */
static fsiplate_stepper *run_whole(fsiplate_context *context) {
  static bool never = false;
  const slab whole = create_slab(context, 0, N);
  fsiplate_problem *problem = NULL;
  fsiplate_solver *solver = NULL;
  fsiplate_stepper *stepper = NULL;
  OK(fsiplate_problem_create(whole.mesh, 1, 0.01, &problem));
  describe(problem, &never);
  OK(fsiplate_solver_create(problem, &solver));
  OK(fsiplate_stepper_create(solver, FSIPLATE_SCHEME_EULER, 0.01, &stepper));
  OK(fsiplate_stepper_advance(stepper));
  OK(fsiplate_stepper_set_step(stepper, 0.02));
  OK(fsiplate_stepper_advance(stepper));
  fsiplate_solver_destroy(solver);
  fsiplate_problem_destroy(problem);
  fsiplate_mesh_destroy(whole.mesh);
  return stepper;
}

static void expect_refusal(fsiplate_petsc *petsc, slab own, const char *phrase) {
  fsiplate_problem *problem = NULL;
  CHECK(fsiplate_petsc_join(petsc, own.mesh, own.vertex_count, own.global_ids, 1, 0.01, &problem) ==
        FSIPLATE_ERROR_INPUT);
  CHECK(!problem && strstr(fsiplate_petsc_get_message(petsc), phrase));
  fsiplate_mesh_destroy(own.mesh);
}

/* Rank 1 alone makes each mistake. */
static void try_mistakes(fsiplate_context *context, fsiplate_petsc *petsc, int rank, int first,
                         int last) {
  const bool errs = rank == 1;
  expect_refusal(petsc, create_slab(context, first - errs, last), "ghost cells");
  slab own = create_slab(context, first, last);
  for (int64_t v = 0; v < own.vertex_count && errs; v++)
    own.global_ids[v] += 1000;
  expect_refusal(petsc, own, "separate bodies");
  own = create_slab(context, first, last);
  for (int64_t v = 0; v < own.vertex_count && errs; v++)
    own.global_ids[v] -= 1;
  expect_refusal(petsc, own, "lies elsewhere");
  own = create_slab(context, first, last);
  own.global_ids[0] += errs;
  expect_refusal(petsc, own, "same global id");
  own = create_slab(context, first, last);
  own.vertex_count -= errs;
  expect_refusal(petsc, own, "rank 1 must give");
  own = create_slab(context, first, last);
  if (errs)
    OK(fsiplate_mesh_add_patch(own.mesh, 9, NULL, 0, NULL));
  expect_refusal(petsc, own, "other patches");
}

/* Only the last rank has any of the plate. */
static void run_parts(fsiplate_context *context, fsiplate_petsc *petsc, MPI_Comm comm) {
  int rank = 0, size = 0;
  MPI_Comm_rank(comm, &rank);
  MPI_Comm_size(comm, &size);
  const int first = N * rank / size, last = N * (rank + 1) / size;
  if (size > 1)
    try_mistakes(context, petsc, rank, first, last);
  const slab own = create_slab(context, first, last);
  fsiplate_problem *problem = NULL;
  fsiplate_solver *solver = NULL;
  fsiplate_stepper *stepper = NULL, *whole = run_whole(context);
  bool failing = false;
  OK(fsiplate_petsc_join(petsc, own.mesh, own.vertex_count, own.global_ids, 1, 0.01, &problem));
  describe(problem, &failing);
  OK(fsiplate_petsc_create_solver(petsc, problem, &solver));
  OK(fsiplate_petsc_agree(
      petsc, fsiplate_stepper_create(solver, FSIPLATE_SCHEME_EULER, 0.01, &stepper), NULL));
  OK(fsiplate_petsc_agree(petsc, fsiplate_stepper_advance(stepper), NULL));
  OK(fsiplate_stepper_set_step(stepper, 0.02));

  failing = rank == size - 1;
  CHECK(fsiplate_petsc_agree(petsc, fsiplate_stepper_advance(stepper), NULL) ==
        FSIPLATE_ERROR_CALLBACK);
  CHECK(strstr(fsiplate_petsc_get_message(petsc), "the fluid's force"));
  failing = false;
  if (rank == 0)
    OK(fsiplate_context_set_memory_limit(context, 1000));
  CHECK(fsiplate_petsc_agree(petsc, fsiplate_stepper_advance(stepper), NULL) ==
        FSIPLATE_ERROR_MEMORY);
  OK(fsiplate_context_set_memory_limit(context, INT64_C(1) << 32));
  OK(fsiplate_petsc_agree(petsc, fsiplate_solver_prepare(solver, 0.01), NULL));
  OK(fsiplate_petsc_agree(petsc, fsiplate_stepper_advance(stepper), NULL));

  for (int which = FSIPLATE_QUANTITY_NORM_U; which <= FSIPLATE_QUANTITY_MAX_W; which++)
    CHECK(fabs(quantity(stepper, which) / quantity(whole, which) - 1) < 1e-7);
  fsiplate_stepper_destroy(whole);
  fsiplate_stepper_destroy(stepper);
  fsiplate_solver_destroy(solver);
  fsiplate_problem_destroy(problem);
  fsiplate_mesh_destroy(own.mesh);
}

static void run_on(MPI_Comm comm) {
  fsiplate_context *context = NULL;
  fsiplate_petsc *petsc = NULL;
  OK(fsiplate_context_create(&context));
  CHECK(fsiplate_petsc_create(context, comm, "no prefix", &petsc) == FSIPLATE_ERROR_INPUT);
  OK(fsiplate_petsc_create(context, comm, "flow_", &petsc));
  CHECK(fsiplate_petsc_set_tolerance(petsc, 1) == FSIPLATE_ERROR_INPUT);
  CHECK(fsiplate_petsc_set_max_iterations(petsc, 0) == FSIPLATE_ERROR_INPUT);
  OK(fsiplate_petsc_set_restart(petsc, 25));
  struct sigaction action;
  CHECK(sigaction(SIGPIPE, NULL, &action) == 0 && action.sa_handler == SIG_IGN);
  run_parts(context, petsc, comm);
  fsiplate_petsc_destroy(petsc);
  fsiplate_context_destroy(context);
}

/* Rank 0 works alone, and the others together. */
static void run_as_guest(void) {
  int rank = 0;
  MPI_Comm comm;
  PetscBool running = PETSC_FALSE, left = PETSC_TRUE;
  MPI_Init(NULL, NULL);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_split(MPI_COMM_WORLD, rank > 0, 0, &comm);
  CHECK(PetscInitializeNoArguments() == 0);
  signal(SIGPIPE, SIG_IGN);
  run_on(comm);
  CHECK(PetscInitialized(&running) == 0 && running);
  CHECK(PetscOptionsHasName(NULL, NULL, "-flow_ksp_guess_type", &left) == 0 && !left);
  CHECK(PetscFinalize() == 0);
  MPI_Comm_free(&comm);
  MPI_Finalize();
}

int main(int argc, char **argv) {
  if (argc > 1 && strcmp(argv[1], "guest") == 0) {
    run_as_guest();
  } else {
    signal(SIGPIPE, SIG_IGN);
    run_on(MPI_COMM_WORLD);
  }
  int ended = 0;
  MPI_Finalized(&ended);
  puts(ended ? "passed" : "MPI is still running");
  return !ended;
}
