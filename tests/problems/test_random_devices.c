/* Random devices in SI, at default settings, against the exact solution of their discrete problem.
 * Each field is judged in each chamber and on each plate, by its own peak over the run.
 * FSIPLATE_DRAWS sets the number of devices, and FSIPLATE_FIRST_DRAW the seed of the first. */
#include "model/model.h"
#include "support/devices.h"
#include "support/exact.h"

#include <stdlib.h>
#include <string.h>

enum { STEPS = 8, PLACES = 4, FIELDS = 3 };
static const fsiplate_field fields[FIELDS] = {FSIPLATE_FIELD_VELOCITY, FSIPLATE_FIELD_PRESSURE,
                                              FSIPLATE_FIELD_DISPLACEMENT};
static const char *const field_names[FIELDS] = {"velocity u", "pressure p", "displacement w"};

typedef struct {
  double errors[FIELDS][PLACES], peaks[FIELDS][PLACES];
} tally;

static void compare_field(const device *drawn, simulation run, const exact_run *exact, int f,
                          tally *sums) {
  const fsiplate_space *space = space_of(run.problem, fields[f]);
  const double *values = values_of(run, fields[f]), *expected = exact_values(exact, fields[f]);
  const double time = QUANTITY(run, TIME);
  for (fp_index i = 0; i < space->value_count; i++) {
    const fp_index node = i / space->components;
    const int chamber = chamber_at(drawn, space->mesh->points[node]);
    const int place = space->regions ? space->regions->of_node[node] : chamber;
    const bool is_pressure = fields[f] == FSIPLATE_FIELD_PRESSURE;
    const double right = expected[i] + (is_pressure ? chamber_datum(drawn, chamber, time) : 0);
    assert_true(isfinite(values[i]) && isfinite(right));
    sums->errors[f][place] = fmax(sums->errors[f][place], fabs(values[i] - right));
    sums->peaks[f][place] = fmax(sums->peaks[f][place], fabs(right));
  }
}

/* The worst error of a field that no warning has named. */
static double run_device(const device *drawn, fsiplate_method method, int *warned, int *lost,
                         double *iterations) {
  simulation run = solver_for(device_problem(drawn, false), method);
  /* Long steps lose the rigid motion of a stiff plate that nothing holds, and must say so. */
  const bool is_loose = drawn->variant == LOOSE;
  if (is_loose && (method == FSIPLATE_METHOD_SCHUR || method == FSIPLATE_METHOD_SCHUR_ITERATIVE) &&
      fsiplate_solver_prepare(run.solver, drawn->step) != FSIPLATE_OK) {
    assert_non_null(strstr(fsiplate_context_get_message(case_context), "rigid body"));
    ++*lost;
    return 0;
  }
  start_run(&run, FSIPLATE_SCHEME_EULER, drawn->step);
  exact_run *exact = exact_start(device_problem(drawn, true), drawn->step);
  tally sums = {0};
  for (int step = 0; step < STEPS; step++) {
    take_steps(run, 1);
    exact_advance(exact);
    for (int f = 0; f < FIELDS; f++)
      compare_field(drawn, run, exact, f, &sums);
  }
  *iterations += QUANTITY(run, ITERATIONS);
  fsiplate_method choice;
  must(fsiplate_solver_get_choice(run.solver, &choice));
  assert_true(is_loose || choice == method);
  assert_true(is_loose || warnings_with("does not close") == 0);
  *(is_loose ? lost : warned) += warnings_with("rounding") > 0;
  double worst = 0;
  for (int f = 0; f < FIELDS; f++)
    for (int place = 0; place < PLACES && warnings_with(field_names[f]) == 0; place++)
      if (sums.errors[f][place] > 0)
        worst = fmax(worst, sums.errors[f][place] / sums.peaks[f][place]);
  return worst;
}

static void check_draws(fsiplate_method method, int default_count) {
  const int count = draw_setting("FSIPLATE_DRAWS", default_count);
  const int first = draw_setting("FSIPLATE_FIRST_DRAW",
                                 method == FSIPLATE_METHOD_COUPLED ? 0 : 1000 * (int)method);
  int close = 0, warned = 0, lost = 0;
  double worst = 0, iterations = 0;
  for (int draw = first; draw < first + count; draw++) {
    uint64_t seed = draw;
    const device drawn = draw_device(&seed);
    case_close(NULL);
    case_open(NULL);
    const double error = run_device(&drawn, method, &warned, &lost, &iterations);
    close += error <= 1e-5;
    worst = fmax(worst, error);
    if (error > 1e-5) {
      print_message("draw %d is off by %.1e: ", draw, error);
      print_device(&drawn);
    }
  }
  print_message(
      "%d of %d within 1e-5, the worst at %.1e; %d warned of rounding, and %d of a loose plate; "
      "%.0f iterations\n",
      close, count, worst, warned, lost, iterations);
  assert_small(worst, 1e-3);
  assert_true(close >= 0.9 * count);
  assert_true(warned <= 1 + count / 50);
}

static void test_the_coupled_method(void **state) {
  (void)state;
  check_draws(FSIPLATE_METHOD_COUPLED, exhaustive() ? 60 : 6);
}

static void test_the_direct_method(void **state) {
  (void)state;
  check_draws(FSIPLATE_METHOD_DIRECT, exhaustive() ? 60 : 6);
}

static void test_the_schur_method(void **state) {
  (void)state;
  check_draws(FSIPLATE_METHOD_SCHUR, exhaustive() ? 20 : 2);
}

static void test_the_iterative_schur_method(void **state) {
  (void)state;
  check_draws(FSIPLATE_METHOD_SCHUR_ITERATIVE, exhaustive() ? 5 : 1);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      CASE(test_the_coupled_method),
      CASE(test_the_direct_method),
      CASE(test_the_schur_method),
      CASE(test_the_iterative_schur_method),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
