/* Meshes from a host's arrays: what is repaired, and what is refused. */
#include "fixture.h"

/* The unit tetrahedron, a vertex below it, and another one above. */
static const double points[18] = {0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, -2, 0.1, 0.1, 3};
static const int64_t one_cell[4] = {0, 1, 2, 3};

static fsiplate_status try_mesh(int64_t dimension, const double coordinates[18], int64_t length,
                                const int64_t *cells) {
  fsiplate_mesh *mesh = NULL;
  const fsiplate_status status =
      fsiplate_mesh_create(context, dimension, 18, coordinates, length, cells, &mesh);
  assert_true((mesh != NULL) == (status == FSIPLATE_OK));
  fsiplate_mesh_destroy(mesh);
  return status;
}

static void test_inverted_cells_and_unused_vertices(void **state) {
  (void)state;
  fsiplate_mesh *mesh;
  assert_ok(context, fsiplate_mesh_create(context, 3, 18, points, 8,
                                          (int64_t[]){0, 1, 2, 4, 0, 1, 2, 3}, &mesh));
  assert_close(volume_of(mesh), 0.5, 1e-15);
  assert_int_equal(count_of(mesh, FSIPLATE_MESH_BOUNDARY_FACES), 6);
  assert_string_equal(warning, "");

  double coordinates[15];
  int64_t ids[5];
  int64_t cells[8];
  assert_ok(context, fsiplate_mesh_get_coordinates(mesh, 15, coordinates));
  assert_ok(context, fsiplate_mesh_get_vertex_ids(mesh, 5, ids));
  assert_ok(context, fsiplate_mesh_get_cells(mesh, 8, cells));
  for (int i = 0; i < 15; i++)
    assert_true(coordinates[i] == points[3 * ids[i / 3] + i % 3]);
  for (int i = 0; i < 8; i++)
    assert_int_equal(cells[i], fp_mesh_cell(mesh, i / 4)[i % 4]);

  assert_refused(fsiplate_mesh_get_coordinates(mesh, 14, coordinates), "needs 15");
  assert_refused(fsiplate_mesh_get_cells(mesh, 8, NULL), "NULL");
  assert_refused(fsiplate_mesh_get_vertex_ids(mesh, 6, ids), "needs 5");
  assert_refused(fsiplate_mesh_get_count(mesh, (fsiplate_mesh_count)8, ids), "no valid");
  fsiplate_mesh_destroy(mesh);
}

static void test_triangles_keep_their_corners(void **state) {
  (void)state;
  const int64_t triangles[6] = {2, 1, 0, 0, 1, 3};
  fsiplate_mesh *mesh;
  assert_ok(context, fsiplate_mesh_create(context, 2, 18, points, 6, triangles, &mesh));
  assert_int_equal(mesh->node_count, 9);
  assert_close(volume_of(mesh), 1, 1e-15);
  for (int i = 0; i < 6; i++)
    assert_int_equal(mesh->vertex_ids[fp_mesh_cell(mesh, i / 3)[i % 3]],
                     triangles[3 * mesh->cell_ids[i / 3] + i % 3]);
  assert_int_equal(mesh->boundary_count, 4);
  for (int i = 0; i < 4; i++) { /* each boundary edge is opposite an end of the shared one */
    const fp_face edge = mesh->boundary[i];
    assert_true(mesh->vertex_ids[fp_mesh_cell(mesh, edge.cell)[edge.corner]] <= 1);
  }
  assert_refused(fsiplate_mesh_add_patch(mesh, 1, NULL, 3, triangles), "tetrahedra");
  fsiplate_mesh_destroy(mesh);
}

static void test_bad_connections(void **state) {
  (void)state;
  assert_refused(try_mesh(3, points, 8, (int64_t[]){0, 1, 2, 3, 3, 1, 2, 0}), "repeats cell 0");
  assert_refused(try_mesh(3, points, 12, (int64_t[]){0, 1, 2, 3, 0, 1, 2, 4, 0, 1, 2, 5}),
                 "shares a face");
  assert_refused(try_mesh(2, points, 9, (int64_t[]){0, 1, 2, 0, 1, 3, 0, 1, 4}), "shares an edge");
  assert_refused(try_mesh(3, points, 4, (int64_t[]){0, 1, 2, 6}), "vertex 6");
  assert_refused(try_mesh(3, points, 4, (int64_t[]){0, 1, 2, -1}), "vertex -1");
  assert_refused(try_mesh(3, points, 3, one_cell), "multiple of 4");
  assert_refused(try_mesh(3, points, INT64_C(1) << 40, one_cell), "limits");
  assert_refused(try_mesh(1, points, 4, one_cell), "dimension");
  assert_refused(try_mesh(3, points, 4, NULL), "NULL");

  assert_ok(context, try_mesh(3, points, 8, (int64_t[]){0, 1, 2, 3, 0, 1, 2, 5}));
  assert_non_null(strstr(warning, "tangled"));
}

static fsiplate_status try_stretched(double x, double y, double z) {
  const double coordinates[18] = {0, 0, 0, x, 0, 0, 0, y, 0, 0, 0, z};
  return try_mesh(3, coordinates, 4, one_cell);
}

static void test_flatness_is_relative(void **state) {
  (void)state;
  const double sizes[] = {1e-20, 1, 1e20};
  for (int i = 0; i < FP_COUNT(sizes); i++) {
    const double h = sizes[i];
    assert_ok(context, try_stretched(h, h, 1e-8 * h));
    assert_ok(context, try_stretched(h, 1e-6 * h, 1e-6 * h));
    assert_refused(try_stretched(h, h, 1e-12 * h), "flat");
  }
  assert_refused(try_stretched(4, 8, 0), "cell 0 (from 0), the tetrahedron at (1, 2, 0), is flat");
  assert_refused(try_mesh(3, points, 4, (int64_t[]){0, 1, 2, 2}), "flat");
  assert_refused(try_mesh(2, points, 3, (int64_t[]){0, 3, 4}), "flat");
  const double line[18] = {0, 0, 0, 0.1, 0.7, 0.3, 0.3, 2.1, 0.9, 0.7, 4.9, 2.1};
  assert_refused(try_mesh(3, line, 4, one_cell), "flat");

  assert_refused(try_stretched(1, NAN, 1), "vertex 2 (from 0) has y");
  assert_refused(try_stretched(1, 1, INFINITY), "finite");
  assert_refused(try_stretched(1e-40, 1e-40, 1e-40), "too small");
}

static void test_a_mesh_may_be_empty_inside_the_library(void **state) {
  (void)state;
  FP_SCOPE(scope, context);
  fsiplate_mesh *mesh;
  double lambda[4];
  assert_ok(context, fp_mesh_build(scope, 3, 0, NULL, 0, NULL, &mesh));
  assert_int_equal(mesh->node_count, 0);
  assert_int_equal(fp_mesh_locate(mesh, points, lambda), -1);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      MESH_TEST(test_inverted_cells_and_unused_vertices),
      MESH_TEST(test_triangles_keep_their_corners),
      MESH_TEST(test_bad_connections),
      MESH_TEST(test_flatness_is_relative),
      MESH_TEST(test_a_mesh_may_be_empty_inside_the_library),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
