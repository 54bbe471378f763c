/* Refinement and layers: that the pieces fill the mesh, and that patches, curves and plates
 * follow. */
#include "mesh/gap.h"
#include "model/walls.h"
#include "support/spectra.h"

static const char *flap(const double centre[3]) {
  return centre[2] == 0.5 && centre[0] < 0.5 && fabs(centre[1] - 0.5) < 0.25 ? "flap" : NULL;
}

static fsiplate_mesh *rough_box(void) {
  return box_mesh((box_shape){.cells = {4, 4, 4},
                              .size = {1e-3, 2e-3, 1e-3},
                              .five = true,
                              .turned = true,
                              .inside = flap});
}

static double boundary_area(const fsiplate_mesh *mesh) {
  double area = 0, normal[3];
  for (fp_index f = 0; f < mesh->boundary_count; f++)
    area += fp_mesh_face_geometry(mesh, mesh->boundary[f], normal);
  return area;
}

/* A gap between pieces would add to the boundary, and an inverted one to the volume. */
static void assert_fills(const fsiplate_mesh *fine, const fsiplate_mesh *coarse) {
  double volumes[2];
  must(fsiplate_mesh_get_volume(fine, &volumes[0]));
  must(fsiplate_mesh_get_volume(coarse, &volumes[1]));
  assert_close(volumes[0], volumes[1], 1e-11);
  assert_close(boundary_area(fine), boundary_area(coarse), 1e-11);
  assert_int_equal(fine->patch_count, coarse->patch_count);
  for (int i = 0; i < fine->patch_count; i++) {
    assert_string_equal(fine->patches[i]->name, coarse->patches[i]->name);
    assert_int_equal(fine->patches[i]->shape, coarse->patches[i]->shape);
    assert_close(fine->patches[i]->area, coarse->patches[i]->area, 1e-11);
  }
  for (fp_index v = 0; v < coarse->vertex_count; v++)
    assert_memory_equal(fine->points[fine->vertex_of_id[coarse->vertex_ids[v]]], coarse->points[v],
                        sizeof *coarse->points);
  assert_int_equal(warnings_with("tangled"), 0);
}

static fsiplate_mesh *refined(const fsiplate_mesh *mesh) {
  fsiplate_mesh *fine;
  must(fsiplate_mesh_refine(mesh, &fine));
  return own(fine);
}

static void test_refinement_makes_eight_of_each_cell(void **state) {
  (void)state;
  const fsiplate_mesh *coarse = rough_box(), *fine = refined(refined(coarse));
  assert_int_equal(fine->cell_count, 64 * coarse->cell_count);
  assert_fills(fine, coarse);
}

/* Were the new vertices left on the chords, a hinged disc would become a polygon, 27% stiffer. */
static void test_a_refined_disc_stays_round(void **state) {
  (void)state;
  fsiplate_mesh *mesh =
      box_mesh((box_shape){.cells = {6, 6, 1}, .size = {1, 1, 0.5}, .bends = bend_to_disc});
  double last = 1;
  for (int level = 0; level < 3; level++, mesh = refined(mesh)) {
    fsiplate_problem *problem = fluid_in(mesh, 1, 0);
    fsiplate_modes *modes;
    double frequency;
    put_plate(problem, "top", (plate_kind){.density = 1, .rigidity = 1});
    must(fsiplate_problem_set_plate_constant(problem, "top", FSIPLATE_PLATE_POISSON, 0.3));
    must(fsiplate_problem_set_plate_element(problem, "top", FSIPLATE_ELEMENT_KIRCHHOFF));
    must(fsiplate_modes_create(problem, FSIPLATE_MEDIUM_DRY, 1, &modes));
    must(fsiplate_modes_get_frequencies(own(modes), 1, &frequency));
    const double error = fabs(frequency / 4.935149 - 1);
    assert_true(error < last / 2);
    last = error;
  }
  assert_small(last, 2e-3);
}

/* A quarter of a ring, with the radii 1 and 2. */
static void bend_to_ring(double point[3]) {
  const double radius = 1 + point[0], angle = FP_PI / 2 * point[1] * (1 + point[1]) / 2;
  point[0] = radius * cos(angle);
  point[1] = radius * sin(angle);
}

static const char *sleeve(const double centre[3]) {
  return centre[0] == 0.5 && centre[2] < 0.5 ? "sleeve" : NULL;
}

/* The arcs are divided unevenly, and their chords are up to 1.7e-2 of the radius inside. The sleeve
 * is a wall inside the fluid with a free rim. */
static void test_gaps_lead_to_cylinders_outside_and_inside_the_fluid(void **state) {
  (void)state;
  const fsiplate_mesh *mesh =
      box_mesh((box_shape){.cells = {2, 6, 4}, .bends = bend_to_ring, .inside = sleeve});
  fp_surface surface;
  double(*gaps)[3];
  must(fp_find_surface(case_owner, mesh, &surface));
  must(fp_find_gaps(case_owner, &surface, &gaps));
  int counts[3] = {0}; /* of curved edges at the radii 1, 1.5 and 2 */
  for (const fp_surface_edge *edge = surface.edges; edge < surface.edges + surface.edge_count;
       edge++) {
    const double *first = mesh->points[edge->ends[0]], *second = mesh->points[edge->ends[1]];
    const double *middle = mesh->points[edge->node], *gap = gaps[edge->node];
    const double radius = hypot(first[0], first[1]);
    if (fabs(hypot(second[0], second[1]) - radius) > 1e-9 ||
        (fabs(radius - 1.5) < 1e-9 && middle[2] == 1)) {
      assert_true(fp_length3(gap) == 0);
      continue;
    }
    assert_close(hypot(middle[0] + gap[0], middle[1] + gap[1]), radius, 1e-5);
    counts[lround(2 * radius) - 2] += fp_length3(gap) > 1e-3;
  }
  assert_true(counts[0] == 54 && counts[1] == 30 && counts[2] == 54);
}

static fsiplate_problem *flap_in_water(fsiplate_mesh *mesh) {
  fsiplate_problem *problem = fluid_in(mesh, 998, 1e-3);
  double down[3] = {0, 0, -1};
  turn_from_box(down, false);
  must(fsiplate_problem_add_plate(problem, "flap"));
  must(fsiplate_problem_set_plate_material(problem, "flap", 169e9, 0.3, 5e-6, 2330));
  must(fsiplate_problem_set_plate_edge(problem, "flap", FSIPLATE_EDGE_FREE));
  must(fsiplate_problem_set_plate_normal(problem, "flap", down));
  must(fsiplate_problem_add_edge(problem, "left", FSIPLATE_EDGE_CLAMPED, NULL, NULL));
  put_boundary(problem, "right", FSIPLATE_BOUNDARY_PRESSURE, NULL, NULL);
  return problem;
}

static void test_layers_lie_on_every_wall_and_on_both_sides_of_a_plate(void **state) {
  (void)state;
  const double depth = 4e-6;
  fsiplate_problem *plain = flap_in_water(rough_box()), *layered;
  must(fsiplate_problem_cut_layers(plain, depth, &layered));
  own(layered);
  assert_fills(layered->mesh, plain->mesh);
  assert_close(fp_dot3(layered->plates[0].patch->normal, plain->plates[0].patch->normal), 1, 1e-12);
  int64_t count;
  double reported;
  must(fsiplate_problem_get_layers(layered, &count, &reported));
  assert_true(count == 2 && reported == depth);
  fsiplate_mesh *mesh;
  must(fsiplate_problem_get_mesh(layered, &mesh));
  must(fsiplate_problem_get_layers(fluid_in(own(mesh), 998, 1e-3), &count, &reported));
  assert_true(count == 0 && reported == depth);

  fp_walls walls;
  must(fp_list_walls(case_owner, layered, &walls));
  double *wall_faces = reals(layered->mesh->cell_count), areas[2] = {0}; /* thin, and thick */
  for (fp_index f = 0; f < walls.count; f++)
    wall_faces[walls.faces[f].cell]++;
  /* A cell that fills a corner of the box has no edge in the fluid to cut, and no flow. */
  for (fp_index f = 0; f < walls.count; f++) {
    double gradients[4][3], normal[3];
    fp_mesh_geometry(layered->mesh, walls.faces[f].cell, gradients);
    if (wall_faces[walls.faces[f].cell] < 3)
      areas[1 / fp_length3(gradients[walls.faces[f].corner]) > 3 * depth] +=
          fp_mesh_face_geometry(layered->mesh, walls.faces[f], normal);
  }
  assert_small(areas[1], 0.02 * areas[0]);
  must(fsiplate_problem_set_plate_load(plain, "flap", NULL, NULL)); /* it is still open */
}

static void test_all_walls_get_layers_if_the_loads_are_yet_to_come(void **state) {
  (void)state;
  fsiplate_problem *plain = flap_in_water(rough_box()), *by_range, *by_depth;
  must(fsiplate_problem_cut_layers_for_range(plain, 1e4, 1e4, &by_range));
  must(fsiplate_problem_cut_layers(plain, by_range->layer_depth, &by_depth));
  own(by_range);
  own(by_depth);
  assert_int_equal(by_range->mesh->cell_count, by_depth->mesh->cell_count);
}

static void test_a_mesh_that_is_fine_enough_gets_no_layers(void **state) {
  (void)state;
  fsiplate_problem *plain = fluid_in(box_mesh((box_shape){.cells = {3, 3, 3}}), 1, 1), *layered;
  int64_t count;
  double depth;
  must(fsiplate_problem_cut_layers(plain, 1, &layered));
  must(fsiplate_problem_get_layers(own(layered), &count, &depth));
  assert_true(count == 0 && depth == 0 && layered->mesh->cell_count == plain->mesh->cell_count);
}

static bool is_in_an_l(const double centre[3]) {
  return centre[0] < 0.5 || centre[1] < 0.5;
}

/* Ω² is 163.45 once the corner is resolved. */
static void test_a_re_entrant_corner_is_graded(void **state) {
  (void)state;
  const box_shape shape = {.cells = {32, 32, 1}, .size = {2, 2, 0.1}, .keeps = is_in_an_l};
  fsiplate_problem *plain = fluid_in(box_mesh(shape), 1e-9, 0), *layered;
  put_plate(plain, "top", (plate_kind){.density = 1, .rigidity = 1});
  put_boundary(plain, "bottom", FSIPLATE_BOUNDARY_PRESSURE, NULL, NULL);
  must(fsiplate_problem_set_plate_constant(plain, "top", FSIPLATE_PLATE_POISSON, 0.3));
  must(fsiplate_problem_set_plate_element(plain, "top", FSIPLATE_ELEMENT_KIRCHHOFF));
  must(fsiplate_problem_cut_layers_for_modes(plain, 1, &layered));
  assert_close(*wet_frequencies(own(layered), 1), sqrt(163.45), 0.01);
  assert_int_equal(warnings_with("re-entrant"), 0);
  assert_true(*wet_frequencies(plain, 1) < 0.97 * sqrt(163.45));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      CASE(test_refinement_makes_eight_of_each_cell),
      CASE(test_a_refined_disc_stays_round),
      CASE(test_gaps_lead_to_cylinders_outside_and_inside_the_fluid),
      CASE(test_layers_lie_on_every_wall_and_on_both_sides_of_a_plate),
      CASE(test_all_walls_get_layers_if_the_loads_are_yet_to_come),
      CASE(test_a_mesh_that_is_fine_enough_gets_no_layers),
      CASE(test_a_re_entrant_corner_is_graded)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
