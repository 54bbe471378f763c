/* Finding cells by place, against a search of all cells. */
#include "fixture.h"
#include "mesh/search.h"

enum { N = 7, CELLS = 6 * N * N * N };

static bool meets(const fsiplate_mesh *mesh, fp_index cell, const double *low, const double *high) {
  for (int axis = 0; axis < 3; axis++) {
    int below = 0;
    int above = 0;
    for (int corner = 0; corner < 4; corner++) {
      below += mesh->points[fp_mesh_cell(mesh, cell)[corner]][axis] < low[axis];
      above += mesh->points[fp_mesh_cell(mesh, cell)[corner]][axis] > high[axis];
    }
    if (below == 4 || above == 4)
      return false;
  }
  return true;
}

static void test_search_visits_each_cell_that_meets(void **state) {
  (void)state;
  fsiplate_mesh *mesh = make_box(N, 1, 0.5);
  uint64_t seed = 1;
  for (int trial = 0; trial < 50; trial++) {
    double low[3];
    double high[3];
    for (int axis = 0; axis < 3; axis++) {
      low[axis] = random_real(&seed, -0.2, 1);
      high[axis] = low[axis] + random_real(&seed, 0, 0.4);
    }
    int visits[CELLS] = {0};
    const fp_bounds bounds = {{low[0], low[1], low[2]}, {high[0], high[1], high[2]}};
    for (fp_search near = fp_search_begin(mesh, bounds); fp_search_next(&near);)
      visits[near.cell]++;
    for (fp_index cell = 0; cell < CELLS; cell++)
      assert_int_equal(visits[cell], meets(mesh, cell, low, high));
  }
  fsiplate_mesh_destroy(mesh);
}

static void test_locate_inverts_barycentric_coordinates(void **state) {
  (void)state;
  fsiplate_mesh *mesh = make_box(N, 1e-3, 0.5);
  const double weights[4] = {1e-6, 0.2, 0.3, 0.5 - 1e-6}; /* within the slack of a neighbour */
  for (fp_index cell = 0; cell < CELLS; cell++) {
    double point[3] = {0};
    double lambda[4];
    for (int corner = 0; corner < 4; corner++)
      fp_add3(weights[corner], mesh->points[fp_mesh_cell(mesh, cell)[corner]], point);
    assert_int_equal(fp_mesh_locate(mesh, point, lambda), cell);
    for (int corner = 0; corner < 4; corner++)
      assert_small(lambda[corner] - weights[corner], 1e-13);
  }
  fsiplate_mesh_destroy(mesh);
}

static void test_points_just_outside(void **state) {
  (void)state;
  fsiplate_mesh *mesh = make_box(N, N, 0);
  double lambda[4];
  assert_true(fp_mesh_locate(mesh, (double[]){N + 5e-5, 0.3, 0.4}, lambda) >= 0);
  assert_int_equal(fp_mesh_locate(mesh, (double[]){N + 5e-4, 0.3, 0.4}, lambda), -1);
  assert_int_equal(fp_mesh_locate(mesh, (double[]){1, NAN, 1}, lambda), -1);
  fsiplate_mesh_destroy(mesh);
}

static void test_a_triangle_in_space(void **state) {
  (void)state;
  fsiplate_mesh *mesh;
  assert_ok(context, fsiplate_mesh_create(context, 2, 9, (double[]){1, 0, 0, 0, 1, 0, 0, 0, 1}, 3,
                                          (int64_t[]){0, 1, 2}, &mesh));
  double gradients[4][3];
  assert_close(fp_mesh_geometry(mesh, 0, gradients), sqrt(3) / 2, 1e-15);
  for (int i = 0; i < 9; i++)
    assert_close(gradients[i / 3][i % 3], (i / 3 == i % 3) - 1.0 / 3, 1e-14);

  double lambda[4];
  assert_int_equal(fp_mesh_locate(mesh, (double[]){0.20001, 0.30001, 0.50001}, lambda), 0);
  assert_close(lambda[0], 0.2, 1e-14);
  assert_close(lambda[2], 0.5, 1e-14);
  assert_int_equal(fp_mesh_locate(mesh, (double[]){0.201, 0.301, 0.501}, lambda), -1);
  fsiplate_mesh_destroy(mesh);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      MESH_TEST(test_search_visits_each_cell_that_meets),
      MESH_TEST(test_locate_inverts_barycentric_coordinates),
      MESH_TEST(test_points_just_outside),
      MESH_TEST(test_a_triangle_in_space),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
