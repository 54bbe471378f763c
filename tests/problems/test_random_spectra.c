/* Random devices in SI at default settings: responses, resonances and steady states against direct
 * solves and a dense eigensolver. FSIPLATE_DRAWS and FSIPLATE_SEED choose how many are drawn, and
 * which. */
#include "support/devices.h"
#include "support/harmonic.h"

#include <string.h>

static const fsiplate_field fields[] = {FSIPLATE_FIELD_VELOCITY, FSIPLATE_FIELD_PRESSURE,
                                        FSIPLATE_FIELD_DISPLACEMENT};

/* Constant loads in gauge pressure, and for half of the devices a real bulk modulus. */
static fsiplate_problem *problem_of(int draw, device *self) {
  for (int c = 0; c < self->chamber_count; c++) {
    self->chambers[c].is_sine = false;
    self->chambers[c].ambient = 0;
  }
  fsiplate_problem *problem = device_problem(self, false);
  if (draw % 2)
    must(fsiplate_problem_set_bulk_modulus(problem, self->density < 10 ? 1.42e5 : 2e9));
  return problem;
}

/* As coarse as the variant allows, for the dense eigensolver and the short form. */
static device coarsened(device self) {
  self.cells[2] = 2;
  if (self.variant < FLAP) {
    self.cells[0] = 3;
    self.cells[1] = self.chamber_count == 2 ? 2 : 3;
  }
  return self;
}

static double response_gap(fsiplate_problem *problem, harmonic *exact,
                           const fsiplate_response *response, double frequency) {
  double worst = 0;
  harmonic_solve(exact, 2 * FP_PI * frequency * I);
  for (int f = 0; f < FP_COUNT(fields); f++) {
    const int64_t length = 2 * count_of(space_of(problem, fields[f]), FSIPLATE_SPACE_VALUES);
    double *values = reals(length);
    must(fsiplate_response_get_field(response, frequency, fields[f], length, values));
    worst = worse(worst, harmonic_gap(exact, fields[f], values));
  }
  return worst;
}

/* Over three decades around the lid's frequency, at random and at the first peak. After a warning
 * the error may be as large as the response says. */
static double check_response(int draw, device *self) {
  if (!exhaustive())
    *self = coarsened(*self);
  fsiplate_problem *problem = problem_of(draw, self);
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
    const double excuse = warnings_with("misses its tolerance") > 0 ? worse(error / 1e-4, 1) : 1;
    worst = worse(worst, response_gap(problem, exact, response, frequency) / excuse);
  }
  return worst;
}

/* Removes the one of some poles that is nearest to `pole`, and gives it. */
static double complex take_nearest(double complex pole, int *count, double complex *poles) {
  assert_true(*count > 0);
  int best = 0;
  for (int k = 1; k < *count; k++)
    if (cabs(poles[k] - pole) < cabs(poles[best] - pole))
      best = k;
  const double complex nearest = poles[best];
  poles[best] = poles[--*count];
  return nearest;
}

/* How many of some poles below an angular frequency have a Q with which none may be missed. */
static int count_promised(int count, const double complex *poles, double below) {
  int promised = 0;
  for (int k = 0; k < count; k++)
    promised += cimag(poles[k]) < below && cabs(poles[k]) >= 0.7 * -2 * creal(poles[k]);
  return promised;
}

/* The worst relative error of a frequency, or a hundredth of that of a decay rate, among the lowest
 * 1 to 5. It is 1 if a mode is missed. */
static double check_resonances(int draw, device *self) {
  const int count = 1 + draw / 2 % 5;
  *self = coarsened(*self);
  fsiplate_problem *problem = problem_of(draw, self);
  int left;
  double complex *exact =
      harmonic_spectrum(harmonic_start(problem), 2 * FP_PI / device_period(self), &left);
  fsiplate_resonances *resonances;
  if (fsiplate_resonances_create(solver_for(problem, FSIPLATE_METHOD_AUTO).solver, count,
                                 &resonances) != FSIPLATE_OK) {
    print_message("%s\n", fsiplate_context_get_message(case_context));
    assert_non_null(strstr(fsiplate_context_get_message(case_context), "ask for fewer"));
    return count_promised(left, exact, INFINITY) >= count;
  }
  double complex *poles = items(count, sizeof *poles);
  must(fsiplate_resonances_get_poles(own(resonances), (int64_t)2 * count, (double *)poles));
  double worst = 0;
  for (int k = 0; k < count; k++) {
    const double complex pole = take_nearest(poles[k], &left, exact);
    worst = worse(worst, fabs(cimag(poles[k]) / cimag(pole) - 1));
    worst = worse(worst, fabs(creal(poles[k]) / creal(pole) - 1) / 100);
  }
  return worse(worst, count_promised(left, exact, (1 - 2e-5) * cimag(poles[count - 1])) > 0);
}

/* The steady state is the response to a very slow drive. A fluid at rest has no velocity to
 * compare. */
static double check_steady(int draw, device *self) {
  fsiplate_problem *problem = problem_of(draw, self);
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
      worst = worse(worst, harmonic_gap(exact, fields[f], pairs));
  }
  return worst;
}

typedef double check_fn(int draw, device *self);

static double check_draw(check_fn *check, int draw, double bound) {
  uint64_t seed = 1000 + draw;
  device self = draw_device(&seed);
  case_close(NULL);
  case_open(NULL);
  const double gap = check(draw, &self);
  if (!(gap <= bound)) {
    print_message("draw %d is off by %.2g: ", draw, gap);
    print_device(&self);
  }
  return gap;
}

static void check_draws(check_fn *check, int usual, double bound) {
  const int first = draw_setting("FSIPLATE_SEED", 0), draws = draw_setting("FSIPLATE_DRAWS", usual);
  double worst = 0;
  assert_true(draws > 0);
  for (int draw = first; draw < first + draws; draw++)
    worst = worse(worst, check_draw(check, draw, bound));
  print_message("worst of %d draws: %.2g\n", draws, worst);
  assert_small(worst, bound);
}

static void test_responses_meet_their_tolerance(void **state) {
  (void)state;
  check_draws(check_response, exhaustive() ? 6 : 1, 1e-4);
}

static void test_poles_are_those_of_the_discrete_problem(void **state) {
  (void)state;
  check_draws(check_resonances, exhaustive() ? 24 : 2, 2e-5);
}

/* The third mode has a Q of 0.7, and lies 1% below one of Q 240, but its |s| is 40% larger. */
static void test_a_damped_mode_just_below_a_sharp_one_is_found(void **state) {
  (void)state;
  assert_small(check_draw(check_resonances, 1034, 2e-5), 2e-5);
}

static void test_steady_states_are_those_of_the_discrete_problem(void **state) {
  (void)state;
  check_draws(check_steady, exhaustive() ? 12 : 3, 1e-5);
}

int main(void) {
  const struct CMUnitTest tests[] = {CASE(test_responses_meet_their_tolerance),
                                     CASE(test_poles_are_those_of_the_discrete_problem),
                                     CASE(test_a_damped_mode_just_below_a_sharp_one_is_found),
                                     CASE(test_steady_states_are_those_of_the_discrete_problem)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
