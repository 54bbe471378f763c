/* Each supernode has a front: a short dense vector with one entry for each of its rows. Going
 * forward, a front gathers the fronts of its children; going back, it reads that of its parent.
 * So disjoint subtrees share nothing, and each is a task for one thread. The few large supernodes
 * above them, the crown, are shared among all threads, a panel of columns at a time. */
#include "linalg/factor/supernodal.h"

#include "linalg/factor/supernodal_block.h"
#include "linalg/vector.h"

#include <omp.h>
#include <string.h>

enum {
  PANEL = 128,            /* columns between two barriers */
  TASKS_PER_THREAD = 4,   /* at least, for balance */
  THREADED_SIZE = 200000, /* entries of a factor that pay for threads */
  SHARED_SIZE = 100000,   /* entries of a supernode that pay for barriers */
};

typedef struct {
  fp_index first, last; /* supernodes */
  int64_t entries;
} subtree;

struct fp_supernodal_solver {
  fp_object object;
  fp_supernodes factor;
  fp_index *parents, *first_children, *next_siblings; /* -1 for none */
  fp_index *places;    /* for each row below a supernode's columns, its place in the parent */
  double *reciprocals; /* of the diagonal of L */
  double *fronts;
  bool threaded;
  fp_index task_count, crown_count;
  subtree *tasks; /* the largest first */
  fp_index *crown;
};

static inline block get_block(const fp_supernodal_solver *self, fp_index s) {
  const fp_supernodes *factor = &self->factor;
  return (block){.width = factor->columns[s + 1] - factor->columns[s],
                 .height = factor->row_starts[s + 1] - factor->row_starts[s],
                 .values = factor->values + factor->value_starts[s],
                 .reciprocals = self->reciprocals + factor->columns[s],
                 .front = self->fronts + factor->row_starts[s]};
}

/* Starts a front from the right side and from what the children have left to subtract. */
static inline void gather_children(const fp_supernodal_solver *self, fp_index s, const double *b) {
  const block node = get_block(self, s);
  const int64_t *order = self->factor.order + self->factor.columns[s];
  for (int64_t j = 0; j < node.width; j++)
    node.front[j] = b[order[j]];
  memset(node.front + node.width, 0, (node.height - node.width) * sizeof(double));
  for (fp_index c = self->first_children[s]; c >= 0; c = self->next_siblings[c]) {
    const block child = get_block(self, c);
    const fp_index *places = self->places + self->factor.row_starts[c];
    for (int64_t i = child.width; i < child.height; i++)
      node.front[places[i]] += child.front[i];
  }
}

/* Turns a front round: applies S⁻¹, and fetches the part of the solution that is known. */
static inline void read_parent(const fp_supernodal_solver *self, fp_index s) {
  const block node = get_block(self, s);
  if (self->factor.middle)
    for (int64_t j = 0; j < node.width; j++)
      node.front[j] *= self->factor.middle[self->factor.columns[s] + j];
  if (self->parents[s] < 0)
    return;
  const double *parent = get_block(self, self->parents[s]).front;
  const fp_index *places = self->places + self->factor.row_starts[s];
  for (int64_t i = node.width; i < node.height; i++)
    node.front[i] = parent[places[i]];
}

static inline void write_solution(const fp_supernodal_solver *self, fp_index s, double *x) {
  const block node = get_block(self, s);
  const int64_t *order = self->factor.order + self->factor.columns[s];
  for (int64_t j = 0; j < node.width; j++)
    x[order[j]] = node.front[j];
}

FP_VECTORIZED static void forward_alone(const fp_supernodal_solver *self, fp_index first,
                                        fp_index last, const double *b) {
  for (fp_index s = first; s <= last; s++) {
    const block node = get_block(self, s);
    gather_children(self, s, b);
    for (int64_t start = 0; start < node.width; start += PANEL) {
      const int64_t end = FP_MIN(start + PANEL, node.width);
      substitute_forward(&node, start, end);
      subtract_product(&node, start, end, end, node.height);
    }
  }
}

FP_VECTORIZED static void back_alone(const fp_supernodal_solver *self, fp_index first,
                                     fp_index last, double *x) {
  for (fp_index s = last; s >= first; s--) {
    const block node = get_block(self, s);
    read_parent(self, s);
    for (int64_t end = node.width; end > 0; end -= PANEL) {
      const int64_t start = FP_MAX(end - PANEL, 0);
      subtract_transposed(&node, start, end, end, node.height);
      substitute_back(&node, start, end);
    }
    write_solution(self, s, x);
  }
}

/* Where the share of the calling thread (offset 0), or of the next (1), starts in a range. It
 * falls between groups, so the arithmetic is the same for any number of threads. */
static int64_t share_start(int64_t first, int64_t end, int offset) {
  const int64_t groups = (end - first + GROUP - 1) / GROUP;
  const int64_t before = groups * (omp_get_thread_num() + offset) / omp_get_num_threads();
  return FP_MIN(first + before * GROUP, end);
}

static bool is_worth_sharing(const block *node) {
  return node->width * node->height >= SHARED_SIZE;
}

/* All threads of the team call these two. */
FP_VECTORIZED static void forward_together(const fp_supernodal_solver *self, fp_index s,
                                           const double *b) {
  const block node = get_block(self, s);
  if (!is_worth_sharing(&node)) {
#pragma omp master
    forward_alone(self, s, s, b);
    return;
  }
#pragma omp master
  gather_children(self, s, b);
  for (int64_t first = 0; first < node.width; first += PANEL) {
    const int64_t end = FP_MIN(first + PANEL, node.width);
#pragma omp master
    substitute_forward(&node, first, end);
#pragma omp barrier
    subtract_product(&node, first, end, share_start(end, node.height, 0),
                     share_start(end, node.height, 1));
#pragma omp barrier
  }
}

FP_VECTORIZED static void back_together(const fp_supernodal_solver *self, fp_index s, double *x) {
  const block node = get_block(self, s);
  if (!is_worth_sharing(&node)) {
#pragma omp master
    back_alone(self, s, s, x);
    return;
  }
#pragma omp master
  read_parent(self, s);
  for (int64_t end = node.width; end > 0; end -= PANEL) {
    const int64_t first = FP_MAX(end - PANEL, 0);
#pragma omp barrier
    subtract_transposed(&node, share_start(first, end, 0), share_start(first, end, 1), end,
                        node.height);
#pragma omp barrier
#pragma omp master
    substitute_back(&node, first, end);
  }
#pragma omp master
  write_solution(self, s, x);
}

void fp_supernodal_solve(const fp_supernodal_solver *self, const double *b, double *x) {
  if (!self->threaded || fp_threads(self) == 1) {
    forward_alone(self, 0, self->factor.count - 1, b);
    back_alone(self, 0, self->factor.count - 1, x);
    return;
  }
#pragma omp parallel num_threads(fp_threads(self))
  {
#pragma omp for schedule(dynamic)
    for (fp_index t = 0; t < self->task_count; t++)
      forward_alone(self, self->tasks[t].first, self->tasks[t].last, b);
    for (fp_index k = 0; k < self->crown_count; k++)
      forward_together(self, self->crown[k], b);
    for (fp_index k = self->crown_count - 1; k >= 0; k--)
      back_together(self, self->crown[k], x);
#pragma omp barrier
#pragma omp for schedule(dynamic) nowait
    for (fp_index t = 0; t < self->task_count; t++)
      back_alone(self, self->tasks[t].first, self->tasks[t].last, x);
  }
}

/* Finds where the rows that a child hands up lie among those of its parent. */
static void find_places(const fp_supernodal_solver *self, fp_index child, fp_index parent) {
  const fp_supernodes *factor = &self->factor;
  const int64_t *parent_rows = factor->rows + factor->row_starts[parent];
  fp_index place = 0;
  for (int64_t k = factor->row_starts[child] + get_block(self, child).width;
       k < factor->row_starts[child + 1]; k++) {
    while (parent_rows[place] != factor->rows[k])
      place++;
    self->places[k] = place;
  }
}

/* The parent of a supernode holds the first row below its columns. */
static fsiplate_status build_tree(fp_supernodal_solver *self) {
  const fp_supernodes *factor = &self->factor;
  FP_SCOPE(scope, self);
  fp_index *holders;
  FP_ARRAY(scope, holders, factor->size);
  for (fp_index s = factor->count - 1; s >= 0; s--) {
    const block node = get_block(self, s);
    for (int64_t j = 0; j < node.width; j++) {
      holders[factor->columns[s] + j] = s;
      self->reciprocals[factor->columns[s] + j] = 1 / node.values[j + j * node.height];
    }
    self->parents[s] = self->first_children[s] = self->next_siblings[s] = -1;
    if (node.height > node.width) {
      const fp_index parent = holders[factor->rows[factor->row_starts[s] + node.width]];
      self->parents[s] = parent;
      self->next_siblings[s] = self->first_children[parent];
      self->first_children[parent] = s;
      find_places(self, s, parent);
    }
  }
  return FSIPLATE_OK;
}

/* Adds a subtree to the tasks. It joins the last task if it follows on, and both fit the limit. */
static void add_task(fp_supernodal_solver *self, subtree task, int64_t limit) {
  subtree *last = self->tasks + FP_MAX(self->task_count - 1, 0);
  if (self->task_count > 0 && last->last + 1 == task.first && last->entries + task.entries < limit)
    *last = (subtree){last->first, task.last, last->entries + task.entries};
  else
    self->tasks[self->task_count++] = task;
}

static void sort_tasks(const fp_supernodal_solver *self) {
  for (fp_index t = 1; t < self->task_count; t++) {
    const subtree task = self->tasks[t];
    fp_index place = t;
    for (; place > 0 && self->tasks[place - 1].entries < task.entries; place--)
      self->tasks[place] = self->tasks[place - 1];
    self->tasks[place] = task;
  }
}

/* Cuts the tree into tasks and a crown. */
static fsiplate_status plan_tasks(fp_supernodal_solver *self) {
  const int64_t *value_starts = self->factor.value_starts;
  const fp_index count = self->factor.count;
  const int64_t limit = value_starts[count] / TASKS_PER_THREAD / fp_threads(self);
  FP_SCOPE(scope, self);
  subtree *subtrees;
  FP_ARRAY(scope, subtrees, count);
  for (fp_index s = 0; s < count; s++) {
    const fp_index child = self->first_children[s];
    const fp_index first = child < 0 ? s : subtrees[child].first;
    subtrees[s] = (subtree){first, s, value_starts[s + 1] - value_starts[first]};
  }
  for (fp_index s = 0; s < count; s++) {
    if (subtrees[s].entries > limit)
      self->crown[self->crown_count++] = s;
    else if (self->parents[s] < 0 || subtrees[self->parents[s]].entries > limit)
      add_task(self, subtrees[s], limit / 2);
  }
  sort_tasks(self);
  self->threaded = value_starts[count] >= THREADED_SIZE;
  return FSIPLATE_OK;
}

fsiplate_status fp_supernodal_create(void *owner, const fp_supernodes *factor,
                                     fp_supernodal_solver **solver) {
  fp_supernodal_solver *self;
  FP_OBJECT(owner, self);
  self->factor = *factor;
  FP_ARRAY(self, self->parents, factor->count);
  FP_ARRAY(self, self->first_children, factor->count);
  FP_ARRAY(self, self->next_siblings, factor->count);
  FP_ARRAY(self, self->places, factor->row_starts[factor->count]);
  FP_ARRAY(self, self->fronts, factor->row_starts[factor->count]);
  FP_ARRAY(self, self->reciprocals, factor->size);
  FP_ARRAY(self, self->tasks, factor->count);
  FP_ARRAY(self, self->crown, factor->count);
  FP_TRY(build_tree(self));
  FP_TRY(plan_tasks(self));
  *solver = self;
  return FSIPLATE_OK;
}
