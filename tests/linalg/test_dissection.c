/* Nested dissection, and the separators that it rests on. */
#include "linalg/factor/ordering.h"
#include "linalg/factor/separator.h"
#include "matrices.h"

enum { NODES = 12 };

/* Whether a path leads from left to right without touching the `removed` nodes. */
static bool connects(const uint32_t neighbours[NODES], uint32_t left, uint32_t right,
                     uint32_t removed) {
  uint32_t reached = left & ~removed;
  for (int round = 0; round < NODES; round++)
    for (int v = 0; v < NODES; v++)
      if (reached >> v & 1)
        reached |= neighbours[v] & ~removed;
  return reached & right;
}

static void random_graph(uint64_t *seed, uint32_t neighbours[NODES], fp_graph *graph) {
  for (int v = 0; v < NODES; v++)
    for (int w = FP_MAX(0, v - 5); w < v; w++)
      if (random_below(seed, 5) < 2) {
        neighbours[v] |= 1U << w;
        neighbours[w] |= 1U << v;
      }
  for (int v = 0; v < NODES; v++) {
    graph->starts[v + 1] = graph->starts[v];
    for (int w = 0; w < NODES; w++)
      if (neighbours[v] >> w & 1)
        graph->neighbours[graph->starts[v + 1]++] = w;
  }
}

static void separators_are_as_small_as_exhaustive_search_finds(void **state) {
  const uint32_t left = 0x00f, right = 0xf00;
  uint64_t seed = 1;
  fp_separator_work work;
  assert_ok(*state, fp_separator_work_create(*state, NODES, &work));
  for (int trial = 0; trial < 300; trial++) {
    uint32_t neighbours[NODES] = {0}, found[3] = {0};
    fp_graph graph = {NODES, (int64_t[NODES + 1]){0}, (fp_index[NODES * NODES]){0}};
    unsigned char parts[NODES];
    random_graph(&seed, neighbours, &graph);
    for (int v = 0; v < NODES; v++)
      parts[v] = left >> v & 1 ? FP_LEFT : right >> v & 1 ? FP_RIGHT : FP_BETWEEN;
    fp_separate(&graph, random_vector(*state, NODES, seed), &work, parts);
    for (int v = 0; v < NODES; v++)
      found[parts[v]] |= 1U << v;
    assert_false(
        connects(neighbours, left | found[FP_LEFT], right | found[FP_RIGHT], found[FP_BETWEEN]));
    for (uint32_t removed = 0; removed < 1U << NODES; removed++)
      if (__builtin_popcount(removed) < __builtin_popcount(found[FP_BETWEEN]))
        assert_true(connects(neighbours, left, right, removed));
  }
}

/* The entries of the Cholesky factor, from the elimination tree. `order` must be a permutation. */
static int64_t count_fill(const fp_sparse *matrix, const int64_t *order) {
  const fp_index size = matrix->rows;
  fp_index *steps = fp_allocate(fp_context(matrix), (int64_t)3 * (size + 1), sizeof *steps);
  assert_non_null(steps);
  fp_index *parents = steps + size + 1, *marks = parents + size + 1; /* steps count from 1 */
  int64_t fill = size;
  for (fp_index step = 1; step <= size; step++) {
    const int64_t row = order[step - 1];
    assert_in_range(row, 0, size - 1);
    assert_int_equal(steps[row], 0);
    steps[row] = marks[step] = step;
    for (int64_t k = matrix->starts[row]; k < matrix->starts[row + 1]; k++)
      for (fp_index j = steps[matrix->indices[k]]; j > 0 && marks[j] != step; j = parents[j]) {
        marks[j] = step;
        parents[j] = parents[j] ? parents[j] : step;
        fill++;
      }
  }
  return fill;
}

static int64_t fill_of(const fp_sparse *matrix, bool dissected) {
  int64_t *order = fp_allocate(fp_context(matrix), matrix->rows, sizeof *order);
  assert_non_null(order);
  assert_ok(fp_context(matrix), dissected ? fp_order_by_dissection(matrix, order)
                                          : fp_order_by_degree(matrix, NULL, order));
  return count_fill(matrix, order);
}

static void beats_minimum_degree_in_any_position_and_units(void **state) {
  const fp_sparse *matrix = grid_matrix(*state, (grid){.side = 24, .dimension = 3});
  const int64_t by_degree = fill_of(matrix, false);
  assert_in_range(fill_of(matrix, true), 1, by_degree * 4 / 5);
  for (fp_index i = 0; i < matrix->rows; i++) {
    double *point = matrix->points[i];
    const double along = (point[0] + 2 * point[1] + 5 * point[2]) / 15; /* a reflection */
    point[0] = 1e-6 * (point[0] - along) + 1;
    point[1] = 1e-6 * (point[1] - 2 * along);
    point[2] = 1e-6 * (point[2] - 5 * along);
  }
  assert_in_range(fill_of(matrix, true), 1, by_degree * 4 / 5);
}

static void takes_any_points_and_a_graph_in_pieces(void **state) {
  const fp_sparse *matrix = grid_matrix(*state, (grid){.side = 30, .dimension = 2});
  const int64_t dense = (int64_t)matrix->rows * (matrix->rows + 1) / 2;
  uint64_t seed = 1;
  random_fill(&seed, (int64_t)3 * matrix->rows, *matrix->points);
  assert_in_range(fill_of(matrix, true), matrix->rows, dense);

  fp_sparse *identity;
  assert_ok(*state, fp_sparse_diagonal(*state, matrix->rows, NULL, &identity));
  identity->points = matrix->points;
  assert_int_equal(fill_of(identity, true), matrix->rows);

  memset(matrix->points, 0, matrix->rows * sizeof *matrix->points);
  assert_in_range(fill_of(matrix, true), matrix->rows, dense);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(separators_are_as_small_as_exhaustive_search_finds),
      TEST(beats_minimum_degree_in_any_position_and_units),
      TEST(takes_any_points_and_a_graph_in_pieces),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
