/* What a fluid adds to the pencil besides its mass: a gas's compliance, and volumes to keep. */
#include "analysis/modes/modes.h"
#include "linalg/multigrid/chebyshev.h"

/* The eigenvalues of a linear mass matrix, scaled by its diagonal, lie from 0.5 to 2.5. So this
 * polynomial inverts it to rounding. Half the degree moves the frequencies by 3e-10. */
static const fp_smoothing mass_inversion = {.degree = 44, .range = 6.5};

/* `op` on the unknowns from `first` on, among `size`. */
static fsiplate_status embed(void *owner, fp_index size, fp_index first, fsiplate_operator **op) {
  fp_sparse *embedding;
  FP_TRY(fp_sparse_embedding(owner, size, first, (*op)->rows, &embedding));
  return fp_operator_congruence(owner, embedding, *op, op);
}

fsiplate_status fp_add_gas(void *owner, const fsiplate_problem *problem, fp_eigenproblem *pencil) {
  const fp_model *model = problem->model;
  const fp_index plates = pencil->rank, size = plates + model->gas_mass->rows;
  const double scale = fp_condensation_scale(model);
  fp_sparse *stiffness;
  fsiplate_operator *compliance;
  FP_TRY(fp_sparse_scale(owner, 1 / (problem->compressibility * scale * scale), model->gas_mass,
                         &stiffness));
  FP_TRY(fp_chebyshev_matrix(owner, stiffness, NULL, mass_inversion, &compliance));
  FP_TRY(embed(owner, size, plates, &compliance));
  FP_TRY(embed(owner, size, 0, &pencil->a));
  FP_TRY(embed(owner, size, 0, &pencil->b));
  pencil->rank = size;
  return fp_operator_sum(owner, pencil->b, compliance, &pencil->b);
}

fsiplate_status fp_kept_volumes(void *owner, const fp_model *model, fp_index size,
                                fp_sparse **volumes) {
  FP_SCOPE(scope, owner);
  const fp_cavities *cavities = model->cavities;
  const fp_sparse *swept = cavities->swept, *gas = model->gas_mass;
  const fp_index plates = model->plates->displacement->unknown_count;
  fp_triplets entries = {.owner = scope};
  for (fp_index c = 0; c < cavities->count; c++)
    for (int64_t k = swept->starts[c]; k < swept->starts[c + 1] && !cavities->open[c]; k++)
      FP_TRY(fp_triplets_add(&entries, c, swept->indices[k] - model->offsets.plates,
                             swept->values[k]));
  for (int64_t k = 0; gas && k < fp_sparse_entries(gas); k++) {
    const fp_index vertex = gas->indices[k], c = cavities->of_vertex[vertex];
    if (!cavities->open[c])
      FP_TRY(fp_triplets_add(&entries, c, plates + vertex,
                             gas->values[k] / fp_condensation_scale(model)));
  }
  return fp_sparse_from_triplets(owner, cavities->count, size, &entries, volumes);
}
