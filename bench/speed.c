/* The measurements that the command cannot make. Each prints one JSON object.
 *
 *     speed manufactured N commutator|gram    the paper's method on its manufactured case
 *     speed product N                         W_f with and without a matrix
 *     speed iteration N                       the rates of an iteration, where inertia dominates
 *     speed limits                            those of DGEMM and of a triad
 *     speed setup N VISCOSITY                 the first set-up, and that for a new step */
#include "manufactured.h"

#include <cblas.h>
#include <math.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* For one cell: the additions and multiplications of the W_f kernel as GCC 12 compiles it, about
 * those of an iteration's three kernels, and the bytes of geometry and numbering that each of them
 * reads. */
enum { CELL_FLOPS = 1060, ITERATION_FLOPS = 1100 + 260 + 200, CELL_BYTES = 100, REPEATS = 21 };

/* The vectors that an iteration reads or writes, beside its basis: 2 for the product, 10 for the
 * cells' inverses, 1 for the divergence, and 6 for Gram–Schmidt. */
enum { VECTOR_PASSES = 19 };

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

/* Bytes a second for z = x + 2 y, on vectors that no cache holds. */
static double triad_rate(void) {
  const int64_t size = 40000000;
  double *x = filled(size), *y = filled(size), *z = filled(size), seconds[REPEATS];
  for (int i = 0; i < REPEATS; i++) {
    const double start = omp_get_wtime();
#pragma omp parallel for simd
    for (int64_t k = 0; k < size; k++)
      z[k] = x[k] + 2 * y[k];
    seconds[i] = omp_get_wtime() - start;
  }
  free(x);
  free(y);
  free(z);
  return 3 * sizeof(double) * (double)size / median(seconds);
}

static void run_limits(void) {
  printf("{\"gflops\": %g, \"gigabytes\": %g, \"blas\": \"%s\"}\n", dgemm_flop_rate() / 1e9,
         triad_rate() / 1e9, openblas_get_corename());
}

static fsiplate_problem *plate_on_a_cube(int64_t n, double viscosity) {
  fsiplate_mesh *mesh;
  fsiplate_problem *problem;
  check(fsiplate_mesh_create_box(context, (int64_t[]){n, n, n}, (double[]){1, 1, 1},
                                 (double[]){0, 0, 0}, 0, &mesh));
  check(fsiplate_problem_create(mesh, 1, viscosity, &problem));
  check(fsiplate_problem_add_plate(problem, "top"));
  check(fsiplate_problem_set_plate_constant(problem, "top", FSIPLATE_PLATE_DENSITY, 1));
  check(fsiplate_problem_set_plate_constant(problem, "top", FSIPLATE_PLATE_RIGIDITY, 1));
  fsiplate_mesh_destroy(mesh);
  return problem;
}

static void run_product(int64_t n) {
  fsiplate_problem *problem = plate_on_a_cube(n, 1e-3);
  printf("{\"kernel\": %g, \"csr\": %g}\n", time_product(problem, FSIPLATE_PART_FLUID_STEP_KERNEL),
         time_product(problem, FSIPLATE_PART_FLUID_STEP));
  fsiplate_problem_destroy(problem);
}

/* A cycle of GMRES from zero, as long as a step's are. The rates count the fluid's kernels and the
 * long vectors, and take the plates and the pressure for overhead. */
static void run_iteration(int64_t n) {
  enum { CYCLE = 10 };
  fsiplate_problem *problem = plate_on_a_cube(n, 1e-3);
  fsiplate_solver *solver;
  fsiplate_gmres *gmres;
  fsiplate_operator *op;
  int64_t size;
  check(fsiplate_solver_create(problem, &solver));
  check(fsiplate_solver_set_method(solver, FSIPLATE_METHOD_COUPLED));
  check(fsiplate_solver_prepare(solver, 1e-3));
  check(fsiplate_solver_get_gmres(solver, &gmres));
  check(fsiplate_solver_get_operator(solver, FSIPLATE_SOLVER_OPERATOR, &op));
  check(fsiplate_operator_get_size(op, &size, NULL, NULL));
  check(fsiplate_gmres_set_recycling(gmres, 0));
  check(fsiplate_gmres_set_max_iterations(gmres, CYCLE));
  double *b = filled(size), *x = filled(size), seconds[REPEATS];
  for (int i = 0; i < REPEATS; i++) {
    const double start = omp_get_wtime();
    const fsiplate_status status = fsiplate_gmres_solve(gmres, size, b, x);
    check(status == FSIPLATE_ERROR_CONVERGENCE ? FSIPLATE_OK : status);
    seconds[i] = (omp_get_wtime() - start) / (CYCLE + 2); /* with the first and last residual */
  }
  const double cells = 6 * pow((double)n, 3), time = median(seconds);
  const double flops = cells * ITERATION_FLOPS + 2.0 * CYCLE * (double)size;
  const double bytes = 3 * cells * CELL_BYTES + (VECTOR_PASSES + CYCLE) * 8.0 * (double)size;
  printf("{\"seconds\": %g, \"gflops\": %g, \"gigabytes\": %g, \"kernel_gflops\": %g}\n", time,
         flops / time / 1e9, bytes / time / 1e9,
         cells * CELL_FLOPS / time_product(problem, FSIPLATE_PART_FLUID_STEP_KERNEL) / 1e9);
  free(b);
  free(x);
  fsiplate_operator_destroy(op);
  fsiplate_gmres_destroy(gmres);
  fsiplate_solver_destroy(solver);
  fsiplate_problem_destroy(problem);
}

/* The first set-up includes the spaces, and pays for its memory. */
static void run_setup(int64_t n, double viscosity) {
  fsiplate_problem *problem = plate_on_a_cube(n, viscosity);
  fsiplate_solver *solver;
  const double start = omp_get_wtime();
  check(fsiplate_solver_create(problem, &solver));
  check(fsiplate_solver_set_method(solver, FSIPLATE_METHOD_COUPLED));
  check(fsiplate_solver_prepare(solver, 1e-3));
  const double middle = omp_get_wtime();
  check(fsiplate_solver_prepare(solver, 2e-3));
  printf("{\"first\": %g, \"again\": %g}\n", middle - start, omp_get_wtime() - middle);
  fsiplate_solver_destroy(solver);
  fsiplate_problem_destroy(problem);
}

int main(int count, char **words) {
  check(fsiplate_context_create(&context));
  const int64_t cells = count > 2 ? strtol(words[2], NULL, 10) : 0;
  if (count == 4 && strcmp(words[1], "manufactured") == 0) {
    run_manufactured(cells, strcmp(words[3], "gram") == 0 ? FSIPLATE_PRECONDITIONER_GRAM
                                                          : FSIPLATE_PRECONDITIONER_COMMUTATOR);
  } else if (count == 3 && strcmp(words[1], "product") == 0) {
    run_product(cells);
  } else if (count == 3 && strcmp(words[1], "iteration") == 0) {
    run_iteration(cells);
  } else if (count == 2 && strcmp(words[1], "limits") == 0) {
    run_limits();
  } else if (count == 4 && strcmp(words[1], "setup") == 0) {
    run_setup(cells, strtod(words[3], NULL));
  } else {
    (void)fputs("usage: speed manufactured N commutator|gram | product N | iteration N | "
                "limits | setup N VISCOSITY\n",
                stderr);
    return EXIT_FAILURE;
  }
  fsiplate_context_destroy(context);
  return EXIT_SUCCESS;
}
