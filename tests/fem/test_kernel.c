/* The matrix-free kernels against the assembled matrices, and their repeatability. */
#include "linalg/operator.h"
#include "model/operators.h"
#include "support/cases.h"

static const double step = 0.03;

/* Several blocks of cells, and a count that is no multiple of any vector's width. */
static const box_shape large = {.cells = {9, 9, 9}, .tilt = 0.3, .jitter = 0.2, .turned = true};
static const box_shape cornered = {.cells = {11, 7, 9}, .five = true, .jitter = 0.2};
static const box_shape tiny = {.cells = {1, 2, 1}, .five = true};

static fsiplate_problem *with_every_boundary(box_shape shape, double viscosity) {
  fsiplate_problem *problem = fluid_in(box_mesh(shape), 1.7, viscosity);
  put_plate(problem, "top", (plate_kind){.density = 1, .rigidity = 1});
  put_boundary(problem, "front bottom", FSIPLATE_BOUNDARY_SLIP, NULL, NULL);
  put_boundary(problem, "left", FSIPLATE_BOUNDARY_PRESSURE, uniform, constants(1, 0, 0));
  return problem;
}

static void assert_same_product(fsiplate_operator *op, fsiplate_operator *matrix) {
  uint64_t seed = 1;
  for (int repeat = 0; repeat < 2; repeat++) {
    const double *x = random_reals(&seed, matrix->columns);
    assert_small(relative_gap(matrix->rows, product_of(op, x), product_of(matrix, x)), 1e-13);
  }
}

/* [W_f −Pᵀ; −P 0], with a gap of `padding` unknowns between u and p. */
static void check_whole_operator(fsiplate_problem *problem, const fp_sparse *w, const fp_sparse *p,
                                 const fp_sparse *gradient) {
  const fp_index padding = 5, split = w->rows + padding, size = split + p->rows;
  const fp_block blocks[] = {{w, 1, 0, 0}, {gradient, -1, 0, split}, {p, -1, split, 0}};
  fp_sparse *whole;
  fp_kernel *kernel;
  fsiplate_operator *op, *matrix;
  must(fp_sparse_sum(case_owner, size, size, FP_COUNT(blocks), blocks, &whole));
  must(fp_operator_from_matrix(case_owner, whole, &matrix));
  must(fp_kernel_create(case_owner, problem->model->velocity, problem->model->pressure, NULL,
                        &kernel));
  must(fp_kernel_operator(case_owner, kernel, FP_KERNEL_STOKES,
                          fp_fluid_stokes(fp_stage_coefficients(problem, step)), padding, &op));
  assert_same_product(op, matrix);
}

static void check_kernels(fsiplate_problem *problem) {
  fsiplate_operator *w = part_of(problem, FSIPLATE_PART_FLUID_STEP, step);
  fsiplate_operator *p = part_of(problem, FSIPLATE_PART_DIVERGENCE, 0), *gradient;
  must(fsiplate_operator_transpose(p, &gradient));
  own(gradient);
  for (int simd = FSIPLATE_SIMD_PORTABLE; simd <= FSIPLATE_SIMD_AVX512; simd++) {
    if (simd > FSIPLATE_SIMD_PORTABLE && fsiplate_context_set_simd(case_context, simd)) {
      print_message("skipped: the processor lacks instruction set %d\n", simd);
      continue;
    }
    must(fsiplate_context_set_simd(case_context, simd));
    assert_same_product(part_of(problem, FSIPLATE_PART_FLUID_STEP_KERNEL, step), w);
    assert_same_product(part_of(problem, FSIPLATE_PART_DIVERGENCE_KERNEL, 0), p);
    assert_same_product(part_of(problem, FSIPLATE_PART_GRADIENT_KERNEL, 0), gradient);
    check_whole_operator(problem, w->matrix, p->matrix, gradient->matrix);
  }
}

static fsiplate_problem *with_layers(fsiplate_problem *problem, double modulus) {
  must(fsiplate_problem_set_layer_depth(problem, 0.05));
  must(fsiplate_problem_set_bulk_modulus(problem, modulus));
  return problem;
}

static void test_kernels_equal_the_matrices(void **state) {
  (void)state;
  must(fsiplate_context_set_threads(case_context, 2));
  check_kernels(with_every_boundary(large, 0.4));
  check_kernels(with_every_boundary(cornered, 0));
  check_kernels(with_every_boundary(tiny, 0.4));
  check_kernels(with_layers(with_every_boundary(large, 0.4), INFINITY));
  check_kernels(with_layers(with_every_boundary(tiny, 0.4), 1e7));
}

static void test_diagonal_equals_that_of_the_matrix(void **state) {
  (void)state;
  fsiplate_problem *problem = with_layers(
      with_every_boundary((box_shape){.cells = {3, 3, 3}, .jitter = 0.2, .turned = true}, 0.4),
      INFINITY);
  const fp_sparse *w = part_of(problem, FSIPLATE_PART_FLUID_STEP, step)->matrix;
  double *diagonal = reals(w->rows), *expected = reals(w->rows);
  fp_sparse_get_diagonal(w, expected);
  double *viscous = reals(w->rows);
  must(fp_assemble_diagonals(problem->model->velocity, problem->grad_div, diagonal, viscous));
  for (fp_index i = 0; i < w->rows; i++)
    diagonal[i] = problem->density * diagonal[i] + step * problem->viscosity * viscous[i];
  assert_small(relative_gap(w->rows, diagonal, expected), 1e-13);
}

/* On a lone cell the sum has one term, so D⁻¹ (D M⁻¹ D) D⁻¹ M is the identity. */
static void test_cell_inverses_invert_the_mass_of_one_cell(void **state) {
  (void)state;
  const double points[] = {0, 0, 0, 2, 0, 0, 0.3, 1, 0, 0.1, 0.2, 0.7};
  fsiplate_mesh *mesh;
  const fsiplate_space *u, *p;
  fp_kernel *kernel;
  fp_sparse *mass;
  fsiplate_operator *inverses;
  must(fsiplate_mesh_create(case_context, 3, 12, points, 4, (const int64_t[]){0, 1, 2, 3}, &mesh));
  own(mesh);
  must(fp_space_create(case_owner, mesh, NULL, 2, 3, &u));
  must(fp_space_create(case_owner, mesh, NULL, 1, 1, &p));
  must(fp_assemble(case_owner, u, u, (fp_form){.mass = 1}, &mass));
  must(fp_kernel_create(case_owner, u, p, NULL, &kernel));
  must(fp_kernel_operator(case_owner, kernel, FP_KERNEL_CELL_INVERSES, (fp_stokes){.mass = 1}, 0,
                          &inverses));
  uint64_t seed = 1;
  const double *x = random_reals(&seed, mass->rows);
  double *load = reals(mass->rows), *diagonal = reals(mass->rows), *expected = reals(mass->rows);
  fp_sparse_apply(mass, x, load);
  fp_sparse_get_diagonal(mass, diagonal);
  for (fp_index i = 0; i < mass->rows; i++) {
    load[i] /= diagonal[i];
    expected[i] = diagonal[i] * x[i];
  }
  assert_small(relative_gap(mass->rows, product_of(inverses, load), expected), 1e-13);
}

static const int thread_counts[] = {1, 2, 2, 3, 7};

static void test_products_are_the_same_on_any_threads(void **state) {
  static const fsiplate_part parts[] = {FSIPLATE_PART_FLUID_STEP_KERNEL,
                                        FSIPLATE_PART_DIVERGENCE_KERNEL,
                                        FSIPLATE_PART_GRADIENT_KERNEL, FSIPLATE_PART_DIVERGENCE};
  (void)state;
  fsiplate_problem *problem = with_every_boundary(large, 0.4);
  for (int i = 0; i < FP_COUNT(parts); i++) {
    const double *first = NULL;
    for (int t = 0; t < FP_COUNT(thread_counts); t++) {
      uint64_t seed = 1;
      must(fsiplate_context_set_threads(case_context, thread_counts[t]));
      fsiplate_operator *op = part_of(problem, parts[i], step);
      const double *y = product_of(op, random_reals(&seed, op->columns));
      first = first ? first : y;
      assert_memory_equal(y, first, op->rows * sizeof *y);
    }
  }
}

/* With the cells' inverses, and with the velocity's multigrid. */
static void test_runs_are_the_same_on_any_threads(void **state) {
  (void)state;
  for (int viscous = 0; viscous < 2; viscous++) {
    simulation runs[3];
    for (int t = 0; t < FP_COUNT(runs); t++) {
      must(fsiplate_context_set_threads(case_context, t + 1));
      runs[t] = simulate(with_every_boundary(large, viscous ? 1 : 1e-3), FSIPLATE_METHOD_COUPLED,
                         FSIPLATE_SCHEME_EULER, step, 1);
      assert_small(field_gap(runs[t], runs[0], FSIPLATE_FIELD_VELOCITY), 0);
      assert_close(QUANTITY(runs[t], ENERGY), QUANTITY(runs[0], ENERGY), 0);
    }
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      CASE(test_kernels_equal_the_matrices),
      CASE(test_cell_inverses_invert_the_mass_of_one_cell),
      CASE(test_diagonal_equals_that_of_the_matrix),
      CASE(test_products_are_the_same_on_any_threads),
      CASE(test_runs_are_the_same_on_any_threads),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
