/* Orders cells by recursive coordinate bisection. It works on integers, relative to the bounding
 * box, so that a mesh gets the same order in any unit of length. */
#include "mesh/build.h"
#include "mesh/search.h"

enum { SHORTEST_RUN = 16, GRID_STEPS = 1 << 24 };

/* Irrational, so that no centroid of a regular mesh is within rounding of a step of the grid. */
static const double grid_offset = 0.3819660112501051;

typedef struct {
  uint32_t centroid[3];
  uint32_t cell;
} item;

/* No two items have the same rank. */
static uint64_t rank(const item *self, int axis) {
  return (uint64_t)self->centroid[axis] << 32 | self->cell;
}

static void swap(item *a, item *b) {
  const item kept = *a;
  *a = *b;
  *b = kept;
}

static int longest_axis(fp_index count, const item *items) {
  uint32_t low[3] = {UINT32_MAX, UINT32_MAX, UINT32_MAX};
  uint32_t high[3] = {0};
  for (fp_index i = 0; i < count; i++) {
    for (int axis = 0; axis < 3; axis++) {
      low[axis] = FP_MIN(low[axis], items[i].centroid[axis]);
      high[axis] = FP_MAX(high[axis], items[i].centroid[axis]);
    }
  }
  int longest = 0;
  for (int axis = 1; axis < 3; axis++)
    if (high[axis] - low[axis] > high[longest] - low[longest])
      longest = axis;
  return longest;
}

/* The median of three items drawn by a linear congruential generator. */
static item *choose_pivot(fp_index count, item *items, int axis, uint32_t *random) {
  item *drawn[3];
  for (int i = 0; i < 3; i++) {
    *random = *random * 1664525U + 1013904223U;
    drawn[i] = &items[(uint64_t)*random * (uint64_t)count >> 32];
  }
  const bool rises = rank(drawn[0], axis) < rank(drawn[1], axis);
  if (rises == (rank(drawn[1], axis) < rank(drawn[2], axis)))
    return drawn[1];
  return rises == (rank(drawn[0], axis) < rank(drawn[2], axis)) ? drawn[2] : drawn[0];
}

/* Puts the items that rank below the pivot before it, and returns their number. The loop swaps
 * always, which is cheaper than a branch that cannot be predicted. */
static fp_index partition(fp_index count, item *items, int axis, item *pivot) {
  const uint64_t limit = rank(pivot, axis);
  swap(pivot, &items[count - 1]);
  fp_index below = 0;
  for (fp_index i = 0; i < count - 1; i++) {
    const bool is_below = rank(&items[i], axis) < limit;
    swap(&items[i], &items[below]);
    below += is_below;
  }
  swap(&items[below], &items[count - 1]);
  return below;
}

/* Quickselect: puts first the `wanted` items that are lowest along the longest axis. */
static void bisect(fp_index count, item *items, fp_index wanted) {
  const int axis = longest_axis(count, items);
  uint32_t random = items[0].cell;
  while (wanted > 0 && wanted < count) {
    const fp_index below = partition(count, items, axis, choose_pivot(count, items, axis, &random));
    if (below >= wanted) {
      count = below;
    } else {
      items += below + 1;
      count -= below + 1;
      wanted -= below + 1;
    }
  }
}

static void sum_corners(const fp_mesh_source *source, fp_index cell, double sum[3]) {
  const int corners = source->dimension + 1;
  const fp_index *vertices = source->cells + (int64_t)cell * corners;
  for (int axis = 0; axis < 3; axis++) {
    sum[axis] = 0;
    for (int corner = 0; corner < corners; corner++)
      sum[axis] += source->coordinates[3 * (int64_t)vertices[corner] + axis];
  }
}

static void quantize_centroids(const void *object, const fp_mesh_source *source, item *items) {
  fp_bounds bounds = fp_no_bounds;
  for (fp_index cell = 0; cell < source->cell_count; cell++) {
    double sum[3];
    sum_corners(source, cell, sum);
    fp_enclose(&bounds, sum);
  }
  const double *low = bounds.low, *high = bounds.high;
  const double extent = fmax(high[0] - low[0], fmax(high[1] - low[1], high[2] - low[2]));

  FP_PARALLEL_FOR(object, source->cell_count)
  for (fp_index cell = 0; cell < source->cell_count; cell++) {
    double sum[3];
    sum_corners(source, cell, sum);
    items[cell].cell = (uint32_t)cell;
    for (int axis = 0; axis < 3 && extent > 0; axis++)
      items[cell].centroid[axis] =
          (uint32_t)((sum[axis] - low[axis]) / extent * GRID_STEPS + grid_offset);
  }
}

fsiplate_status fp_mesh_order_cells(const void *object, const fp_mesh_source *source,
                                    fp_index *order) {
  FP_SCOPE(scope, object);
  const fp_index count = source->cell_count;
  item *items;
  FP_ARRAY(scope, items, count);
  quantize_centroids(object, source, items);

  fp_index run = SHORTEST_RUN;
  while (run < count)
    run *= 2;
  for (; run > SHORTEST_RUN; run /= 2) {
    FP_PARALLEL_FOR(object, count)
    for (fp_index start = 0; start < count; start += run)
      bisect(FP_MIN(run, count - start), items + start, run / 2);
  }
  for (fp_index i = 0; i < count; i++)
    order[i] = (fp_index)items[i].cell;
  return FSIPLATE_OK;
}
