/* The seam for distributed problems, on a problem that is its own only part. tests/petsc has the
 * tests on several. */
#include "support/check.h"

#include <math.h>
#include <unistd.h>

enum { N = 3, VERTICES = (N + 1) * (N + 1) * (N + 1), ROOM = 2048 };

typedef struct {
  fsiplate_context *context;
  fsiplate_problem *problem;
  fsiplate_solver *solver;
  fsiplate_stepper *stepper;
  bool broken;
} run;

static int combine_alone(void *user, fsiplate_combine how, int64_t length, double *values) {
  (void)how, (void)length, (void)values;
  return ((run *)user)->broken;
}

static int factorize_system(void *user, double step, fsiplate_operator **inverse) {
  (void)step;
  const run *self = user;
  fsiplate_operator *system;
  assert_ok(self->context,
            fsiplate_solver_create_share(self->solver, FSIPLATE_SHARE_SYSTEM, &system));
  assert_ok(self->context, fsiplate_operator_factorize(system, FSIPLATE_FACTORIZATION_LU, inverse));
  fsiplate_operator_destroy(system);
  return 0;
}

static int ripple(void *user, double time, int64_t count, const double *points, int64_t components,
                  double *values) {
  (void)user, (void)time;
  for (int64_t i = 0; i < count * components; i++)
    values[i] = sin(4 * points[i / components * 3 + (i + 1) % 3]);
  return 0;
}

static void start(run *self, bool as_part, bool with_plate, double viscosity) {
  fsiplate_mesh *mesh;
  fsiplate_gmres *gmres;
  int64_t ids[VERTICES];
  *self = (run){0};
  assert_ok(NULL, fsiplate_context_create(&self->context));
  fsiplate_context *context = self->context;
  assert_ok(context, fsiplate_mesh_create_box(context, (int64_t[]){N, N, N}, (double[]){1, 1, 1},
                                              (double[]){0, 0, 0}, 0.3, &mesh));
  assert_ok(context, fsiplate_mesh_get_vertex_ids(mesh, VERTICES, ids));
  assert_ok(context, fsiplate_problem_create(mesh, 2, viscosity, &self->problem));
  fsiplate_mesh_destroy(mesh);
  if (as_part) {
    assert_fails(
        context,
        fsiplate_problem_set_partition(self->problem, 1, 1, VERTICES, ids, combine_alone, self),
        FSIPLATE_ERROR_INPUT, "no part 1");
    assert_ok(context, fsiplate_problem_set_partition(self->problem, 0, 1, VERTICES, ids,
                                                      combine_alone, self));
  }
  assert_ok(context, fsiplate_problem_set_force(self->problem, ripple, NULL));
  if (with_plate) {
    assert_ok(context, fsiplate_problem_add_plate(self->problem, "top"));
    assert_ok(context, fsiplate_problem_set_plate_material(self->problem, "top", 1e3, 0.3, 0.1, 5));
    assert_ok(context,
              fsiplate_problem_set_plate_edge(self->problem, "top", FSIPLATE_EDGE_CLAMPED));
  }
  assert_ok(context, fsiplate_solver_create(self->problem, &self->solver));
  assert_ok(context, fsiplate_solver_get_gmres(self->solver, &gmres));
  assert_ok(context, fsiplate_gmres_set_tolerance(gmres, 1e-11));
  fsiplate_gmres_destroy(gmres);
  if (as_part)
    assert_ok(context, fsiplate_solver_set_factory(self->solver, FSIPLATE_BLOCK_REDUCED,
                                                   factorize_system, self));
  assert_ok(context,
            fsiplate_stepper_create(self->solver, FSIPLATE_SCHEME_EULER, 0.1, &self->stepper));
}

static void finish(run *self) {
  fsiplate_stepper_destroy(self->stepper);
  fsiplate_solver_destroy(self->solver);
  fsiplate_problem_destroy(self->problem);
  fsiplate_context_destroy(self->context);
}

static void assert_same(int64_t length, const double *values, const double *expected,
                        double tolerance) {
  double largest = 0;
  for (int64_t i = 0; i < length; i++)
    largest = fmax(largest, fabs(expected[i]));
  assert_true(largest > 0);
  for (int64_t i = 0; i < length; i++)
    assert_small(values[i] - expected[i], tolerance * largest);
}

static void assert_same_field(const run *part, const run *whole, fsiplate_field field) {
  fsiplate_space *space;
  int64_t length;
  double values[ROOM], expected[ROOM];
  assert_ok(whole->context, fsiplate_problem_get_space(whole->problem, field, &space));
  assert_ok(whole->context, fsiplate_space_get_count(space, FSIPLATE_SPACE_VALUES, &length));
  fsiplate_space_destroy(space);
  assert_ok(part->context, fsiplate_stepper_get_field(part->stepper, field, length, values));
  assert_ok(whole->context, fsiplate_stepper_get_field(whole->stepper, field, length, expected));
  assert_same(length, values, expected, 1e-8);
}

static void test_a_part_steps_as_the_whole(void **state) {
  (void)state;
  for (int with_plate = 0; with_plate < 2; with_plate++) {
    run part, whole;
    start(&part, true, with_plate, 0.1);
    start(&whole, false, with_plate, 0.1);
    assert_ok(part.context, fsiplate_stepper_advance(part.stepper));
    assert_ok(whole.context, fsiplate_stepper_advance(whole.stepper));
    const int last = with_plate ? FSIPLATE_FIELD_TRACTION : FSIPLATE_FIELD_PRESSURE;
    for (int field = 0; field <= last; field++)
      if (field != FSIPLATE_FIELD_CURVATURE_RATE)
        assert_same_field(&part, &whole, field);
    part.broken = true;
    assert_fails(part.context, fsiplate_stepper_advance(part.stepper), FSIPLATE_ERROR_CALLBACK,
                 "other parts");
    finish(&part);
    finish(&whole);
  }
}

/* Gives the size and the number of entries, and sets y = share x. */
static int64_t apply_share(const run *self, fsiplate_share which, const double *x, double *y,
                           int64_t *entries) {
  fsiplate_operator *share;
  int64_t size;
  assert_ok(self->context, fsiplate_solver_create_share(self->solver, which, &share));
  assert_ok(self->context, fsiplate_operator_get_size(share, &size, NULL, entries));
  assert_ok(self->context, fsiplate_operator_apply(share, size, x, size, y));
  fsiplate_operator_destroy(share);
  return size;
}

static void keep_only(int64_t size, int64_t labels[][3], bool plates, double *x) {
  for (int64_t i = 0; i < size; i++) {
    const bool on_plate = labels[i][0] == FSIPLATE_FIELD_PLATE_VELOCITY ||
                          labels[i][0] == FSIPLATE_FIELD_CURVATURE_RATE;
    if (plates ? !on_plate : labels[i][0] != FSIPLATE_FIELD_VELOCITY)
      x[i] = 0;
  }
}

static void test_the_shares_are_blocks_of_the_operator(void **state) {
  (void)state;
  run part;
  fsiplate_operator *op;
  uint64_t seed = 1;
  int64_t labels[ROOM][3];
  double x[ROOM], y[ROOM], expected[ROOM];
  start(&part, true, true, 1);
  random_fill(&seed, ROOM, x);
  const int64_t size = apply_share(&part, FSIPLATE_SHARE_SYSTEM, x, y, NULL);
  assert_ok(part.context, fsiplate_solver_get_labels(part.solver, 3 * size, *labels));
  assert_ok(part.context, fsiplate_solver_get_operator(part.solver, FSIPLATE_SOLVER_OPERATOR, &op));
  assert_ok(part.context, fsiplate_operator_apply(op, size, x, size, expected));
  assert_same(size, y, expected, 1e-12);
  for (int plates = 0; plates < 2; plates++) {
    random_fill(&seed, ROOM, x);
    keep_only(size, labels, plates, x);
    apply_share(&part, plates ? FSIPLATE_SHARE_BLOCKS : FSIPLATE_SHARE_FLUID_KERNEL, x, y, NULL);
    assert_ok(part.context, fsiplate_operator_apply(op, size, x, size, expected));
    keep_only(size, labels, plates, y);
    keep_only(size, labels, plates, expected);
    assert_same(size, y, expected, 1e-12);
  }
  fsiplate_operator_destroy(op);
  finish(&part);
}

static double dot(int64_t size, const double *x, const double *y) {
  double sum = 0;
  for (int64_t i = 0; i < size; i++)
    sum += x[i] * y[i];
  return sum;
}

/* The viscous energy of a linear field is 1 to 2 times its Laplacian's, of which the share has 4/3.
 */
static void test_the_coarse_level_has_the_energy_of_the_fine(void **state) {
  (void)state;
  run part;
  uint64_t seed = 1;
  int64_t entries;
  double x[ROOM], y[ROOM], fine[ROOM];
  random_fill(&seed, ROOM, x);
  start(&part, true, true, 10);
  const int64_t size = apply_share(&part, FSIPLATE_SHARE_COARSE, x, y, NULL);
  const double coarse_energy = dot(size, x, y);
  apply_share(&part, FSIPLATE_SHARE_PROLONGATION, x, fine, NULL);
  apply_share(&part, FSIPLATE_SHARE_FLUID_KERNEL, fine, y, NULL);
  assert_true(dot(size, fine, y) > 0.75 * coarse_energy &&
              dot(size, fine, y) < 1.5 * coarse_energy);
  apply_share(&part, FSIPLATE_SHARE_PRESSURE_MASS, x, y, NULL);
  assert_true(dot(size, x, y) > 0);
  finish(&part);

  start(&part, true, true, 0);
  apply_share(&part, FSIPLATE_SHARE_COARSE, x, y, &entries);
  assert_int_equal(entries, 0);
  apply_share(&part, FSIPLATE_SHARE_PRESSURE_MASS, x, y, &entries);
  assert_int_equal(entries, 0);
  finish(&part);
}

static void pass_state(const run *from, const run *to) {
  const char *path = path_in(temporary_folder(), "state.chk");
  fsiplate_state *written, *read;
  assert_ok(from->context, fsiplate_stepper_advance(from->stepper));
  assert_ok(from->context, fsiplate_stepper_get_state(from->stepper, &written));
  assert_ok(from->context, fsiplate_state_write(written, path));
  assert_ok(to->context, fsiplate_state_read(to->problem, path, &read));
  assert_ok(to->context, fsiplate_stepper_set_state(to->stepper, read));
  fsiplate_state_destroy(written);
  fsiplate_state_destroy(read);
  assert_same_field(to, from, FSIPLATE_FIELD_VELOCITY);
}

static void test_files(void **state) {
  (void)state;
  run part, whole;
  fsiplate_output *output;
  const char *folder = temporary_folder();
  start(&part, true, true, 0.1);
  start(&whole, false, true, 0.1);
  pass_state(&part, &whole);
  pass_state(&whole, &part);
  assert_ok(part.context, fsiplate_output_create(part.stepper, folder, &output));
  assert_ok(part.context, fsiplate_output_write_fields(output));
  assert_int_equal(access(path_in(folder, "fluid_000002.pvtu"), R_OK), 0);
  assert_int_equal(access(path_in(folder, "fluid_000002_0.vtu"), R_OK), 0);
  fsiplate_output_destroy(output);

  fsiplate_operator *share;
  assert_fails(whole.context,
               fsiplate_solver_create_share(whole.solver, FSIPLATE_SHARE_SYSTEM, &share),
               FSIPLATE_ERROR_INPUT, "the problem is whole");
  finish(&part);
  finish(&whole);
}

/* Stands in for a host's Krylov solver. */
static int solve_in_seven(void *user, int64_t x_length, const double *x, int64_t y_length,
                          double *y) {
  (void)x_length, (void)x;
  for (int64_t i = 0; i < y_length; i++)
    y[i] = 0;
  return fsiplate_solver_add_iterations(((run *)user)->solver, 7) != FSIPLATE_OK;
}

static int create_counting(void *user, double step, fsiplate_operator **inverse) {
  (void)step;
  double x[ROOM] = {0}, y[ROOM];
  const int64_t size = apply_share(user, FSIPLATE_SHARE_BLOCKS, x, y, NULL);
  return fsiplate_operator_create(((run *)user)->context, size, size, solve_in_seven, user,
                                  inverse) != FSIPLATE_OK;
}

static void test_the_hosts_iterations_count(void **state) {
  (void)state;
  run part;
  double iterations;
  start(&part, true, false, 0.1);
  assert_ok(part.context, fsiplate_solver_set_factory(part.solver, FSIPLATE_BLOCK_REDUCED,
                                                      create_counting, &part));
  assert_ok(part.context, fsiplate_stepper_advance(part.stepper));
  assert_ok(part.context,
            fsiplate_stepper_get_quantity(part.stepper, FSIPLATE_QUANTITY_ITERATIONS, &iterations));
  assert_close(iterations, 7, 0);
  assert_fails(part.context, fsiplate_solver_add_iterations(part.solver, -1), FSIPLATE_ERROR_INPUT,
               "-1");
  finish(&part);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_a_part_steps_as_the_whole),
      cmocka_unit_test(test_the_shares_are_blocks_of_the_operator),
      cmocka_unit_test(test_the_coarse_level_has_the_energy_of_the_fine),
      cmocka_unit_test(test_files),
      cmocka_unit_test(test_the_hosts_iterations_count),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
