/* The mobility ψ of pressure.h for a distributed problem: the velocity that a unit force brings
 * about in one step. It solves (ρ − μτ Δ) ψ = 1 with ψ = 0 where the fluid is held. Two digits are
 * enough, and conjugate gradients reach them in about as many steps as a channel is cells wide. */
#include "linalg/vector.h"
#include "solver/partition.h"

#include <math.h>

enum { MAX_STEPS = 1000 };

/* A quadratic basis function's mean over a cell. */
static double basis_mean(int node) {
  return node < 4 ? -0.05 : 0.2;
}

/* `residual` is this part's share. Sets z = D⁻¹ r, and gives r·z. Held nodes have D = 0. */
static fsiplate_status precondition(const fsiplate_problem *problem, const double *diagonal,
                                    const double *residual, double *z, double *product) {
  const fp_index size = problem->mesh->node_count;
  for (fp_index i = 0; i < size; i++)
    z[i] = diagonal[i] > 0 ? residual[i] / diagonal[i] : 0;
  FP_TRY(fp_problem_combine(problem, FSIPLATE_COMBINE_NODES, size, z));
  *product = fp_dot(problem, size, residual, z);
  return fp_problem_combine(problem, FSIPLATE_COMBINE_SUM, 1, product);
}

/* `residual` brings the load. */
static fsiplate_status solve(const fsiplate_problem *problem, const fp_sparse *matrix,
                             double *residual, double *x) {
  FP_SCOPE(scope, problem);
  const fp_index size = matrix->rows;
  double *diagonal, *direction, *work, product;
  FP_ARRAY(scope, diagonal, size);
  FP_ARRAY(scope, direction, size);
  FP_ARRAY(scope, work, size);
  fp_sparse_get_diagonal(matrix, diagonal);
  for (fp_index i = 0; i < size; i++)
    diagonal[i] *= problem->model->roles[i] == FP_ROLE_FREE;
  FP_TRY(fp_problem_combine(problem, FSIPLATE_COMBINE_NODES, size, diagonal));
  FP_TRY(precondition(problem, diagonal, residual, direction, &product));
  const double target = 1e-4 * product;
  for (int step = 0; step < MAX_STEPS && product > target; step++) {
    const double previous = product;
    fp_sparse_apply(matrix, direction, work);
    double energy = fp_dot(scope, size, direction, work);
    FP_TRY(fp_problem_combine(problem, FSIPLATE_COMBINE_SUM, 1, &energy));
    fp_combine(scope, size, 1, x, previous / energy, direction, x);
    fp_combine(scope, size, 1, residual, -previous / energy, work, residual);
    FP_TRY(precondition(problem, diagonal, residual, work, &product));
    fp_combine(scope, size, 1, work, product / previous, direction, direction);
  }
  return FSIPLATE_OK;
}

fsiplate_status fp_part_mobility(const fsiplate_problem *problem, double step, double *mobility) {
  FP_SCOPE(scope, problem);
  const fsiplate_mesh *mesh = problem->mesh;
  const fp_form form = {.mass = problem->density, .laplace = problem->viscosity * step};
  fsiplate_space *scalars;
  fp_sparse *matrix;
  double *load, *response, gradients[4][3];
  FP_TRY(fp_space_create(scope, mesh, NULL, 2, 1, &scalars));
  FP_TRY(fp_assemble(scope, scalars, scalars, form, &matrix));
  FP_ARRAY(scope, load, mesh->node_count);
  FP_ARRAY(scope, response, mesh->node_count);
  for (fp_index cell = 0; cell < mesh->cell_count; cell++) {
    const double volume = fp_mesh_geometry(mesh, cell, gradients);
    for (int a = 0; a < FP_MAX_CELL_NODES; a++)
      load[fp_mesh_cell(mesh, cell)[a]] += basis_mean(a) * volume;
  }
  FP_TRY(solve(problem, matrix, load, response));
  for (fp_index cell = 0; cell < mesh->cell_count; cell++) {
    double mean = 0;
    for (int a = 0; a < FP_MAX_CELL_NODES; a++)
      mean += basis_mean(a) * response[fp_mesh_cell(mesh, cell)[a]];
    const double width = cbrt(fp_mesh_geometry(mesh, cell, gradients));
    const double least = 1 / (form.mass + 30 * form.laplace / (width * width));
    mobility[cell] = fmin(fmax(2 * mean, least), mobility[cell]);
  }
  return FSIPLATE_OK;
}
