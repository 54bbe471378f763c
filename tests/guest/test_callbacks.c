/* Callbacks that fail, or give what is not a number. */
#include "guest/tour.h"

#include <math.h>
#include <pthread.h>

typedef enum { REFUSE, GIVE_NAN, GIVE_INFINITY, FAULTS } fault;

/* Spoils one call among many. */
typedef struct {
  fault kind;
  int64_t calls, doomed;
} saboteur;

static int sabotage(void *user, double *value) {
  saboteur *self = user;
  if (++self->calls != self->doomed)
    return 0;
  if (self->kind == REFUSE)
    return -7;
  *value = self->kind == GIVE_NAN ? NAN : -INFINITY;
  return 0;
}

static int64_t count_calls(tour_fn route, tour conditions) {
  saboteur counter = {0};
  conditions.hook = sabotage;
  conditions.user = &counter;
  tour_take(route, conditions);
  assert_true(counter.calls > 0);
  return counter.calls;
}

static void test_each_call_of_a_field_can_stop_a_run(void **state) {
  (void)state;
  const tour_fn routes[] = {tour_write, tour_parts};
  const tour conditions = {.scheme = FSIPLATE_SCHEME_MIDPOINT, .folder = temporary_folder()};
  for (int r = 0; r < 2; r++) {
    const int64_t calls = count_calls(routes[r], conditions);
    for (int64_t trial = 0; trial < calls * FAULTS; trial++) {
      saboteur spoiler = {.kind = (fault)(trial % FAULTS), .doomed = 1 + trial / FAULTS};
      tour run = conditions;
      run.hook = sabotage;
      run.user = &spoiler;
      const fsiplate_status status = routes[r](&run);
      assert_fails(run.context, status, FSIPLATE_ERROR_CALLBACK, " ");
      tour_end(&run, (uint64_t)trial, NULL);
    }
  }
}

static void test_a_step_that_a_field_failed_can_be_repeated(void **state) {
  (void)state;
  for (fsiplate_scheme scheme = 0; scheme <= FSIPLATE_SCHEME_MIDPOINT; scheme++) {
    saboteur spoiler = {.kind = GIVE_NAN};
    const tour expected = tour_take(tour_run, (tour){.scheme = scheme});
    tour run = {.scheme = scheme, .hook = sabotage, .user = &spoiler};
    assert_ok(run.context, tour_start(&run));

    /* The failure comes one call later each time, until the step ends before it. */
    for (int step = 0; step < 2; step++) {
      fsiplate_status status = FSIPLATE_ERROR_CALLBACK;
      for (spoiler.doomed = 0; status == FSIPLATE_ERROR_CALLBACK;) {
        spoiler.calls = 0;
        spoiler.doomed++;
        status = tour_step(&run);
      }
      assert_ok(run.context, status);
      assert_true(spoiler.doomed > 1);
    }
    tour_end(&run, 1, NULL);
    assert_same_figures(&run, &expected, 1e-7);
  }
}

/* A host's solver for a block: our own LU, behind a callback that can be spoilt. */
typedef struct {
  tour *run;
  fsiplate_part part;
  fsiplate_operator *factor;
  saboteur spoiler;
  enum { HONEST, REFUSING, EMPTY_HANDED, WRONG_SIZE } factory;
} block_solver;

static int solve_block(void *user, int64_t x_length, const double *x, int64_t y_length, double *y) {
  block_solver *self = user;
  return fsiplate_operator_apply(self->factor, x_length, x, y_length, y) ||
         sabotage(&self->spoiler, &y[y_length - 1]);
}

static int make_block_solver(void *user, double step, fsiplate_operator **inverse) {
  block_solver *self = user;
  fsiplate_context *context = self->run->context;
  if (self->factory == REFUSING || self->factory == EMPTY_HANDED)
    return self->factory == REFUSING;

  fsiplate_operator *matrix;
  int64_t rows;
  fsiplate_operator_destroy(self->factor);
  assert_ok(context,
            fsiplate_problem_create_operator(self->run->problem, self->part, step, &matrix));
  assert_ok(context, fsiplate_operator_factorize(matrix, FSIPLATE_FACTORIZATION_LU, &self->factor));
  assert_ok(context, fsiplate_operator_get_size(matrix, &rows, NULL, NULL));
  fsiplate_operator_destroy(matrix);
  rows += self->factory == WRONG_SIZE;
  return (int)fsiplate_operator_create(context, rows, rows, solve_block, self, inverse);
}

static void spoil_block(fsiplate_block block, fsiplate_part part) {
  tour run = {.method = FSIPLATE_METHOD_SCHUR};
  const tour expected = tour_take(tour_run, run);
  block_solver host = {.run = &run, .part = part};
  assert_ok(run.context, tour_start(&run));
  assert_ok(run.context, fsiplate_solver_set_factory(run.solver, block, make_block_solver, &host));

  host.factory = WRONG_SIZE;
  assert_fails(run.context, tour_step(&run), FSIPLATE_ERROR_INPUT, "but must be");
  for (host.factory = EMPTY_HANDED; host.factory != HONEST; host.factory--)
    assert_fails(run.context, tour_step(&run), FSIPLATE_ERROR_CALLBACK, " ");
  for (int trial = 0; trial < 4 * FAULTS; trial++) {
    host.spoiler = (saboteur){.kind = (fault)(trial % FAULTS), .doomed = 1 + trial / FAULTS};
    assert_fails(run.context, tour_step(&run), FSIPLATE_ERROR_CALLBACK, " ");
  }
  assert_ok(run.context, tour_step(&run));
  assert_ok(run.context, tour_step(&run));
  assert_same_figures(&run, &expected, 1e-7);
  fsiplate_operator_destroy(host.factor);
  tour_end(&run, 1, NULL);
}

static void test_a_hosts_solver_can_fail(void **state) {
  (void)state;
  spoil_block(FSIPLATE_BLOCK_FLUID, FSIPLATE_PART_FLUID_STEP);
  spoil_block(FSIPLATE_BLOCK_PLATE, FSIPLATE_PART_PLATE_STEP);
}

static int cancel(void *user, int64_t iteration, double residual) {
  (void)user, (void)residual;
  return iteration == 2;
}

static void test_a_cancelled_step_can_be_repeated(void **state) {
  (void)state;
  for (fsiplate_method method = 1; method <= FSIPLATE_METHOD_SCHUR_ITERATIVE; method++) {
    tour run = {.method = method};
    const tour expected = tour_take(tour_run, run);
    assert_ok(run.context, tour_start(&run));
    for (int step = 0; step < 2; step++) {
      assert_ok(run.context, fsiplate_gmres_set_monitor(run.gmres, cancel, NULL));
      assert_fails(run.context, tour_step(&run), FSIPLATE_ERROR_CANCELLED, "cancelled");
      assert_ok(run.context, fsiplate_gmres_set_monitor(run.gmres, NULL, NULL));
      assert_ok(run.context, tour_step(&run));
    }
    tour_end(&run, 1, NULL);
    assert_same_figures(&run, &expected, 1e-7);
  }
}

static int refuse_other_threads(void *user, double *value) {
  (void)value;
  return !pthread_equal(*(const pthread_t *)user, pthread_self());
}

static void test_callbacks_run_on_the_callers_thread(void **state) {
  (void)state;
  pthread_t caller = pthread_self();
  const tour run = tour_take(
      tour_run, (tour){.cells = 8, .threads = 2, .hook = refuse_other_threads, .user = &caller});
  assert_true(run.figure_count > 0);
}

static int count_down(void *user) {
  return --*(int *)user < 0;
}

static void test_the_interrupt_handler_cancels_calls_that_have_no_monitor(void **state) {
  (void)state;
  tour run = {.cells = 3, .threads = 1};
  fsiplate_problem *layered = NULL;
  fsiplate_modes *modes = NULL;
  assert_ok(NULL, tour_describe(&run));
  int left = 3;
  assert_ok(run.context, fsiplate_context_set_interrupt_handler(run.context, count_down, &left));
  assert_fails(run.context, fsiplate_problem_cut_layers_for_modes(run.problem, 1, &layered),
               FSIPLATE_ERROR_CANCELLED, "cancelled");
  assert_fails(run.context, fsiplate_modes_create(run.problem, FSIPLATE_MEDIUM_DRY, 1, &modes),
               FSIPLATE_ERROR_CANCELLED, "cancelled");
  assert_true(!layered && !modes);
  assert_ok(run.context, fsiplate_context_set_interrupt_handler(run.context, NULL, NULL));
  assert_ok(run.context, fsiplate_modes_create(run.problem, FSIPLATE_MEDIUM_DRY, 1, &modes));
  fsiplate_modes_destroy(modes);
  tour_end(&run, 1, NULL);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_the_interrupt_handler_cancels_calls_that_have_no_monitor),
      cmocka_unit_test(test_each_call_of_a_field_can_stop_a_run),
      cmocka_unit_test(test_a_step_that_a_field_failed_can_be_repeated),
      cmocka_unit_test(test_a_hosts_solver_can_fail),
      cmocka_unit_test(test_a_cancelled_step_can_be_repeated),
      cmocka_unit_test(test_callbacks_run_on_the_callers_thread),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
