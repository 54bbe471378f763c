/* GMRES on a sequence of right sides, started from its earlier solutions. */
#include "linalg/krylov/gmres.h"
#include "matrices.h"

enum { SIZE = 225 };

typedef struct {
  fsiplate_context *context;
  fsiplate_gmres *gmres;
  const fp_sparse *matrix;
  int64_t products;
} sequence;

static int multiply(void *user, int64_t x_length, const double *x, int64_t y_length, double *y) {
  sequence *self = user;
  self->products++;
  fp_sparse_apply(self->matrix, x, y);
  return x_length != y_length;
}

/* The preconditioner is a multiple of the identity, so every side bounds the plain residual. */
static void start(sequence *self, fsiplate_context *context, fsiplate_side side, int recycling) {
  fsiplate_operator *op;
  double quarters[SIZE];
  for (int i = 0; i < SIZE; i++)
    quarters[i] = 0.25;
  *self = (sequence){.context = context};
  self->matrix = grid_matrix(context, (grid){.side = 15, .dimension = 2, .drift = 0.3, .shift = 1});
  assert_ok(context, fsiplate_operator_create(context, SIZE, SIZE, multiply, self, &op));
  assert_ok(context, fp_gmres_create(context, &self->gmres));
  assert_ok(context, fsiplate_gmres_set_operators(
                         self->gmres, op, diagonal_operator(context, SIZE, quarters), side));
  assert_ok(context, fsiplate_gmres_set_recycling(self->gmres, recycling));
  fsiplate_operator_destroy(op);
}

/* Solves, checks the residual apart from GMRES, and gives the iterations. */
static int64_t solve(sequence *self, const double *b) {
  double x[SIZE] = {0}, product[SIZE];
  self->products = 0;
  assert_ok(self->context, fsiplate_gmres_solve(self->gmres, SIZE, b, x));
  fp_sparse_apply(self->matrix, x, product);
  assert_small(relative_distance(SIZE, product, b), 1e-8 + 1e-13);
  /* One product more, for the true residual: that of a recurrence could hide the guess's errors. */
  const int64_t iterations = self->gmres->iterations;
  assert_in_range(self->products, iterations, iterations + 1);
  assert_close(self->gmres->history[iterations] + 1, relative_distance(SIZE, product, b) + 1,
               1e-15);
  return iterations;
}

static int64_t solve_smooth_motion(sequence *self, int steps, double scale) {
  double b[SIZE];
  for (int step = 0; step < steps; step++) {
    for (int i = 0; i < SIZE; i++)
      b[i] = scale * sin(0.001 * step * i + i * i);
    solve(self, b);
  }
  return self->gmres->total_iterations;
}

static void saves_iterations_through_many_compressions(void **state) {
  sequence plain, recycled;
  start(&plain, *state, FSIPLATE_SIDE_LEFT, 0);
  const int64_t without = solve_smooth_motion(&plain, 400, 1);
  for (int side = FSIPLATE_SIDE_LEFT; side <= FSIPLATE_SIDE_FLEXIBLE; side++) {
    start(&recycled, *state, (fsiplate_side)side, 16);
    assert_in_range(solve_smooth_motion(&recycled, 400, 1), 1, without / 3);
  }
}

static void works_at_any_capacity_and_scale(void **state) {
  const int capacities[] = {1, 2, 3, 256};
  for (int k = 0; k < FP_COUNT(capacities); k++)
    for (int exponent = -200; exponent <= 200; exponent += 200) {
      sequence self;
      start(&self, *state, FSIPLATE_SIDE_LEFT, capacities[k]);
      solve_smooth_motion(&self, 12, pow(10, exponent));
      assert_true(self.gmres->history[0] < 0.2);
    }
}

static void keeps_the_latest_solutions(void **state) {
  sequence self;
  double b[SIZE];
  start(&self, *state, FSIPLATE_SIDE_LEFT, 6);
  assert_ok(*state, fsiplate_gmres_set_tolerance(self.gmres, 1e-12));
  for (int seed = 1; seed <= 19; seed++)
    solve(&self, random_vector(*state, SIZE, seed));
  assert_ok(*state, fsiplate_gmres_set_tolerance(self.gmres, 1e-8));
  const double *older = random_vector(*state, SIZE, 16), *last = random_vector(*state, SIZE, 19);
  for (int i = 0; i < SIZE; i++)
    b[i] = 3 * older[i] - last[i];
  assert_int_equal(solve(&self, b), 0);
  assert_true(solve(&self, random_vector(*state, SIZE, 1)) > 10);
}

static void survives_a_failed_solve(void **state) {
  sequence self;
  double x[SIZE] = {0};
  start(&self, *state, FSIPLATE_SIDE_LEFT, 4);
  const double *first = random_vector(*state, SIZE, 1), *second = random_vector(*state, SIZE, 2);
  solve(&self, first);
  assert_ok(*state, fsiplate_gmres_set_max_iterations(self.gmres, 2));
  assert_fails(*state, fsiplate_gmres_solve(self.gmres, SIZE, second, x),
               FSIPLATE_ERROR_CONVERGENCE, "did not converge");
  assert_int_equal(solve(&self, first), 0);
  assert_ok(*state, fsiplate_gmres_set_max_iterations(self.gmres, 100));
  assert_true(solve(&self, second) > 10);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(saves_iterations_through_many_compressions),
      TEST(works_at_any_capacity_and_scale),
      TEST(keeps_the_latest_solutions),
      TEST(survives_a_failed_solve),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
