/* Text files as people edit them: the faults that are named, and the oddities that are read. */
#include "fixture.h"

/* In each of these, the first element that follows is on line 13 (Gmsh) or 9 (Medit). */
#define FORMAT "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
#define NODES FORMAT "$Nodes\n4\n1 0 0 0\n2 1 0 0\n3 0 1 0\n4 0 0 1\n$EndNodes\n"
#define GMSH(count, elements) NODES "$Elements\n" #count "\n" elements "$EndElements\n"
#define MEDIT \
  "MeshVersionFormatted 2\nDimension 3\nVertices 4\n0 0 0 0\n1 0 0 0\n0 1 0 0\n0 0 1 0\n"

static fsiplate_status read_text(const char *text, fsiplate_mesh **mesh) {
  return fsiplate_mesh_read(context, temporary_file("m", text, strlen(text)), 3, 1, mesh);
}

static void test_faults_have_a_line_and_a_cause(void **state) {
  (void)state;
  const char *const cases[][2] = {
      {"", "m:1: the file is empty"},
      {"solid part\n", "m:1: expected the start of a Gmsh mesh"},
      {"\xFF\xFE$", "UTF-16"},
      {"$NOD\n1\n", "m:1: Gmsh format 1"},
      {"$MeshFormat\n3 0 8\n", "m:2: Gmsh format 3"},
      {"$Nodes\n0\n$EndNodes\n", "m:1: $MeshFormat must come before"},
      {NODES, "m:10: the file ends without $Elements"},
      {NODES "$Comments\ntext\n", "cut off: it ends where $EndComments should be"},
      {FORMAT "$Nodes\n4000000000000\n1 0 0 0\n", "m:5: the count of 4000000000000 nodes is more"},
      {FORMAT "$Nodes\n99999999999999999999\n", "m:5: expected a count"},
      {FORMAT "$Nodes\n-1\n", "m:5: the count of nodes is negative"},
      {FORMAT "$Nodes\n1\n1 0,5 0 0\n", "m:6: a coordinate has a comma"},
      {FORMAT "$Nodes\n1\n1 nan 0 0\n", "m:6: a coordinate is nan"},
      {FORMAT "$Nodes\n1\n1 0 0 0\n2 0 0 1\n", "m:7: expected $EndNodes, but found \"2\""},
      {FORMAT "$Nodes\n2\n1 0 0 0\n1 0 0 1\n$EndNodes\n$Elements\n", "the same id, 1"},
      {"$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 2 1 2\n3 1 0 1\n1\n0 0 0\n$EndNodes\n",
       "m:5: the count of nodes is 2, but the blocks hold 1"},
      {GMSH(1, "1 4 0 1 2 3 5\n"), "m:13: an element has node 5"},
      {GMSH(1, "1 999 0 1 2 3 4\n"), "m:13: element type 999"},
      {GMSH(1, "1 2 0 1 2 3\n"), "no tetrahedra"},
      {GMSH(2, "1 4 0 1 2 3 4\n2 7 0 1 2 3 2 1\n"), "m:14: this cell is so flat or twisted"},
      {GMSH(2, "1 4 0 1 2 3 4\n2 4 0 1 2 3 3\n"), "m:14: cell 1 (from 0), the tetrahedron at"},
      {MEDIT "Tetrahedra 1\n1 2 3 0 1\nEnd\n", "m:9: an element has vertex 0"},
      {MEDIT "Tetrahedra 1\n1 2 3 4 1\n1 2 3 4 1\nEnd\n", "m:10: expected a keyword"},
      {MEDIT "Tetrahedra 2\n1 2 3 4 1\n2 1 3 4 1\nEnd\n", "repeats cell 0"},
      {MEDIT "Tetrahedra 1\n1 2 3 4 1", "m:9: the file is cut off"},
      {"MeshVersionFormatted 2\nDimension 4\n", "m:2: the Dimension must be 2 or 3"},
  };
  for (int i = 0; i < FP_COUNT(cases); i++) {
    fsiplate_mesh *mesh = NULL;
    assert_refused(read_text(cases[i][0], &mesh), cases[i][1]);
    assert_null(mesh);
  }
}

/* Each is the unit tetrahedron with its base as patch 7, and gives a warning or none. */
static void test_oddities_are_read(void **state) {
  (void)state;
  const char *const cases[][2] = {
      {GMSH(4, "1 4 1 1 1 2 3 4\n2 2 1 7 1 2 3\n3 2 1 7 3 2 1\n4 4 1 2 4 2 3 1\n"), ""},
      {GMSH(3, "1 4 0 1 2 3 4\n2 2 1 7 1 2 3\n3 2 1 8 1 2 2\n"), "m:15: tagged triangles"},
      {GMSH(2, "1 5 0 1 2 3 3 4 4 4 4\n2 3 1 7 1 2 3 3\n"), ""},
      {"$MeshFormat\r2.2 0 8\r$EndMeshFormat\r$PhysicalNames\r1\r2 7 the base \r$EndPhysicalNames\r"
       "$Nodes\r4\r1 0 0 0\r2 1 0 0\r3 0 1 0\r4 0 0 1\r$EndNodes\r"
       "$Elements\r2\r1 4 0 1 2 3 4\r2 2 1 7 1 2 3\r$EndElements\r",
       ""},
      {"\xEF\xBB\xBF$MeshFormat\r\n2 0 8\r\n$EndMeshFormat\r\n$Nodes\r\n4\r\n9 0 0 0\r\n2 1 0 0\r\n"
       "5000000000 0 1 0\r\n4 0 0 1e0\r\n$EndNodes\r\n$Elements\r\n2\r\n1 4 0 9 2 5000000000 4\r\n"
       "2 2 1 7 9 2 5000000000\r\n$EndElements",
       ""},
      {"\xEF\xBB\xBF# Tetrahedra\r\n" MEDIT "TRIANGLES 1 1 2 3 7# base\r\nHexahedra 0 Corners 1 1 "
       "tetrahedra 1 1 2 3 4 0 End",
       ""},
      {MEDIT "Triangles 1\n1 2 3 7\nTetrahedra 1\n1 2 3 4 0\n", "no End"},
      {MEDIT "Triangles 1 1 2 3 7 TetrahedraP2 1 1 2 3 4 1 1 1 1 1 1 0 End", "higher-order"},
  };
  for (int i = 0; i < FP_COUNT(cases); i++) {
    fsiplate_mesh *mesh;
    warning[0] = '\0';
    assert_ok(context, read_text(cases[i][0], &mesh));
    assert_close(volume_of(mesh), 1.0 / 6, 1e-15);
    assert_int_equal(mesh->patch_count, 1);
    assert_close(patch_of(mesh, "7")->area, 0.5, 1e-15);
    assert_true(*cases[i][1] ? strstr(warning, cases[i][1]) != NULL : !*warning);
    fsiplate_mesh_destroy(mesh);
  }
}

static void test_a_name_that_two_patches_have(void **state) {
  (void)state;
  const char *text = GMSH(3, "1 4 0 1 2 3 4\n2 2 1 7 1 2 3\n3 2 1 8 1 2 4\n") //
      "$PhysicalNames\n3\n3 7 \"fluid\"\n2 8 \"wall\"\n7 \"wall\"\n$EndPhysicalNames\n";
  fsiplate_mesh *mesh;
  int64_t index;
  assert_ok(context, read_text(text, &mesh));
  assert_refused(fsiplate_mesh_find_patch(mesh, "wall", &index), "7 and 8 are both named");
  assert_string_equal(patch_of(mesh, "7")->name, "wall");
  fsiplate_mesh_destroy(mesh);
}

static void test_a_name_without_quotes(void **state) {
  (void)state;
  fsiplate_mesh *mesh;
  assert_ok(context, read_text(GMSH(2, "1 4 0 1 2 3 4\n2 2 1 7 1 2 3\n") //
                               "$PhysicalNames\n1\n2 7 inlet 2 \r\n$EndPhysicalNames\n",
                               &mesh));
  assert_int_equal(patch_of(mesh, "inlet 2")->tag, 7);
  fsiplate_mesh_destroy(mesh);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      MESH_TEST(test_faults_have_a_line_and_a_cause),
      MESH_TEST(test_oddities_are_read),
      MESH_TEST(test_a_name_that_two_patches_have),
      MESH_TEST(test_a_name_without_quotes),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
