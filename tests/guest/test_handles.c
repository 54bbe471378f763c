/* Handles in any order, and contexts side by side. The allocation test shuffles the order of
 * destruction too, and counts what is left. */
#include "guest/tour.h"

#include <pthread.h>

static void test_a_stepper_outlives_all_that_it_was_made_from(void **state) {
  (void)state;
  for (uint64_t seed = 0; seed < 30; seed++) {
    tour run = {.method = (fsiplate_method)(1 + seed % 3),
                .plate_mesh = seed % 2,
                .folder = temporary_folder()};
    const tour expected = tour_take(tour_run, run);
    assert_ok(run.context, tour_start(&run));
    tour_end(&run, seed, run.stepper);
    run.context = NULL;

    assert_ok(NULL, tour_step(&run));
    assert_ok(NULL, tour_step(&run));
    fsiplate_stepper_destroy(run.stepper);
    assert_same_figures(&run, &expected, 0);
  }
}

static void test_an_operator_outlives_its_solver(void **state) {
  (void)state;
  for (int trial = 0; trial < 9; trial++) {
    enum { ROOM = 1000 };
    static double x[ROOM], before[ROOM], after[ROOM];
    uint64_t seed = (uint64_t)trial;
    tour run = {.method = (fsiplate_method)(1 + trial % 3)};
    fsiplate_operator *op;
    int64_t size;
    assert_ok(run.context, tour_start(&run));
    assert_ok(run.context,
              fsiplate_solver_get_operator(run.solver, (fsiplate_solver_part)(trial / 3), &op));
    assert_ok(run.context, fsiplate_operator_get_size(op, &size, NULL, NULL));
    assert_in_range(size, 1, ROOM);
    random_fill(&seed, size, x);
    assert_ok(run.context, fsiplate_operator_apply(op, size, x, size, before));

    tour_end(&run, seed, NULL);
    assert_ok(NULL, fsiplate_operator_apply(op, size, x, size, after));
    fsiplate_operator_destroy(op);
    double change = 0, norm = 0;
    for (int64_t i = 0; i < size; i++) {
      change += (after[i] - before[i]) * (after[i] - before[i]);
      norm += before[i] * before[i];
    }
    assert_small(change / norm, 1e-14);
  }
}

static void *take_tour(void *run) {
  const fsiplate_status status = tour_write(run);
  tour_end(run, 1, NULL);
  return status == FSIPLATE_OK ? run : NULL;
}

static void test_two_contexts_work_at_once(void **state) {
  (void)state;
  for (int round = 0; round < 4; round += exhaustive() ? 1 : 3) {
    tour runs[2], expected[2];
    pthread_t threads[2];
    void *results[2];
    for (int i = 0; i < 2; i++) {
      runs[i] = (tour){.cells = 6 + i,
                       .threads = 1 + round / 2,
                       .method = round % 2 ? FSIPLATE_METHOD_COUPLED : FSIPLATE_METHOD_SCHUR,
                       .folder = temporary_folder()};
      expected[i] = tour_take(tour_write, runs[i]);
    }
    for (int i = 0; i < 2; i++)
      assert_int_equal(pthread_create(&threads[i], NULL, take_tour, &runs[i]), 0);
    for (int i = 0; i < 2; i++)
      assert_int_equal(pthread_join(threads[i], &results[i]), 0);
    for (int i = 0; i < 2; i++) {
      assert_string_equal(runs[i].failure, "");
      assert_non_null(results[i]);
      assert_same_figures(&runs[i], &expected[i], 0);
    }
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_a_stepper_outlives_all_that_it_was_made_from),
      cmocka_unit_test(test_an_operator_outlives_its_solver),
      cmocka_unit_test(test_two_contexts_work_at_once),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
