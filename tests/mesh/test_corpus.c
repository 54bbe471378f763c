/* Files of other programs, from the folder that FSIPLATE_MESH_CORPUS names. Its manifest.tsv has a
 * line of headings, and then the columns below for each file; "-" stands for no value. */
#include "fixture.h"

#include <stdlib.h>

enum {
  NAME,
  SOURCE,
  LICENCE,
  FORMAT,
  EXPECT, /* ok, refuse or either */
  VERTICES,
  TETRAHEDRA,
  VOLUME,
  BOUNDARY_FACES,
  PLATE_TAG,
  PLATE_AREA,
  COLUMNS
};

static void check_file(const char *folder, char *const row[COLUMNS]) {
  fsiplate_mesh *mesh;
  const fsiplate_status status =
      fsiplate_mesh_read(context, path_in(folder, row[NAME]), 3, 1, &mesh);
  if (strcmp(row[EXPECT], "refuse") == 0 ||
      (strcmp(row[EXPECT], "either") == 0 && status != FSIPLATE_OK)) {
    assert_refused(status, row[NAME]);
    return;
  }
  assert_ok(context, status);
  assert_int_equal(mesh->vertex_count, strtol(row[VERTICES], NULL, 10));
  assert_int_equal(mesh->cell_count, strtol(row[TETRAHEDRA], NULL, 10));
  assert_int_equal(mesh->boundary_count, strtol(row[BOUNDARY_FACES], NULL, 10));
  assert_close(volume_of(mesh), strtod(row[VOLUME], NULL), 1e-11);
  if (strcmp(row[PLATE_TAG], "-") != 0) {
    const fp_patch *plate = patch_of(mesh, row[PLATE_TAG]);
    assert_int_equal(plate->shape, FSIPLATE_PATCH_PLANAR);
    assert_close(plate->area, strtod(row[PLATE_AREA], NULL), 1e-11);
  }
  fsiplate_mesh_destroy(mesh);
}

static const char *find_corpus(void) {
  const char *folder = getenv("FSIPLATE_MESH_CORPUS");
  if (!folder || !*folder) {
    print_message("skipped: FSIPLATE_MESH_CORPUS names no folder of meshes\n");
    skip();
  }
  return folder;
}

static void test_files_do_what_the_manifest_says(void **state) {
  (void)state;
  const char *folder = find_corpus();
  FILE *manifest = fopen(path_in(folder, "manifest.tsv"), "r");
  assert_non_null(manifest);
  char line[4096];
  int files = 0;
  assert_non_null(fgets(line, sizeof line, manifest));
  for (; fgets(line, sizeof line, manifest); files++) {
    char *row[COLUMNS];
    for (int column = 0; column < COLUMNS; column++) {
      row[column] = strtok(column == 0 ? line : NULL, "\t\n");
      assert_non_null(row[column]);
    }
    print_message("%s\n", row[NAME]);
    check_file(folder, row);
  }
  fclose(manifest);
  assert_true(files > 0);
}

/* A cube of 4³ hexahedra has two triangles on each of its 6 × 16 squares if the split conforms. */
static void test_hexahedra(void **state) {
  (void)state;
  const char *folder = find_corpus();
  fsiplate_mesh *cube, *beam;
  assert_ok(context,
            fsiplate_mesh_read(context, path_in(folder, "msh22_hexahedra_mfem.msh"), 3, 1, &cube));
  assert_close(volume_of(cube), 1, 1e-11);
  assert_int_equal(cube->boundary_count, 2 * 6 * 16);
  assert_string_equal(warning, "");
  assert_ok(context,
            fsiplate_mesh_read(context, path_in(folder, "medit_tets_and_hexahedra_sfepy.mesh"), 3,
                               1, &beam));
  assert_close(volume_of(beam), 0.007, 1e-11);
  /* The file's own tetrahedra cut two squares along both diagonals. The hexahedra add no more. */
  assert_non_null(strstr(warning, "at 8 faces"));
  fsiplate_mesh_destroy(cube);
  fsiplate_mesh_destroy(beam);
}

int main(void) {
  const struct CMUnitTest tests[] = {MESH_TEST(test_files_do_what_the_manifest_says),
                                     MESH_TEST(test_hexahedra)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
