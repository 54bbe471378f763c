/* The space of the multiplier g. */
#include "linalg/factor.h"
#include "linalg/vector.h"
#include "model/model.h"

#include <math.h>

/* Ties each node of the rim to the free edge nodes of its triangles, as mortar methods do. The
 * space then holds the constants. So g does not ring near the rim, and ∫ u·n = ∫ ẇ exactly,
 * whatever mesh the plate has. */
static fsiplate_status tie_rim(void *owner, const fsiplate_mesh *mesh, const bool *free,
                               fp_sparse **ties) {
  fp_triplets entries = {.owner = owner};
  fp_index *counts;
  FP_ARRAY(owner, counts, mesh->node_count);
  for (fp_index cell = 0; cell < mesh->cell_count; cell++) {
    const fp_index *nodes = fp_mesh_cell(mesh, cell);
    for (int a = 0; a < 6; a++)
      for (int b = 3; b < 6; b++)
        if (!free[nodes[a]] && free[nodes[b]]) {
          FP_TRY(fp_triplets_add(&entries, nodes[a], nodes[b], 1));
          counts[nodes[a]]++;
        }
  }
  for (int64_t k = 0; k < entries.count; k++)
    entries.entries[k].value /= counts[entries.entries[k].row];
  return fp_sparse_from_triplets(owner, mesh->node_count, mesh->node_count, &entries, ties);
}

/* Whether each P1 function is felt by some function of `moving`: whether T Tᵀ is regular. */
static fsiplate_status has_full_rank(const fsiplate_space *linear, const fsiplate_space *moving,
                                     bool *full) {
  FP_SCOPE(scope, linear);
  const fp_index size = linear->unknown_count;
  fp_sparse *transpose, *identity, *gram;
  fsiplate_operator *inverse;
  double *diagonal, *x, *y;
  FP_TRY(fp_assemble_overlap(scope, moving, linear, &transpose));
  FP_TRY(fp_sparse_diagonal(scope, transpose->rows, NULL, &identity));
  FP_TRY(fp_sparse_sandwich(scope, transpose, identity, transpose, &gram));
  const fsiplate_status status =
      size <= moving->unknown_count ? fp_cholesky(scope, gram, &inverse) : FSIPLATE_ERROR_SINGULAR;
  *full = false;
  if (status != FSIPLATE_OK)
    return status == FSIPLATE_ERROR_SINGULAR ? FSIPLATE_OK : status;
  /* Rounding can hide a zero pivot from the factorization, but not from a solve. */
  FP_ARRAY(scope, diagonal, size);
  FP_ARRAY(scope, x, size);
  FP_ARRAY(scope, y, size);
  fp_sparse_get_diagonal(gram, diagonal);
  for (fp_index i = 0; i < size; i++)
    x[i] = sqrt(diagonal[i]) * sin(1.0 + (double)i * i);
  FP_TRY(fp_apply(inverse, x, y));
  *full = fp_dot(scope, size, x, y) <= 1e9 * size;
  return FSIPLATE_OK;
}

static fsiplate_status check_p1_rank(const fp_model *model, const bool *free) {
  FP_SCOPE(scope, model);
  fsiplate_space *linear, *moving;
  bool full;
  FP_TRY(fp_space_create(scope, model->plates->mesh, model->plates->regions, 1, 1, &linear));
  FP_TRY(fp_space_select(scope, model->surface, free, NULL, &moving));
  FP_TRY(has_full_rank(linear, moving, &full));
  FP_REQUIRE(model, full,
             "the P1 multiplier loses rank: the plates' %d vertices are too many, somewhere, for "
             "the fluid's %d free nodes under them; use the trace multiplier, or a plate mesh less "
             "fine than the fluid's",
             linear->unknown_count, moving->unknown_count);
  return FSIPLATE_OK;
}

fsiplate_status fp_model_build_traction(const fsiplate_problem *problem, fp_model *model) {
  FP_SCOPE(scope, problem);
  const fsiplate_space *surface = model->surface;
  fsiplate_space *traction;
  bool *free;
  FP_ARRAY(scope, free, surface->node_count);
  for (fp_index node = 0; node < surface->node_count; node++)
    free[node] = model->roles[model->surface_nodes[node]] == FP_ROLE_PLATE;
  if (problem->multiplier == FSIPLATE_MULTIPLIER_P1) {
    FP_TRY(check_p1_rank(model, free));
    FP_TRY(fp_space_create(model, model->plates->mesh, model->plates->regions, 1, 3, &traction));
  } else if (problem->combine) { /* a tie can reach into another part, so the solver makes it */
    FP_TRY(fp_space_create(model, surface->mesh, surface->regions, 2, 3, &traction));
  } else {
    fsiplate_space *quadratic;
    fp_sparse *ties;
    FP_TRY(fp_space_create(scope, surface->mesh, surface->regions, 2, 3, &quadratic));
    FP_TRY(tie_rim(scope, surface->mesh, free, &ties));
    FP_TRY(fp_space_select(model, quadratic, free, ties, &traction));
  }
  model->traction = traction;
  return FSIPLATE_OK;
}
