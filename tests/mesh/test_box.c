/* The box generator, and the topology and order that a mesh gets. */
#include "fixture.h"

static void test_counts_and_patches(void **state) {
  (void)state;
  const double tilt = 0.4;
  const double rise = 2 * tan(tilt);
  fsiplate_mesh *mesh;
  assert_ok(context, fsiplate_mesh_create_box(context, (int64_t[]){2, 3, 4}, (double[]){2, 3, 1},
                                              (double[]){5, -1, 7}, tilt, &mesh));
  assert_int_equal(count_of(mesh, FSIPLATE_MESH_VERTICES), 3 * 4 * 5);
  assert_int_equal(mesh->node_count, 5 * 7 * 9);
  assert_int_equal(count_of(mesh, FSIPLATE_MESH_CELLS), 6 * 24);
  assert_int_equal(count_of(mesh, FSIPLATE_MESH_CELL_VERTICES), 4);
  assert_int_equal(count_of(mesh, FSIPLATE_MESH_BOUNDARY_FACES), 4 * (6 + 8 + 12));
  assert_int_equal(count_of(mesh, FSIPLATE_MESH_PATCHES), 6);
  assert_close(volume_of(mesh), 6 * (1 + rise / 2), 1e-14);

  const struct {
    const char *name;
    double area, normal[3];
  } sides[] = {{"front", 2 + rise, {0, -1, 0}}, {"right", 3 + 3 * rise, {1, 0, 0}},
               {"back", 2 + rise, {0, 1, 0}},   {"left", 3, {-1, 0, 0}},
               {"bottom", 6, {0, 0, -1}},       {"top", 6 / cos(tilt), {-sin(tilt), 0, cos(tilt)}}};
  for (int i = 0; i < 6; i++) {
    const fp_patch *patch = patch_of(mesh, sides[i].name);
    assert_int_equal(patch->tag, i + 1);
    assert_int_equal(patch->shape, FSIPLATE_PATCH_PLANAR);
    assert_close(patch->area, sides[i].area, 1e-14);
    assert_close(fp_dot3(patch->normal, sides[i].normal), 1, 1e-14);
  }
  const double *corner = mesh->points[mesh->vertex_of_id[3 * 4 * 5 - 1]];
  assert_true(corner[0] == 7 && corner[1] == 2);
  assert_close(corner[2], 8 + rise, 1e-15);
  fsiplate_mesh_destroy(mesh);
}

static void test_cells_share_the_diagonal(void **state) {
  (void)state;
  fsiplate_mesh *mesh = make_box(1, 1, 0);
  for (fp_index cell = 0; cell < 6; cell++) {
    int ends = 0;
    for (int corner = 0; corner < 4; corner++) {
      const double *point = mesh->points[fp_mesh_cell(mesh, cell)[corner]];
      ends += point[0] == point[1] && point[1] == point[2];
    }
    assert_int_equal(ends, 2);
  }
  fsiplate_mesh_destroy(mesh);
}

static void test_nodes_are_numbered_as_reached(void **state) {
  (void)state;
  fsiplate_mesh *mesh = make_box(5, 1, 0.3);
  fp_index next[2] = {0, mesh->vertex_count};
  for (fp_index cell = 0; cell < mesh->cell_count; cell++) {
    const fp_index *nodes = fp_mesh_cell(mesh, cell);
    for (int i = 0; i < 10; i++) {
      assert_true(nodes[i] <= next[i >= 4]);
      next[i >= 4] += nodes[i] == next[i >= 4];
    }
    for (int edge = 0; edge < 6; edge++) {
      const double *a = mesh->points[nodes[fp_edge_corners[edge][0]]];
      const double *b = mesh->points[nodes[fp_edge_corners[edge][1]]];
      for (int axis = 0; axis < 3; axis++)
        assert_true(mesh->points[nodes[4 + edge]][axis] == (a[axis] + b[axis]) / 2);
    }
  }
  assert_int_equal(next[0], mesh->vertex_count);
  assert_int_equal(next[1], mesh->node_count);
  fsiplate_mesh_destroy(mesh);
}

/* The flux of x through the boundary is three times the volume. */
static void test_boundary_is_closed_and_outward(void **state) {
  (void)state;
  fsiplate_mesh *mesh = make_box(3, 2, -0.3);
  double flux = 0;
  for (fp_index i = 0; i < mesh->boundary_count; i++) {
    const fp_face face = mesh->boundary[i];
    double normal[3];
    const double area = fp_mesh_face_geometry(mesh, face, normal);
    flux += area * fp_dot3(normal, mesh->points[fp_mesh_face_node(mesh, face, 4)]);
    assert_int_equal(fp_mesh_find_boundary(mesh, face), i);
  }
  assert_close(flux, 3 * volume_of(mesh), 1e-13);
  fsiplate_mesh_destroy(mesh);
}

static void test_order_ignores_units_and_threads(void **state) {
  (void)state;
  assert_ok(context, fsiplate_context_set_threads(context, 1));
  fsiplate_mesh *mesh = make_box(15, 1, 0.5);
  assert_ok(context, fsiplate_context_set_threads(context, 2));
  fsiplate_mesh *twin = make_box(15, 3.7e-5, 0.5);
  assert_memory_equal(mesh->cells, twin->cells, 10 * sizeof(fp_index) * mesh->cell_count);
  fsiplate_mesh_destroy(mesh);
  fsiplate_mesh_destroy(twin);
}

/* 1024 cells of a box touch 281 vertices if they form a cube, and at least 393 in one layer. */
static void test_runs_are_compact(void **state) {
  (void)state;
  enum { N = 16, RUN = 1024 };
  fsiplate_mesh *mesh = make_box(N, 1, 0);
  int last_run[(N + 1) * (N + 1) * (N + 1)] = {0};
  int touched = 0;
  for (fp_index cell = 0; cell < mesh->cell_count; cell++) {
    for (int corner = 0; corner < 4; corner++) {
      int *run = &last_run[fp_mesh_cell(mesh, cell)[corner]];
      touched += *run != 1 + cell / RUN;
      *run = 1 + cell / RUN;
    }
  }
  assert_in_range(touched / (mesh->cell_count / RUN), 281, 360);
  fsiplate_mesh_destroy(mesh);
}

static void test_bad_boxes(void **state) {
  (void)state;
  const int64_t cells[3] = {1, 1, 1};
  const double one[3] = {1, 1, 1};
  fsiplate_mesh *mesh = NULL;
  assert_refused(fsiplate_mesh_create_box(context, (int64_t[]){1, 0, 1}, one, one, 0, &mesh),
                 "along y");
  assert_refused(
      fsiplate_mesh_create_box(context, (int64_t[]){INT64_MAX, 4, 4}, one, one, 0, &mesh),
      "limits");
  assert_refused(fsiplate_mesh_create_box(context, cells, (double[]){1, 1, -1}, one, 0, &mesh),
                 "along z");
  assert_refused(fsiplate_mesh_create_box(context, cells, one, (double[]){NAN, 0, 0}, 0, &mesh),
                 "origin");
  assert_refused(fsiplate_mesh_create_box(context, cells, one, one, 30, &mesh), "radians");
  assert_refused(fsiplate_mesh_create_box(context, cells, one, one, -1, &mesh), "meets its bottom");
  assert_refused(fsiplate_mesh_create_box(context, cells, NULL, one, 0, &mesh), "NULL");
  assert_null(mesh);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      MESH_TEST(test_counts_and_patches),
      MESH_TEST(test_cells_share_the_diagonal),
      MESH_TEST(test_nodes_are_numbered_as_reached),
      MESH_TEST(test_boundary_is_closed_and_outward),
      MESH_TEST(test_order_ignores_units_and_threads),
      MESH_TEST(test_runs_are_compact),
      MESH_TEST(test_bad_boxes),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
