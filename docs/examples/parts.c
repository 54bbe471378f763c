/* A host's own time loop, for any problem: backward Euler, written from the parts. With the plates'
 * velocity x and displacement d, each step solves
 *
 *   W_f u         − A_fᵀ y = M_f uⁿ + loads
 *           W_p x + A_pᵀ y = M xⁿ − τ K dⁿ + loads
 *   −A_f u + A_p x         = inflow
 *
 * by the paper's Schur complement method, for y = τ (p, g), and adds τ x to d.
 *   cc parts.c $(pkg-config --cflags --libs fsiplate) -lm */
#include "slanted.h"

static fsiplate_operator *part(fsiplate_problem *problem, fsiplate_part which, int64_t *size) {
  fsiplate_operator *op;
  check(fsiplate_problem_create_operator(problem, which, time_step, &op));
  check(fsiplate_operator_get_size(op, size, NULL, NULL));
  return op;
}

/* y += factor A x */
static void add_product(double factor, fsiplate_operator *a, const double *x, double *y) {
  int64_t rows, columns;
  check(fsiplate_operator_get_size(a, &rows, &columns, NULL));
  double *product = zeros(rows, sizeof *product);
  check(fsiplate_operator_apply(a, columns, x, rows, product));
  for (int64_t i = 0; i < rows; i++)
    y[i] += factor * product[i];
  free(product);
}

/* A field is what the loads prescribe, plus `factor` times its unknowns. */
static double norm(fsiplate_problem *problem, const fsiplate_loads *loads, fsiplate_field field,
                   double factor, const double *unknowns) {
  fsiplate_space *space;
  fsiplate_operator *expansion;
  int64_t length;
  check(fsiplate_problem_get_space(problem, field, &space));
  check(fsiplate_space_get_count(space, FSIPLATE_SPACE_VALUES, &length));
  check(fsiplate_space_get_expansion(space, &expansion));
  double *values = zeros(length, sizeof *values), result;
  check(fsiplate_loads_get_prescribed(loads, field, length, values));
  add_product(factor, expansion, unknowns, values);
  check(fsiplate_space_measure_l2_error(space, length, values, NULL, NULL, 0, &result));
  free(values);
  fsiplate_operator_destroy(expansion);
  fsiplate_space_destroy(space);
  return result;
}

static void run(fsiplate_problem *problem, fsiplate_solver *solver) {
  int64_t size, fluid, plates; /* a solution has u, then the plates' unknowns, then p and g */
  fsiplate_operator *fluid_mass = part(problem, FSIPLATE_PART_FLUID_MASS, &fluid);
  fsiplate_operator *inertia = part(problem, FSIPLATE_PART_PLATE_INERTIA, &plates);
  fsiplate_operator *elasticity = part(problem, FSIPLATE_PART_PLATE_ELASTICITY, &plates);
  check(fsiplate_solver_get_size(solver, &size));
  double *solution = zeros(3 * size + plates, sizeof *solution);
  double *side = solution + size, *momentum = side + size, *displacement = momentum + size;
  const double *u = solution, *x = u + fluid, *y = x + plates;

  fsiplate_loads *loads;
  check(fsiplate_problem_get_start(problem, size, solution, plates, displacement));
  check(fsiplate_loads_create(problem, 0, &loads));
  for (int step = 1; step <= STEPS; step++) {
    check(fsiplate_loads_get_momentum(loads, size, momentum));
    add_product(1, fluid_mass, u, momentum);
    add_product(1, inertia, x, momentum + fluid);
    add_product(-time_step, elasticity, displacement, momentum + fluid);

    fsiplate_loads_destroy(loads);
    check(fsiplate_loads_create(problem, step * time_step, &loads));
    check(fsiplate_loads_get_right_side(loads, time_step, size, side));
    for (int64_t i = 0; i < size; i++)
      side[i] += momentum[i];

    check(fsiplate_solver_solve(solver, size, side, solution));
    for (int64_t i = 0; i < plates; i++)
      displacement[i] += time_step * x[i];
  }
  printf("norm_u %.10g\n", norm(problem, loads, FSIPLATE_FIELD_VELOCITY, 1, u));
  printf("norm_w %.10g\n", norm(problem, loads, FSIPLATE_FIELD_DISPLACEMENT, 1, displacement));
  printf("norm_p %.10g\n", norm(problem, loads, FSIPLATE_FIELD_PRESSURE, 1 / time_step, y));

  fsiplate_loads_destroy(loads);
  free(solution);
  fsiplate_operator_destroy(elasticity);
  fsiplate_operator_destroy(inertia);
  fsiplate_operator_destroy(fluid_mass);
}

int main(void) {
  check(fsiplate_context_create(&context));
  fsiplate_problem *problem = slanted_plate();
  fsiplate_solver *solver;
  check(fsiplate_solver_create(problem, &solver));
  check(fsiplate_solver_set_method(solver, FSIPLATE_METHOD_SCHUR));
  check(fsiplate_solver_prepare(solver, time_step));

  run(problem, solver);

  fsiplate_solver_destroy(solver);
  fsiplate_problem_destroy(problem);
  fsiplate_context_destroy(context);
  return 0;
}
