/* Natural frequencies and shapes, against closed forms and classical values. */
#include "analysis/modes/modes.h"
#include "support/check.h"

#include <math.h>
#include <string.h>

enum { MAX_MODES = 12 };

static const double pi = 3.14159265358979323846;
static const double accuracy = 3e-3;
static const fsiplate_medium dry = FSIPLATE_MEDIUM_DRY, wet = FSIPLATE_MEDIUM_WET;

static int create_context(void **state) {
  return fsiplate_context_create((fsiplate_context **)state);
}

static int destroy_context(void **state) {
  fp_clear(*state);
  fsiplate_context_destroy(*state);
  return 0;
}

/* Leaves a handle with the context, until the test ends. */
static void *kept(void *handle) {
  assert_ok(NULL, fp_keep(fp_context(handle), handle));
  fp_release(handle);
  return handle;
}

static fsiplate_mesh *create_cube(fsiplate_context *context, int cells, int layers, double side) {
  fsiplate_mesh *mesh;
  assert_ok(context,
            fsiplate_mesh_create_box(context, (int64_t[]){cells, cells, layers},
                                     (double[]){side, side, side}, (double[3]){0}, 0, &mesh));
  return kept(mesh);
}

static void set_constant(fsiplate_problem *problem, const char *patch,
                         fsiplate_plate_constant constant, double value) {
  assert_ok(fp_context(problem),
            fsiplate_problem_set_plate_constant(problem, patch, constant, value));
}

static void add_plate(fsiplate_problem *problem, const char *patch, double mass, double rigidity) {
  assert_ok(fp_context(problem), fsiplate_problem_add_plate(problem, patch));
  set_constant(problem, patch, FSIPLATE_PLATE_DENSITY, mass);
  set_constant(problem, patch, FSIPLATE_PLATE_RIGIDITY, rigidity);
}

/* A fluid under a hinged lid with D = m = 1. */
static fsiplate_problem *create_tank(fsiplate_mesh *mesh, double density) {
  fsiplate_problem *problem;
  assert_ok(fp_context(mesh), fsiplate_problem_create(mesh, density, 1, &problem));
  add_plate(problem, "top", 1, 1);
  return kept(problem);
}

static fsiplate_modes *find_modes(fsiplate_problem *problem, fsiplate_medium medium, int count) {
  fsiplate_modes *modes;
  assert_ok(fp_context(problem), fsiplate_modes_create(problem, medium, count, &modes));
  return kept(modes);
}

static void check_frequencies(fsiplate_problem *problem, fsiplate_medium medium, int count,
                              const double *expected, double tolerance) {
  double frequencies[MAX_MODES];
  assert_ok(fp_context(problem),
            fsiplate_modes_get_frequencies(find_modes(problem, medium, count), count, frequencies));
  for (int k = 0; k < count; k++)
    assert_close(frequencies[k], expected[k], tolerance);
}

/* ω² = (D k⁴ + N k²) / (m + J k²), with k² = π² (i² + j²) */
static void hinged_square_with_and_without_tension(void **state) {
  const double squares[] = {2, 5, 5, 8, 10, 10};
  for (int loaded = 0; loaded <= 1; loaded++) {
    const double tension = 30 * loaded, rotary_inertia = 0.01 * loaded;
    fsiplate_problem *problem = create_tank(create_cube(*state, 16, 1, 1), 1);
    set_constant(problem, "top", FSIPLATE_PLATE_TENSION, tension);
    set_constant(problem, "top", FSIPLATE_PLATE_ROTARY_INERTIA, rotary_inertia);
    double expected[FP_COUNT(squares)];
    for (int k = 0; k < FP_COUNT(squares); k++) {
      const double wave = pi * pi * squares[k];
      expected[k] = sqrt((wave * wave + tension * wave) / (1 + rotary_inertia * wave));
    }
    check_frequencies(problem, dry, FP_COUNT(squares), expected, accuracy);
  }
}

static void the_first_shape_is_a_product_of_sines(void **state) {
  enum { NODES = 25 * 25 };
  fsiplate_problem *problem = create_tank(create_cube(*state, 12, 1, 1), 1);
  double values[NODES];
  assert_ok(*state, fsiplate_modes_get_shape(find_modes(problem, dry, 1), 0, NODES, values));
  for (int node = 0; node < NODES; node++) {
    const double *point = problem->model->plates->displacement->mesh->points[node];
    assert_small(values[node] - sin(pi * point[0]) * sin(pi * point[1]), 1e-3);
  }
}

static void clamped_square(void **state) {
  fsiplate_problem *problem = create_tank(create_cube(*state, 16, 1, 1), 1);
  assert_ok(*state, fsiplate_problem_set_plate_edge(problem, "top", FSIPLATE_EDGE_CLAMPED));
  check_frequencies(problem, dry, 4, (double[]){35.98519, 73.39385, 73.39385, 108.2165}, accuracy);
}

/* A mesh with the cells of `mesh`, whose vertices are moved. Its "top" is where that of `mesh` was.
 */
static fsiplate_mesh *move_vertices(fsiplate_mesh *mesh, int copies,
                                    void (*move)(int copy, double point[3])) {
  fsiplate_context *context = fp_context(mesh);
  const fp_patch *top;
  assert_ok(context, fp_mesh_find_patch(mesh, "top", &top));
  const int64_t vertices = mesh->vertex_count, corners = 4 * mesh->cell_count;
  const int64_t top_corners = 3 * top->face_count;
  double *points = fp_allocate(context, copies * vertices * 3, sizeof *points);
  int64_t *cells = fp_allocate(context, copies * (corners + top_corners), sizeof *cells);
  assert_true(points && cells);
  int64_t *faces = cells + copies * corners;
  for (int copy = 0; copy < copies; copy++) {
    double *own = points + 3 * copy * vertices;
    assert_ok(context, fsiplate_mesh_get_coordinates(mesh, 3 * vertices, own));
    for (int v = 0; v < vertices; v++)
      move(copy, own + 3 * v);
    for (int k = 0; k < corners; k++)
      cells[copy * corners + k] = copy * vertices + fp_mesh_cell(mesh, k / 4)[k % 4];
    for (int k = 0; k < top_corners; k++)
      faces[copy * top_corners + k] =
          copy * vertices + fp_mesh_face_node(mesh, top->faces[k / 3], k % 3);
  }
  fsiplate_mesh *moved;
  assert_ok(context, fsiplate_mesh_create(context, 3, copies * vertices * 3, points,
                                          copies * corners, cells, &moved));
  assert_ok(context, fsiplate_mesh_add_patch(moved, 1, "top", copies * top_corners, faces));
  return kept(moved);
}

/* Takes concentric squares to concentric circles, and the outermost to the unit circle. */
static void round_off(int copy, double point[3]) {
  const double x = 2 * point[0] - 1, y = 2 * point[1] - 1;
  const double factor = x == 0 && y == 0 ? 0 : fmax(fabs(x), fabs(y)) / hypot(x, y);
  point[0] = factor * x + copy;
  point[1] = factor * y;
}

static void clamped_disc(void **state) {
  fsiplate_problem *problem =
      create_tank(move_vertices(create_cube(*state, 24, 1, 1), 1, round_off), 1);
  assert_ok(*state, fsiplate_problem_set_plate_edge(problem, "top", FSIPLATE_EDGE_CLAMPED));
  check_frequencies(problem, dry, 1, (double[]){10.21583}, accuracy);
}

/* The figures come from a Ritz series. The dry fundamental would change the volume, and is gone. */
static void lid_on_a_sealed_cube(void **state) {
  const double expected[][3] = {
      {44.430, 44.430, 73.248}, {26.978, 26.978, 48.712}, {9.968, 9.968, 18.971}};
  for (int k = exhaustive() ? 0 : 2; k < 3; k++)
    check_frequencies(create_tank(create_cube(*state, 12, 12, 1), pow(10, k)), wet, 3, expected[k],
                      accuracy);
}

/* Between open sides φ = sin πx sin πy cosh kz, so the added mass is ρ coth(k)/k, with k = π√2.
 * An open bottom turns that into ρ tanh(k)/k. */
static void open_boundaries_let_the_volume_change(void **state) {
  const char *const patches[] = {"left", "right", "front", "back", "bottom"};
  const double depth = 0.25, k = pi * sqrt(2);
  fsiplate_mesh *mesh;
  assert_ok(*state, fsiplate_mesh_create_box(*state, (int64_t[]){10, 10, 3},
                                             (double[]){1, 1, depth}, (double[3]){0}, 0, &mesh));
  kept(mesh);
  for (int open = 4; open <= 5; open++) {
    fsiplate_problem *problem = create_tank(mesh, 7);
    set_constant(problem, "top", FSIPLATE_PLATE_DENSITY, 0);
    for (int i = 0; i < open; i++)
      assert_ok(*state, fsiplate_problem_add_boundary(problem, patches[i],
                                                      i % 2 ? FSIPLATE_BOUNDARY_TRACTION
                                                            : FSIPLATE_BOUNDARY_PRESSURE,
                                                      NULL, NULL));
    const double added_mass = 7 * pow(tanh(k * depth), open == 4 ? -1 : 1) / k;
    check_frequencies(problem, wet, 1, (double[]){k * k / sqrt(added_mass)}, accuracy);
  }
}

static void set_apart(int copy, double point[3]) {
  point[0] += 2 * copy;
}

static void each_cavity_keeps_its_own_volume(void **state) {
  fsiplate_mesh *cube = create_cube(*state, 4, 4, 1);
  const double *single = find_modes(create_tank(cube, 10), wet, 4)->frequencies;
  double expected[12];
  for (int k = 0; k < 12; k++)
    expected[k] = single[k / 3];
  check_frequencies(create_tank(move_vertices(cube, 3, set_apart), 10), wet, 12, expected, 1e-9);
}

/* With hardly any fluid, two lids on one cavity have the dry fundamental, moving as one. */
static void two_plates_share_a_cavity(void **state) {
  fsiplate_problem *problem = create_tank(create_cube(*state, 10, 2, 1), 1e-6);
  add_plate(problem, "bottom", 4, 4);
  const double low = 2 * pi * pi, high = 5 * pi * pi;
  check_frequencies(problem, dry, 6, (double[]){low, low, high, high, high, high}, accuracy);
  check_frequencies(problem, wet, 5, (double[]){low, high, high, high, high}, accuracy);
}

static void a_plate_may_have_a_mesh_of_its_own(void **state) {
  enum { CELLS = 17, SIDE = CELLS + 1 };
  double points[SIDE * SIDE][3];
  int64_t triangles[CELLS * CELLS][6];
  for (int v = 0; v < SIDE * SIDE; v++) {
    const int column = v % SIDE, row = v / SIDE;
    memcpy(points[v], (double[]){(double)column / CELLS, (double)row / CELLS, 1}, sizeof *points);
    if (column < CELLS && row < CELLS)
      memcpy(triangles[row * CELLS + column],
             (int64_t[]){v, v + 1, v + SIDE, v + 1, v + SIDE + 1, v + SIDE}, sizeof *triangles);
  }
  fsiplate_mesh *own;
  assert_ok(*state, fsiplate_mesh_create(*state, 2, 3 * SIDE * SIDE, *points, 6 * CELLS * CELLS,
                                         *triangles, &own));
  fsiplate_problem *problem = create_tank(create_cube(*state, 11, 11, 1), 10);
  assert_ok(*state, fsiplate_problem_set_plate_mesh(problem, "top", kept(own)));
  check_frequencies(problem, wet, 3, (double[]){26.978, 26.978, 48.712}, accuracy);
}

/* Two microns of silicon over 100 µm of water, in SI. */
static void units_do_not_matter(void **state) {
  const double side = 1e-4, mass = 4.66e-3, rigidity = 1.2e-7, density = 1000;
  fsiplate_problem *device = create_tank(create_cube(*state, 5, 5, side), density);
  fsiplate_problem *twin = create_tank(create_cube(*state, 5, 5, 1), density * side / mass);
  set_constant(device, "top", FSIPLATE_PLATE_DENSITY, mass);
  set_constant(device, "top", FSIPLATE_PLATE_RIGIDITY, rigidity);
  const double *scaled = find_modes(twin, wet, 6)->frequencies;
  double expected[6];
  for (int k = 0; k < 6; k++)
    expected[k] = scaled[k] * sqrt(rigidity / mass) / (side * side);
  check_frequencies(device, wet, 6, expected, 1e-9);
}

static void gives_all_modes_that_there_are_and_no_more(void **state) {
  fsiplate_problem *problem = create_tank(create_cube(*state, 2, 2, 1), 1);
  fsiplate_modes *modes = find_modes(problem, wet, 8), *none = NULL;
  check_frequencies(problem, wet, 3, modes->frequencies, 1e-10);
  assert_true(find_modes(problem, dry, 9)->frequencies[8] > modes->frequencies[7]);
  assert_fails(*state, fsiplate_modes_create(problem, wet, 9, &none), FSIPLATE_ERROR_INPUT,
               "only 8");
  assert_fails(*state, fsiplate_modes_create(problem, dry, 0, &none), FSIPLATE_ERROR_INPUT,
               "at least 1");
  assert_fails(*state, fsiplate_modes_get_shape(modes, 8, 25, (double[25]){0}),
               FSIPLATE_ERROR_INPUT, "no mode 8");
  assert_null(none);
}

static void a_dry_plate_needs_mass(void **state) {
  fsiplate_problem *problem = create_tank(create_cube(*state, 3, 1, 1), 1);
  fsiplate_modes *modes;
  set_constant(problem, "top", FSIPLATE_PLATE_DENSITY, 0);
  assert_fails(*state, fsiplate_modes_create(problem, dry, 2, &modes), FSIPLATE_ERROR_INPUT,
               "no mass");
}

#define TEST(function) cmocka_unit_test_setup_teardown(function, create_context, destroy_context)

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(hinged_square_with_and_without_tension),
      TEST(the_first_shape_is_a_product_of_sines),
      TEST(clamped_square),
      TEST(clamped_disc),
      TEST(lid_on_a_sealed_cube),
      TEST(open_boundaries_let_the_volume_change),
      TEST(each_cavity_keeps_its_own_volume),
      TEST(two_plates_share_a_cavity),
      TEST(a_plate_may_have_a_mesh_of_its_own),
      TEST(units_do_not_matter),
      TEST(gives_all_modes_that_there_are_and_no_more),
      TEST(a_dry_plate_needs_mass),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
