/* Geometric nested dissection. Unknowns at the same point form one node. The graph of the nodes is
 * cut in two again and again; each separator is eliminated after the two halves that it leaves.
 * Within that constraint, minimum degree decides. */
#include "linalg/blas.h"
#include "linalg/factor/bisection.h"
#include "linalg/factor/ordering.h"

#include <string.h>

enum {
  LEAF_SIZE = 40, /* nodes that are left to minimum degree */
  MAX_DEPTH = 60, /* far beyond what fair cuts reach */
};

typedef struct {
  const fp_sparse *matrix;
  fp_index count;
  fp_index *node_of;      /* for each unknown */
  fp_index *first, *next; /* the unknowns of each node, ascending, as lists that end in -1 */
} node_table;

static uint64_t hash_point(const double point[3]) {
  uint64_t hash = 0;
  for (int i = 0; i < 3; i++) {
    uint64_t bits;
    memcpy(&bits, point + i, sizeof bits);
    hash = (hash ^ bits ^ bits >> 32) * UINT64_C(0x9e3779b97f4a7c15);
    hash ^= hash >> 32;
  }
  return hash;
}

static bool same_point(const double a[3], const double b[3]) {
  return a[0] == b[0] && a[1] == b[1] && a[2] == b[2];
}

static fsiplate_status find_nodes(void *owner, const fp_sparse *matrix, node_table *nodes) {
  const uint64_t slots = 2 * (uint64_t)matrix->rows + 1;
  *nodes = (node_table){.matrix = matrix};
  FP_ARRAY(owner, nodes->node_of, matrix->rows);
  FP_ARRAY(owner, nodes->first, matrix->rows);
  FP_ARRAY(owner, nodes->next, matrix->rows);
  FP_SCOPE(scope, matrix);
  fp_index *latest; /* a hash table: one more than the latest unknown at a point, or 0 */
  FP_ARRAY(scope, latest, (int64_t)slots);
  for (fp_index i = 0; i < matrix->rows; i++) {
    uint64_t slot = hash_point(matrix->points[i]) % slots;
    while (latest[slot] && !same_point(matrix->points[latest[slot] - 1], matrix->points[i]))
      slot = (slot + 1) % slots;
    if (latest[slot]) {
      nodes->node_of[i] = nodes->node_of[latest[slot] - 1];
      nodes->next[latest[slot] - 1] = i;
    } else {
      nodes->node_of[i] = nodes->count;
      nodes->first[nodes->count++] = i;
    }
    nodes->next[i] = -1;
    latest[slot] = i + 1;
  }
  return FSIPLATE_OK;
}

/* The neighbours of a node through the lower triangle, which is all that Cholesky reads. */
static void lower_neighbours(const void *data, fp_index node, fp_row *row) {
  const node_table *nodes = data;
  const fp_sparse *matrix = nodes->matrix;
  for (fp_index i = nodes->first[node]; i >= 0; i = nodes->next[i])
    for (int64_t k = matrix->starts[i]; k < matrix->starts[i + 1] && matrix->indices[k] < i; k++)
      if (nodes->node_of[matrix->indices[k]] != node)
        fp_row_add(row, nodes->node_of[matrix->indices[k]], 1);
}

static fsiplate_status connect_nodes(void *owner, const node_table *nodes, fp_sparse **graph) {
  FP_SCOPE(scope, owner);
  fp_sparse *lower, *upper;
  FP_TRY(fp_sparse_build(scope, nodes->count, nodes->count, lower_neighbours, nodes, &lower));
  FP_TRY(fp_sparse_transpose(scope, lower, &upper));
  const fp_block halves[] = {{lower, 1, 0, 0}, {upper, 1, 0, 0}};
  return fp_sparse_sum(owner, nodes->count, nodes->count, 2, halves, graph);
}

typedef struct {
  const node_table *nodes;
  const fp_sparse *graph;
  fp_index *members; /* all nodes; each subgraph is a range of them */
  fp_index *places;  /* of each node in `members` */
  fp_index *sorted;
  fp_graph subgraph;
  fp_bisection bisection;
  int64_t *stages, stage_count;
} dissection;

/* Copies out the graph and the points of the members from `first` to `end`. */
static void extract_part(dissection *self, fp_index first, fp_index end) {
  const fp_sparse *graph = self->graph;
  int64_t count = 0;
  self->subgraph.size = end - first;
  for (fp_index v = 0; v < self->subgraph.size; v++) {
    const fp_index node = self->members[first + v];
    for (int64_t k = graph->starts[node]; k < graph->starts[node + 1]; k++) {
      const fp_index place = self->places[graph->indices[k]];
      if (place >= first && place < end)
        self->subgraph.neighbours[count++] = place - first;
    }
    self->subgraph.starts[v + 1] = count;
    memcpy(self->bisection.points[v], self->nodes->matrix->points[self->nodes->first[node]],
           sizeof self->bisection.points[v]);
  }
}

/* Sorts a range of members into left, right and between, and gives where each of these ends. */
static void sort_members(const dissection *self, fp_index first, fp_index end, fp_index ends[3]) {
  fp_index place = first;
  for (int side = FP_LEFT; side <= FP_BETWEEN; side++) {
    for (fp_index k = first; k < end; k++)
      if (self->bisection.sides[k - first] == side)
        self->sorted[place++] = self->members[k];
    ends[side] = place;
  }
  for (fp_index k = first; k < end; k++) {
    self->members[k] = self->sorted[k];
    self->places[self->sorted[k]] = k;
  }
}

/* Gives stages to the members from `first` to `end`. */
static void dissect(dissection *self, fp_index first, fp_index end, int depth) {
  fp_index ends[3] = {first, first, end};
  if (end - first > LEAF_SIZE && depth < MAX_DEPTH) {
    extract_part(self, first, end);
    if (fp_bisect(&self->subgraph, &self->bisection)) {
      sort_members(self, first, end, ends);
      dissect(self, first, ends[FP_LEFT], depth + 1);
      dissect(self, ends[FP_LEFT], ends[FP_RIGHT], depth + 1);
    }
  }
  for (fp_index k = ends[FP_RIGHT]; k < end; k++)
    self->stages[self->members[k]] = self->stage_count;
  self->stage_count += ends[FP_RIGHT] < end;
}

/* Numbers the leaves and separators in the order of their elimination. */
static fsiplate_status find_stages(const node_table *nodes, const fp_sparse *graph,
                                   int64_t *stages) {
  FP_SCOPE(scope, graph);
  dissection self = {.nodes = nodes, .graph = graph};
  self.stages = stages;
  FP_ARRAY(scope, self.members, nodes->count);
  FP_ARRAY(scope, self.places, nodes->count);
  FP_ARRAY(scope, self.sorted, nodes->count);
  FP_ARRAY(scope, self.subgraph.starts, (int64_t)nodes->count + 1);
  FP_ARRAY(scope, self.subgraph.neighbours, fp_sparse_entries(graph));
  FP_TRY(fp_bisection_create(scope, nodes->count, &self.bisection));
  for (fp_index node = 0; node < nodes->count; node++)
    self.members[node] = self.places[node] = node;
  FP_BLAS_SERIAL();
  dissect(&self, 0, nodes->count, 0);
  return FSIPLATE_OK;
}

fsiplate_status fp_order_by_dissection(const fp_sparse *matrix, int64_t *order) {
  FP_SCOPE(scope, matrix);
  node_table nodes;
  fp_sparse *graph;
  int64_t *stages, *node_order;
  FP_TRY(find_nodes(scope, matrix, &nodes));
  FP_TRY(connect_nodes(scope, &nodes, &graph));
  FP_ARRAY(scope, stages, nodes.count);
  FP_ARRAY(scope, node_order, nodes.count);
  FP_TRY(find_stages(&nodes, graph, stages));
  FP_TRY(fp_order_by_degree(graph, stages, node_order));
  fp_index count = 0;
  for (fp_index k = 0; k < nodes.count; k++)
    for (fp_index i = nodes.first[node_order[k]]; i >= 0; i = nodes.next[i])
      order[count++] = i;
  return FSIPLATE_OK;
}
