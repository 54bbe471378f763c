/* Complex amplitudes, as two real states. */
#include "analysis/frequency/subspace.h"
#include "base/point.h"
#include "linalg/vector.h"

/* At this fraction of w that linear functions miss, a wave is about three cells long. */
static const double rough_fraction = 0.5;

fsiplate_status fp_phasor_combine(void *owner, int count, const fsiplate_state *const *states,
                                  const double complex *weights, fp_phasor *phasor) {
  FP_SCOPE(scope, owner);
  const fsiplate_problem *problem = states[0]->problem;
  double **motions, **stresses, *factors;
  FP_ARRAY(scope, motions, count);
  FP_ARRAY(scope, stresses, count);
  FP_ARRAY(scope, factors, count);
  for (int part = 0; part < 2; part++) {
    fp_motion *motion;
    fp_stress *stress;
    FP_TRY(fp_motion_create(scope, problem->model, &motion));
    FP_TRY(fp_stress_create(scope, problem->model, &stress));
    for (int j = 0; j < count; j++) {
      motions[j] = states[j]->motion->all;
      stresses[j] = states[j]->stress->all;
      factors[j] = part == 0 ? creal(weights[j]) : cimag(weights[j]);
    }
    fp_add_many(scope, motion->size, count, factors, motions, motion->all);
    fp_add_many(scope, stress->size, count, factors, stresses, stress->all);
    FP_TRY(fp_state_of(owner, problem, motion, stress, &phasor->parts[part]));
  }
  return FSIPLATE_OK;
}

fsiplate_status fp_phasor_modulus(void *owner, fp_phasor phasor, const fsiplate_state **modulus) {
  FP_SCOPE(scope, owner);
  const fsiplate_state *real = phasor.parts[0], *imaginary = phasor.parts[1];
  fp_motion *motion;
  fp_stress *stress;
  FP_TRY(fp_motion_create(scope, real->problem->model, &motion));
  FP_TRY(fp_stress_create(scope, real->problem->model, &stress));
  for (int64_t i = 0; i < motion->size; i++)
    motion->all[i] = hypot(real->motion->all[i], imaginary->motion->all[i]);
  for (int64_t i = 0; i < stress->size; i++)
    stress->all[i] = hypot(real->stress->all[i], imaginary->stress->all[i]);
  return fp_state_of(owner, real->problem, motion, stress, modulus);
}

fsiplate_status fp_check_linear_field(const void *object, fsiplate_field field) {
  FP_REQUIRE(object, (unsigned)field < FP_FIELDS, "%d is no valid field", (int)field);
  FP_REQUIRE(object, field != FSIPLATE_FIELD_STRESS,
             "the largest principal stress has no complex amplitude; take the moments");
  return FSIPLATE_OK;
}

fsiplate_status fp_phasor_get_field(fp_phasor phasor, fsiplate_field field, int64_t length,
                                    double *values) {
  const fsiplate_problem *problem = phasor.parts[0]->problem;
  FP_SCOPE(scope, problem);
  FP_TRY(fp_check_linear_field(problem, field));
  FP_REQUIRE_ARRAY(problem, values, length,
                   (int64_t)2 * fp_model_space(problem->model, field)->value_count);
  const double *parts[2];
  for (int part = 0; part < 2; part++)
    FP_TRY(fp_state_field(scope, phasor.parts[part], field, &parts[part]));
  for (int64_t i = 0; i < length; i++)
    values[i] = parts[i % 2][i / 2];
  return FSIPLATE_OK;
}

/* The linear pressure hardly feels such a mode, so in a thin gap it can come far too low. */
fsiplate_status fp_warn_of_rough_mode(struct fp_ritz_pair mode, int count,
                                      const fsiplate_state *const *states, bool *warned) {
  const fsiplate_problem *problem = states[0]->problem;
  const fsiplate_mesh *mesh = problem->model->plates->nodes->mesh;
  FP_SCOPE(scope, problem);
  double complex *w;
  FP_ARRAY(scope, w, mesh->node_count);
  for (int j = 0; j < count; j++)
    for (fp_index node = 0; node < mesh->node_count; node++)
      w[node] += mode.weights[j] * states[j]->motion->displacement[node];
  double sums[2] = {0}; /* of the squares of what is missed, and of w */
  for (fp_index node = mesh->vertex_count; node < mesh->node_count; node++) {
    const fp_index *ends = mesh->edges[node - mesh->vertex_count];
    const double length = fp_mesh_edge_length(mesh, node);
    sums[0] += pow(length * cabs(w[node] - (w[ends[0]] + w[ends[1]]) / 2), 2);
    sums[1] += pow(length * cabs(w[node]), 2);
  }
  FP_TRY(fp_partition_sum(problem->partition, FP_COUNT(sums), sums));
  if (*warned || sums[0] <= rough_fraction * rough_fraction * sums[1])
    return FSIPLATE_OK;
  *warned = true;
  fp_warn(problem,
          "the mode at the frequency %.3g changes from cell to cell of the plate, so it may be "
          "false, and results near it and above it are not to be believed; use a finer mesh",
          cimag(mode.pole) / (2 * FP_PI));
  return FSIPLATE_OK;
}
