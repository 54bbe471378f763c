/* Smoothed aggregation: a coarse unknown is the constant on a group of strongly coupled ones,
 * after one step of damped Jacobi. */
#include "linalg/multigrid/multigrid.h"

#include "base/point.h"

#include <string.h>

/* A coupling is strong if it is this share of the strongest in its row. A regular mesh has exact
 * simple ratios, and at one of those rounding would decide, and so would the units. */
static const double strength = 0.23;
static const double damping = 2.0 / 3;

enum { LONE = -1 };

typedef struct {
  const fp_level *level;
  double *thresholds; /* for each row, the least coupling that is strong */
  fp_index *groups;   /* the coarse unknown of each fine one */
  fp_index count;
} aggregation;

static bool same_kind(const fp_level *level, fp_index i, fp_index j) {
  return level->kinds[i] == level->kinds[j];
}

static bool is_strong(const aggregation *self, fp_index i, int64_t entry) {
  const fp_sparse *a = self->level->matrix.first;
  return -a->values[entry] > self->thresholds[i] && same_kind(self->level, i, a->indices[entry]);
}

static bool can_lump(const aggregation *self, fp_index i, int64_t entry) {
  return is_strong(self, i, entry) && !self->level->kept[self->level->matrix.first->indices[entry]];
}

static void find_thresholds(const aggregation *self) {
  const fp_sparse *a = self->level->matrix.first;
  FP_PARALLEL_FOR(a, fp_sparse_entries(a))
  for (fp_index i = 0; i < a->rows; i++) {
    double strongest = 0, diagonal = 0;
    for (int64_t k = a->starts[i]; k < a->starts[i + 1]; k++)
      if (a->indices[k] == i)
        diagonal = a->values[k];
      else if (same_kind(self->level, i, a->indices[k]) && !self->level->kept[a->indices[k]])
        strongest = fmax(strongest, -a->values[k]);
    self->thresholds[i] = fmax(strength * strongest, 1e-3 * diagonal);
  }
}

/* Strong in both rows. A group that is founded on less would cut through the tight clusters of
 * vertices in a layer of thin cells, at 2.5 times the iterations. */
static bool is_mutual(const aggregation *self, fp_index i, int64_t entry) {
  const fp_sparse *a = self->level->matrix.first;
  return can_lump(self, i, entry) && -a->values[entry] > self->thresholds[a->indices[entry]];
}

/* An unknown whose mutually strong neighbours are all alone founds a group with them. */
static void found_group(aggregation *self, fp_index i) {
  const fp_sparse *a = self->level->matrix.first;
  int neighbours = 0;
  for (int64_t k = a->starts[i]; k < a->starts[i + 1]; k++)
    if (is_mutual(self, i, k)) {
      if (self->groups[a->indices[k]] != LONE)
        return;
      neighbours++;
    }
  if (neighbours == 0)
    return;
  for (int64_t k = a->starts[i]; k < a->starts[i + 1]; k++)
    if (is_mutual(self, i, k))
      self->groups[a->indices[k]] = self->count;
  self->groups[i] = self->count++;
}

/* The group of the most strongly coupled neighbour, or the first of those that nearly tie. */
static fp_index nearest_group(const aggregation *self, fp_index i) {
  const fp_sparse *a = self->level->matrix.first;
  fp_index group = LONE;
  double best = 0;
  for (int64_t k = a->starts[i]; k < a->starts[i + 1]; k++)
    if (can_lump(self, i, k) && self->groups[a->indices[k]] != LONE &&
        -a->values[k] > FP_TIE_MARGIN * best) {
      group = self->groups[a->indices[k]];
      best = -a->values[k];
    }
  return group;
}

/* One round of joining the groups. Returns whether any unknown did. */
static bool grow_groups(const aggregation *self, fp_index *joined) {
  const fp_index size = self->level->size;
  bool has_grown = false;
  for (fp_index i = 0; i < size; i++) {
    joined[i] = self->groups[i] == LONE ? nearest_group(self, i) : self->groups[i];
    has_grown |= joined[i] != self->groups[i];
  }
  memcpy(self->groups, joined, size * sizeof *joined);
  return has_grown;
}

/* An unknown with no strong neighbour stays alone: the smoother suffices for it. */
static fsiplate_status form_groups(aggregation *self) {
  const fp_index size = self->level->size;
  const bool *kept = self->level->kept;
  FP_SCOPE(scope, self->level->matrix.first);
  fp_index *joined;
  FP_ARRAY(scope, joined, size);
  for (fp_index i = 0; i < size; i++)
    self->groups[i] = LONE;
  for (fp_index i = 0; i < size; i++)
    if (!kept[i] && self->groups[i] == LONE)
      found_group(self, i);
  for (fp_index i = 0; i < size; i++)
    if (kept[i])
      self->groups[i] = self->count++;
  while (grow_groups(self, joined))
    continue;
  return FSIPLATE_OK;
}

/* Jacobi on the strong couplings, those to kept unknowns included. The weak ones go to the
 * diagonal, which keeps constants constant. */
static void prolongation_row(const void *data, fp_index i, fp_row *row) {
  const aggregation *self = data;
  const fp_level *level = self->level;
  const fp_sparse *a = level->matrix.first;
  if (self->groups[i] != LONE)
    fp_row_add(row, self->groups[i], level->kept[i] ? 1 : 1 - damping);
  if (level->kept[i])
    return;
  double diagonal = 0, lumped = 0;
  for (int64_t k = a->starts[i]; k < a->starts[i + 1]; k++)
    if (a->indices[k] == i)
      diagonal = a->values[k];
    else if (same_kind(level, i, a->indices[k]) && !is_strong(self, i, k))
      lumped += a->values[k];
  const double pivot = fmax(diagonal + lumped, 0.1 * diagonal);
  for (int64_t k = a->starts[i]; k < a->starts[i + 1]; k++)
    if (is_strong(self, i, k) && self->groups[a->indices[k]] != LONE)
      fp_row_add(row, self->groups[a->indices[k]], -damping * a->values[k] / pivot);
}

fsiplate_status fp_aggregate(void *owner, const fp_level *level, fp_level **coarse) {
  FP_SCOPE(scope, owner);
  const fp_index size = level->size;
  aggregation self = {.level = level};
  FP_ARRAY(scope, self.thresholds, size);
  FP_ARRAY(scope, self.groups, size);
  find_thresholds(&self);
  FP_TRY(form_groups(&self));
  fp_sparse *prolongation;
  FP_TRY(fp_sparse_build(scope, size, self.count, prolongation_row, &self, &prolongation));
  FP_TRY(fp_level_coarsen(owner, level, prolongation, coarse));
  for (fp_index i = 0; i < size; i++)
    if (self.groups[i] != LONE)
      (*coarse)->kinds[self.groups[i]] = level->kinds[i];
  return FSIPLATE_OK;
}
