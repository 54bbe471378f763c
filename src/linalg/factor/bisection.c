/* Planes through the median are tried in many directions at once. For the best few, the smallest
 * separator is found within a slab about the plane, so that it can follow the faces of the mesh.
 * The best of those is sought again in a band about itself, which bends it away from fine cells. */
#include "linalg/factor/bisection.h"

#include "base/point.h"
#include "linalg/blas.h"
#include "linalg/krylov/basis.h"

#include <string.h>

enum {
  FRAME_DIRECTIONS = 9, /* three axes and six diagonals */
  DIRECTIONS = 2 * FRAME_DIRECTIONS,
  SAMPLES = 512, /* nodes from which a quantile is estimated */
  BANDS = 4,
  TRIALS = 4, /* directions in which a separator is sought */
};

/* The shares of the nodes at which the slab starts and ends. Ties go to the left, so it leans
 * right. */
static const double slab_start = 0.36, slab_end = 0.67;
static const double least_side = 0.32;

fsiplate_status fp_bisection_create(void *owner, fp_index size, fp_bisection *work) {
  FP_ARRAY(owner, work->points, size);
  FP_ARRAY(owner, work->heights, size);
  FP_ARRAY(owner, work->above_planes, size);
  FP_ARRAY(owner, work->queue, size);
  FP_ARRAY(owner, work->trial, size);
  FP_ARRAY(owner, work->sides, size);
  return fp_separator_work_create(owner, size, &work->separator);
}

/* The principal axes of the nodes, which turn with the mesh. */
static void find_axes(fp_index size, const fp_bisection *work, double axes[3][3]) {
  double centre[3] = {0}, offset[3], moments[3], scratch[16];
  for (fp_index v = 0; v < size; v++)
    fp_add3(1.0 / size, work->points[v], centre);
  memset(axes, 0, 3 * sizeof axes[0]);
  for (fp_index v = 0; v < size; v++) {
    fp_subtract3(work->points[v], centre, offset);
    for (int i = 0; i < 3; i++)
      fp_add3(offset[i], offset, axes[i]);
  }
  LAPACKE_dsyev_work(LAPACK_COL_MAJOR, 'V', 'U', 3, axes[0], 3, moments, scratch,
                     FP_COUNT(scratch));
}

/* Completes three axes with the diagonals between them. */
static void add_diagonals(double directions[FRAME_DIRECTIONS][3]) {
  for (int axis = 0; axis < 3; axis++)
    for (int i = 0; i < 3; i++) {
      directions[3 + axis][i] = directions[axis][i] + directions[(axis + 1) % 3][i];
      directions[6 + axis][i] = directions[axis][i] - directions[(axis + 1) % 3][i];
    }
}

/* The value that would be at `rank` if they were sorted, by Hoare's selection. */
static double select_rank(int count, double *values, int rank) {
  for (int low = 0, high = count - 1; low < high;) {
    const double pivot = values[rank];
    int i = low, j = high;
    while (i <= j) {
      while (values[i] < pivot)
        i++;
      while (values[j] > pivot)
        j--;
      if (i <= j) {
        const double swapped = values[i];
        values[i++] = values[j];
        values[j--] = swapped;
      }
    }
    if (j < rank)
      low = i;
    if (i > rank)
      high = j;
  }
  return values[rank];
}

/* The height along a direction below which about a `share` of the nodes lie. */
static double find_quantile(fp_index size, const fp_bisection *work, const double direction[3],
                            double share) {
  const int count = FP_MIN(size, SAMPLES);
  double heights[SAMPLES] = {0};
  for (int k = 0; k < count; k++) {
    const double place = size > count ? (k + 0.5 + fp_noise(k) / 2) * size / count : k;
    heights[k] = fp_dot3(work->points[(fp_index)place], direction);
  }
  return select_rank(count, heights, (int)(share * count));
}

/* What a cut costs: its nodes, against the pairs of nodes that it separates. */
static double cost_of(double separator, double left, double right) {
  return left > 0 && right > 0 ? (separator + 1) / (left * right) : INFINITY;
}

/* Rates the median plane of each direction by the nodes that have a neighbour across it. */
static void rate_planes(const fp_graph *graph, const fp_bisection *work,
                        double directions[DIRECTIONS][3], double costs[DIRECTIONS]) {
  fp_index above[DIRECTIONS] = {0}, beside[DIRECTIONS] = {0};
  memset(work->above_planes, 0, graph->size * sizeof *work->above_planes);
  for (int d = 0; d < DIRECTIONS; d++) {
    const double median = find_quantile(graph->size, work, directions[d], 0.5);
    for (fp_index v = 0; v < graph->size; v++) {
      const bool is_above = fp_dot3(work->points[v], directions[d]) > median;
      work->above_planes[v] |= (uint32_t)is_above << d;
      above[d] += is_above;
    }
  }
  for (fp_index v = 0; v < graph->size; v++) {
    uint32_t crossed = 0;
    for (int64_t k = graph->starts[v]; k < graph->starts[v + 1]; k++)
      crossed |= work->above_planes[v] ^ work->above_planes[graph->neighbours[k]];
    for (; crossed; crossed &= crossed - 1)
      beside[__builtin_ctz(crossed)]++;
  }
  for (int d = 0; d < DIRECTIONS; d++)
    costs[d] = cost_of(beside[d], above[d], graph->size - above[d]);
}

/* Finds the separator among the `trial` nodes that are between, and keeps it if it is the best so
 * far. */
static bool try_between(const fp_graph *graph, fp_bisection *work, double *best_cost) {
  fp_separate(graph, work->heights, &work->separator, work->trial);
  fp_index counts[3] = {0};
  for (fp_index v = 0; v < graph->size; v++)
    counts[work->trial[v]]++;
  const double cost = cost_of(counts[FP_BETWEEN], counts[FP_LEFT], counts[FP_RIGHT]);
  if (cost >= *best_cost)
    return false;
  *best_cost = cost;
  memcpy(work->sides, work->trial, graph->size);
  return true;
}

static void mark_slab(const fp_graph *graph, const fp_bisection *work, const double direction[3]) {
  const double low = find_quantile(graph->size, work, direction, slab_start);
  const double high = find_quantile(graph->size, work, direction, slab_end);
  for (fp_index v = 0; v < graph->size; v++) {
    work->heights[v] = fp_dot3(work->points[v], direction);
    work->trial[v] = work->heights[v] > high ? FP_RIGHT : FP_BETWEEN;
    if (work->heights[v] <= low)
      work->trial[v] = FP_LEFT;
  }
}

/* Widens the best separator by a breadth-first search, until each side is down to its least share.
 */
static void mark_band(const fp_graph *graph, const fp_bisection *work) {
  fp_index counts[3] = {0}, end = 0;
  for (fp_index v = 0; v < graph->size; v++) {
    const fp_side side = work->trial[v] = work->sides[v];
    work->heights[v] = side == FP_BETWEEN ? 0 : side == FP_LEFT ? -graph->size : graph->size;
    counts[side]++;
    if (side == FP_BETWEEN)
      work->queue[end++] = v;
  }
  for (fp_index next = 0; next < end; next++) {
    const fp_index v = work->queue[next];
    for (int64_t k = graph->starts[v]; k < graph->starts[v + 1]; k++) {
      const fp_index w = graph->neighbours[k];
      const fp_side side = work->trial[w];
      if (side == FP_BETWEEN || counts[side] <= least_side * graph->size)
        continue;
      counts[side]--;
      work->trial[w] = FP_BETWEEN;
      work->heights[w] = work->heights[v] + (side == FP_LEFT ? -1 : 1);
      work->queue[end++] = w;
    }
  }
}

bool fp_bisect(const fp_graph *graph, fp_bisection *work) {
  double directions[DIRECTIONS][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, costs[DIRECTIONS];
  find_axes(graph->size, work, directions + FRAME_DIRECTIONS);
  add_diagonals(directions);
  add_diagonals(directions + FRAME_DIRECTIONS);
  rate_planes(graph, work, directions, costs);

  double best_cost = INFINITY;
  for (int trial = 0; trial < TRIALS; trial++) {
    int best = 0;
    for (int d = 1; d < DIRECTIONS; d++)
      if (costs[d] < costs[best])
        best = d;
    mark_slab(graph, work, directions[best]);
    try_between(graph, work, &best_cost);
    costs[best] = INFINITY;
  }
  bool improves = isfinite(best_cost);
  for (int band = 0; band < BANDS && improves; band++) {
    mark_band(graph, work);
    improves = try_between(graph, work, &best_cost);
  }
  return isfinite(best_cost);
}
