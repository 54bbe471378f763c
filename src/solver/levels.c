#include "solver/levels.h"

#include "linalg/factor/factor.h"
#include "linalg/vector.h"

/* A cavity is rigid if its plates take less than this fraction of the flow that a pressure would
 * drive through one cell. A solve to six digits then does not notice that the level is held. */
static const double rigid_fraction = 1e-6;

static bool is_sealed(const fp_cavities *cavities, fp_index c) {
  return !cavities->open[c] && !cavities->floating[c];
}

bool fp_levels_need_plates(const fp_cavities *cavities) {
  for (fp_index c = 0; c < cavities->count; c++)
    if (is_sealed(cavities, c))
      return true;
  return false;
}

/* sums = A x, over all parts */
static fsiplate_status sum_rows(const fp_levels *self, const fp_sparse *rows, const double *x,
                                double *sums) {
  fp_sparse_apply(rows, x, sums);
  return fp_partition_sum(self->problem->partition, self->count, sums);
}

/* sums = C W⁻¹ plate_load */
static fsiplate_status sweep(const fp_levels *self, double *sums) {
  FP_TRY(fp_apply(self->plate_inverse, self->plate_load, self->plate_motion));
  return sum_rows(self, self->plate_swept, self->plate_motion, sums);
}

static fsiplate_status select_rows(fp_levels *self, const fp_sparse *spread) {
  FP_SCOPE(scope, self);
  const fp_cavities *cavities = self->problem->model->cavities;
  const fp_sparse *const whole[] = {cavities->uniform, cavities->mean, cavities->swept};
  fp_sparse **const own[] = {&self->uniform, &self->mean, &self->swept};
  fp_sparse *closed, *rows;
  fp_index *picks;
  FP_ARRAY(scope, picks, self->count);
  for (fp_index c = 0; c < self->count; c++)
    picks[c] = cavities->open[c] ? -1 : c;
  FP_TRY(fp_sparse_selection(scope, self->count, self->count, picks, &closed));
  for (int i = 0; i < FP_COUNT(whole); i++) {
    FP_TRY(fp_sparse_multiply(scope, closed, whole[i], &rows));
    FP_TRY(fp_sparse_multiply(self, rows, spread, own[i]));
  }
  return FSIPLATE_OK;
}

static fsiplate_status select_plates(fp_levels *self, const fp_sparse *spread) {
  FP_SCOPE(scope, self);
  const fp_offsets at = self->problem->model->offsets;
  const fp_index size = at.pressure - at.plates;
  fp_sparse *embedding, *selection, *columns;
  FP_TRY(fp_sparse_embedding(scope, at.size, at.plates, size, &embedding));
  FP_TRY(fp_sparse_transpose(scope, embedding, &selection));
  FP_TRY(fp_sparse_multiply(self, selection, spread, &self->plate_rows));
  FP_TRY(fp_sparse_transpose(scope, self->plate_rows, &columns));
  FP_TRY(fp_sparse_multiply(self, self->swept, columns, &self->plate_swept));

  FP_ARRAY(self, self->plate_load, size);
  FP_ARRAY(self, self->plate_motion, size);
  return FSIPLATE_OK;
}

/* Groups of cavities do not feel each other, so one solve with the plates serves a cavity of each.
 * A sealed cavity's colour is its place in its group. The others have −1. */
typedef struct {
  fp_index count, *colours;
} colouring;

static fsiplate_status colour_cavities(void *owner, const fp_cavities *cavities, colouring *plan) {
  fp_index *taken; /* colours, in each group */
  FP_ARRAY(owner, taken, cavities->count);
  FP_ARRAY(owner, plan->colours, cavities->count);
  for (fp_index c = 0; c < cavities->count; c++) {
    plan->colours[c] = is_sealed(cavities, c) ? taken[cavities->groups[c]]++ : -1;
    plan->count = FP_MAX(plan->count, plan->colours[c] + 1);
  }
  return FSIPLATE_OK;
}

/* work = 1 in the cavities of one colour, and 0 in the others */
static void mark_colour(const fp_levels *self, colouring plan, fp_index colour) {
  for (fp_index c = 0; c < self->count; c++)
    self->work[c] = plan.colours[c] == colour;
}

/* Each colour gives a column of C W⁻¹ Cᵀ in each group: the volumes that a unit level in one cavity
 * makes the plates sweep in all. A cavity with no level to find gets a row of the identity. */
static fsiplate_status invert_compliance(fp_levels *self, colouring plan) {
  FP_SCOPE(scope, self);
  const fp_cavities *cavities = self->problem->model->cavities;
  fp_triplets entries = {.owner = scope};
  fp_index *raised; /* the cavity of the colour at hand, in each group */
  fp_sparse *compliance;
  FP_ARRAY(scope, raised, self->count);
  for (fp_index colour = 0; colour < plan.count; colour++) {
    mark_colour(self, plan, colour);
    fp_zero(self, self->plate_swept->columns, self->plate_load);
    fp_sparse_transpose_add(self->plate_swept, 1, self->work, self->plate_load);
    FP_TRY(sweep(self, self->sums));
    for (fp_index c = 0; c < self->count; c++) {
      if (plan.colours[c] == colour)
        raised[cavities->groups[c]] = c;
      if (plan.colours[c] >= colour)
        FP_TRY(fp_triplets_add(&entries, c, raised[cavities->groups[c]], self->sums[c]));
      if (plan.colours[c] > colour)
        FP_TRY(fp_triplets_add(&entries, raised[cavities->groups[c]], c, self->sums[c]));
    }
  }
  for (fp_index c = 0; c < self->count; c++)
    FP_TRY(fp_triplets_add(&entries, c, c, plan.colours[c] < 0 ? 1 : self->capacities[c]));
  FP_TRY(fp_sparse_from_triplets(scope, self->count, self->count, &entries, &compliance));
  return fp_ldl(self, compliance, NULL, &self->stiffness);
}

/* A sealed cavity is judged by the level that a unit of volume brings about in it. */
static fsiplate_status find_rigid(const fp_levels *self, fp_coefficients coefficients,
                                  colouring plan) {
  const fp_cavities *cavities = self->problem->model->cavities;
  for (fp_index colour = 0; colour < plan.count; colour++) {
    mark_colour(self, plan, colour);
    FP_TRY(fp_apply(self->stiffness, self->work, self->sums));
    for (fp_index c = 0; c < self->count; c++) {
      const double h = cavities->cell_widths[c];
      const double conductance = h / (coefficients.mass + coefficients.viscosity / (h * h));
      if (plan.colours[c] == colour)
        self->rigid[c] = rigid_fraction * conductance * self->sums[c] > 1;
    }
  }
  return FSIPLATE_OK;
}

fsiplate_status fp_levels_create(void *owner, const fsiplate_problem *problem,
                                 fp_coefficients coefficients, const fp_sparse *spread,
                                 fsiplate_operator *plate_inverse, fp_levels **levels) {
  const fp_cavities *cavities = problem->model->cavities;
  fp_levels *self;
  FP_OBJECT(owner, self);
  FP_TRY(fp_keep(self, self->problem = problem));
  self->count = cavities->count;
  FP_ARRAY(self, self->work, self->count);
  FP_ARRAY(self, self->rigid, self->count);
  FP_ARRAY(self, self->defects, self->count);
  FP_ARRAY(self, self->sums, self->count);
  FP_TRY(select_rows(self, spread));
  FP_ARRAY(self, self->capacities, self->count);
  for (fp_index c = 0; c < self->count; c++) {
    self->rigid[c] = cavities->floating[c];
    self->capacities[c] = cavities->open[c] ? 0 : coefficients.compliance * cavities->volumes[c];
  }
  *levels = self;
  if (!fp_levels_need_plates(cavities))
    return FSIPLATE_OK;
  FP_SCOPE(scope, self);
  colouring plan = {0};
  FP_TRY(fp_keep(self, self->plate_inverse = plate_inverse));
  FP_TRY(select_plates(self, spread));
  FP_TRY(colour_cavities(scope, cavities, &plan));
  FP_TRY(invert_compliance(self, plan));
  return find_rigid(self, coefficients, plan);
}

/* The levels that take up `volumes` in the sealed cavities that are `chosen`, or in all for
 * NULL. */
static fsiplate_status find_levels(const fp_levels *self, const bool *chosen, double *volumes) {
  for (fp_index c = 0; c < self->count; c++)
    self->work[c] =
        is_sealed(self->problem->model->cavities, c) && (!chosen || chosen[c]) ? volumes[c] : 0;
  FP_TRY(fp_apply(self->stiffness, self->work, volumes));
  for (fp_index c = 0; c < self->count && chosen; c++)
    volumes[c] *= chosen[c];
  return FSIPLATE_OK;
}

typedef struct {
  fsiplate_operator base;
  fsiplate_operator *held;
  const fp_levels *levels;
  const fp_sparse *uniform; /* on the operator's unknowns */
  bool is_complement;
  double *sums;
} released_inverse;

/* The levels take up the volume that the held cavities have let out. */
static fsiplate_status apply_released(fsiplate_operator *op, const double *b, double *y) {
  const released_inverse *self = (released_inverse *)op;
  const fp_levels *levels = self->levels;
  FP_TRY(fp_apply(self->held, b, y));
  fp_sparse_apply(self->uniform, b, self->sums);
  if (!self->is_complement)
    fp_sparse_apply_add(levels->swept, 1, y, self->sums);
  FP_TRY(find_levels(levels, levels->rigid, self->sums));
  fp_sparse_transpose_add(self->uniform, self->is_complement ? 1 : -1, self->sums, y);
  return FSIPLATE_OK;
}

fsiplate_status fp_levels_release(void *owner, fp_levels *levels, bool is_complement,
                                  fsiplate_operator **inverse) {
  FP_SCOPE(scope, owner);
  const fp_index size = (*inverse)->rows, whole = levels->uniform->columns;
  released_inverse *self;
  fp_sparse *embedding, *uniform;
  if (!levels->stiffness)
    return FSIPLATE_OK;
  FP_OPERATOR(owner, self, size, size, apply_released);
  FP_TRY(fp_keep(self, self->held = *inverse));
  FP_TRY(fp_keep(self, self->levels = levels));
  FP_TRY(fp_sparse_embedding(scope, whole, whole - size, size, &embedding));
  FP_TRY(fp_sparse_multiply(self, levels->uniform, embedding, &uniform));
  FP_ARRAY(self, self->sums, levels->count);
  self->uniform = uniform;
  self->is_complement = is_complement;
  *inverse = &self->base;
  return FSIPLATE_OK;
}

/* The *defect* is the volume that a closed cavity fails to keep: the sum of the residuals of its
 * constraints. Within the fluid their terms cancel, so it is taken from the sources, the plates and
 * the compliance alone. A floating group cannot but keep its whole volume. */
static fsiplate_status find_defects(const fp_levels *self, const double *sources, const double *b,
                                    fp_with_levels x) {
  const fp_cavities *cavities = self->problem->model->cavities;
  FP_TRY(sum_rows(self, self->uniform, b, self->defects));
  FP_TRY(sum_rows(self, self->swept, x.unknowns, self->sums));
  for (fp_index c = 0; c < self->count; c++) {
    if (sources && !cavities->open[c])
      self->defects[c] = sources[c];
    self->defects[c] += self->sums[c] + self->capacities[c] * x.levels[c];
  }
  fp_copy(self, self->count, self->defects, self->sums);
  fp_cavities_share(cavities, self->sums);
  fp_axpby(self, self->count, 1, self->defects, -1, self->sums, self->defects);
  return FSIPLATE_OK;
}

/* Makes the residual's own sum that defect, by spreading the difference over the volume. */
static fsiplate_status impose_defects(const fp_levels *self, double *residual) {
  FP_TRY(sum_rows(self, self->uniform, residual, self->sums));
  fp_axpby(self, self->count, 1, self->defects, -1, self->sums, self->sums);
  fp_sparse_transpose_add(self->mean, 1, self->sums, residual);
  return FSIPLATE_OK;
}

/* Changes the levels by α, so that the plates' residual d sweeps just the defects:
 *
 *     defect + capacity α + C W⁻¹ (d + Cᵀα) = 0. */
static fsiplate_status balance_plates(const fp_levels *self, double *residual, double *changes) {
  double *alpha = self->sums;
  fp_sparse_apply(self->plate_rows, residual, self->plate_load);
  FP_TRY(sweep(self, alpha));
  fp_axpby(self, self->count, -1, self->defects, -1, alpha, alpha);
  FP_TRY(find_levels(self, NULL, alpha));
  fp_axpby(self, self->count, 1, changes, 1, alpha, changes);

  double *compression = self->work;
  fp_multiply(self, self->count, self->capacities, alpha, compression);
  fp_axpby(self, self->count, 1, self->defects, 1, compression, self->defects);
  fp_sparse_transpose_add(self->swept, 1, alpha, residual);
  fp_sparse_transpose_add(self->mean, 1, compression, residual);
  return FSIPLATE_OK;
}

fsiplate_status fp_levels_deflate(const fp_levels *self, const double *sources, fp_with_levels x,
                                  const double *product, double *residual, double *changes) {
  FP_TRY(find_defects(self, sources, residual, x));
  fp_sparse_transpose_add(self->swept, 1, x.levels, residual);
  if (product)
    fp_axpby(self, self->swept->columns, 1, residual, -1, product, residual);
  FP_TRY(impose_defects(self, residual));
  fp_zero(self, self->count, changes);
  /* Twice, as a load that the level takes up leaves rounding errors, which are not in balance. */
  for (int round = 0; round < 2 && self->plate_inverse; round++)
    FP_TRY(balance_plates(self, residual, changes));
  return FSIPLATE_OK;
}

fsiplate_status fp_levels_extract(const fp_levels *self, double *correction, double *changes) {
  const fp_cavities *cavities = self->problem->model->cavities;
  double *means = self->sums, *common = self->work;
  FP_TRY(sum_rows(self, self->mean, correction, means));
  fp_sparse_transpose_add(self->uniform, -1, means, correction);
  fp_axpby(self, self->count, 1, changes, 1, means, changes);

  fp_multiply(self, self->count, cavities->volumes, changes, common);
  fp_cavities_share(cavities, common);
  for (fp_index c = 0; c < self->count; c++) {
    const bool is_alone =
        cavities->floating[c] && cavities->volumes[c] == cavities->group_volumes[c];
    changes[c] = is_alone ? 0 : changes[c] - common[c] / cavities->volumes[c];
  }
  return FSIPLATE_OK;
}
