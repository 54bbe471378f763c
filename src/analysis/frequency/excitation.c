#include "analysis/frequency/resonances.h"
#include "analysis/scales.h"
#include "base/point.h"
#include "linalg/krylov/basis.h"

/* A gas's load is so many waves, with up to so many half-periods across the fluid along each axis,
 * and noise. Half or twice any of these changes the solves by 5% at most. */
enum { WAVES = 3 };
static const double half_periods = 2, noise = 0.3;

static double draw(int seed, int64_t index) {
  return fp_noise(((uint64_t)seed << 40) + (uint64_t)index);
}

/* load −= its projection on the rigid motions, by Gram–Schmidt on the unknowns of w */
static fsiplate_status balance_load(const fp_plates *plates, double *load) {
  FP_SCOPE(scope, plates);
  const fp_sparse *rows = plates->rigid_motions;
  double **motions;
  FP_TRY(fp_basis_create(scope, rows->columns, rows->rows, &motions));
  for (fp_index i = 0; i < rows->rows; i++) {
    fp_sparse_scatter_row(rows, i, motions[i]);
    const double length = fp_orthogonalize(scope, rows->columns, i, motions, motions[i]);
    fp_scale(scope, rows->columns, 1 / length, motions[i], motions[i]);
  }
  fp_orthogonalize(scope, rows->columns, rows->rows, motions, load);
  return FSIPLATE_OK;
}

/* A random force at each node. It is in balance, as a plate that nothing holds would run away. */
static fsiplate_status load_plates(fp_dynamics *dynamics, int seed) {
  const fp_plates *plates = dynamics->problem->model->plates;
  const fsiplate_space *w = plates->displacement;
  double *forces = dynamics->work->plate_velocity;
  for (fp_index i = 0; i < w->unknown_count; i++)
    forces[i] = draw(seed, (int64_t)dynamics->problem->partition->index * w->unknown_count + i);
  FP_TRY(balance_load(plates, forces));
  fp_sparse_apply(w->expansion, forces, dynamics->sides->displacement);
  return FSIPLATE_OK;
}

/* The force that a random pressure would put on a gas: some long waves, and noise. */
static fsiplate_status load_gas(fp_dynamics *dynamics, int seed) {
  const fsiplate_problem *problem = dynamics->problem;
  const fsiplate_mesh *mesh = problem->model->pressure->mesh;
  const fp_index *ids = mesh->origins ? mesh->vertex_ids : problem->partition->vertex_ids;
  double extent, *pressures = dynamics->work->velocity;
  FP_TRY(fp_measure_extent(problem, &extent));
  for (fp_index vertex = 0; vertex < mesh->vertex_count; vertex++) {
    double pressure = noise * draw(seed, 4 * WAVES + ids[vertex]);
    for (int k = 0; k < 4 * WAVES; k += 4) {
      const double wave[3] = {draw(seed, k), draw(seed, k + 1), draw(seed, k + 2)};
      pressure += sin(FP_PI * (half_periods * fp_dot3(wave, mesh->points[vertex]) / extent +
                               draw(seed, k + 3)));
    }
    pressures[vertex] = pressure;
  }
  fp_kernel_apply(problem->model->kernel, (fp_stokes){.coupling = 1}, NULL, pressures,
                  dynamics->sides->velocity, NULL);
  return FSIPLATE_OK;
}

/* Adds the response to one of those loads, scaled to a unit of energy. Far below the modes it is
 * static, with velocities σ times the displacements, so its energies give its Rayleigh
 * quotients. */
static fsiplate_status add_response(fp_dynamics *dynamics, double shift, int seed,
                                    fsiplate_status (*load)(fp_dynamics *, int),
                                    fp_excitation *sum) {
  FP_SCOPE(scope, dynamics);
  const fp_model *model = dynamics->problem->model;
  fp_motion *motion;
  fp_stress *stress;
  fp_energies of;
  FP_TRY(fp_motion_create(scope, model, &motion));
  FP_TRY(fp_stress_create(scope, model, &stress));
  fp_zero(scope, motion->size, dynamics->sides->all);
  FP_TRY(load(dynamics, seed));
  FP_TRY(fp_dynamics_solve(dynamics, 1 / shift, motion, stress));
  FP_TRY(fp_dynamics_energies(dynamics, motion, &of));
  if (!(of.kinetic > 0 && of.potential > 0))
    return FSIPLATE_OK;
  const double frequency = shift * sqrt(of.potential / of.kinetic);
  sum->frequency = fmin(sum->frequency, frequency);
  if (load == load_plates && of.dissipation > 0)
    sum->quality = 2 * frequency * of.kinetic / of.dissipation;
  fp_axpby(scope, motion->size, 1, sum->motion->all, 1 / sqrt(of.kinetic + of.potential),
           motion->all, sum->motion->all);
  return FSIPLATE_OK;
}

fsiplate_status fp_excite(void *owner, fp_dynamics *dynamics, double shift, int seed,
                          fp_excitation *excitation) {
  *excitation = (fp_excitation){.frequency = INFINITY, .quality = INFINITY};
  FP_TRY(fp_motion_create(owner, dynamics->problem->model, &excitation->motion));
  FP_TRY(add_response(dynamics, shift, seed, load_plates, excitation));
  return fp_is_gas(dynamics->problem) ? add_response(dynamics, shift, seed, load_gas, excitation)
                                      : FSIPLATE_OK;
}
