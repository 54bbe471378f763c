/* What the fuzzers of the mesh readers share. A refusal must name the file, a mesh that is
 * accepted must be sound, and nothing may be left behind. */
#ifndef TESTS_FUZZ_MESH_TARGET_H
#define TESTS_FUZZ_MESH_TARGET_H

#include "mesh/draft.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void require(bool condition) {
  if (!condition)
    abort();
}

static void take_warning(void *user, const char *text) {
  (void)user;
  require(strlen(text) > 0);
}

static void check_mesh(const fsiplate_mesh *mesh) {
  require(mesh->cell_count > 0);
  for (fp_index cell = 0; cell < mesh->cell_count; cell++) {
    double gradients[4][3];
    double lambda[4];
    require(fp_mesh_geometry(mesh, cell, gradients) > 0 && isfinite(gradients[0][0]));
    if (cell == 0)
      require(fp_mesh_locate(mesh, mesh->points[fp_mesh_cell(mesh, cell)[0]], lambda) >= 0);
  }
  for (int i = 0; i < mesh->patch_count; i++) {
    const fp_patch *patch = mesh->patches[i];
    require(patch->area > 0 && isfinite(patch->tolerance));
    require(i == 0 || mesh->patches[i - 1]->tag < patch->tag);
  }
}

static void parse(fsiplate_context *context, const char *bytes, size_t size,
                  fp_mesh_request request) {
  FP_SCOPE(scope, context);
  fsiplate_mesh *mesh;
  if (fp_mesh_parse(scope, request, bytes, (int64_t)size, &mesh) == FSIPLATE_OK)
    check_mesh(mesh);
  else
    require(strncmp(fsiplate_context_get_message(context), "input", 5) == 0);
}

/* Reads the data as tetrahedra, as one volume of them and as triangles, if they are for the reader
 * under test. */
static int fuzz_mesh(const uint8_t *data, size_t size, bool wants_gmsh) {
  if ((size > 0 && data[0] == '$') != wants_gmsh)
    return 0;
  fsiplate_context *context;
  require(fsiplate_context_create(&context) == FSIPLATE_OK);
  fsiplate_context_set_threads(context, 1);
  fsiplate_context_set_warning_handler(context, take_warning, NULL);
  char *bytes = calloc(size + 1, 1);
  require(bytes != NULL);
  memcpy(bytes, data, size);
  parse(context, bytes, size, (fp_mesh_request){"input", NULL, 3, 1});
  parse(context, bytes, size, (fp_mesh_request){"input", "1", 3, 1});
  parse(context, bytes, size, (fp_mesh_request){"input", NULL, 2, 1});
  require(context->bytes == 0);
  free(bytes);
  fsiplate_context_destroy(context);
  return 0;
}

#endif
