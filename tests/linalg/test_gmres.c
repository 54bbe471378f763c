/* GMRES: its sides, its norm, and every way in which a solve can end. */
#include "linalg/krylov/gmres_cycle.h"
#include "matrices.h"

enum { SIZE = 400 };

typedef struct {
  fsiplate_context *context;
  fsiplate_gmres *gmres;
  fsiplate_operator *op;
  double *b, *x;
} linear_system;

static const grid convection = {.side = 20, .dimension = 2, .drift = 0.4};

static linear_system create_system(fsiplate_context *context, fsiplate_operator *op) {
  linear_system system = {.context = context,
                          .op = op,
                          .b = random_vector(context, op->rows, 1),
                          .x = new_vector(context, op->rows)};
  assert_ok(context, fp_gmres_create(context, &system.gmres));
  assert_ok(context, fsiplate_gmres_set_operators(system.gmres, op, NULL, FSIPLATE_SIDE_LEFT));
  return system;
}

static linear_system grid_system(fsiplate_context *context, grid shape) {
  return create_system(context, as_operator(context, grid_matrix(context, shape)));
}

static fsiplate_status solve(const linear_system *system) {
  return fsiplate_gmres_solve(system->gmres, system->op->rows, system->b, system->x);
}

/* The relative residual, with its entries multiplied by `scales` unless that is NULL. */
static double true_residual(const linear_system *system, const double *scales) {
  double *product = new_vector(system->context, system->op->rows);
  double distance = 0, length = 0;
  assert_ok(system->context, fp_apply(system->op, system->x, product));
  for (fp_index i = 0; i < system->op->rows; i++) {
    distance = hypot(distance, (scales ? scales[i] : 1) * (system->b[i] - product[i]));
    length = hypot(length, (scales ? scales[i] : 1) * system->b[i]);
  }
  return distance / length;
}

static double reported_residual(const linear_system *system, fsiplate_stop expected) {
  fsiplate_stop stop;
  double residual;
  assert_ok(system->context, fsiplate_gmres_get_result(system->gmres, &stop, NULL, &residual));
  assert_int_equal(stop, expected);
  return residual;
}

static void each_side_reports_its_own_residual(void **state) {
  double *scales = new_vector(*state, SIZE);
  for (int i = 0; i < SIZE; i++)
    scales[i] = 1 + i % 3;
  for (int run = 0; run < 6; run++) {
    const fsiplate_side side = (fsiplate_side)(run / 2);
    const linear_system system = grid_system(*state, convection);
    assert_ok(*state, fsiplate_gmres_set_operators(system.gmres, system.op,
                                                   diagonal_operator(*state, SIZE, scales), side));
    assert_ok(*state, fsiplate_gmres_set_restart(system.gmres, run % 2 ? 7 : 200));
    assert_ok(*state, solve(&system));
    const double residual = true_residual(&system, side == FSIPLATE_SIDE_LEFT ? scales : NULL);
    assert_small(residual, 1e-8);
    assert_close(reported_residual(&system, FSIPLATE_STOP_CONVERGED), residual, 1e-5);
  }
}

static void takes_one_iteration_for_each_distinct_eigenvalue(void **state) {
  double values[SIZE];
  for (int i = 0; i < SIZE; i++)
    values[i] = i % 5 - 1.5;
  const linear_system system = create_system(*state, diagonal_operator(*state, SIZE, values));
  assert_ok(*state, solve(&system));
  assert_int_equal(system.gmres->iterations, 5);
  assert_small(true_residual(&system, NULL), 1e-14);
}

/* With one pass of Gram–Schmidt the basis would collapse, and not span the space in time. */
static void stays_orthogonal_on_an_ill_conditioned_matrix(void **state) {
  double values[100];
  for (int i = 0; i < 100; i++)
    values[i] = pow(10, i / 12.0);
  const linear_system system = create_system(*state, diagonal_operator(*state, 100, values));
  assert_ok(*state, fsiplate_gmres_set_tolerance(system.gmres, 1e-6));
  assert_ok(*state, solve(&system));
  assert_in_range(system.gmres->iterations, 50, 100);
}

static void flexible_side_takes_an_inner_iteration(void **state) {
  const linear_system outer = grid_system(*state, convection);
  const linear_system inner = grid_system(*state, convection);
  fsiplate_operator *inverse;
  assert_ok(*state, fsiplate_gmres_set_tolerance(inner.gmres, 0.1));
  assert_ok(*state, fsiplate_gmres_get_inverse(inner.gmres, &inverse));
  assert_ok(*state,
            fsiplate_gmres_set_operators(outer.gmres, outer.op, inverse, FSIPLATE_SIDE_FLEXIBLE));
  assert_fails(*state,
               fsiplate_gmres_set_operators(inner.gmres, inner.op, inverse, FSIPLATE_SIDE_FLEXIBLE),
               FSIPLATE_ERROR_INPUT, "its own inverse");
  fsiplate_operator_destroy(inverse);
  assert_ok(*state, solve(&outer));
  assert_in_range(outer.gmres->iterations, 2, 8);
  assert_true(inner.gmres->total_iterations > inner.gmres->iterations);
  assert_small(true_residual(&outer, NULL), 1e-8);
}

static void weights_take_out_the_units(void **state) {
  const linear_system plain = grid_system(*state, convection);
  double units[SIZE], inverses[SIZE], weights[SIZE];
  for (int i = 0; i < SIZE; i++) {
    units[i] = pow(10, i % 7 * 5 - 15);
    inverses[i] = 1 / units[i];
    weights[i] = inverses[i] * inverses[i];
  }
  fp_sparse *matrix = grid_matrix(*state, convection);
  scale_matrix(matrix, units, inverses);
  const linear_system scaled = create_system(*state, as_operator(*state, matrix));
  for (int i = 0; i < SIZE; i++)
    scaled.b[i] *= units[i];
  assert_ok(*state, fsiplate_gmres_set_weights(scaled.gmres, SIZE, weights));
  assert_ok(*state, solve(&plain));
  assert_ok(*state, solve(&scaled));
  assert_int_equal(scaled.gmres->iterations, plain.gmres->iterations);
  assert_small(true_residual(&scaled, inverses), 1e-8);
}

static void unknowns_without_weight_do_not_count(void **state) {
  double values[SIZE], weights[SIZE];
  for (int i = 0; i < SIZE; i++) {
    weights[i] = i % 2;
    values[i] = i % 2 ? 2 + i % 4 : 1 + i;
  }
  const linear_system system = create_system(*state, diagonal_operator(*state, SIZE, values));
  assert_ok(*state, fsiplate_gmres_set_weights(system.gmres, SIZE, weights));
  assert_ok(*state, solve(&system));
  assert_int_equal(system.gmres->iterations, 2);
  assert_small(true_residual(&system, weights), 1e-14);
}

static void has_no_absolute_tolerance(void **state) {
  const linear_system plain = grid_system(*state, convection);
  assert_ok(*state, solve(&plain));
  for (int exponent = -250; exponent <= 250; exponent += 500) {
    const linear_system system = grid_system(*state, convection);
    for (int i = 0; i < SIZE; i++)
      system.b[i] *= pow(10, exponent);
    assert_ok(*state, solve(&system));
    assert_int_equal(system.gmres->iterations, plain.gmres->iterations);
    assert_small(true_residual(&system, NULL), 1e-8);
  }
}

static void starts_from_the_guess_unless_the_right_side_is_zero(void **state) {
  const linear_system system = grid_system(*state, convection);
  assert_ok(*state, solve(&system));
  assert_ok(*state, solve(&system));
  assert_int_equal(system.gmres->iterations, 0);
  assert_small(true_residual(&system, NULL), 1e-8);
  memset(system.b, 0, SIZE * sizeof(double));
  assert_ok(*state, solve(&system));
  assert_memory_equal(system.x, system.b, SIZE * sizeof(double));
  assert_small(reported_residual(&system, FSIPLATE_STOP_CONVERGED), 0);
}

static void solves_a_singular_system_only_if_it_is_consistent(void **state) {
  const linear_system system =
      grid_system(*state, (grid){.side = 20, .dimension = 2, .insulated = true});
  assert_ok(*state, fp_apply(system.op, random_vector(*state, SIZE, 2), system.b));
  assert_ok(*state, solve(&system));
  assert_small(true_residual(&system, NULL), 1e-8);
  system.b[0] += 1;
  assert_fails(*state, solve(&system), FSIPLATE_ERROR_CONVERGENCE, "stagnated");
  assert_in_range(system.gmres->iterations, 1, 1000);
}

static void gives_up_soon_below_rounding(void **state) {
  for (int recycling = 0; recycling <= 4; recycling += 4) {
    const linear_system system = grid_system(*state, convection);
    assert_ok(*state, fsiplate_gmres_set_recycling(system.gmres, recycling));
    assert_ok(*state, fsiplate_gmres_set_tolerance(system.gmres, 1e-30));
    assert_fails(*state, solve(&system), FSIPLATE_ERROR_CONVERGENCE, "rounding errors");
    assert_small(reported_residual(&system, FSIPLATE_STOP_STAGNATED), 1e-14);
    assert_in_range(system.gmres->iterations, 1, 600);
  }
}

/* A cyclic shift is the classic matrix on which a short cycle gains nothing. */
static void notices_a_cycle_that_gains_nothing(void **state) {
  fp_sparse *shift;
  assert_ok(*state, fp_sparse_selection(*state, 4, 4, (fp_index[]){1, 2, 3, 0}, &shift));
  const linear_system system = create_system(*state, as_operator(*state, shift));
  memcpy(system.b, (double[]){1, 0, 0, 0}, 4 * sizeof(double));
  assert_ok(*state, fsiplate_gmres_set_restart(system.gmres, 3));
  assert_fails(*state, solve(&system), FSIPLATE_ERROR_CONVERGENCE, "longer restart");
  assert_int_equal(system.gmres->iterations, 3);
  assert_ok(*state, fsiplate_gmres_set_restart(system.gmres, 4));
  assert_ok(*state, solve(&system));
  assert_close(system.x[1], 1, 1e-15);
}

typedef struct {
  fsiplate_gmres *gmres;
  int64_t calls, last;
  double residuals[64];
} listener;

static int listen(void *user, int64_t iteration, double residual) {
  listener *heard = user;
  assert_int_equal(iteration, heard->calls++);
  assert_fails(fp_context(heard->gmres), fsiplate_gmres_set_restart(heard->gmres, 3),
               FSIPLATE_ERROR_INPUT, "a callback cannot");
  heard->residuals[iteration] = residual;
  return iteration == heard->last;
}

static void a_failure_leaves_x_and_tells_the_history(void **state) {
  const linear_system system = grid_system(*state, convection);
  listener heard = {.gmres = system.gmres, .last = -1};
  double history[13];
  assert_ok(*state, fsiplate_gmres_set_monitor(system.gmres, listen, &heard));
  assert_ok(*state, fsiplate_gmres_set_restart(system.gmres, 5));
  assert_ok(*state, fsiplate_gmres_set_max_iterations(system.gmres, 12));
  assert_fails(*state, solve(&system), FSIPLATE_ERROR_CONVERGENCE, "in 12 iterations");
  assert_ok(*state, fsiplate_gmres_get_history(system.gmres, 13, history));
  assert_memory_equal(history, heard.residuals, sizeof history);
  assert_close(history[0], 1, 0);
  assert_close(history[12], reported_residual(&system, FSIPLATE_STOP_ITERATIONS), 0);
  for (int i = 0; i < 12; i++)
    assert_true(history[i + 1] < history[i]);

  heard = (listener){.gmres = system.gmres, .last = 7};
  assert_fails(*state, solve(&system), FSIPLATE_ERROR_CANCELLED, "iteration 7");
  assert_close(reported_residual(&system, FSIPLATE_STOP_CANCELLED), history[7], 0);
  assert_memory_equal(system.x, new_vector(*state, SIZE), SIZE * sizeof(double));
}

static void stops_at_a_value_that_is_not_finite(void **state) {
  fp_sparse *matrix = grid_matrix(*state, convection);
  const linear_system system = create_system(*state, as_operator(*state, matrix));
  matrix->values[9] = NAN;
  assert_fails(*state, solve(&system), FSIPLATE_ERROR_CONVERGENCE, "not finite at iteration 1");
  assert_true(isnan(reported_residual(&system, FSIPLATE_STOP_NOT_FINITE)));
  system.b[3] = INFINITY;
  assert_fails(*state, solve(&system), FSIPLATE_ERROR_INPUT, "entry 3 of the right side");
}

static void shortens_the_cycle_to_fit_the_memory(void **state) {
  fsiplate_context *context = *state;
  const linear_system system = grid_system(context, (grid){.side = 30, .dimension = 3, .shift = 1});
  const int64_t vector_bytes = system.op->rows * sizeof(double);
  assert_ok(context, fsiplate_context_set_memory_limit(context, context->bytes + 5 * vector_bytes));
  assert_fails(context, solve(&system), FSIPLATE_ERROR_MEMORY, "out of memory");
  assert_ok(context,
            fsiplate_context_set_memory_limit(context, context->bytes + 60 * vector_bytes));
  assert_ok(context, solve(&system));
  assert_in_range(system.gmres->arnoldi->capacity, 15, 20);
  assert_small(true_residual(&system, NULL), 1e-8);
}

static void refuses_bad_options(void **state) {
  const linear_system system = grid_system(*state, convection);
  const fsiplate_status input = FSIPLATE_ERROR_INPUT;
  fsiplate_gmres *gmres = system.gmres;
  assert_fails(*state, fsiplate_gmres_set_tolerance(gmres, NAN), input, "tolerance");
  assert_fails(*state, fsiplate_gmres_set_restart(gmres, 10001), input, "restart");
  assert_fails(*state, fsiplate_gmres_set_recycling(gmres, 257), input, "recycled");
  assert_fails(*state, fsiplate_gmres_set_max_iterations(gmres, 0), input, "limit");
  assert_fails(*state, fsiplate_gmres_set_weights(gmres, SIZE, system.b), input, "not negative");
  assert_fails(*state, fsiplate_gmres_set_weights(gmres, SIZE, system.x), input, "all weights");
  assert_fails(*state,
               fsiplate_gmres_set_operators(gmres, system.op, diagonal_operator(*state, 3, NULL),
                                            FSIPLATE_SIDE_LEFT),
               input, "3 by 3");
  assert_ok(*state, solve(&system));
  fp_gmres_clear(gmres);
  assert_fails(*state, solve(&system), input, "no operator");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(each_side_reports_its_own_residual),
      TEST(takes_one_iteration_for_each_distinct_eigenvalue),
      TEST(stays_orthogonal_on_an_ill_conditioned_matrix),
      TEST(flexible_side_takes_an_inner_iteration),
      TEST(weights_take_out_the_units),
      TEST(unknowns_without_weight_do_not_count),
      TEST(has_no_absolute_tolerance),
      TEST(starts_from_the_guess_unless_the_right_side_is_zero),
      TEST(solves_a_singular_system_only_if_it_is_consistent),
      TEST(gives_up_soon_below_rounding),
      TEST(notices_a_cycle_that_gains_nothing),
      TEST(a_failure_leaves_x_and_tells_the_history),
      TEST(stops_at_a_value_that_is_not_finite),
      TEST(shortens_the_cycle_to_fit_the_memory),
      TEST(refuses_bad_options),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
