/* Whole runs against figures from an independent FreeFEM model of the same discrete problem. */
#include "support/cases.h"

#include <stdlib.h>

typedef struct {
  int cells;
  fsiplate_multiplier multiplier;
  double plate_density, energy, norm_u, norm_p, norm_w, mismatch;
} slanted_row;

#define P1 FSIPLATE_MULTIPLIER_P1
#define TRACE FSIPLATE_MULTIPLIER_TRACE

static simulation check_slanted(slanted_row row, fsiplate_method method) {
  const box_shape shape = {.cells = {row.cells, row.cells, row.cells}};
  const simulation run = simulate(slanted_problem(shape, row.plate_density, row.multiplier), method,
                                  FSIPLATE_SCHEME_EULER, 1e-3, 100);
  assert_close(QUANTITY(run, TIME), 0.1, 1e-15);
  assert_close(QUANTITY(run, ENERGY), row.energy, 1e-6);
  assert_close(QUANTITY(run, NORM_U), row.norm_u, 1e-6);
  assert_close(QUANTITY(run, NORM_P), row.norm_p, 1e-6);
  assert_close(QUANTITY(run, NORM_W), row.norm_w, 1e-6);
  if (row.multiplier == P1)
    assert_close(QUANTITY(run, MISMATCH), row.mismatch, 1e-6);
  else
    assert_small(QUANTITY(run, MISMATCH), 1e-8);
  return run;
}

static void test_slanted_plate_on_four_cells(void **state) {
  static const slanted_row rows[] = {
      {4, P1, 1, 0.046829424, 0.018652323, 1.4826837, 0.0041946304, 0.30514894},
      {4, P1, 1e-1, 0.016637629, 0.088980458, 2.1253293, 0.0018656984, 0.34032139},
      {4, P1, 1e-2, 0.01042897, 0.10515158, 1.5393938, 0.0010270589, 0.31124423},
      {4, P1, 1e-3, 0.0097823502, 0.11391401, 0.92041804, 0.00062625401, 0.31373766},
      {4, TRACE, 1, 0.04696776, 0.017887711, 1.4966891, 0.0042070426, 0},
      {4, TRACE, 1e-1, 0.01714125, 0.10127397, 1.9175941, 0.0016966027, 0},
      {4, TRACE, 1e-2, 0.010967165, 0.096202084, 2.0156276, 0.0013377048, 0},
      {4, TRACE, 1e-3, 0.010322233, 0.10915783, 1.4613666, 0.00095961886, 0},
  };
  (void)state;
  for (int i = 0; i < FP_COUNT(rows); i += exhaustive() ? 1 : 7)
    for (int m = 0; m < METHODS; m++)
      check_slanted(rows[i], methods[m]);
}

static void test_slanted_plate_on_eight_cells(void **state) {
  (void)state;
  if (exhaustive())
    check_slanted(
        (slanted_row){8, P1, 1e-3, 0.010628341, 0.096277066, 1.7836182, 0.001361165, 0.20949371},
        FSIPLATE_METHOD_AUTO);
  const simulation run =
      check_slanted((slanted_row){8, TRACE, 1, 0.04677934, 0.015495791, 1.2218534, 0.0043785061, 0},
                    FSIPLATE_METHOD_AUTO);
  assert_close(QUANTITY(run, INITIAL_ENERGY), 0.069529, 1e-5); /* known to five digits */
  assert_close(QUANTITY(run, VISCOUS_LOSS), 0.00056118, 1e-5);
  assert_small(budget_defect(run), 1e-9);
}

FIELD(sloping_load) {
  value[0] = (at.x + 2 * at.y + 3 * at.z) / at.user[0];
}

static void test_meshes_of_other_programs(void **state) {
  static const struct {
    const char *file, *patch;
    double size, energy, norm_u, norm_w;
  } rows[] = {
      {"msh22_ascii_repeated_triangles_nutils.msh", "2", 2, 0.0002211872452, 0.004893010153,
       0.0005319051201},
      {"msh22_ascii_nested_cubes_mfem.msh", "1", 1, 0.000720897403, 0.01442941349, 0.00166708225},
      {"msh41_ascii_spacednames_gmshparser.msh", "6", 0.3, 2.862912662e-05, 0.001622896598,
       0.0004608199309},
      {"medit_tube_noend_lifev.mesh", "2", 1, 0.0004318191066, 0.01038510068, 0.00131519994},
  };
  (void)state;
  const char *folder = getenv("FSIPLATE_MESH_CORPUS");
  if (!folder || !*folder) {
    print_message("skipped: FSIPLATE_MESH_CORPUS names no folder of meshes\n");
    skip();
    return;
  }
  for (int i = 0; i < FP_COUNT(rows); i++) {
    const double s = rows[i].size;
    fsiplate_mesh *mesh;
    must(fsiplate_mesh_read(case_context, path_in(folder, rows[i].file), 3, 1, &mesh));
    fsiplate_problem *problem = fluid_in(own(mesh), 3, 0.02 * s * s);
    put_plate(problem, rows[i].patch,
              (plate_kind){.density = 0.5 * s,
                           .rigidity = 0.04 * pow(s, 5),
                           .rotary_inertia = 1e-3 * pow(s, 3)});
    must(fsiplate_problem_set_plate_load(problem, rows[i].patch, sloping_load, constants(s, 0, 0)));
    for (int m = 0; m < METHODS; m++) {
      const simulation run = simulate(problem, methods[m], FSIPLATE_SCHEME_EULER, 1e-2, 10);
      assert_close(QUANTITY(run, ENERGY), rows[i].energy, 1e-6);
      assert_close(QUANTITY(run, NORM_U), rows[i].norm_u, 1e-6);
      assert_close(QUANTITY(run, NORM_W), rows[i].norm_w, 1e-6);
    }
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      CASE(test_slanted_plate_on_four_cells),
      CASE(test_slanted_plate_on_eight_cells),
      CASE(test_meshes_of_other_programs),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
