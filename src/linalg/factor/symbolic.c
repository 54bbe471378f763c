/* Where a signed factor has entries, by CHOLMOD's supernodal analysis. */
#include "linalg/factor/strips.h"

#include <cholmod.h>
#include <stdlib.h>

enum { TASKS_PER_THREAD = 4 }; /* at least, for balance */

/* The matrix on the groups of its unknowns. */
typedef struct {
  const fp_symmetric *matrix;
  const int64_t *order;
  fp_index count;
  fp_index *starts;   /* of each group in the order */
  fp_index *group_of; /* each unknown */
  /* The elements, by the first group that each has. */
  fp_index *element_starts, *elements;
} grouping;

static fsiplate_status sort_elements(void *owner, grouping *self) {
  const fp_symmetric *matrix = self->matrix;
  fp_index *firsts;
  FP_ARRAY(owner, firsts, matrix->element_count);
  FP_ARRAY(owner, self->element_starts, (int64_t)self->count + 2);
  FP_ARRAY(owner, self->elements, matrix->element_count);
  for (fp_index e = 0; e < matrix->element_count; e++) {
    fp_index unknowns[FP_MAX_ELEMENT];
    firsts[e] = self->count; /* if it has none */
    for (int k = matrix->list(matrix->data, e, unknowns) - 1; k >= 0; k--)
      firsts[e] = FP_MIN(firsts[e], self->group_of[unknowns[k]]);
    self->element_starts[firsts[e]]++;
  }
  for (fp_index g = 0; g <= self->count; g++)
    self->element_starts[g + 1] += self->element_starts[g];
  for (fp_index e = matrix->element_count - 1; e >= 0; e--)
    self->elements[--self->element_starts[firsts[e]]] = e;
  return FSIPLATE_OK;
}

static fsiplate_status find_groups(void *owner, const fp_index *groups, grouping *self) {
  const fp_index size = self->matrix->matrix->rows;
  FP_ARRAY(owner, self->starts, (int64_t)size + 1);
  FP_ARRAY(owner, self->group_of, size);
  for (fp_index k = 0; k < size; k++) {
    self->group_of[self->order[k]] = groups ? groups[k] : k;
    self->count = self->group_of[self->order[k]] + 1;
    self->starts[self->count] = k + 1;
  }
  return sort_elements(owner, self);
}

/* The later neighbours of a group. To eliminate the first group of an element joins all its others,
 * so no further edges among those are needed. */
static void later_neighbours(const void *data, fp_index g, fp_row *row) {
  const grouping *self = data;
  const fp_sparse *sparse = self->matrix->matrix;
  for (fp_index k = self->starts[g]; k < self->starts[g + 1]; k++)
    for (int64_t m = sparse->starts[self->order[k]]; m < sparse->starts[self->order[k] + 1]; m++)
      if (self->group_of[sparse->indices[m]] > g)
        fp_row_add(row, self->group_of[sparse->indices[m]], 1);
  for (fp_index k = self->element_starts[g]; k < self->element_starts[g + 1]; k++) {
    fp_index unknowns[FP_MAX_ELEMENT];
    for (int m = self->matrix->list(self->matrix->data, self->elements[k], unknowns) - 1; m >= 0;
         m--)
      fp_row_add(row, self->group_of[unknowns[m]], 1);
  }
}

typedef struct {
  fp_object object;
  cholmod_common common;
  cholmod_factor *factor;
} analysis;

static void free_analysis(void *object) {
  analysis *self = object;
  cholmod_l_free_factor(&self->factor, &self->common);
  cholmod_l_finish(&self->common);
}

/* Supernodes are merged only where they are tiny or that adds few zeros, as a substitution reads
 * every one of those. */
static void choose_options(cholmod_common *common, double group_size) {
  common->print = 0;
  common->useGPU = 0;
  common->supernodal = CHOLMOD_SUPERNODAL;
  common->nmethods = 1; /* the given order alone, so that METIS is never tried */
  common->method[0].ordering = CHOLMOD_NATURAL;
  const double widths[] = {4, 12, 48}, zeros[] = {0.3, 0.05, 0.01};
  for (int i = 0; i < 3; i++) {
    common->nrelax[i] = (size_t)(widths[i] / group_size);
    common->zrelax[i] = zeros[i];
  }
}

static fsiplate_status analyse_groups(void *owner, const grouping *groups,
                                      const cholmod_factor **factor) {
  FP_SCOPE(scope, owner);
  fp_sparse *graph;
  int64_t *indices;
  analysis *self;
  FP_TRY(fp_sparse_build(scope, groups->count, groups->count, later_neighbours, groups, &graph));
  const int64_t entries = fp_sparse_entries(graph);
  FP_ARRAY(scope, indices, entries);
  for (int64_t k = 0; k < entries; k++)
    indices[k] = graph->indices[k];
  cholmod_sparse lower = {.nrow = groups->count,
                          .ncol = groups->count,
                          .nzmax = entries,
                          .p = graph->starts,
                          .i = indices,
                          .stype = -1,
                          .itype = CHOLMOD_LONG,
                          .xtype = CHOLMOD_PATTERN,
                          .dtype = CHOLMOD_DOUBLE,
                          .sorted = 1,
                          .packed = 1};
  FP_TRY(fp_reserve(scope, sizeof(int64_t) * (2.0 * (double)entries + 16.0 * groups->count)));
  FP_OBJECT(owner, self);
  cholmod_l_start(&self->common);
  self->object.finalize = free_analysis;
  choose_options(&self->common, (double)groups->starts[groups->count] / groups->count);
  *factor = self->factor = cholmod_l_analyze(&lower, &self->common);
  if (!self->factor || self->common.status < CHOLMOD_OK)
    return FP_FAIL(owner, FSIPLATE_ERROR_MEMORY,
                   "CHOLMOD ran out of memory on a matrix of %d rows; use a coarser mesh, or the "
                   "coupled method",
                   groups->starts[groups->count]);
  return FSIPLATE_OK;
}

/* Ranks the unknowns in CHOLMOD's postorder of the groups, and gives each group's first rank. */
static void rank_unknowns(fp_symbolic *self, const grouping *groups, const int64_t *postorder,
                          fp_index *firsts) {
  fp_index rank = 0;
  for (fp_index k = 0; k < groups->count; k++) {
    for (fp_index m = groups->starts[postorder[k]]; m < groups->starts[postorder[k] + 1]; m++) {
      self->order[rank] = (fp_index)groups->order[m];
      self->ranks[groups->order[m]] = rank++;
    }
    firsts[k + 1] = rank;
  }
}

static void measure_supernodes(fp_symbolic *self, const grouping *groups,
                               const cholmod_factor *factor, const fp_index *firsts) {
  const int64_t *columns = factor->super, *starts = factor->pi, *rows = factor->s;
  const int64_t *postorder = factor->Perm;
  fp_index placed = 0;
  for (fp_index s = 0; s < self->count; s++) {
    fp_supernode *node = &self->nodes[s];
    node->first = firsts[columns[s]];
    node->width = firsts[columns[s + 1]] - node->first;
    for (int64_t k = starts[s]; k < starts[s + 1]; k++)
      node->height += firsts[rows[k] + 1] - firsts[rows[k]];
    node[1].row_start = node->row_start + fp_padded(node->height);
    node[1].value_start = node->value_start + fp_strip_start(node, node->width);
    node->first_element = placed;
    for (int64_t k = columns[s]; k < columns[s + 1]; k++)
      for (fp_index m = groups->element_starts[postorder[k]];
           m < groups->element_starts[postorder[k] + 1]; m++)
        self->elements[placed++] = groups->elements[m];
    node->end_element = placed;
    const double h = node->height, m = h - node->width;
    self->entries = (double)node[1].value_start;
    self->flops += (h * h * h - m * m * m) / 3;
  }
}

static void list_rows(const fp_symbolic *self, const cholmod_factor *factor,
                      const fp_index *firsts) {
  const int64_t *starts = factor->pi, *rows = factor->s;
  for (fp_index s = 0; s < self->count; s++) {
    fp_index *next = self->rows + self->nodes[s].row_start;
    for (int64_t k = starts[s]; k < starts[s + 1]; k++)
      for (fp_index rank = firsts[rows[k]]; rank < firsts[rows[k] + 1]; rank++)
        *next++ = rank;
  }
}

/* The parent of a supernode has the first row below its columns as a column. */
static fsiplate_status build_tree(const fp_symbolic *self) {
  FP_SCOPE(scope, self);
  fp_index *holders;
  FP_ARRAY(scope, holders, self->size);
  for (fp_index s = self->count - 1; s >= 0; s--) {
    fp_supernode *node = &self->nodes[s];
    for (fp_index j = 0; j < node->width; j++)
      holders[node->first + j] = s;
    node->parent = node->first_child = node->next_sibling = -1;
    if (node->height == node->width)
      continue;
    node->parent = holders[self->rows[node->row_start + node->width]];
    fp_supernode *parent = &self->nodes[node->parent];
    node->next_sibling = parent->first_child;
    parent->first_child = s;
    fp_index place = 0;
    for (int64_t k = node->row_start + node->width; k < node->row_start + node->height; k++) {
      while (self->rows[parent->row_start + place] != self->rows[k])
        place++;
      self->places[k] = place;
    }
  }
  return FSIPLATE_OK;
}

fsiplate_status fp_analyse(void *owner, const fp_symmetric *matrix, const int64_t *order,
                           const fp_index *groups, fp_symbolic **symbolic) {
  FP_ACTIVITY(owner, FACTORIZATION);
  FP_SCOPE(scope, owner);
  grouping grouped = {matrix, order, .count = 0};
  const cholmod_factor *factor;
  fp_symbolic *self;
  fp_index *firsts;
  FP_TRY(find_groups(scope, groups, &grouped));
  FP_TRY(analyse_groups(scope, &grouped, &factor));
  FP_OBJECT(scope, self);
  self->size = matrix->matrix->rows;
  self->count = (fp_index)factor->nsuper;
  FP_ARRAY(self, self->order, self->size);
  FP_ARRAY(self, self->ranks, self->size);
  FP_ARRAY(self, self->nodes, (int64_t)self->count + 1);
  FP_ARRAY(self, self->elements, matrix->element_count);
  FP_ARRAY(scope, firsts, (int64_t)grouped.count + 1);
  rank_unknowns(self, &grouped, factor->Perm, firsts);
  measure_supernodes(self, &grouped, factor, firsts);
  FP_ARRAY(self, self->rows, self->nodes[self->count].row_start);
  FP_ARRAY(self, self->places, self->nodes[self->count].row_start);
  list_rows(self, factor, firsts);
  FP_TRY(build_tree(self));
  FP_TRY(fp_keep(owner, self));
  *symbolic = self;
  return FSIPLATE_OK;
}

/* A subtree joins the last task if it follows on, and both fit the limit. */
static void add_task(fp_schedule *self, fp_task task, double limit) {
  fp_task *last = self->tasks + FP_MAX(self->task_count - 1, 0);
  if (self->task_count > 0 && last->last + 1 == task.first && last->cost + task.cost < limit)
    *last = (fp_task){last->first, task.last, last->cost + task.cost};
  else
    self->tasks[self->task_count++] = task;
}

fsiplate_status fp_schedule_create(void *owner, const fp_symbolic *symbolic,
                                   double (*cost)(const fp_supernode *), double limit,
                                   fp_schedule *schedule) {
  FP_SCOPE(scope, owner);
  const fp_supernode *nodes = symbolic->nodes;
  fp_task *subtrees;
  double *sums; /* of the costs before each supernode */
  *schedule = (fp_schedule){0};
  FP_ARRAY(scope, subtrees, symbolic->count);
  FP_ARRAY(scope, sums, (int64_t)symbolic->count + 1);
  FP_ARRAY(owner, schedule->tasks, symbolic->count);
  FP_ARRAY(owner, schedule->crown, symbolic->count);
  for (fp_index s = 0; s < symbolic->count; s++) {
    const fp_index first = nodes[s].first_child < 0 ? s : subtrees[nodes[s].first_child].first;
    sums[s + 1] = sums[s] + cost(&nodes[s]);
    subtrees[s] = (fp_task){first, s, sums[s + 1] - sums[first]};
  }
  limit = FP_MIN(limit, sums[symbolic->count] / TASKS_PER_THREAD / fp_threads(owner));
  for (fp_index s = 0; s < symbolic->count; s++) {
    if (subtrees[s].cost > limit)
      schedule->crown[schedule->crown_count++] = s;
    else if (nodes[s].parent < 0 || subtrees[nodes[s].parent].cost > limit)
      add_task(schedule, subtrees[s], limit / 2);
  }
  return FSIPLATE_OK;
}

static int by_cost(const void *first, const void *second) {
  const double a = ((const fp_task *)first)->cost, b = ((const fp_task *)second)->cost;
  return (a < b) - (a > b);
}

void fp_sort_tasks(fp_index count, fp_task *tasks) {
  qsort(tasks, count, sizeof *tasks, by_cost);
}
