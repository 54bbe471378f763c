/* Whole files: those that Gmsh wrote from wedge.geo, and binary ones that it no longer writes. */
#include "base/file.h"
#include "fixture.h"
#include "mesh/draft.h"

#define SEED(name) "tests/fuzz/seeds/" name

static const char *const gmsh_wedges[] = {
    SEED("gmsh/wedge_22.msh"),
    SEED("gmsh/wedge_22_binary.msh"),
    SEED("gmsh/wedge_22_parametric.msh"),
    SEED("gmsh/wedge_40.msh"),
    SEED("gmsh/wedge_40_partitioned.msh"),
    SEED("gmsh/wedge_41.msh"),
    SEED("gmsh/wedge_41_binary.msh"),
    SEED("gmsh/wedge_41_parametric.msh"),
    SEED("gmsh/wedge_41_partitioned.msh"),
};

static fsiplate_mesh *read_mesh(const char *path, int64_t dimension, double scale) {
  fsiplate_mesh *mesh;
  assert_ok(context, fsiplate_mesh_read(context, path, dimension, scale, &mesh));
  return mesh;
}

static void test_every_gmsh_format_gives_the_wedge(void **state) {
  (void)state;
  for (int i = 0; i < FP_COUNT(gmsh_wedges); i++) {
    warning[0] = '\0';
    fsiplate_mesh *mesh = read_mesh(gmsh_wedges[i], 3, 10);
    assert_true(mesh->vertex_count == 9 && mesh->cell_count == 6 && mesh->patch_count == 2);
    assert_close(volume_of(mesh), 1000, 1e-12);
    assert_ptr_equal(patch_of(mesh, "the lid"), patch_of(mesh, "5"));
    assert_close(patch_of(mesh, "the lid")->normal[2], 1, 1e-15);
    assert_close(patch_of(mesh, "ends")->area, 100, 1e-12);
    if (strstr(gmsh_wedges[i], "parametric"))
      assert_non_null(strstr(warning, "higher-order"));
    else
      assert_string_equal(warning, "");
    fsiplate_mesh_destroy(mesh);
  }
}

static void test_medit_and_surfaces(void **state) {
  (void)state;
  fsiplate_mesh *wedge = read_mesh(SEED("medit/wedge.mesh"), 3, 1);
  assert_close(volume_of(wedge), 1, 1e-12);
  assert_close(patch_of(wedge, "1")->normal[2], -1, 1e-15);
  fsiplate_mesh_destroy(wedge);

  fsiplate_mesh *square = read_mesh(SEED("medit/square.mesh"), 2, 1);
  assert_close(volume_of(square), 3, 1e-15);
  assert_true(square->points[2][2] == 0 && square->patch_count == 0);
  fsiplate_mesh_destroy(square);

  fsiplate_mesh *ends = read_mesh(SEED("gmsh/wedge_22.msh"), 2, 1); /* it lists the lid twice */
  assert_int_equal(ends->cell_count, 2);
  fsiplate_mesh_destroy(ends);
}

/* A file that is cut off is refused, unless all its cells are there and the cut is between
 * sections: after Gmsh's $EndElements, or with a warning where Medit's End should be. */
static void cut_at_every_length(const char *path) {
  FP_SCOPE(scope, context);
  char *bytes;
  int64_t size;
  assert_ok(context, fp_file_read(scope, path, &bytes, &size));
  for (int64_t length = 0; length < size; length++) {
    FP_SCOPE(trial, context);
    char *cut = fp_allocate(trial, length + 1, 1);
    assert_non_null(cut);
    memcpy(cut, bytes, (size_t)length);
    warning[0] = '\0';
    fsiplate_mesh *mesh;
    const fsiplate_status status =
        fp_mesh_parse(trial, (fp_mesh_request){"cut", NULL, 3, 1}, cut, length, &mesh);
    if (status != FSIPLATE_OK) {
      assert_refused(status, "cut:");
      continue;
    }
    assert_true(mesh->cell_count == 6 && mesh->patch_count == 2);
    assert_close(volume_of(mesh), 1, 1e-12);
    const char *last_line = cut + length - 1;
    while (last_line[-1] != '\n')
      last_line--;
    assert_true(strstr(last_line, "End") || strstr(warning, "cut off"));
  }
}

static void test_cut_off_files(void **state) {
  (void)state;
  for (int i = 0; i < FP_COUNT(gmsh_wedges); i++)
    cut_at_every_length(gmsh_wedges[i]);
  cut_at_every_length(SEED("medit/wedge.mesh"));
}

typedef struct {
  char bytes[2048];
  size_t size;
  bool is_big_endian;
} binary_file;

static void put_text(binary_file *file, const char *text) {
  file->size +=
      (size_t)snprintf(file->bytes + file->size, sizeof file->bytes - file->size, "%s", text);
}

/* Puts one value for each letter of the layout: i is 4 bytes, l is 8, and d is a double. */
static void put(binary_file *file, const char *layout, const double *values) {
  for (; *layout; layout++, values++) {
    const int width = *layout == 'i' ? 4 : 8;
    uint64_t bits = (uint64_t)*values;
    if (*layout == 'd')
      memcpy(&bits, values, sizeof bits);
    for (int i = 0; i < width; i++)
      file->bytes[file->size++] = (char)(bits >> 8 * (file->is_big_endian ? width - 1 - i : i));
  }
}

#define PUT(file, layout, ...) put((file), (layout), (double[]){__VA_ARGS__})

static void put_header(binary_file *file, const char *format) {
  put_text(file, "$MeshFormat\n");
  put_text(file, format);
  PUT(file, "i", 1);
  put_text(file, "\n$EndMeshFormat\n");
}

/* Each writes a tetrahedron of volume 1, whose base has the tag 7. The ids 10 and 32 are the bytes
 * of a newline and a space. */
static void put_nodes(binary_file *file) {
  PUT(file, "idddidddidddiddd", 10, 0, 0, 0, 32, 1, 0, 0, 3, 0, 2, 0, 900, 0, 0, 3);
}

static void put_version_22(binary_file *file) {
  put_header(file, "2.2 1 8\n");
  put_text(file, "$Nodes\n4\n");
  put_nodes(file);
  put_text(file, "\n$EndNodes\n$Elements\n2\n");
  PUT(file, "iiiiiiii", 2, 1, 1, 1, 7, 10, 32, 3);
  PUT(file, "iiiiiiii", 4, 1, 0, 2, 10, 32, 3, 900);
}

static void put_version_40(binary_file *file) {
  put_header(file, "4 1 8\n");
  put_text(file, "$Entities\n");
  PUT(file, "lllliddddddlil", 0, 0, 1, 0, 5, 0, 0, 0, 1, 2, 0, 1, 7, 0);
  put_text(file, "\n$EndEntities\n$Nodes\n");
  PUT(file, "lliiil", 1, 4, 1, 3, 0, 4);
  put_nodes(file);
  put_text(file, "\n$EndNodes\n$Elements\n");
  PUT(file, "lliiiliiii", 2, 2, 5, 2, 2, 1, 1, 10, 32, 3);
  PUT(file, "iiiliiiii", 1, 3, 4, 1, 2, 10, 32, 3, 900);
}

static void put_version_41_narrow(binary_file *file) {
  put_header(file, "4.1 1 4\n");
  put_text(file, "$Entities\n");
  PUT(file, "iiiiiddddddiii", 0, 0, 1, 0, 5, 0, 0, 0, 1, 2, 0, 1, 7, 0);
  put_text(file, "\n$EndEntities\n$Nodes\n");
  PUT(file, "iiiiiiiiiiii", 1, 4, 3, 900, 3, 1, 0, 4, 10, 32, 3, 900);
  PUT(file, "dddddddddddd", 0, 0, 0, 1, 0, 0, 0, 2, 0, 0, 0, 3);
  put_text(file, "\n$EndNodes\n$Elements\n");
  PUT(file, "iiiiiiiiiiii", 2, 2, 1, 2, 2, 5, 2, 1, 1, 10, 32, 3);
  PUT(file, "iiiiiiiii", 3, 1, 4, 1, 2, 10, 32, 3, 900);
}

static void test_both_byte_orders(void **state) {
  (void)state;
  void (*const versions[])(binary_file *) = {put_version_22, put_version_40, put_version_41_narrow};
  for (int i = 0; i < 2 * FP_COUNT(versions); i++) {
    binary_file file = {.is_big_endian = i % 2};
    versions[i / 2](&file);
    put_text(&file, "\n$EndElements\n");
    fsiplate_mesh *mesh = read_mesh(temporary_file("named.mesh", file.bytes, file.size), 3, 1);
    assert_close(volume_of(mesh), 1, 1e-15);
    assert_close(patch_of(mesh, "7")->area, 1, 1e-15);
    fsiplate_mesh_destroy(mesh);
    assert_refused(
        fsiplate_mesh_read(context, temporary_file("a.msh", file.bytes, 100), 3, 1, &mesh),
        "a.msh: byte ");
  }
}

/* Each rise of the limit lets reading get a little further before it fails. */
static void test_running_out_of_memory(void **state) {
  (void)state;
  fsiplate_mesh *mesh = NULL;
  int64_t limit = 1;
  for (; !mesh; limit += 16) {
    assert_ok(context, fsiplate_context_set_memory_limit(context, limit));
    const fsiplate_status status = fsiplate_mesh_read(context, gmsh_wedges[0], 3, 1, &mesh);
    if (status != FSIPLATE_OK) {
      assert_fails(context, status, FSIPLATE_ERROR_MEMORY, "out of memory");
      assert_int_equal(context->bytes, 0);
    }
  }
  assert_true(limit > 1000);
  fsiplate_mesh_destroy(mesh);
}

static void test_bad_arguments(void **state) {
  (void)state;
  fsiplate_mesh *mesh = NULL;
  assert_fails(context, fsiplate_mesh_read(context, "absent.msh", 3, 1, &mesh), FSIPLATE_ERROR_FILE,
               "absent.msh");
  assert_refused(fsiplate_mesh_read(context, gmsh_wedges[0], 4, 1, &mesh), "dimension");
  assert_refused(fsiplate_mesh_read(context, gmsh_wedges[0], 3, -1, &mesh), "scale");
  assert_refused(fsiplate_mesh_read(context, gmsh_wedges[0], 3, 1e300, &mesh), "after scaling");
  assert_refused(fsiplate_mesh_read(context, NULL, 3, 1, &mesh), "NULL");
  assert_null(mesh);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      MESH_TEST(test_every_gmsh_format_gives_the_wedge),
      MESH_TEST(test_medit_and_surfaces),
      MESH_TEST(test_cut_off_files),
      MESH_TEST(test_both_byte_orders),
      MESH_TEST(test_running_out_of_memory),
      MESH_TEST(test_bad_arguments),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
