/* The library leaves the host's process as it found it. */
#include "guest/tour.h"

#include <fcntl.h>
#include <fenv.h>
#include <float.h>
#include <math.h>
#include <omp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum { SIGNALS = 32 };

typedef struct {
  struct sigaction actions[SIGNALS];
  int blocked[SIGNALS];
  int threads, dynamic, levels, chunk;
  omp_sched_t schedule;
  int rounding;
  bool keeps_subnormals;
  int free_descriptor;
} settings;

static settings read_settings(void) {
  settings now = {.threads = omp_get_max_threads(),
                  .dynamic = omp_get_dynamic(),
                  .levels = omp_get_max_active_levels(),
                  .rounding = fegetround()};
  omp_get_schedule(&now.schedule, &now.chunk);
  sigset_t mask;
  pthread_sigmask(SIG_SETMASK, NULL, &mask);
  for (int number = 1; number < SIGNALS; number++) {
    sigaction(number, NULL, &now.actions[number]);
    now.blocked[number] = sigismember(&mask, number);
  }
  volatile double smallest = DBL_MIN, half = smallest / 2;
  now.keeps_subnormals = half * 2 == smallest;
  now.free_descriptor = dup(STDERR_FILENO);
  close(now.free_descriptor);
  return now;
}

static void assert_settings(const settings *expected) {
  const settings now = read_settings();
  for (int number = 1; number < SIGNALS; number++) {
    assert_true(now.actions[number].sa_handler == expected->actions[number].sa_handler);
    assert_int_equal(now.actions[number].sa_flags, expected->actions[number].sa_flags);
    assert_int_equal(now.blocked[number], expected->blocked[number]);
  }
  assert_int_equal(now.threads, expected->threads);
  assert_int_equal(now.dynamic, expected->dynamic);
  assert_int_equal(now.levels, expected->levels);
  assert_int_equal(now.schedule, expected->schedule);
  assert_int_equal(now.chunk, expected->chunk);
  assert_int_equal(now.rounding, expected->rounding);
  assert_int_equal(now.keeps_subnormals, expected->keeps_subnormals);
  assert_int_equal(now.free_descriptor, expected->free_descriptor);
}

static void on_signal(int number, siginfo_t *information, void *frame) {
  (void)information, (void)frame;
  _exit(128 + number);
}

/* None of these is a default, so that putting back the defaults does not pass. */
static void choose_unusual_settings(void) {
  const struct sigaction action = {.sa_sigaction = on_signal, .sa_flags = SA_SIGINFO | SA_RESTART};
  assert_int_equal(sigaction(SIGTERM, &action, NULL), 0);
  assert_int_equal(sigaction(SIGABRT, &action, NULL), 0);
  omp_set_num_threads(5);
  omp_set_max_active_levels(3);
  omp_set_schedule(omp_sched_guided, 7);
  assert_int_equal(fesetround(FE_UPWARD), 0);
}

/* The host's own code sees the host's settings. */
static int refuse_other_settings(void *user, double *value) {
  (void)value;
  const settings *expected = user, now = read_settings();
  return now.threads != expected->threads || now.levels != expected->levels ||
         now.rounding != expected->rounding || now.keeps_subnormals != expected->keeps_subnormals;
}

/* Takes a tour, and gives the number of bytes that reached standard output and error. */
static int64_t take_overheard(tour_fn route, tour *run) {
  const int saved[2] = {dup(STDOUT_FILENO), dup(STDERR_FILENO)};
  const int capture = open(temporary_file("printed", "", 0), O_WRONLY);
  assert_true(saved[0] >= 0 && saved[1] >= 0 && capture >= 0);
  fflush(NULL);
  for (int i = 0; i < 2; i++)
    dup2(capture, STDOUT_FILENO + i);
  route(run);
  tour_end(run, 1, NULL);
  fflush(NULL);
  for (int i = 0; i < 2; i++) {
    dup2(saved[i], STDOUT_FILENO + i);
    close(saved[i]);
  }
  struct stat printed;
  assert_int_equal(fstat(capture, &printed), 0);
  close(capture);
  assert_string_equal(run->failure, "");
  return printed.st_size;
}

static void assert_leaves_no_trace(tour_fn route, tour run) {
  run.folder = temporary_folder();
  choose_unusual_settings();
  settings before = read_settings();
  run.hook = refuse_other_settings;
  run.user = &before;

  /* NOLINTBEGIN(cert-msc30-c,cert-msc50-cpp,cert-msc32-c,cert-msc51-cpp): rand() is the subject */
  srand(7);
  const int first = rand(), second = rand();
  srand(7);
  assert_int_equal(rand(), first);
  assert_int_equal(take_overheard(route, &run), 0);
  assert_int_equal(rand(), second);
  /* NOLINTEND(cert-msc30-c,cert-msc50-cpp,cert-msc32-c,cert-msc51-cpp) */
  assert_settings(&before);
}

/* 12 cells a side are enough for CHOLMOD to want METIS, which reseeds rand() and takes signals. */
static void test_a_large_factorization(void **state) {
  (void)state;
  if (!exhaustive())
    skip();
  assert_leaves_no_trace(tour_run,
                         (tour){.cells = 12, .threads = 2, .method = FSIPLATE_METHOD_SCHUR});
}

static void test_a_large_coupled_run_with_output(void **state) {
  (void)state;
  assert_leaves_no_trace(tour_write,
                         (tour){.cells = 12, .threads = 2, .method = FSIPLATE_METHOD_COUPLED});
}

static void test_eigenvalues(void **state) {
  (void)state;
  assert_leaves_no_trace(tour_spectra, (tour){.cells = 4, .threads = 2});
  assert_leaves_no_trace(tour_analyses, (tour){.cells = 3, .threads = 2});
}

static fsiplate_status factorize_singular_matrix(tour *run) {
  const int64_t starts[3] = {0, 2, 4}, columns[4] = {0, 1, 0, 1};
  const double values[4] = {-1, 1, 1, -1};
  fsiplate_operator *matrix = NULL, *inverse = NULL;
  fsiplate_status status = tour_describe(run);
  if (status == FSIPLATE_OK)
    status = fsiplate_operator_create_csr(run->context, 2, 2, starts, 4, columns, values, &matrix);
  for (fsiplate_factorization kind = 0; kind <= FSIPLATE_FACTORIZATION_LU; kind++)
    if (fsiplate_operator_factorize(matrix, kind, &inverse) != FSIPLATE_ERROR_SINGULAR)
      snprintf(run->failure, sizeof run->failure, "kind %d missed the singularity", (int)kind);
  fsiplate_operator_destroy(matrix);
  return status;
}

static void test_a_failed_factorization(void **state) {
  (void)state;
  assert_leaves_no_trace(factorize_singular_matrix, (tour){.threads = 2});
}

/* Runs `work` in a child, which an alarm ends if it waits for its parent's threads. */
static void assert_in_child(bool (*work)(const void *data), const void *data) {
  const pid_t child = fork();
  if (child == 0) {
    alarm(300);
    _exit(!work(data));
  }
  int status = -1;
  assert_int_equal(waitpid(child, &status, 0), child);
  assert_int_equal(status, 0);
}

static int team_size(void) {
  int size = 0;
#pragma omp parallel num_threads(2) reduction(+ : size)
  size++;
  return size;
}

static bool has_a_team(const void *data) {
  (void)data;
  return team_size() == 2;
}

/* It must come before any test that starts a thread. */
static void test_the_child_of_a_lone_thread_keeps_its_threads(void **state) {
  (void)state;
  fsiplate_context *context;
  assert_int_equal(fsiplate_context_create(&context), FSIPLATE_OK);
  assert_in_child(has_a_team, NULL);
  fsiplate_context_destroy(context);
}

static tour on_two_threads(fsiplate_method method) {
  return (tour){.cells = 8, .threads = 2, .method = method};
}

/* The host's own parallel regions must not wait for the threads that the library left idle. */
static bool repeats_the_tour(const void *data) {
  const tour *expected = data;
  tour run = on_two_threads(expected->method);
  const double rounding = run.method == FSIPLATE_METHOD_SCHUR ? 1e-10 : 0; /* of threaded BLAS */
  return tour_run(&run) == FSIPLATE_OK && team_size() > 0 &&
         fabs(run.figures[0] - expected->figures[0]) <= rounding * fabs(expected->figures[0]);
}

static void test_a_forked_child_can_solve(void **state) {
  (void)state;
  const tour expected = tour_take(tour_run, on_two_threads(FSIPLATE_METHOD_COUPLED));
  assert_in_child(repeats_the_tour, &expected);
  const tour again = tour_take(tour_run, on_two_threads(FSIPLATE_METHOD_COUPLED));
  assert_same_figures(&again, &expected, 0);
}

static int mark;
#pragma omp threadprivate(mark)

static void test_a_fork_keeps_the_parents_threadprivate_data(void **state) {
  (void)state;
#pragma omp parallel num_threads(2)
  mark = 10 + omp_get_thread_num();
  const tour expected = tour_take(tour_run, on_two_threads(FSIPLATE_METHOD_SCHUR));
  assert_in_child(repeats_the_tour, &expected);
  int sum = 0;
#pragma omp parallel num_threads(2) reduction(+ : sum)
  sum += mark;
  assert_int_equal(sum, 10 + 11);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_the_child_of_a_lone_thread_keeps_its_threads),
      cmocka_unit_test(test_a_forked_child_can_solve),
      cmocka_unit_test(test_a_fork_keeps_the_parents_threadprivate_data),
      cmocka_unit_test(test_a_large_factorization),
      cmocka_unit_test(test_a_large_coupled_run_with_output),
      cmocka_unit_test(test_eigenvalues),
      cmocka_unit_test(test_a_failed_factorization),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
