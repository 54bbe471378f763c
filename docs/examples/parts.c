/* The paper's Algorithm 1, written from the parts. With x = (w, z)/τ, each step solves
 *
 *   W_f u         − A_fᵀ y = M_f uⁿ
 *           W_p x + A_pᵀ y = (M_p (m x*_w + J x*_z), 0)      x* = 2xⁿ − xⁿ⁻¹
 *   −A_f u + A_p x         = (0, V xⁿ_w)
 *
 * for y = τ (p, g) by GMRES on the Schur operator, and recovers u and x.
 *   cc parts.c $(pkg-config --cflags --libs fsiplate) -lm */
#include "slanted.h"

#include <string.h>

/* The blocks of a solution or a right side, in their order. */
enum { U, W, Z, P, G, BLOCKS };

static fsiplate_space *spaces[BLOCKS];
static int64_t start[BLOCKS + 1];

static int64_t count(int block, fsiplate_space_count what) {
  int64_t number;
  check(fsiplate_space_get_count(spaces[block], what, &number));
  return number;
}

static void lay_out(fsiplate_problem *problem) {
  const fsiplate_field fields[BLOCKS] = {FSIPLATE_FIELD_VELOCITY, FSIPLATE_FIELD_DISPLACEMENT,
                                         FSIPLATE_FIELD_CURVATURE, FSIPLATE_FIELD_PRESSURE,
                                         FSIPLATE_FIELD_TRACTION};
  for (int block = 0; block < BLOCKS; block++) {
    check(fsiplate_problem_get_space(problem, fields[block], &spaces[block]));
    start[block + 1] = start[block] + count(block, FSIPLATE_SPACE_UNKNOWNS);
  }
}

static fsiplate_operator *part(fsiplate_problem *problem, fsiplate_part which) {
  fsiplate_operator *op;
  check(fsiplate_problem_create_operator(problem, which, time_step, &op));
  return op;
}

static void apply(fsiplate_operator *op, const double *x, double *y) {
  int64_t rows, columns;
  check(fsiplate_operator_get_size(op, &rows, &columns, NULL));
  check(fsiplate_operator_apply(op, columns, x, rows, y));
}

/* Interpolates w₀, and takes z₀ = M_p⁻¹ K_p w₀: interpolating both would jolt the first step. */
static void release(fsiplate_problem *problem, fsiplate_operator *plate_mass, double *solution) {
  const int64_t length = count(W, FSIPLATE_SPACE_VALUES), unknowns = start[Z] - start[W];
  double *work = zeros(length, sizeof *work);
  check(fsiplate_space_interpolate(spaces[W], bend, NULL, 0, length, work));
  check(fsiplate_space_restrict(spaces[W], length, work, unknowns, solution + start[W]));

  fsiplate_operator *stiffness = part(problem, FSIPLATE_PART_PLATE_STIFFNESS), *inverse;
  check(fsiplate_operator_factorize(plate_mass, FSIPLATE_FACTORIZATION_CHOLESKY, &inverse));
  apply(stiffness, solution + start[W], work);
  apply(inverse, work, solution + start[Z]);
  for (int64_t i = start[W]; i < start[P]; i++)
    solution[i] /= time_step;

  fsiplate_operator_destroy(inverse);
  fsiplate_operator_destroy(stiffness);
  free(work);
}

static fsiplate_gmres *schur_gmres(fsiplate_solver *solver) {
  fsiplate_operator *schur, *preconditioner;
  fsiplate_gmres *gmres;
  check(fsiplate_solver_set_method(solver, FSIPLATE_METHOD_SCHUR));
  check(fsiplate_solver_prepare(solver, time_step));
  check(fsiplate_solver_get_operator(solver, FSIPLATE_SOLVER_OPERATOR, &schur));
  check(fsiplate_solver_get_operator(solver, FSIPLATE_SOLVER_PRECONDITIONER, &preconditioner));
  check(fsiplate_gmres_create(context, &gmres));
  check(fsiplate_gmres_set_operators(gmres, schur, preconditioner, FSIPLATE_SIDE_LEFT));
  check(fsiplate_gmres_set_tolerance(gmres, 1e-10));
  fsiplate_operator_destroy(preconditioner);
  fsiplate_operator_destroy(schur);
  return gmres;
}

static double norm(int block, const double *solution) {
  const int64_t length = count(block, FSIPLATE_SPACE_VALUES);
  double *values = zeros(length, sizeof *values), result;
  fsiplate_operator *expansion;
  check(fsiplate_space_get_expansion(spaces[block], &expansion));
  apply(expansion, solution + start[block], values);
  check(fsiplate_space_measure_l2_error(spaces[block], length, values, NULL, NULL, 0, &result));
  fsiplate_operator_destroy(expansion);
  free(values);
  return result;
}

static void vibrate(fsiplate_problem *problem, fsiplate_solver *solver, fsiplate_gmres *gmres) {
  fsiplate_operator *fluid_mass = part(problem, FSIPLATE_PART_FLUID_MASS);
  fsiplate_operator *plate_mass = part(problem, FSIPLATE_PART_PLATE_MASS);
  fsiplate_operator *plate_trace = part(problem, FSIPLATE_PART_PLATE_TRACE);
  const int64_t size = start[BLOCKS], reduced = size - start[P], plate = start[Z] - start[W];
  double *arrays = zeros(3 * size + 2 * reduced + plate, sizeof *arrays);
  double *now = arrays, *before = now + size, *side = before + size;
  double *b = side + size, *y = b + reduced, *momentum = y + reduced;

  release(problem, plate_mass, now);
  memcpy(before, now, (size_t)size * sizeof *now); /* from rest */

  for (int step = 0; step < STEPS; step++) {
    for (int64_t i = 0, w = start[W], z = start[Z]; i < plate; i++, w++, z++)
      momentum[i] =
          plate_density * (2 * now[w] - before[w]) + rotary_inertia * (2 * now[z] - before[z]);
    apply(fluid_mass, now + start[U], side + start[U]);
    apply(plate_mass, momentum, side + start[W]);
    apply(plate_trace, now + start[W], side + start[G]);
    memcpy(before, now, (size_t)size * sizeof *now);

    check(fsiplate_solver_reduce(solver, size, side, reduced, b));
    check(fsiplate_gmres_solve(gmres, reduced, b, y));
    check(fsiplate_solver_recover(solver, size, side, reduced, y, now));
  }
  printf("norm_u %.10f\n", norm(U, now));
  printf("norm_w %.10f\n", norm(W, now) * time_step);
  printf("norm_p %.10f\n", norm(P, now) / time_step);

  free(arrays);
  fsiplate_operator_destroy(plate_trace);
  fsiplate_operator_destroy(plate_mass);
  fsiplate_operator_destroy(fluid_mass);
}

int main(void) {
  check(fsiplate_context_create(&context));
  fsiplate_problem *problem = slanted_plate();
  lay_out(problem);
  fsiplate_solver *solver;
  check(fsiplate_solver_create(problem, &solver));
  fsiplate_gmres *gmres = schur_gmres(solver);

  vibrate(problem, solver, gmres);

  fsiplate_gmres_destroy(gmres);
  fsiplate_solver_destroy(solver);
  for (int block = 0; block < BLOCKS; block++)
    fsiplate_space_destroy(spaces[block]);
  fsiplate_problem_destroy(problem);
  fsiplate_context_destroy(context);
  return 0;
}
