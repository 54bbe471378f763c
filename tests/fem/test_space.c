/* Spaces: their layout, interpolation, evaluation, loads and errors. */
#include "support/cases.h"

static const box_shape distorted = {.cells = {3, 4, 2}, .jitter = 0.2, .turned = true};

static fsiplate_problem *lidded(box_shape shape) {
  fsiplate_problem *problem = fluid_in(box_mesh(shape), 1, 1);
  put_plate(problem, "top",
            (plate_kind){.density = 1, .rigidity = 1, .edge = FSIPLATE_EDGE_CLAMPED});
  return problem;
}

static double *interpolant(const fsiplate_space *space, fsiplate_field_fn function) {
  const int64_t length = count_of(space, FSIPLATE_SPACE_VALUES);
  double *values = reals(length);
  must(fsiplate_space_interpolate(space, function, NULL, 2, length, values));
  return values;
}

static double l2_error(const fsiplate_space *space, const double *values, fsiplate_field_fn exact) {
  double error;
  must(fsiplate_space_measure_l2_error(space, count_of(space, FSIPLATE_SPACE_VALUES), values, exact,
                                       NULL, 2, &error));
  return error;
}

static double h1_error(const fsiplate_space *space, const double *values, fsiplate_field_fn exact) {
  double error;
  must(fsiplate_space_measure_h1_error(space, count_of(space, FSIPLATE_SPACE_VALUES), values, exact,
                                       NULL, 2, &error));
  return error;
}

static void test_counts(void **state) {
  static const int64_t expected[][FSIPLATE_SPACE_CELL_NODES + 1] = {
      [FSIPLATE_FIELD_VELOCITY] = {315, 3, 945, 420, 144, 10},
      [FSIPLATE_FIELD_PRESSURE] = {60, 1, 60, 60, 144, 4},
      [FSIPLATE_FIELD_DISPLACEMENT] = {63, 1, 63, 35, 24, 6},
      [FSIPLATE_FIELD_CURVATURE] = {63, 1, 63, 63, 24, 6},
      [FSIPLATE_FIELD_PLATE_VELOCITY] = {63, 1, 63, 35, 24, 6},
      [FSIPLATE_FIELD_CURVATURE_RATE] = {63, 1, 63, 63, 24, 6},
      [FSIPLATE_FIELD_TRACTION] = {63, 3, 189, 105, 24, 6},
  };
  (void)state;
  fsiplate_problem *problem = lidded(distorted);
  for (int field = 0; field < FP_COUNT(expected); field++)
    for (int what = 0; what < FP_COUNT(expected[0]); what++)
      assert_int_equal(count_of(space_of(problem, field), what), expected[field][what]);
}

static void check_midpoints(const fsiplate_space *space, int corners) {
  static const int ends[6][2] = {{0, 1}, {1, 2}, {0, 2}, {0, 3}, {1, 3}, {2, 3}};
  const int64_t nodes = count_of(space, FSIPLATE_SPACE_NODES);
  const int64_t width = count_of(space, FSIPLATE_SPACE_CELL_NODES);
  const int64_t length = width * count_of(space, FSIPLATE_SPACE_CELLS);
  double(*points)[3] = items(nodes, sizeof *points);
  int64_t *cells = items(length, sizeof *cells);
  must(fsiplate_space_get_coordinates(space, 3 * nodes, *points));
  must(fsiplate_space_get_cells(space, length, cells));
  for (const int64_t *cell = cells; cell < cells + length; cell += width)
    for (int edge = 0; edge < corners * (corners - 1) / 2; edge++)
      for (int c = 0; c < 3; c++)
        assert_small(points[cell[ends[edge][0]]][c] + points[cell[ends[edge][1]]][c] -
                         2 * points[cell[corners + edge]][c],
                     1e-14);
}

static void test_nodes_come_in_vtk_order(void **state) {
  (void)state;
  fsiplate_problem *problem = lidded(distorted);
  check_midpoints(space_of(problem, FSIPLATE_FIELD_VELOCITY), 4);
  check_midpoints(space_of(problem, FSIPLATE_FIELD_DISPLACEMENT), 3);
}

static void test_nodes_know_their_plate(void **state) {
  (void)state;
  fsiplate_problem *problem = lidded((box_shape){.cells = {2, 2, 2}});
  put_plate(problem, "bottom", (plate_kind){.density = 1, .rigidity = 1});
  const fsiplate_space *space = space_of(problem, FSIPLATE_FIELD_DISPLACEMENT);
  int64_t plates[50];
  double points[50][3];
  must(fsiplate_space_get_plates(space, FP_COUNT(plates), plates));
  must(fsiplate_space_get_coordinates(space, 3 * FP_COUNT(points), *points));
  for (int node = 0; node < FP_COUNT(plates); node++)
    assert_int_equal(plates[node], points[node][2] == 0);
  must(fsiplate_space_get_plates(space_of(problem, FSIPLATE_FIELD_PRESSURE), 27, plates));
  for (int node = 0; node < 27; node++)
    assert_int_equal(plates[node], -1);
}

/* Slip nodes, and pressures and tractions that are tied to their neighbours, included. */
static void test_restriction_undoes_expansion(void **state) {
  (void)state;
  uint64_t seed = 1;
  fsiplate_problem *problem = lidded((box_shape){.cells = {3, 3, 3}, .five = true, .turned = true});
  put_boundary(problem, "left", FSIPLATE_BOUNDARY_SLIP, NULL, NULL);
  put_boundary(problem, "front", FSIPLATE_BOUNDARY_PRESSURE, NULL, NULL);
  for (int field = 0; field <= FSIPLATE_FIELD_TRACTION; field++) {
    const fsiplate_space *space = space_of(problem, field);
    const int64_t count = count_of(space, FSIPLATE_SPACE_UNKNOWNS);
    fsiplate_operator *expansion;
    must(fsiplate_space_get_expansion(space, &expansion));
    double *unknowns = random_reals(&seed, count), *again = reals(count);
    const double *values = product_of(own(expansion), unknowns);
    must(fsiplate_space_restrict(space, count_of(space, FSIPLATE_SPACE_VALUES), values, count,
                                 again));
    assert_small(relative_gap(count, again, unknowns), 1e-14);
    int64_t *positions = items(count, sizeof *positions);
    must(fsiplate_space_get_unknowns(space, count, positions));
    for (int64_t i = 0; i < count && field != FSIPLATE_FIELD_VELOCITY; i++)
      assert_close(values[positions[i]], unknowns[i], 0);
  }
}

FIELD(linear) {
  value[0] = at.x - 2 * at.y + at.t * at.z;
}

FIELD(quadratic) {
  value[0] = at.t * at.x * at.y;
}

FIELD(quadratics) {
  value[0] = at.x * at.y;
  value[1] = at.z * at.z;
  value[2] = at.t;
}

static void check_evaluation(const fsiplate_space *space, fsiplate_field_fn function, bool on_top) {
  enum { POINTS = 50 };
  const int64_t components = count_of(space, FSIPLATE_SPACE_COMPONENTS);
  uint64_t seed = 2;
  double points[POINTS][3], found[3 * POINTS], expected[3 * POINTS];
  for (int i = 0; i < POINTS; i++) {
    for (int c = 0; c < 3; c++)
      points[i][c] = (on_top && c == 2) || i == 0 ? 1 : random_real(&seed, 0, 1);
    turn_from_box(points[i], true);
  }
  const double *values = interpolant(space, function);
  must(fsiplate_space_evaluate(space, count_of(space, FSIPLATE_SPACE_VALUES), values, 3 * POINTS,
                               *points, components * POINTS, found));
  assert_int_equal(function(NULL, 2, POINTS, *points, components, expected), 0);
  assert_small(relative_gap(components * POINTS, found, expected), 1e-13);
  assert_small(l2_error(space, values, function), 1e-13);

  points[0][2] += 0.1;
  assert_refuses(fsiplate_space_evaluate(space, count_of(space, FSIPLATE_SPACE_VALUES), values, 3,
                                         *points, components, found),
                 "outside");
}

static void test_polynomials_are_reproduced(void **state) {
  (void)state;
  fsiplate_problem *problem = lidded(distorted);
  check_evaluation(space_of(problem, FSIPLATE_FIELD_VELOCITY), quadratics, false);
  check_evaluation(space_of(problem, FSIPLATE_FIELD_PRESSURE), linear, false);
  check_evaluation(space_of(problem, FSIPLATE_FIELD_DISPLACEMENT), quadratic, true);
}

FIELD(cubic) {
  value[0] = at.x * at.y * at.z;
}

/* Of `quadratic` on the top, with a part along the normal that must not count. */
FIELD(top_gradient) {
  value[0] = at.t * at.y;
  value[1] = at.t * at.x;
  value[2] = 7;
}

static void test_norms_have_their_exact_values(void **state) {
  (void)state;
  fsiplate_problem *problem = lidded(distorted);
  const fsiplate_space *u = space_of(problem, FSIPLATE_FIELD_VELOCITY);
  const fsiplate_space *p = space_of(problem, FSIPLATE_FIELD_PRESSURE);
  const fsiplate_space *w = space_of(problem, FSIPLATE_FIELD_DISPLACEMENT);
  assert_close(l2_error(u, interpolant(u, quadratics), NULL), sqrt(1.0 / 9 + 1.0 / 5 + 4), 1e-13);
  assert_close(h1_error(u, interpolant(u, quadratics), NULL), sqrt(2), 1e-13);
  assert_close(l2_error(p, reals(60), cubic), sqrt(1.0 / 27), 1e-13);
  assert_close(h1_error(p, interpolant(p, linear), NULL), 3, 1e-13);
  assert_close(l2_error(w, interpolant(w, quadratic), NULL), 2.0 / 3, 1e-13);
  assert_close(h1_error(w, interpolant(w, quadratic), NULL), sqrt(8.0 / 3), 1e-13);
  assert_small(h1_error(w, interpolant(w, quadratic), top_gradient), 1e-13);
}

FIELD(waves) {
  value[0] = sin(2 * at.y + at.z);
  value[2] = cos(3 * at.x);
}

FIELD(waves_gradient) {
  value[1] = 2 * cos(2 * at.y + at.z);
  value[2] = cos(2 * at.y + at.z);
  value[6] = -3 * sin(3 * at.x);
}

static void test_interpolation_has_its_order(void **state) {
  (void)state;
  double l2[2], h1[2];
  for (int i = 0; i < 2; i++) {
    const int n = 5 << i; /* the second has more nodes and points than one call takes */
    const fsiplate_space *space =
        space_of(lidded((box_shape){.cells = {2 * n, n, n}}), FSIPLATE_FIELD_VELOCITY);
    l2[i] = l2_error(space, interpolant(space, waves), waves);
    h1[i] = h1_error(space, interpolant(space, waves), waves_gradient);
  }
  assert_small(log2(l2[0] / l2[1]) - 3, 0.05);
  assert_small(log2(h1[0] / h1[1]) - 2, 0.05);
}

/* ∫ f g, from the load of f and the interpolant of g, in a space whose values are all free. */
static double integral(const fsiplate_space *space, fsiplate_field_fn f, fsiplate_field_fn g) {
  const int64_t length = count_of(space, FSIPLATE_SPACE_UNKNOWNS);
  double *load = reals(length);
  must(fsiplate_space_assemble_load(space, f, NULL, 2, length, load));
  return dot_product(length, load, interpolant(space, g));
}

FIELD(cubics) {
  value[0] = at.x * at.y * at.z;
  value[2] = at.x * at.x * at.x;
}

static void test_loads_are_exact(void **state) {
  (void)state;
  fsiplate_problem *problem = lidded(distorted);
  assert_close(integral(space_of(problem, FSIPLATE_FIELD_PRESSURE), cubic, linear), 1.0 / 12,
               1e-13);
  assert_close(integral(space_of(problem, FSIPLATE_FIELD_CURVATURE), cubic, quadratic), 2.0 / 9,
               1e-13);
  problem = fluid_in(box_mesh(distorted), 1, 1);
  put_boundary(problem, "left right front back bottom top", FSIPLATE_BOUNDARY_TRACTION, NULL, NULL);
  assert_close(integral(space_of(problem, FSIPLATE_FIELD_VELOCITY), cubics, quadratics),
               1.0 / 18 + 0.5, 1e-13);
}

FIELD(undefined_on_the_right) {
  value[0] = sqrt(0.9 - at.x);
}

static void test_a_bad_function_leaves_the_array_alone(void **state) {
  (void)state;
  const fsiplate_space *space = space_of(lidded(distorted), FSIPLATE_FIELD_PRESSURE);
  double *values = reals(60);
  assert_fails(case_context,
               fsiplate_space_interpolate(space, undefined_on_the_right, NULL, 0, 60, values),
               FSIPLATE_ERROR_CALLBACK, "not finite");
  assert_fails(case_context,
               fsiplate_space_assemble_load(space, undefined_on_the_right, NULL, 0, 60, values),
               FSIPLATE_ERROR_CALLBACK, "not finite");
  assert_small(dot_product(60, values, values), 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      CASE(test_counts),
      CASE(test_nodes_come_in_vtk_order),
      CASE(test_nodes_know_their_plate),
      CASE(test_restriction_undoes_expansion),
      CASE(test_polynomials_are_reproduced),
      CASE(test_norms_have_their_exact_values),
      CASE(test_interpolation_has_its_order),
      CASE(test_loads_are_exact),
      CASE(test_a_bad_function_leaves_the_array_alone),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
