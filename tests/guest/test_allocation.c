/* Memory that runs out, at every place where it can. */
#include "guest/allocator.h"
#include "guest/tour.h"

#include <fcntl.h>
#include <inttypes.h>

/* The short form takes one of so many trials. Leaks are counted here, but only ASan sees the use of
 * a freed block, so it gets more. */
#ifdef __SANITIZE_ADDRESS__
enum { SAMPLING = 5 };
#else
enum { SAMPLING = 59 };
#endif

static int open_files(void) {
  int count = 0;
  for (int descriptor = 0; descriptor < 64; descriptor++)
    count += fcntl(descriptor, F_GETFD) != -1;
  return count;
}

/* Takes the tour once for each `stride` of its allocations, and fails that one. The call that meets
 * the failure must say so, and succeed when it is made again, with the usual results and no leak.
 * SuiteSparse may instead get by with less. `known`, unless NULL, is a beginning of the route that
 * another test covers. */
static void fail_allocations(int stride, tour_fn known, tour_fn route, tour conditions) {
  if (!exhaustive())
    stride *= SAMPLING;
  conditions.folder = temporary_folder();
  allocator_reset(0);
  if (known)
    tour_take(known, conditions);
  const int64_t first = allocator.requests + 1;
  tour_take(route, conditions); /* so that every later one finds the same files */
  allocator_reset(0);
  const tour expected = tour_take(route, conditions);
  const allocator_state usual = allocator;
  const int files = open_files();
  assert_int_equal(usual.live, 0);
  assert_in_range(usual.suitesparse_requests, 1, usual.requests - 1);

  for (int64_t doomed = first; doomed <= usual.requests; doomed += stride) {
    tour trial = conditions;
    trial.repeats = 1;
    allocator_reset(doomed);
    const fsiplate_status status = route(&trial);
    tour_end(&trial, (uint64_t)doomed, NULL);

    const bool unnoticed = allocator.doomed_was_ours && trial.repeats == 1;
    if (status != FSIPLATE_OK || allocator.live != 0 || unnoticed)
      fail_msg("allocation %" PRId64 " failed%s; %" PRId64 " blocks leaked; %s", doomed,
               unnoticed ? " unnoticed" : "", allocator.live, trial.failure);
    assert_int_equal(open_files(), files);
    assert_true(allocator.requests >= doomed);
    assert_same_figures(&trial, &expected, 1e-6);
  }
  allocator_reset(0);
}

static void fail_each_allocation(tour_fn known, tour_fn route, tour conditions) {
  fail_allocations(1, known, route, conditions);
}

static void test_models(void **state) {
  (void)state;
  fail_each_allocation(NULL, tour_model, (tour){.inner_plate = true});
  fail_each_allocation(tour_describe, tour_model,
                       (tour){.multiplier = FSIPLATE_MULTIPLIER_P1, .sealed = true});
  fail_each_allocation(NULL, tour_model, (tour){.plate_mesh = true});
}

static void test_schur_run(void **state) {
  (void)state;
  fail_each_allocation(tour_model, tour_run,
                       (tour){.method = FSIPLATE_METHOD_SCHUR, .scheme = FSIPLATE_SCHEME_MIDPOINT});
}

static void test_the_papers_run(void **state) {
  (void)state;
  fail_each_allocation(tour_model, tour_run,
                       (tour){.method = FSIPLATE_METHOD_SCHUR,
                              .preconditioner = FSIPLATE_PRECONDITIONER_GRAM,
                              .multiplier = FSIPLATE_MULTIPLIER_P1,
                              .sealed = true});
}

static void test_coupled_run_with_a_plate_mesh(void **state) {
  (void)state;
  fail_each_allocation(tour_model, tour_run,
                       (tour){.method = FSIPLATE_METHOD_COUPLED,
                              .scheme = FSIPLATE_SCHEME_BDF2,
                              .plate_mesh = true});
}

static void test_direct_run(void **state) {
  (void)state;
  fail_each_allocation(
      tour_model, tour_run,
      (tour){.method = FSIPLATE_METHOD_DIRECT, .scheme = FSIPLATE_SCHEME_BDF2, .sealed = true});
}

static void test_output_and_checkpoints(void **state) {
  (void)state;
  fail_each_allocation(
      tour_start, tour_write,
      (tour){.method = FSIPLATE_METHOD_COUPLED, .sealed = true, .inner_plate = true});
}

static void test_parts(void **state) {
  (void)state;
  fail_each_allocation(tour_model, tour_parts, (tour){0});
}

static void test_condition_and_modes(void **state) {
  (void)state;
  fail_each_allocation(
      tour_model, tour_spectra,
      (tour){.preconditioner = FSIPLATE_PRECONDITIONER_BLOCK_JACOBI, .sealed = true});
}

/* These make thousands of allocations, most of them in code that the other tests cover. */
static void test_layers_and_analyses(void **state) {
  (void)state;
  fail_allocations(19, tour_describe, tour_layers, (tour){.method = FSIPLATE_METHOD_COUPLED});
  fail_allocations(37, tour_describe, tour_analyses, (tour){.method = FSIPLATE_METHOD_DIRECT});
}

typedef struct {
  int64_t requests, iterations, allocations;
  bool warm;
} watch;

static int watch_iteration(void *user, int64_t iteration, double residual) {
  (void)residual;
  watch *seen = user;
  if (iteration > (seen->warm ? 0 : 1)) { /* the first solve sizes its history before iteration 1 */
    seen->iterations++;
    seen->allocations += allocator.requests - seen->requests;
  }
  seen->requests = allocator.requests;
  return 0;
}

static void test_no_iteration_allocates(void **state) {
  (void)state;
  for (fsiplate_method method = 1; method <= FSIPLATE_METHOD_SCHUR_ITERATIVE; method++) {
    tour run = {.cells = 4, .method = method};
    watch seen = {0};
    allocator_reset(0);
    assert_ok(run.context, tour_start(&run));
    assert_ok(run.context, fsiplate_gmres_set_monitor(run.gmres, watch_iteration, &seen));
    for (int step = 0; step < 3; step++) {
      assert_ok(run.context, tour_step(&run));
      seen.warm = true;
    }
    tour_end(&run, 1, NULL);
    assert_true(seen.iterations > 10);
    assert_int_equal(seen.allocations, 0);
  }
}

static void test_a_mesh_too_large_is_refused_at_once(void **state) {
  (void)state;
  const int64_t large[3] = {100, 100, 100}, absurd[3] = {INT64_MAX, 1 << 30, 1 << 30};
  const double size[3] = {1, 1, 1}, origin[3] = {0, 0, 0};
  fsiplate_context *context;
  fsiplate_mesh *mesh = NULL;
  assert_ok(NULL, fsiplate_context_create(&context));
  assert_ok(context, fsiplate_context_set_memory_limit(context, 1 << 20));
  assert_fails(context, fsiplate_mesh_create_box(context, large, size, origin, 0, &mesh),
               FSIPLATE_ERROR_MEMORY, "limit of 1.049 MB");
  assert_fails(context, fsiplate_mesh_create_box(context, absurd, size, origin, 0, &mesh),
               FSIPLATE_ERROR_INPUT, "limit");
  assert_null(mesh);
  fsiplate_context_destroy(context);
}

/* Raises the limit until the solver fits. Each refusal leaves it fit to be asked again. */
static void test_a_solver_over_the_limit_is_refused(void **state) {
  (void)state;
  for (fsiplate_method method = 1; method <= FSIPLATE_METHOD_SCHUR_ITERATIVE; method++) {
    const tour conditions = {.cells = 4, .method = method};
    const tour expected = tour_take(tour_run, conditions);
    tour run = conditions;
    allocator_reset(0);
    assert_ok(run.context, tour_start(&run));
    assert_ok(run.context, fsiplate_context_set_memory_limit(run.context, 1 << 16));
    assert_fails(run.context, fsiplate_solver_prepare(run.solver, 0.5), FSIPLATE_ERROR_MEMORY,
                 "out of memory");

    fsiplate_status status = FSIPLATE_ERROR_MEMORY;
    for (int64_t limit = 1 << 16; status == FSIPLATE_ERROR_MEMORY; limit += limit / 16) {
      assert_ok(run.context, fsiplate_context_set_memory_limit(run.context, limit));
      status = fsiplate_solver_prepare(run.solver, 0.5);
    }
    assert_ok(run.context, status);
    assert_ok(run.context, fsiplate_context_set_memory_limit(run.context, 1 << 30));
    assert_ok(run.context, tour_step(&run));
    assert_ok(run.context, tour_step(&run));
    tour_end(&run, 1, NULL);
    assert_same_figures(&run, &expected, 1e-6);
    assert_int_equal(allocator.live, 0);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_models),
      cmocka_unit_test(test_schur_run),
      cmocka_unit_test(test_the_papers_run),
      cmocka_unit_test(test_coupled_run_with_a_plate_mesh),
      cmocka_unit_test(test_direct_run),
      cmocka_unit_test(test_output_and_checkpoints),
      cmocka_unit_test(test_parts),
      cmocka_unit_test(test_condition_and_modes),
      cmocka_unit_test(test_layers_and_analyses),
      cmocka_unit_test(test_no_iteration_allocates),
      cmocka_unit_test(test_a_mesh_too_large_is_refused_at_once),
      cmocka_unit_test(test_a_solver_over_the_limit_is_refused),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
