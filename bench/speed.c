/* The measurements that the command cannot make. Each prints one JSON object.
 *
 *     speed manufactured N commutator|gram    the paper's method on its manufactured case
 *     speed product N                         W_f with and without a matrix, and DGEMM
 *     speed setup N VISCOSITY                 the first set-up, and that for a new step */
#include "manufactured.h"

#include <cblas.h>
#include <math.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Additions and multiplications for one cell, counted in the kernel as GCC 12 compiles it. */
enum { CELL_FLOPS = 1060, REPEATS = 21 };

static fsiplate_context *context;

static void check(fsiplate_status status) {
  if (status != FSIPLATE_OK) {
    (void)fprintf(stderr, "speed: %s\n", fsiplate_context_get_message(context));
    exit(EXIT_FAILURE);
  }
}

static double *filled(int64_t length) {
  double *values = malloc(length * sizeof *values);
  if (!values) {
    perror("speed");
    exit(EXIT_FAILURE);
  }
  for (int64_t i = 0; i < length; i++)
    values[i] = sin((double)i);
  return values;
}

static void run_manufactured(int64_t cells, fsiplate_preconditioner preconditioner) {
  enum { STEPS = 10 };
  manufactured solution = manufactured_paper();
  fsiplate_problem *problem;
  fsiplate_solver *solver;
  fsiplate_stepper *stepper;
  check(manufactured_create_problem(context, &solution, cells, &problem));
  check(fsiplate_problem_set_multiplier(problem, FSIPLATE_MULTIPLIER_P1));
  check(fsiplate_solver_create(problem, &solver));
  check(fsiplate_solver_set_method(solver, FSIPLATE_METHOD_SCHUR));
  check(fsiplate_solver_set_preconditioner(solver, preconditioner));
  check(fsiplate_stepper_create(solver, FSIPLATE_SCHEME_EULER, 1e-4, &stepper));
  for (int step = 0; step < STEPS; step++)
    check(fsiplate_stepper_advance(stepper));

  manufactured_errors errors;
  double iterations;
  check(manufactured_measure_errors(&solution, problem, stepper, &errors));
  check(fsiplate_stepper_get_quantity(stepper, FSIPLATE_QUANTITY_ITERATIONS, &iterations));
  printf("{\"iterations\": %g, \"error_u\": %g, \"error_w\": %g}\n", iterations / STEPS,
         errors.u.l2, errors.w.l2);
  fsiplate_stepper_destroy(stepper);
  fsiplate_solver_destroy(solver);
  fsiplate_problem_destroy(problem);
}

static int compare(const void *first, const void *second) {
  const double a = *(const double *)first, b = *(const double *)second;
  return (a > b) - (a < b);
}

static double median(double seconds[REPEATS]) {
  qsort(seconds, REPEATS, sizeof *seconds, compare);
  return seconds[REPEATS / 2];
}

static double time_product(fsiplate_problem *problem, fsiplate_part part) {
  fsiplate_operator *op;
  int64_t size;
  check(fsiplate_problem_create_operator(problem, part, 1e-3, &op));
  check(fsiplate_operator_get_size(op, &size, NULL, NULL));
  double *x = filled(size), *y = filled(size), seconds[REPEATS];
  for (int i = 0; i < REPEATS; i++) {
    const double start = omp_get_wtime();
    check(fsiplate_operator_apply(op, size, x, size, y));
    seconds[i] = omp_get_wtime() - start;
  }
  free(x);
  free(y);
  fsiplate_operator_destroy(op);
  return median(seconds);
}

static double dgemm_flop_rate(void) {
  const int order = 1500;
  const int64_t entries = (int64_t)order * order;
  double *a = filled(entries), *c = filled(entries), seconds[REPEATS];
  for (int i = 0; i < REPEATS; i++) {
    const double start = omp_get_wtime();
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, order, order, order, 1, a, order, a,
                order, 0, c, order);
    seconds[i] = omp_get_wtime() - start;
  }
  free(a);
  free(c);
  return 2 * (double)entries * order / median(seconds);
}

static void run_product(int64_t n) {
  fsiplate_mesh *mesh;
  fsiplate_problem *problem;
  int64_t cells;
  check(fsiplate_mesh_create_box(context, (int64_t[]){n, n, n}, (double[]){1, 1, 1},
                                 (double[]){0, 0, 0}, 0, &mesh));
  check(fsiplate_mesh_get_count(mesh, FSIPLATE_MESH_CELLS, &cells));
  check(fsiplate_problem_create(mesh, 1, 1e-3, &problem));
  const double kernel = time_product(problem, FSIPLATE_PART_FLUID_STEP_KERNEL);
  const double matrix = time_product(problem, FSIPLATE_PART_FLUID_STEP);
  printf("{\"kernel\": %g, \"csr\": %g, \"kernel_gflops\": %g, \"dgemm_gflops\": %g, \"blas\": "
         "\"%s\"}\n",
         kernel, matrix, (double)cells * CELL_FLOPS / kernel / 1e9, dgemm_flop_rate() / 1e9,
         openblas_get_corename());
  fsiplate_problem_destroy(problem);
  fsiplate_mesh_destroy(mesh);
}

/* A plate on a cube. The first set-up includes the spaces. In a new process it also pays for
 * its memory, which the warm repeats do not. */
static void run_setup(int64_t n, double viscosity) {
  fsiplate_mesh *mesh;
  double first[REPEATS], again[REPEATS];
  check(fsiplate_mesh_create_box(context, (int64_t[]){n, n, n}, (double[]){1, 1, 1},
                                 (double[]){0, 0, 0}, 0, &mesh));
  for (int i = 0; i < REPEATS; i++) {
    fsiplate_problem *problem;
    fsiplate_solver *solver;
    check(fsiplate_problem_create(mesh, 1, viscosity, &problem));
    check(fsiplate_problem_add_plate(problem, "top"));
    check(fsiplate_problem_set_plate_constant(problem, "top", FSIPLATE_PLATE_DENSITY, 1));
    check(fsiplate_problem_set_plate_constant(problem, "top", FSIPLATE_PLATE_RIGIDITY, 1));
    const double start = omp_get_wtime();
    check(fsiplate_solver_create(problem, &solver));
    check(fsiplate_solver_prepare(solver, 1e-3));
    first[i] = omp_get_wtime() - start;
    check(fsiplate_solver_prepare(solver, 2e-3));
    again[i] = omp_get_wtime() - start - first[i];
    fsiplate_solver_destroy(solver);
    fsiplate_problem_destroy(problem);
  }
  printf("{\"first\": %g, \"again\": %g, ", first[0], again[0]);
  printf("\"warm_first\": %g, \"warm_again\": %g}\n", median(first), median(again));
  fsiplate_mesh_destroy(mesh);
}

int main(int count, char **words) {
  check(fsiplate_context_create(&context));
  const int64_t cells = count > 2 ? strtol(words[2], NULL, 10) : 0;
  if (count == 4 && strcmp(words[1], "manufactured") == 0) {
    run_manufactured(cells, strcmp(words[3], "gram") == 0 ? FSIPLATE_PRECONDITIONER_GRAM
                                                          : FSIPLATE_PRECONDITIONER_COMMUTATOR);
  } else if (count == 3 && strcmp(words[1], "product") == 0) {
    run_product(cells);
  } else if (count == 4 && strcmp(words[1], "setup") == 0) {
    run_setup(cells, strtod(words[3], NULL));
  } else {
    (void)fputs("usage: speed manufactured N commutator|gram | product N | setup N VISCOSITY\n",
                stderr);
    return EXIT_FAILURE;
  }
  fsiplate_context_destroy(context);
  return EXIT_SUCCESS;
}
