/* Adding and finding patches, and judging their shape. */
#include "fixture.h"

#include <stdlib.h>

enum { N = 6, VERTICES = (N + 1) * (N + 1) * (N + 1), CELLS = 6 * N * N * N, TOP = 6 * N * N };

static void test_add_and_find(void **state) {
  (void)state;
  fsiplate_mesh *mesh = make_box(1, 1, 0);
  const fp_patch *top = patch_of(mesh, "top");
  assert_ok(context, fsiplate_mesh_add_patch(mesh, -2, "6", 6, (int64_t[]){0, 1, 3, 3, 1, 0}));
  assert_ok(context, fsiplate_mesh_add_patch(mesh, 20, NULL, 6, (int64_t[]){0, 1, 3, 0, 1, 7}));
  assert_ok(context, fsiplate_mesh_add_patch(mesh, 10, "none", 0, NULL));
  assert_ptr_equal(patch_of(mesh, "top"), top);
  assert_int_equal(patch_of(mesh, "20")->shape, FSIPLATE_PATCH_INTERIOR);
  assert_int_equal(patch_of(mesh, "none")->face_count, 0);

  int64_t index;
  int64_t tag;
  int64_t faces;
  int64_t ids[3];
  const char *name;
  double area;
  fsiplate_patch_shape shape;
  assert_ok(context, fsiplate_mesh_find_patch(mesh, "6", &index)); /* a name comes before a tag */
  assert_ok(context, fsiplate_mesh_get_patch(mesh, index, &tag, &name, &faces, &area, &shape));
  assert_true(index == 0 && tag == -2 && faces == 1 && shape == FSIPLATE_PATCH_PLANAR);
  assert_string_equal(name, "6");
  assert_close(area, 0.5, 1e-15);
  assert_ok(context, fsiplate_mesh_get_patch_triangles(mesh, index, 3, ids));
  assert_int_equal((1 << ids[0]) + (1 << ids[1]) + (1 << ids[2]), 1 + 2 + 8);
  fsiplate_mesh_destroy(mesh);
}

static void test_bad_patches(void **state) {
  (void)state;
  fsiplate_mesh *mesh = make_box(1, 1, 0);
  int64_t ids[3] = {0, 1, 3};
  assert_refused(fsiplate_mesh_add_patch(mesh, 6, NULL, 3, ids), "tag 6");
  assert_refused(fsiplate_mesh_add_patch(mesh, 7, "top", 3, ids), "named \"top\"");
  assert_refused(fsiplate_mesh_add_patch(mesh, 7, NULL, 2, ids), "three vertex ids");
  assert_refused(fsiplate_mesh_add_patch(mesh, 7, NULL, 3, (int64_t[]){0, 1, 2}), "no face");
  assert_refused(fsiplate_mesh_add_patch(mesh, 7, NULL, 3, (int64_t[]){0, 1, 1}), "no face");
  assert_refused(fsiplate_mesh_add_patch(mesh, 7, NULL, 3, (int64_t[]){0, 1, 8}), "no vertex 8");
  assert_int_equal(count_of(mesh, FSIPLATE_MESH_PATCHES), 6);
  assert_refused(fsiplate_mesh_find_patch(mesh, "lid", ids), "5 \"bottom\", 6 \"top\"");
  assert_refused(fsiplate_mesh_get_patch(mesh, 6, NULL, NULL, NULL, NULL, NULL), "index 6");
  assert_refused(fsiplate_mesh_get_patch_triangles(mesh, 0, 3, ids), "needs 6");

  for (int64_t tag = 7; tag < 1000; tag++)
    assert_ok(context, fsiplate_mesh_add_patch(mesh, tag, NULL, 3, ids));
  assert_refused(fsiplate_mesh_find_patch(mesh, "", ids), " more");
  fsiplate_mesh_destroy(mesh);
}

/* A unit cube whose top bulges. It is turned, scaled, moved, and rounded in that order. */
typedef struct {
  double bulge, size, offset;
  const char *format; /* "single", or as for printf */
  fsiplate_patch_shape shape;
} lid;

static double rounded(double value, const char *format) {
  if (strcmp(format, "single") == 0)
    return (float)value;
  char text[64];
  const int precision = (int)strtol(format + 2, NULL, 10);
  snprintf(text, sizeof text, strchr(format, 'f') ? "%.*f" : "%.*g", precision, value);
  return strtod(text, NULL);
}

static fsiplate_patch_shape shape_of(const lid *self, uint64_t *seed) {
  double frame[3][3];
  random_fill(seed, 3, frame[2]);
  fp_normalize3(frame[2]);
  fp_tangents3(frame[2], frame[0], frame[1]);

  static double coordinates[3 * VERTICES];
  static int64_t cells[4 * CELLS];
  int64_t top[TOP];
  fsiplate_mesh *box = make_box(N, 1, 0);
  for (int id = 0; id < VERTICES; id++) {
    const double *p = box->points[box->vertex_of_id[id]];
    const double z = p[2] * (1 + self->bulge * 4 * p[0] * (1 - p[0]));
    for (int axis = 0; axis < 3; axis++) {
      const double turned = p[0] * frame[0][axis] + p[1] * frame[1][axis] + z * frame[2][axis];
      coordinates[3 * id + axis] = rounded(self->offset + self->size * turned, self->format);
    }
  }
  assert_ok(context, fsiplate_mesh_get_cells(box, 4 * CELLS, cells));
  for (int i = 0; i < 4 * CELLS; i++)
    cells[i] = box->vertex_ids[cells[i]];
  assert_ok(context, fsiplate_mesh_get_patch_triangles(box, 5, TOP, top));
  fsiplate_mesh_destroy(box);

  fsiplate_mesh *mesh;
  assert_ok(context,
            fsiplate_mesh_create(context, 3, 3 * VERTICES, coordinates, 4 * CELLS, cells, &mesh));
  assert_ok(context, fsiplate_mesh_add_patch(mesh, 1, "lid", TOP, top));
  const fsiplate_patch_shape shape = patch_of(mesh, "lid")->shape;
  fsiplate_mesh_destroy(mesh);
  return shape;
}

static void test_rounding_is_not_curvature(void **state) {
  (void)state;
  const lid lids[] = {
      {0, 1, 0, "%.17g", FSIPLATE_PATCH_PLANAR},
      {0, 1, 0, "%.6g", FSIPLATE_PATCH_PLANAR},
      {0, 1e-6, 0, "%.6g", FSIPLATE_PATCH_PLANAR},
      {0, 1, 100, "%.6g", FSIPLATE_PATCH_PLANAR},
      {0, 1, 1010, "%.6g", FSIPLATE_PATCH_PLANAR},
      {0, 1, 1e4, "%.8g", FSIPLATE_PATCH_PLANAR},
      {0, 1, 1e4, "single", FSIPLATE_PATCH_PLANAR},
      {0, 0.005, 0, "%.6f", FSIPLATE_PATCH_PLANAR},
      {1e-4, 1, 0, "%.6g", FSIPLATE_PATCH_CURVED},
      {1e-4, 1e-6, 0, "%.17g", FSIPLATE_PATCH_CURVED},
      {1e-4, 1, 1e6, "%.17g", FSIPLATE_PATCH_CURVED},
      {1e-2, 1, 100, "%.6g", FSIPLATE_PATCH_CURVED},
      {1e-3, 1, 100, "single", FSIPLATE_PATCH_CURVED},
  };
  uint64_t seed = 1;
  for (int i = 0; i < FP_COUNT(lids); i++)
    for (int turn = 0; turn < 20; turn++)
      if (shape_of(&lids[i], &seed) != lids[i].shape)
        fail_msg("lid %d is misjudged in turn %d", i, turn);
}

static void test_fluid_on_both_sides_is_not_planar(void **state) {
  (void)state;
  const double points[] = {0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, -2, 0, 0, 0, -2, 0, 0, 0, -1};
  fsiplate_mesh *mesh;
  assert_ok(context, fsiplate_mesh_create(context, 3, 21, points, 8,
                                          (int64_t[]){0, 1, 2, 3, 0, 4, 5, 6}, &mesh));
  assert_ok(context, fsiplate_mesh_add_patch(mesh, 1, NULL, 6, (int64_t[]){0, 1, 2, 0, 4, 5}));
  assert_int_equal(patch_of(mesh, "1")->shape, FSIPLATE_PATCH_CURVED);
  fsiplate_mesh_destroy(mesh);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      MESH_TEST(test_add_and_find),
      MESH_TEST(test_bad_patches),
      MESH_TEST(test_rounding_is_not_curvature),
      MESH_TEST(test_fluid_on_both_sides_is_not_planar),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
