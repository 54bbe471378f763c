/* libfsiplate-case as a guest: lifetimes, messages, memory, threads and locales. */
#include "guest/allocator.h"
#include "support/check.h"
#include "support/programs.h"

#include <fsiplate-case.h>

#include <locale.h>
#include <omp.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>

/* Water in a slit between slip walls, driven through a table of the given slope. */
static const char slit[] = "[parameters]\nt0 = 0.5\n"
                           "[table ramp]\nfile = ramp.csv\n"
                           "[mesh]\nbox = 2 1 2\nsize = 2mm 1mm 0.1mm\n"
                           "[fluid]\ndensity = 998\nviscosity = 1mPas\n"
                           "[boundary left]\npressure = ramp(t0 + 0*y)*1Pa\n"
                           "[boundary right]\npressure = 0\n"
                           "[boundary front]\ntype = slip\n[boundary back]\ntype = slip\n"
                           "[probe middle]\npoint = 1mm 0.5mm 50um\n";

/* Poiseuille's w h³ p/(12 μ L). */
static double flow_for(double pressure) {
  return 1e-3 * 1e-12 * pressure / (12 * 1e-3 * 2e-3);
}

/* A path beside a table that rises to `top` at 1. */
static const char *beside_ramp(int top) {
  char text[32], folder[4096];
  snprintf(text, sizeof text, "0,0\n1.0,%d\n", top);
  snprintf(folder, sizeof folder, "%s", temporary_file("ramp.csv", text, strlen(text)));
  *strrchr(folder, '/') = '\0';
  return path_in(folder, "slit.ini");
}

static fsiplate_context *create_context(void) {
  fsiplate_context *context;
  assert_ok(NULL, fsiplate_context_create(&context));
  assert_ok(context, fsiplate_context_set_threads(context, 1));
  return context;
}

/* The case is gone before the problem is used. */
static fsiplate_status load(fsiplate_context *context, const char *path, const char *settings,
                            fsiplate_problem **problem) {
  fsiplate_case *device = NULL;
  fsiplate_status status =
      fsiplate_case_parse(context, slit, path, settings, FSIPLATE_ANALYSIS_STEADY, &device);
  if (status == FSIPLATE_OK)
    status = fsiplate_case_create_problem(device, NULL, 1, problem);
  fsiplate_case_destroy(device);
  return status;
}

/* Destroys the problem. */
static fsiplate_status find_flow(fsiplate_problem *problem, double *flow) {
  fsiplate_solver *solver = NULL;
  fsiplate_stepper *stepper = NULL;
  fsiplate_status status = fsiplate_solver_create(problem, &solver);
  fsiplate_problem_destroy(problem);
  if (status == FSIPLATE_OK)
    status = fsiplate_stepper_create_steady(solver, FSIPLATE_SCHEME_EULER, 1, 0, &stepper);
  if (status == FSIPLATE_OK)
    status = fsiplate_stepper_get_flux(stepper, "right", flow);
  fsiplate_stepper_destroy(stepper);
  fsiplate_solver_destroy(solver);
  return status;
}

static void test_a_layered_copy_outlasts_its_case_problem_and_context(void **state) {
  (void)state;
  const char *path = beside_ramp(10);
  fsiplate_problem *problem, *layered;
  double flow = 0;
  allocator_reset(0);
  fsiplate_context *context = create_context();
  assert_ok(context, load(context, path, "parameters.t0=0.25\n", &problem));
  assert_ok(context, fsiplate_problem_cut_layers(problem, 5e-6, &layered));
  fsiplate_problem_destroy(problem);
  fsiplate_context_destroy(context);
  assert_ok(NULL, find_flow(layered, &flow));
  assert_close(flow, flow_for(2.5), 1e-6);
  assert_int_equal(allocator.live, 0);
}

static void test_each_failed_allocation_is_reported_and_leaks_nothing(void **state) {
  (void)state;
  const char *path = beside_ramp(10);
  fsiplate_context *context = create_context();
  fsiplate_problem *problem = NULL;
  allocator_reset(0);
  assert_ok(context, load(context, path, NULL, &problem));
  fsiplate_problem_destroy(problem);
  for (int64_t doomed = allocator.requests; doomed > 0; doomed--) {
    allocator_reset(doomed);
    assert_fails(context, load(context, path, NULL, &problem), FSIPLATE_ERROR_MEMORY,
                 "out of memory");
    assert_int_equal(allocator.live, 0);
  }
  allocator_reset(0);
  fsiplate_context_destroy(context);
}

static void test_a_formula_that_fails_in_a_solve_names_its_place(void **state) {
  (void)state;
  fsiplate_context *context = create_context();
  fsiplate_problem *problem = NULL;
  double flow;
  assert_ok(context, load(context, beside_ramp(10), "boundary left.pressure=sqrt(-1-y)", &problem));
  assert_fails(context, find_flow(problem, &flow), FSIPLATE_ERROR_CALLBACK, "not a number");
  const char *message = fsiplate_context_get_message(context);
  assert_ptr_equal(strstr(message, "--set: [boundary left] pressure: "), message);
  fsiplate_context_destroy(context);
}

typedef struct {
  const char *path;
  double flow;
  bool has_failed;
} job;

static void *work(void *user) {
  job *self = user;
  omp_set_num_threads(40); /* more than muParser would leave */
  for (int repeat = 0; repeat < 4 && !self->has_failed; repeat++) {
    fsiplate_context *context = NULL;
    fsiplate_problem *problem = NULL;
    self->has_failed = fsiplate_context_create(&context) ||
                       fsiplate_context_set_threads(context, 1) ||
                       load(context, self->path, NULL, &problem) ||
                       find_flow(problem, &self->flow) || omp_get_max_threads() != 40;
    fsiplate_context_destroy(context);
  }
  return NULL;
}

static void test_two_cases_work_in_two_threads(void **state) {
  (void)state;
  job jobs[2] = {{.path = beside_ramp(10)}, {.path = beside_ramp(30)}};
  pthread_t threads[2];
  for (int i = 0; i < 2; i++)
    assert_int_equal(pthread_create(&threads[i], NULL, work, &jobs[i]), 0);
  for (int i = 0; i < 2; i++) {
    assert_int_equal(pthread_join(threads[i], NULL), 0);
    assert_false(jobs[i].has_failed);
  }
  assert_close(jobs[0].flow, flow_for(5), 1e-6);
  assert_close(jobs[1].flow, flow_for(15), 1e-6);
}

static void count_warning(void *count, const char *text) {
  *(int *)count += strstr(text, "is read at 1.5,") && *localeconv()->decimal_point == ',';
}

static void test_a_host_with_a_decimal_comma(void **state) {
  (void)state;
  assert_int_equal(build_german_locale(NULL), 0);
  const char *path = beside_ramp(10);
  fsiplate_context *context = create_context();
  fsiplate_problem *problem = NULL;
  double flow = 0;
  int warnings = 0;
  assert_non_null(setlocale(LC_NUMERIC, "de_DE"));
  assert_ok(context, fsiplate_context_set_warning_handler(context, count_warning, &warnings));
  assert_fails(context, load(context, path, "fluid.density=-1.5", &problem), FSIPLATE_ERROR_INPUT,
               "but is -1.5");
  assert_ok(context, load(context, path, "parameters.t0=ramp(1.5)/12.5", &problem));
  assert_ok(context, find_flow(problem, &flow));
  assert_close(flow, flow_for(8), 1e-6);
  assert_int_equal(warnings, 1);
  assert_int_equal(*localeconv()->decimal_point, ',');
  fsiplate_context_destroy(context);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_a_layered_copy_outlasts_its_case_problem_and_context),
      cmocka_unit_test(test_each_failed_allocation_is_reported_and_leaks_nothing),
      cmocka_unit_test(test_a_formula_that_fails_in_a_solve_names_its_place),
      cmocka_unit_test(test_two_cases_work_in_two_threads),
      cmocka_unit_test(test_a_host_with_a_decimal_comma),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
