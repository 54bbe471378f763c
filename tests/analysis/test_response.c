/* The response of a small pump in SI, against direct solves and against time stepping. */
#include "support/harmonic.h"
#include "support/spectra.h"

#include <lapacke.h>

typedef enum { BY_PRESSURE, BY_INFLOW, BY_ACTUATOR, DRIVES } drive;

/* Each takes its angular frequency from `user`. */
FIELD(pressure) {
  value[0] = 100 * cos(*at.user * at.t);
}

FIELD(inflow) {
  value[0] = 1e-3 * cos(*at.user * at.t) * at.y * (8e-4 - at.y) * at.z * (2e-4 - at.z) / 1.6e-15;
}

FIELD(actuator) {
  value[0] = at.x < 5e-4 ? 1e-5 * cos(*at.user * at.t) : 0;
}

static fsiplate_problem *pump(drive kind, double viscosity, double frequency) {
  double *angular = constants(2 * FP_PI * frequency, 0, 0);
  fsiplate_problem *problem = fluid_in(
      box_mesh((box_shape){.cells = {4, 3, 2}, .size = {1e-3, 8e-4, 2e-4}}), 998, viscosity);
  must(fsiplate_problem_add_plate(problem, "top"));
  must(fsiplate_problem_set_plate_material(problem, "top", 169e9, 0.28, 5e-6, 2330));
  put_boundary(problem, "right", FSIPLATE_BOUNDARY_PRESSURE, NULL, NULL);
  if (kind == BY_PRESSURE)
    put_boundary(problem, "left", FSIPLATE_BOUNDARY_PRESSURE, pressure, angular);
  if (kind == BY_INFLOW)
    put_boundary(problem, "left", FSIPLATE_BOUNDARY_VELOCITY, inflow, angular);
  if (kind == BY_ACTUATOR)
    must(fsiplate_problem_set_plate_moment(problem, "top", actuator, angular));
  return problem;
}

static void assert_is_direct(fsiplate_problem *problem, harmonic *exact,
                             const fsiplate_response *response, double frequency) {
  harmonic_solve(exact, 2 * FP_PI * frequency * I);
  for (fsiplate_field field = 0; field <= FSIPLATE_FIELD_DISPLACEMENT; field++) {
    const int64_t length = 2 * count_of(space_of(problem, field), FSIPLATE_SPACE_VALUES);
    double *values = reals(length);
    must(fsiplate_response_get_field(response, frequency, field, length, values));
    assert_small(harmonic_gap(exact, field, values), 1e-4);
  }
}

static void test_six_decades_are_those_of_a_direct_solve(void **state) {
  (void)state;
  for (drive kind = 0; kind < (exhaustive() ? DRIVES : BY_ACTUATOR); kind++) {
    fsiplate_problem *problem = pump(kind, 1e-3, 0);
    const fsiplate_response *response =
        response_of(problem, methods[kind != BY_PRESSURE], 0.2, 2e5);
    harmonic *exact = harmonic_start(problem);
    for (int k = 0; k <= 12; k++)
      assert_is_direct(problem, exact, response, 0.2 * pow(10, k / 2.0));
    const int64_t count = response_count(response, FSIPLATE_RESPONSE_PEAKS);
    double complex *peaks = items(count, sizeof *peaks);
    must(fsiplate_response_get_peaks(response, 2 * count, (double *)peaks));
    assert_true(count >= 4);
    for (int64_t k = 0; k < count; k += 3)
      assert_is_direct(problem, exact, response, cimag(peaks[k]) / (2 * FP_PI));
  }
  assert_int_equal(warnings_with("misses its tolerance"), 0);
}

/* Every mode in the range is driven, as the mesh has no symmetry, though some only faintly. */
static void test_no_peak_is_stepped_over(void **state) {
  (void)state;
  fsiplate_problem *problem = pump(BY_PRESSURE, 1e-5, 0);
  const double complex *poles = poles_of(problem, FSIPLATE_METHOD_AUTO, 6);
  const double highest = 1.02 * cimag(poles[5]) / (2 * FP_PI);
  const fsiplate_response *response = response_of(problem, FSIPLATE_METHOD_AUTO, 1e3, highest);
  double complex peaks[6];
  must(fsiplate_response_get_peaks(response, 12, (double *)peaks));
  harmonic *exact = harmonic_start(problem);
  for (int k = 0; k < 6; k++) {
    assert_near(peaks[k], poles[k], 1e-5);
    assert_is_direct(problem, exact, response, cimag(poles[k]) / (2 * FP_PI));
  }
}

/* In oil the start has died away after a few periods. */
static void test_a_time_run_ends_in_the_same_periodic_state(void **state) {
  (void)state;
  enum { STEPS = 120 };
  const double frequency = 2500;
  for (drive kind = exhaustive() ? 0 : BY_ACTUATOR; kind < DRIVES; kind++) {
    fsiplate_problem *problem = pump(kind, 0.02, frequency);
    fsiplate_response *response = response_of(problem, FSIPLATE_METHOD_AUTO, frequency, frequency);
    int64_t first;
    double complex outputs[4], sums[4] = {0};
    must(fsiplate_response_add_flux(response, "right", &first));
    must(fsiplate_response_add_force(response, "bottom", &first));
    must(fsiplate_response_evaluate(response, frequency, 8, (double *)outputs, NULL));

    const simulation run = simulate(problem, FSIPLATE_METHOD_AUTO, FSIPLATE_SCHEME_BDF2,
                                    1 / (STEPS * frequency), 4 * STEPS);
    for (int step = 1; step <= STEPS; step++) {
      take_steps(run, 1);
      const double complex weight = 2.0 / STEPS * cexp(-2 * FP_PI * I * step / STEPS);
      sums[0] += weight * flux_through(run, "right");
      sums[1] += weight * force_on(run, "bottom")[2];
      sums[2] += weight * *probe(run, FSIPLATE_FIELD_DISPLACEMENT, 4e-4, 3e-4, 2e-4);
    }
    assert_near(outputs[0], sums[0], 3e-3);
    assert_near(outputs[3], sums[1], 3e-3);
    assert_near(amplitude_at(response, frequency, FSIPLATE_FIELD_DISPLACEMENT, 4e-4, 3e-4, 2e-4),
                sums[2], 3e-3);
  }
}

/* C (s − A)⁻¹ B + D */
static double complex transfer(int order, const double *a, const double *b, const double *c,
                               double d, double complex s) {
  double complex *matrix = items((int64_t)order * order, sizeof *matrix),
                 *x = items(order, sizeof *x);
  for (int i = 0; i < order * order; i++)
    matrix[i] = (i % (order + 1) == 0 ? s : 0) - a[i];
  for (int i = 0; i < order; i++)
    x[i] = b[i];
  assert_int_equal(LAPACKE_zgesv(LAPACK_ROW_MAJOR, order, 1, matrix, order,
                                 items(order, sizeof(lapack_int)), x, 1),
                   0);
  double complex sum = d;
  for (int i = 0; i < order; i++)
    sum += c[i] * x[i];
  return sum;
}

static void test_the_state_space_model_is_stable_and_the_same(void **state) {
  (void)state;
  for (drive kind = 0; kind < (exhaustive() ? DRIVES : BY_INFLOW); kind++) {
    fsiplate_response *response = response_of(pump(kind, 1e-3, 0), FSIPLATE_METHOD_AUTO, 10, 1e5);
    amplitude_at(response, 10, FSIPLATE_FIELD_DISPLACEMENT, 4e-4, 3e-4, 2e-4);
    amplitude_at(response, 10, FSIPLATE_FIELD_PRESSURE, 2e-4, 3e-4, 1e-4);
    const int64_t order = response_count(response, FSIPLATE_RESPONSE_ORDER);
    double *a = reals(order * order), *b = reals(order), *c = reals(2 * order), d[2];
    must(fsiplate_response_get_state_space(response, order * order, a, order, b, 2 * order, c, 2,
                                           d));
    for (int frequency = 10; frequency <= 100000; frequency *= 10) {
      double complex outputs[2];
      must(fsiplate_response_evaluate(response, frequency, 4, (double *)outputs, NULL));
      for (int i = 0; i < 2; i++)
        assert_near(transfer((int)order, a, b, c + i * order, d[i], 2 * FP_PI * frequency * I),
                    outputs[i], 1e-4);
    }
    double *decays = reals(order);
    assert_int_equal(LAPACKE_dgeev(LAPACK_ROW_MAJOR, 'N', 'N', order, a, order, decays,
                                   reals(order), NULL, order, NULL, order),
                     0);
    for (int i = 0; i < order; i++)
      assert_true(decays[i] < 0);
  }
}

static void test_a_missed_tolerance_names_its_frequencies(void **state) {
  (void)state;
  fsiplate_problem *problem = pump(BY_PRESSURE, 0, 0);
  const double frequency = cimag(*poles_of(problem, FSIPLATE_METHOD_AUTO, 1)) / (2 * FP_PI);
  const fsiplate_response *response =
      response_of(problem, FSIPLATE_METHOD_AUTO, frequency / 2, 1.1 * frequency);
  assert_int_equal(warnings_with("misses its tolerance of 0.0001, with errors of up to 1, at the "
                                 "frequencies near"),
                   1);
  double errors[3];
  for (int i = 0; i < 3; i++)
    must(fsiplate_response_evaluate(response, frequency * (double[]){0.9, 1, 30}[i], 0, NULL,
                                    &errors[i]));
  assert_true(errors[0] < 1e-4 && errors[1] > 1e-3 && errors[2] > 1e-3);
}

static int stop_at_five(void *user, int64_t solves, double error) {
  *(int64_t *)user = solves;
  return solves >= 5 || !(error >= 0 && error <= 1);
}

static void test_bad_input_is_refused_and_a_monitor_can_cancel(void **state) {
  (void)state;
  fsiplate_response *response;
  fsiplate_resonances *resonances;
  fsiplate_solver *solver = solver_for(pump(DRIVES, 1e-3, 0), FSIPLATE_METHOD_AUTO).solver;
  assert_refuses(fsiplate_response_create(solver, 1, 10, 0, &response), "nothing drives");
  solver = solver_for(pump(BY_PRESSURE, 1e-3, 0), FSIPLATE_METHOD_AUTO).solver;
  assert_refuses(fsiplate_response_create(solver, 10, 1, 0, &response), "is empty");
  assert_refuses(fsiplate_response_create(solver, -1, 1, 0, &response), "above 0");
  int64_t heard = 0;
  must(fsiplate_solver_set_monitor(solver, stop_at_five, &heard));
  assert_fails(case_context, fsiplate_response_create(solver, 1, 1e5, 0, &response),
               FSIPLATE_ERROR_CANCELLED, "after 5 solves");
  assert_fails(case_context, fsiplate_resonances_create(solver, 2, &resonances),
               FSIPLATE_ERROR_CANCELLED, "after 5 solves");
  assert_int_equal(heard, 5);
}

int main(void) {
  const struct CMUnitTest tests[] = {CASE(test_six_decades_are_those_of_a_direct_solve),
                                     CASE(test_no_peak_is_stepped_over),
                                     CASE(test_a_time_run_ends_in_the_same_periodic_state),
                                     CASE(test_the_state_space_model_is_stable_and_the_same),
                                     CASE(test_a_missed_tolerance_names_its_frequencies),
                                     CASE(test_bad_input_is_refused_and_a_monitor_can_cancel)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
