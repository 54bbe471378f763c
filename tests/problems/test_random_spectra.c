/* Random devices in SI at default settings: responses, resonances and steady states against direct
 * solves. FSIPLATE_DRAWS and FSIPLATE_SEED choose how many are drawn, and which. */
#include "support/devices.h"
#include "support/harmonic.h"

static const fsiplate_field fields[] = {FSIPLATE_FIELD_VELOCITY, FSIPLATE_FIELD_PRESSURE,
                                        FSIPLATE_FIELD_DISPLACEMENT};

/* Constant loads in gauge pressure, and for half of the devices a real bulk modulus. */
static fsiplate_problem *draw_problem(int draw, device *self) {
  uint64_t seed = 1000 + draw;
  *self = draw_device(&seed);
  for (int c = 0; c < self->chamber_count; c++) {
    self->chambers[c].is_sine = false;
    self->chambers[c].ambient = 0;
  }
  fsiplate_problem *problem = device_problem(self, false);
  if (draw % 2)
    must(fsiplate_problem_set_bulk_modulus(problem, self->density < 10 ? 1.42e5 : 2e9));
  return problem;
}

static double response_gap(fsiplate_problem *problem, harmonic *exact,
                           const fsiplate_response *response, double frequency) {
  double worst = 0;
  harmonic_solve(exact, 2 * FP_PI * frequency * I);
  for (int f = 0; f < FP_COUNT(fields); f++) {
    const int64_t length = 2 * count_of(space_of(problem, fields[f]), FSIPLATE_SPACE_VALUES);
    double *values = reals(length);
    must(fsiplate_response_get_field(response, frequency, fields[f], length, values));
    worst = fmax(worst, harmonic_gap(exact, fields[f], values));
  }
  return worst;
}

/* Over three decades around the lid's frequency, at random and at the first peak. */
static double check_response(int draw, device *self) {
  fsiplate_problem *problem = draw_problem(draw, self);
  const double highest = 5 / device_period(self), lowest = highest / 1000;
  fsiplate_response *response;
  must(fsiplate_response_create(solver_for(problem, FSIPLATE_METHOD_AUTO).solver, lowest, highest,
                                0, &response));
  own(response);
  int64_t peak_count;
  must(fsiplate_response_get_count(response, FSIPLATE_RESPONSE_PEAKS, &peak_count));
  double *peaks = reals(2 * peak_count), worst = 0;
  must(fsiplate_response_get_peaks(response, 2 * peak_count, peaks));
  harmonic *exact = harmonic_start(problem);
  uint64_t seed = draw;
  for (int i = 0; i < 3 + (peak_count > 0); i++) {
    const double frequency =
        i < 3 ? lowest * pow(10, i + random_real(&seed, 0, 1)) : peaks[1] / (2 * FP_PI);
    double error;
    must(fsiplate_response_evaluate(response, frequency, 0, NULL, &error));
    if (error <= 1e-4 || warnings_with("misses its tolerance") == 0)
      worst = fmax(worst, response_gap(problem, exact, response, frequency));
  }
  return worst;
}

/* The worst relative error of a frequency, or a hundredth of that of a decay rate. */
static double check_resonances(int draw, device *self) {
  enum { COUNT = 2 };
  fsiplate_problem *problem = draw_problem(draw, self);
  fsiplate_resonances *resonances;
  double complex poles[COUNT];
  if (fsiplate_resonances_create(solver_for(problem, FSIPLATE_METHOD_AUTO).solver, COUNT,
                                 &resonances) != FSIPLATE_OK) {
    print_message("%s\n", fsiplate_context_get_message(case_context));
    return warnings_with("creeps") > 0 ? 0 : 1;
  }
  must(fsiplate_resonances_get_poles(own(resonances), (int64_t)2 * COUNT, (double *)poles));
  harmonic *exact = harmonic_start(problem);
  double worst = 0;
  for (int k = 0; k < COUNT; k++) {
    const double complex pole = harmonic_pole(exact, poles[k]);
    worst = fmax(worst, fabs(cimag(poles[k]) / cimag(pole) - 1));
    worst = fmax(worst, fabs(creal(poles[k]) / creal(pole) - 1) / 100);
  }
  return worst;
}

/* The steady state is the response to a very slow drive. A fluid at rest has no velocity to
 * compare. */
static double check_steady(int draw, device *self) {
  fsiplate_problem *problem = draw_problem(draw, self);
  simulation run = solver_for(problem, FSIPLATE_METHOD_AUTO);
  bool is_filled = self->variant == LOOSE, flows = false;
  for (int c = 0; c < self->chamber_count; c++) {
    const chamber_layout layout = self->chambers[c].layout;
    is_filled |= layout == FILLED;
    flows |= layout == THROUGH || layout == FLUSHED;
  }
  const fsiplate_status status =
      fsiplate_stepper_create_steady(run.solver, FSIPLATE_SCHEME_EULER, 1, 0, &run.stepper);
  if (is_filled) {
    assert_refuses(status, "there is no steady state");
    return 0;
  }
  must(status);
  own(run.stepper);
  harmonic *exact = harmonic_start(problem);
  harmonic_solve(exact, 1e-12);
  double worst = 0;
  for (int f = !flows; f < FP_COUNT(fields); f++) {
    const int64_t count = count_of(space_of(problem, fields[f]), FSIPLATE_SPACE_VALUES);
    const double *values = values_of(run, fields[f]);
    double *pairs = reals(2 * count);
    for (int64_t i = 0; i < count; i++)
      pairs[2 * i] = values[i];
    if (flows || fields[f] != FSIPLATE_FIELD_PRESSURE || self->chambers[0].layout != SEALED)
      worst = fmax(worst, harmonic_gap(exact, fields[f], pairs));
  }
  return worst;
}

static void check_draws(double (*check)(int draw, device *self), int usual, double bound) {
  const int first = draw_setting("FSIPLATE_SEED", 0), draws = draw_setting("FSIPLATE_DRAWS", usual);
  double worst = 0;
  for (int draw = first; draw < first + draws; draw++) {
    device self;
    case_close(NULL);
    case_open(NULL);
    const double gap = check(draw, &self);
    if (!(gap <= bound)) {
      print_message("draw %d is off by %.2g: ", draw, gap);
      print_device(&self);
    }
    worst = gap <= worst ? worst : gap;
  }
  print_message("worst of %d draws: %.2g\n", draws, worst);
  assert_small(worst, bound);
}

static void test_responses_meet_their_tolerance(void **state) {
  (void)state;
  check_draws(check_response, 4, 1e-4);
}

static void test_poles_are_those_of_the_discrete_problem(void **state) {
  (void)state;
  check_draws(check_resonances, 4, 2e-5);
}

static void test_steady_states_are_those_of_the_discrete_problem(void **state) {
  (void)state;
  check_draws(check_steady, 12, 1e-5);
}

int main(void) {
  const struct CMUnitTest tests[] = {CASE(test_responses_meet_their_tolerance),
                                     CASE(test_poles_are_those_of_the_discrete_problem),
                                     CASE(test_steady_states_are_those_of_the_discrete_problem)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
