/* The direct method, and how `auto` chooses it. */
#include "solver/solver.h"
#include "support/devices.h"

static const double gap_step = 2e-6;

FIELD(tone) {
  value[0] = 10 * sin(2 * FP_PI * 1e4 * at.t);
}

/* A silicon diaphragm over 3 µm of air, which is vented at two sides. */
static fsiplate_problem *gas_gap(int cells) {
  const box_shape shape = {.cells = {cells, cells, 2}, .size = {4e-4, 4e-4, 3e-6}};
  fsiplate_problem *problem = fluid_in(box_mesh(shape), 1.2, 1.8e-5);
  must(fsiplate_problem_set_bulk_modulus(problem, 101325));
  put_plate(problem, "top",
            (plate_kind){.density = 0.01165, .rigidity = 1.93e-6, .edge = FSIPLATE_EDGE_CLAMPED});
  must(fsiplate_problem_set_plate_load(problem, "top", tone, NULL));
  put_boundary(problem, "left right", FSIPLATE_BOUNDARY_PRESSURE, NULL, NULL);
  return problem;
}

static fsiplate_problem *thick_box(int cells) {
  return slanted_problem((box_shape){.cells = {cells, cells, cells}}, 1, FSIPLATE_MULTIPLIER_TRACE);
}

static fsiplate_method choice_of(simulation run) {
  fsiplate_method method;
  must(fsiplate_solver_get_choice(run.solver, &method));
  return method;
}

static void assert_same_fields(simulation run, simulation reference, double bound) {
  assert_small(field_gap(run, reference, FSIPLATE_FIELD_VELOCITY), bound);
  assert_small(field_gap(run, reference, FSIPLATE_FIELD_PRESSURE), bound);
  assert_small(field_gap(run, reference, FSIPLATE_FIELD_DISPLACEMENT), bound);
}

static void a_smooth_run_takes_one_substitution_a_step(void **state) {
  (void)state;
  fsiplate_problem *problem = gas_gap(6);
  const simulation run =
      simulate(problem, FSIPLATE_METHOD_DIRECT, FSIPLATE_SCHEME_BDF2, gap_step, 10);
  const double start = QUANTITY(run, ITERATIONS);
  take_steps(run, 50);
  assert_true(QUANTITY(run, ITERATIONS) - start <= 1.2 * 50);
  assert_int_equal(choice_of(run), FSIPLATE_METHOD_DIRECT);
  assert_same_fields(
      run, simulate(problem, FSIPLATE_METHOD_SCHUR, FSIPLATE_SCHEME_BDF2, gap_step, 60), 1e-6);
}

/* Long enough that solves go unchecked, and with each scheme's start. */
static void random_devices_with_a_gas_agree_with_the_schur_method(void **state) {
  (void)state;
  int compared = 0;
  const int count = draw_setting("FSIPLATE_DRAWS", exhaustive() ? 18 : 3);
  for (int draw = 0; draw < count; draw++) {
    uint64_t seed = 7000 + draw;
    const device drawn = draw_device(&seed);
    case_close(NULL);
    case_open(NULL);
    if (drawn.variant == LOOSE)
      continue;
    fsiplate_problem *problem = device_problem(&drawn, true);
    must(fsiplate_problem_set_bulk_modulus(problem, drawn.density < 10 ? 101325 : 2e9));
    const simulation runs[] = {
        simulate(problem, FSIPLATE_METHOD_DIRECT, draw % SCHEMES, drawn.step, 0),
        simulate(problem, FSIPLATE_METHOD_SCHUR, draw % SCHEMES, drawn.step, 0)};
    const fsiplate_field fields[] = {FSIPLATE_FIELD_VELOCITY, FSIPLATE_FIELD_PRESSURE,
                                     FSIPLATE_FIELD_DISPLACEMENT};
    double errors[FP_COUNT(fields)] = {0}, peaks[FP_COUNT(fields)] = {0};
    for (int step = 0; step < 20; step++) {
      take_steps(runs[0], 1);
      take_steps(runs[1], 1);
      for (int f = 0; f < FP_COUNT(fields); f++) {
        const double *ours = values_of(runs[0], fields[f]), *theirs = values_of(runs[1], fields[f]);
        for (int64_t i = count_of(space_of(problem, fields[f]), FSIPLATE_SPACE_VALUES) - 1; i >= 0;
             i--) {
          assert_true(isfinite(ours[i] - theirs[i]));
          errors[f] = fmax(errors[f], fabs(ours[i] - theirs[i]));
          peaks[f] = fmax(peaks[f], fabs(theirs[i]));
        }
      }
    }
    assert_int_equal(choice_of(runs[0]), FSIPLATE_METHOD_DIRECT);
    for (int f = 0; f < FP_COUNT(fields) && warnings_with("rounding") == 0; f++, compared++)
      assert_small(errors[f] / peaks[f], 1e-5);
  }
  assert_true(compared >= 2 * count);
}

static simulation prepared(fsiplate_problem *problem, int64_t solves, double step) {
  const simulation run = solver_for(problem, FSIPLATE_METHOD_AUTO);
  must(fsiplate_solver_expect_solves(run.solver, solves));
  must(fsiplate_solver_prepare(run.solver, step));
  return run;
}

static void auto_chooses_by_the_mesh_and_the_solves(void **state) {
  (void)state;
  const simulation thin = prepared(gas_gap(8), 100, gap_step);
  fsiplate_method method;
  assert_int_equal(choice_of(thin), FSIPLATE_METHOD_DIRECT);
  must(fsiplate_solver_get_method(thin.solver, &method));
  assert_int_equal(method, FSIPLATE_METHOD_COUPLED); /* as hosts of 1.1 expect */
  assert_refuses(fsiplate_solver_expect_solves(thin.solver, -1), "-1");

  fsiplate_problem *box = thick_box(6);
  assert_int_equal(choice_of(prepared(box, 1, 1e-3)), FSIPLATE_METHOD_COUPLED);
  assert_int_equal(choice_of(prepared(box, 1000, 1e-3)), FSIPLATE_METHOD_DIRECT);
}

static void auto_turns_to_a_factor_when_a_run_goes_on(void **state) {
  (void)state;
  fsiplate_problem *box = thick_box(7);
  simulation run = prepared(box, 1, 1e-3);
  start_run(&run, FSIPLATE_SCHEME_EULER, 1e-3);
  take_steps(run, 1);
  assert_int_equal(choice_of(run), FSIPLATE_METHOD_COUPLED);
  take_steps(run, 29);
  assert_int_equal(choice_of(run), FSIPLATE_METHOD_DIRECT);
  assert_same_fields(run, simulate(box, FSIPLATE_METHOD_COUPLED, FSIPLATE_SCHEME_EULER, 1e-3, 30),
                     1e-6);
}

static void auto_keeps_within_the_memory_limit(void **state) {
  (void)state;
  fsiplate_problem *box = thick_box(9);
  must(fsiplate_context_set_memory_limit(case_context, 50 << 20));
  simulation run = prepared(box, 1000, 1e-3);
  start_run(&run, FSIPLATE_SCHEME_EULER, 1e-3);
  take_steps(run, 10);
  assert_int_equal(choice_of(run), FSIPLATE_METHOD_COUPLED);
  assert_fails(case_context,
               fsiplate_solver_prepare(solver_for(box, FSIPLATE_METHOD_DIRECT).solver, 1e-3),
               FSIPLATE_ERROR_MEMORY, "memory");
}

/* Through the range in which a factor only seems to fit. */
static void more_memory_never_fails_a_run(void **state) {
  (void)state;
  int factors = 0, runs = 0;
  fsiplate_problem *box = thick_box(5);
  for (int64_t limit = 6 << 20; limit < 16 << 20;
       limit += limit / (exhaustive() ? 50 : 16), runs++) {
    fsiplate_solver *solver;
    fsiplate_method choice;
    must(fsiplate_context_set_memory_limit(case_context, limit));
    must(fsiplate_solver_create(box, &solver));
    must(fsiplate_solver_expect_solves(solver, 1000));
    must(fsiplate_solver_prepare(solver, 1e-3));
    must(fsiplate_solver_get_choice(solver, &choice));
    fsiplate_solver_destroy(solver);
    factors += choice == FSIPLATE_METHOD_DIRECT;
  }
  assert_in_range(factors, 1, runs - 1);
}

static void weights_of_the_host_keep_the_solver_as_it_is(void **state) {
  (void)state;
  const simulation run =
      simulate(thick_box(7), FSIPLATE_METHOD_AUTO, FSIPLATE_SCHEME_EULER, 1e-3, 1);
  const fp_system *system = run.solver->system;
  must(fsiplate_gmres_set_weights(run.gmres, system->reduced->rows, system->weights));
  take_steps(run, 29);
  assert_int_equal(choice_of(run), FSIPLATE_METHOD_COUPLED);
}

static void a_low_limit_of_iterations_does_not_cost_the_factor(void **state) {
  (void)state;
  simulation run = solver_for(thick_box(8), FSIPLATE_METHOD_DIRECT);
  must(fsiplate_gmres_set_max_iterations(run.gmres, 1));
  start_run(&run, FSIPLATE_SCHEME_EULER, 1e-3);
  assert_fails(case_context, fsiplate_stepper_advance(run.stepper), FSIPLATE_ERROR_CONVERGENCE,
               "iteration");
  must(fsiplate_gmres_set_max_iterations(run.gmres, 5));
  must(fsiplate_stepper_set_step(run.stepper, 2e-3)); /* which first borrows the factor */
  take_steps(run, 1);
  assert_int_equal(choice_of(run), FSIPLATE_METHOD_DIRECT);
}

static void the_factor_is_the_preconditioner(void **state) {
  (void)state;
  const simulation run = solver_for(thick_box(4), FSIPLATE_METHOD_DIRECT);
  fsiplate_operator *op, *preconditioner;
  uint64_t seed = 1;
  must(fsiplate_solver_prepare(run.solver, 1e-3));
  must(fsiplate_solver_get_operator(run.solver, FSIPLATE_SOLVER_OPERATOR, &op));
  must(fsiplate_solver_get_operator(run.solver, FSIPLATE_SOLVER_PRECONDITIONER, &preconditioner));
  int64_t rows, columns;
  must(fsiplate_operator_get_size(own(op), &rows, &columns, &(int64_t){0}));
  const double *b = product_of(op, random_reals(&seed, rows));
  assert_small(relative_gap(rows, product_of(op, product_of(own(preconditioner), b)), b), 1e-4);
}

static void threads_do_not_change_a_run(void **state) {
  (void)state;
  fsiplate_problem *box = thick_box(6);
  const simulation alone = simulate(box, FSIPLATE_METHOD_DIRECT, FSIPLATE_SCHEME_EULER, 1e-3, 3);
  must(fsiplate_context_set_threads(case_context, 3));
  assert_same_fields(simulate(box, FSIPLATE_METHOD_DIRECT, FSIPLATE_SCHEME_EULER, 1e-3, 3), alone,
                     1e-13);
}

typedef struct {
  double last, stop;
} follower;

static int follow(void *user) {
  follower *self = user;
  double fraction;
  must(fsiplate_context_get_progress(case_context, &fraction));
  assert_true(fraction == -1 || (fraction >= self->last && fraction <= 1));
  self->last = fmax(fraction, self->last);
  return fraction >= self->stop;
}

static void a_factorization_shows_progress_and_can_be_cancelled(void **state) {
  (void)state;
  const simulation run = solver_for(thick_box(10), FSIPLATE_METHOD_DIRECT);
  follower seen = {.stop = 0.2};
  must(fsiplate_context_set_interrupt_handler(case_context, follow, &seen));
  assert_fails(case_context, fsiplate_solver_prepare(run.solver, 1e-3), FSIPLATE_ERROR_CANCELLED,
               "factorization");
  assert_true(seen.last >= 0.2 && seen.last < 1);
  must(fsiplate_context_get_progress(case_context, &seen.last));
  assert_true(seen.last == -1);
  seen.stop = 2;
  must(fsiplate_solver_prepare(run.solver, 1e-3));
  assert_int_equal(choice_of(run), FSIPLATE_METHOD_DIRECT);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      CASE(a_smooth_run_takes_one_substitution_a_step),
      CASE(random_devices_with_a_gas_agree_with_the_schur_method),
      CASE(auto_chooses_by_the_mesh_and_the_solves),
      CASE(auto_turns_to_a_factor_when_a_run_goes_on),
      CASE(auto_keeps_within_the_memory_limit),
      CASE(more_memory_never_fails_a_run),
      CASE(weights_of_the_host_keep_the_solver_as_it_is),
      CASE(a_low_limit_of_iterations_does_not_cost_the_factor),
      CASE(the_factor_is_the_preconditioner),
      CASE(threads_do_not_change_a_run),
      CASE(a_factorization_shows_progress_and_can_be_cancelled),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
