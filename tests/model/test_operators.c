/* Each operator against integrals of polynomials that are known exactly. */
#include "fem/assembly.h"
#include "model/model.h"
#include "support/cases.h"

static const box_shape distorted = {.cells = {3, 4, 2}, .jitter = 0.2, .turned = true};

static double *unknowns_of(const fsiplate_space *space, fsiplate_field_fn function) {
  double *values = reals(space->value_count), *unknowns = reals(space->unknown_count);
  must(fsiplate_space_interpolate(space, function, NULL, 0, space->value_count, values));
  must(fsiplate_space_restrict(space, space->value_count, values, space->unknown_count, unknowns));
  return unknowns;
}

/* yᵀ A x */
static double form(const double *y, fsiplate_operator *a, const double *x) {
  int64_t rows;
  must(fsiplate_operator_get_size(a, &rows, NULL, NULL));
  return dot_product(rows, y, product_of(a, x));
}

FIELD(flow) {
  value[0] = at.x * at.y;
  value[1] = at.z * at.z;
}

FIELD(rigid_motion) {
  value[0] = 1 - at.y;
  value[1] = at.x - 2 * at.z;
  value[2] = 2 * at.y;
}

FIELD(slope) {
  value[0] = at.y;
}

static void test_fluid_operators(void **state) {
  (void)state;
  const double density = 3, viscosity = 0.7, step = 0.2;
  fsiplate_problem *problem = fluid_in(box_mesh(distorted), density, viscosity);
  put_boundary(problem, "left right front back bottom top", FSIPLATE_BOUNDARY_TRACTION, NULL, NULL);
  const fsiplate_space *velocity = space_of(problem, FSIPLATE_FIELD_VELOCITY);
  const double *u = unknowns_of(velocity, flow), *rigid = unknowns_of(velocity, rigid_motion);
  const double *p = unknowns_of(space_of(problem, FSIPLATE_FIELD_PRESSURE), slope);
  const double mass = density * (1.0 / 9 + 1.0 / 5);
  const double friction = viscosity * (2.0 / 3 + 1.0 / 3 + 4.0 / 3); /* 2y² + x² + 4z² */
  assert_close(form(u, part_of(problem, FSIPLATE_PART_FLUID_MASS, 0), u), mass, 1e-13);
  assert_close(form(u, part_of(problem, FSIPLATE_PART_FLUID_STIFFNESS, 0), u), friction, 1e-13);
  assert_small(form(u, part_of(problem, FSIPLATE_PART_FLUID_STIFFNESS, 0), rigid), 1e-13);
  assert_close(form(u, part_of(problem, FSIPLATE_PART_FLUID_STEP, step), u), mass + step * friction,
               1e-13);
  assert_close(form(p, part_of(problem, FSIPLATE_PART_DIVERGENCE, 0), u), 1.0 / 3, 1e-13);
  assert_close(form(p, part_of(problem, FSIPLATE_PART_PRESSURE_MASS, 0), p), 1.0 / 3, 1e-13);
}

/* No quadratic vanishes on a square's rim, so these are compared with the norms of their fields. */
static void test_plate_operators(void **state) {
  (void)state;
  const plate_kind kind = {2, 3, 0.1, 5, FSIPLATE_EDGE_HINGED};
  const double step = 0.2;
  uint64_t seed = 1;
  fsiplate_problem *problem = fluid_in(box_mesh(distorted), 1, 1);
  put_plate(problem, "top", kind);
  const fsiplate_space *space = space_of(problem, FSIPLATE_FIELD_DISPLACEMENT);
  const fp_index count = space->unknown_count;
  double *x = random_reals(&seed, (int64_t)2 * count), *values = reals(space->value_count), l2, h1;
  const double *w = x, *z = x + count;
  fp_sparse_apply(space->expansion, w, values);
  must(fsiplate_space_measure_l2_error(space, space->value_count, values, NULL, NULL, 0, &l2));
  must(fsiplate_space_measure_h1_error(space, space->value_count, values, NULL, NULL, 0, &h1));
  fsiplate_operator *m = part_of(problem, FSIPLATE_PART_PLATE_MASS, 0);
  fsiplate_operator *k = part_of(problem, FSIPLATE_PART_PLATE_STIFFNESS, 0);
  assert_close(form(w, m, w), l2 * l2, 1e-13);
  assert_close(form(w, k, w), h1 * h1, 1e-13);

  const double *y = product_of(part_of(problem, FSIPLATE_PART_PLATE_STEP, step), x);
  assert_close(dot_product(count, w, y),
               kind.density * form(w, m, w) +
                   (kind.rotary_inertia + step * step * kind.tension) * form(w, m, z) +
                   step * step * kind.rigidity * form(w, k, z),
               1e-12);
  assert_close(dot_product(count, z, y + count), step * (form(z, m, z) - form(z, k, w)), 1e-12);
}

FIELD(tent) {
  value[0] = at.x * (1 - at.x) * sin(FP_PI * at.y);
}

FIELD(tent_along_the_normal) {
  tent_at(at, value + 2);
  value[2] *= at.z * at.z;
}

static void test_traces_agree_where_u_is_w_n(void **state) {
  (void)state;
  for (int multiplier = 0; multiplier <= FSIPLATE_MULTIPLIER_P1; multiplier++) {
    fsiplate_problem *problem = fluid_in(box_mesh(distorted), 1, 1);
    put_plate(problem, "top", (plate_kind){.density = 1, .rigidity = 1});
    must(fsiplate_problem_set_multiplier(problem, multiplier));
    const fsiplate_space *traction = space_of(problem, FSIPLATE_FIELD_TRACTION);
    const double *u = unknowns_of(problem->model->velocity, tent_along_the_normal);
    const double *w = unknowns_of(problem->model->plates->displacement, tent);
    assert_small(relative_gap(traction->unknown_count,
                              product_of(part_of(problem, FSIPLATE_PART_TRACE, 0), u),
                              product_of(part_of(problem, FSIPLATE_PART_PLATE_TRACE, 0), w)),
                 1e-13);
  }
}

FIELD(parabola) {
  value[0] = at.x * at.x;
}

FIELD(saddle) {
  value[0] = at.x * at.y;
}

/* Any function of one mesh against a polynomial of the other is its load, which is exact. */
static void test_overlap_of_two_meshes_is_exact(void **state) {
  (void)state;
  for (int cells = 2; cells <= 8; cells += 3) {
    fsiplate_problem *problem = fluid_in(box_mesh(distorted), 1, 1);
    put_plate(problem, "top", (plate_kind){.density = 1, .rigidity = 1});
    const box_shape lid = {.cells = {cells, cells + 1}, .jitter = 0.2, .seed = 5, .turned = true};
    must(fsiplate_problem_set_plate_mesh(problem, "top", lid_mesh(lid)));
    space_of(problem, FSIPLATE_FIELD_DISPLACEMENT);
    const fsiplate_space *spaces[] = {problem->model->interface->surface->nodes,
                                      problem->model->plates->nodes};
    for (int i = 0; i < 2; i++) {
      const fp_index count = spaces[i]->unknown_count;
      double *moments = reals(count), *load = reals(count);
      fp_sparse *overlap;
      must(fp_assemble_overlap(case_owner, spaces[i], spaces[1 - i], &overlap));
      fp_sparse_apply(overlap, unknowns_of(spaces[1 - i], saddle), moments);
      must(fsiplate_space_assemble_load(spaces[i], saddle, NULL, 0, count, load));
      assert_small(relative_gap(count, moments, load), 1e-12);
      assert_close(dot_product(count, moments, unknowns_of(spaces[i], parabola)), 1.0 / 8, 1e-12);
    }
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      CASE(test_fluid_operators),
      CASE(test_plate_operators),
      CASE(test_traces_agree_where_u_is_w_n),
      CASE(test_overlap_of_two_meshes_is_exact),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
