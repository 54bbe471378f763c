/* The space of the multiplier g. */
#include "linalg/factor/factor.h"
#include "linalg/vector.h"
#include "model/model.h"

#include <math.h>

/* Each row of the ties as the weights of a mean. */
static fsiplate_status tie_rim(void *owner, const fp_interface *interface, fp_sparse **ties) {
  FP_TRY(fp_interface_rim_ties(owner, interface, ties));
  const fp_sparse *counts = *ties;
  for (fp_index i = 0; i < counts->rows; i++) {
    double sum = 0;
    for (int64_t k = counts->starts[i]; k < counts->starts[i + 1]; k++)
      sum += counts->values[k];
    for (int64_t k = counts->starts[i]; k < counts->starts[i + 1]; k++)
      counts->values[k] /= sum;
  }
  return FSIPLATE_OK;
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
  FP_TRY(fp_sparse_galerkin(scope, transpose, identity, transpose, &gram));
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
  const fsiplate_space *linear, *moving;
  bool full;
  FP_TRY(fp_space_create(scope, model->plates->nodes->mesh, model->plates->nodes->regions, 1, 1,
                         &linear));
  FP_TRY(fp_space_select(scope, model->interface->surface->nodes, free, NULL, &moving));
  FP_TRY(has_full_rank(linear, moving, &full));
  FP_REQUIRE(model, full,
             "the P1 multiplier loses rank: the plates' %d vertices are too many, somewhere, for "
             "the fluid's %d free nodes under them; use the trace multiplier, or a plate mesh less "
             "fine than the fluid's",
             linear->unknown_count, moving->unknown_count);
  return FSIPLATE_OK;
}

/* At each free node, g has the directions in which the velocity is free. On a slip wall those are
 * two, as the wall takes the force across it. */
static fsiplate_status follow_velocity(fp_model *model, const fsiplate_space *cartesian) {
  FP_SCOPE(scope, model);
  fp_triplets entries = {.owner = scope};
  fp_index *positions, count = 0;
  fp_sparse *frames, *expansion;
  const fp_sparse *velocity = model->velocity->expansion;
  FP_ARRAY(scope, positions, cartesian->unknown_count);
  for (fp_index i = 0; i < cartesian->unknown_count; i += 3) {
    const fp_index node = fp_space_node_of(cartesian, i), first = count;
    const int64_t *rows =
        velocity->starts + (int64_t)3 * model->interface->surface->fluid_nodes[node];
    for (int c = 0; c < 3; c++)
      for (int64_t k = rows[c]; k < rows[c + 1]; k++) {
        const fp_index direction = model->velocity->positions[velocity->indices[k]] % 3;
        FP_TRY(fp_triplets_add(&entries, i + c, first + direction, velocity->values[k]));
        positions[first + direction] = 3 * node + direction;
        count = FP_MAX(count, first + direction + 1);
      }
  }
  FP_TRY(fp_sparse_from_triplets(scope, cartesian->unknown_count, count, &entries, &frames));
  FP_TRY(fp_sparse_multiply(scope, cartesian->expansion, frames, &expansion));
  return fp_space_constrain(model, cartesian, expansion, positions, &model->traction);
}

fsiplate_status fp_model_build_traction(const fsiplate_problem *problem, fp_model *model) {
  FP_SCOPE(scope, problem);
  const fsiplate_space *surface = model->interface->surface->nodes;
  bool *free;
  FP_ARRAY(scope, free, surface->node_count);
  for (fp_index node = 0; node < surface->node_count; node++)
    free[node] = !model->interface->surface->held[node];
  if (problem->multiplier == FSIPLATE_MULTIPLIER_P1) {
    const fsiplate_space *nodes = model->plates->nodes;
    FP_TRY(check_p1_rank(model, free));
    return fp_space_create(model, nodes->mesh, nodes->regions, 1, 3, &model->traction);
  }
  if (fp_is_distributed(problem->partition)) /* a tie can reach into another part */
    return fp_space_create(model, surface->mesh, surface->regions, 2, 3, &model->traction);
  const fsiplate_space *quadratic, *cartesian;
  fp_sparse *ties;
  FP_TRY(fp_space_create(scope, surface->mesh, surface->regions, 2, 3, &quadratic));
  FP_TRY(tie_rim(scope, model->interface, &ties));
  FP_TRY(fp_space_select(scope, quadratic, free, ties, &cartesian));
  return follow_velocity(model, cartesian);
}
