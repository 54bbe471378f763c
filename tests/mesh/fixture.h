/* What the tests of meshes share: a context for each test, its warnings, and short getters. */
#ifndef TESTS_MESH_FIXTURE_H
#define TESTS_MESH_FIXTURE_H

#include "base/point.h"
#include "mesh/mesh.h"
#include "support/check.h"

#include <stdio.h>
#include <string.h>

#define MESH_TEST(test) cmocka_unit_test_setup_teardown(test, begin_test, end_test)
#define assert_refused(call, phrase) assert_fails(context, call, FSIPLATE_ERROR_INPUT, phrase)

static fsiplate_context *context;
static char warning[FP_MESSAGE_SIZE]; /* the latest */

static inline void keep_warning(void *user, const char *text) {
  (void)user;
  snprintf(warning, sizeof warning, "%s", text);
}

static inline int begin_test(void **state) {
  (void)state;
  warning[0] = '\0';
  return fsiplate_context_create(&context) != FSIPLATE_OK ||
         fsiplate_context_set_warning_handler(context, keep_warning, NULL) != FSIPLATE_OK;
}

/* A test fails if it, or a call that was refused, leaves memory behind. */
static inline int end_test(void **state) {
  (void)state;
  const bool has_leaked = context->bytes != 0;
  fsiplate_context_destroy(context);
  return has_leaked;
}

static inline fsiplate_mesh *make_box(int64_t n, double size, double tilt) {
  fsiplate_mesh *mesh;
  assert_ok(context,
            fsiplate_mesh_create_box(context, (int64_t[]){n, n, n}, (double[]){size, size, size},
                                     (double[]){0, 0, 0}, tilt, &mesh));
  return mesh;
}

static inline int64_t count_of(const fsiplate_mesh *mesh, fsiplate_mesh_count what) {
  int64_t count;
  assert_ok(context, fsiplate_mesh_get_count(mesh, what, &count));
  return count;
}

static inline double volume_of(const fsiplate_mesh *mesh) {
  double volume;
  assert_ok(context, fsiplate_mesh_get_volume(mesh, &volume));
  return volume;
}

static inline const fp_patch *patch_of(const fsiplate_mesh *mesh, const char *name) {
  const fp_patch *patch;
  assert_ok(context, fp_mesh_find_patch(mesh, name, &patch));
  return patch;
}

#endif
