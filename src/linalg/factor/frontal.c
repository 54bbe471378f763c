/* The multifrontal method: fronts (front.h) are eliminated from the leaves up. Threads take whole
 * subtrees, a wave of them at a time, and then share each front of the crown that has become ready.
 * Between those the host can interrupt, and memory is allocated. */
#include "linalg/blas.h"
#include "linalg/factor/front.h"
#include "linalg/factor/strips.h"

#include <math.h>
#include <omp.h>

/* A task takes about a quarter of a second at most, and a wave has so many for each thread. */
static const double longest_task = 1e10, wave_tasks = 4;

/* The operations that take as long as a front does. */
static double front_cost(const fp_supernode *node) {
  const double h = node->height, m = h - node->width;
  return (h * h * h - m * m * m) / 3 + 30 * h * h + 2e5 * (node->end_element - node->first_element);
}

typedef struct {
  fp_object *owner;
  fp_elimination all;
  const fp_supernode *nodes;
  fp_schedule schedule;
  int threads;
  /* Within a task, the updates lie on two stacks in a thread's room: a front's on one, and its
   * children's on the other. So none is ever moved. Those that outlast a task have −1. */
  int64_t *stack_places, stack_size;
  double *stacks;
  fp_front_work *works; /* of each thread */
  double done, total;   /* of the cost */
} frontal;

/* The two stacks grow toward each other. */
static fsiplate_status plan_stacks(frontal *self, fp_index count) {
  FP_SCOPE(scope, self->owner);
  const fp_supernode *nodes = self->nodes;
  int64_t *ends;
  bool *is_upper;
  FP_ARRAY(scope, ends, count);
  FP_ARRAY(scope, is_upper, count);
  for (fp_index s = 0; s < count; s++)
    self->stack_places[s] = -1;
  for (const fp_task *task = self->schedule.tasks;
       task < self->schedule.tasks + self->schedule.task_count; task++) {
    int64_t heights[2] = {0};
    for (fp_index s = task->last; s >= task->first; s--)
      if (nodes[s].parent >= 0 && nodes[s].parent <= task->last) {
        is_upper[s] = !is_upper[nodes[s].parent];
        self->stack_places[s] = 0;
      }
    for (fp_index s = task->first; s <= task->last; s++) {
      if (self->stack_places[s] == 0)
        ends[s] = heights[is_upper[s]] += fp_update_size(&nodes[s]);
      self->stack_size = FP_MAX(self->stack_size, heights[0] + heights[1]);
      for (fp_index c = nodes[s].first_child; c >= 0; c = nodes[c].next_sibling)
        heights[is_upper[c]] -= fp_update_size(&nodes[c]);
    }
  }
  for (fp_index s = 0; s < count; s++)
    if (self->stack_places[s] == 0)
      self->stack_places[s] =
          is_upper[s] ? self->stack_size - ends[s] : ends[s] - fp_update_size(&nodes[s]);
  return FSIPLATE_OK;
}

static fsiplate_status create_workspaces(frontal *self, const fp_symbolic *symbolic) {
  int64_t height = 0, in_task = 0, in_crown = 0;
  for (fp_index s = 0, k = 0; s < symbolic->count; s++) {
    const bool is_crown = k < self->schedule.crown_count && self->schedule.crown[k] == s;
    int64_t *most = is_crown ? &in_crown : &in_task;
    *most = FP_MAX(*most, fp_columns_size(&self->nodes[s]));
    height = FP_MAX(height, fp_padded(self->nodes[s].height));
    self->total += front_cost(&self->nodes[s]);
    k += is_crown;
  }
  double *products, *columns;
  FP_ARRAY(self->owner, self->stack_places, symbolic->count);
  FP_TRY(plan_stacks(self, symbolic->count));
  FP_ARRAY(self->owner, self->stacks, self->threads * self->stack_size);
  FP_ARRAY(self->owner, self->works, self->threads);
  FP_ARRAY(self->owner, products, (int64_t)self->threads * FP_PRODUCT_SIZE);
  FP_ARRAY(self->owner, columns, FP_MAX(self->threads * in_task, in_crown));
  for (int t = 0; t < self->threads; t++) {
    self->works[t] =
        (fp_front_work){columns + t * in_task, .products = products + (int64_t)t * FP_PRODUCT_SIZE};
    FP_ARRAY(self->owner, self->works[t].scales, height);
    FP_ARRAY(self->owner, self->works[t].positions, symbolic->size);
  }
  return FSIPLATE_OK;
}

static void run_task(const frontal *self, fp_task task, int thread) {
  for (fp_index s = task.first; s <= task.last; s++) {
    if (self->stack_places[s] >= 0)
      self->all.updates[s] = self->stacks + thread * self->stack_size + self->stack_places[s];
    fp_eliminate(&self->all, s, self->works[thread], 1);
  }
}

static fsiplate_status run_wave(frontal *self, fp_task *tasks, fp_index count) {
  for (const fp_task *task = tasks; task < tasks + count; task++) {
    self->done += task->cost;
    for (fp_index s = task->first; s <= task->last; s++)
      if (self->stack_places[s] < 0)
        FP_ARRAY(self->owner, self->all.updates[s], fp_update_size(&self->nodes[s]));
  }
  fp_sort_tasks(count, tasks);
  FP_BLAS_SERIAL();
#pragma omp parallel for schedule(dynamic) num_threads(self->threads)
  for (fp_index t = 0; t < count; t++)
    run_task(self, tasks[t], omp_get_thread_num());
  return FSIPLATE_OK;
}

static fsiplate_status run_crown(frontal *self, fp_index s) {
  const fp_supernode *node = &self->nodes[s];
  FP_ARRAY(self->owner, self->all.updates[s], fp_update_size(node));
  FP_BLAS_SERIAL();
  fp_eliminate(&self->all, s, self->works[0], self->threads);
  for (fp_index c = node->first_child; c >= 0; c = self->nodes[c].next_sibling)
    fp_drop(self->owner, self->all.updates[c]);
  self->done += front_cost(node);
  return FSIPLATE_OK;
}

/* Checks the pivots of the ranks before `end`, from where it last stopped. */
static fsiplate_status check_pivots(const frontal *self, fp_index *rank, fp_index end) {
  const fp_factor *factor = self->all.factor;
  const fp_pivots wanted = self->all.wanted;
  for (; *rank < end; ++*rank) {
    const fp_index unknown = factor->symbolic->order[*rank];
    const double pivot = self->all.pivots[*rank], scale = factor->scales[*rank];
    if (!isnormal(pivot) ||
        (wanted.diagonal && !(pivot / wanted.diagonal[unknown] > wanted.smallest)))
      return FP_FAIL(factor, FSIPLATE_ERROR_SINGULAR,
                     "a matrix of %d rows is singular%s: it has no pivot in row %d",
                     factor->symbolic->size, wanted.diagonal ? " or not positive definite" : "",
                     unknown);
    factor->inverse_pivots[*rank] = 1 / (pivot * scale * scale);
  }
  return FSIPLATE_OK;
}

static fsiplate_status eliminate_all(frontal *self) {
  const fp_schedule plan = self->schedule;
  fp_index task = 0, crown = 0, checked = 0;
  while (task < plan.task_count || crown < plan.crown_count) {
    if (self->total > longest_task && fp_is_interrupted_at(self->owner, self->done / self->total))
      return FP_FAIL(self->owner, FSIPLATE_ERROR_CANCELLED, "the host cancelled a factorization");
    if (crown < plan.crown_count &&
        (task == plan.task_count || plan.crown[crown] < plan.tasks[task].first)) {
      const fp_supernode *node = &self->nodes[plan.crown[crown]];
      FP_TRY(run_crown(self, plan.crown[crown++]));
      FP_TRY(check_pivots(self, &checked, node->first + node->width));
      continue;
    }
    const fp_index first = task;
    for (double cost = 0;
         task < plan.task_count && cost < wave_tasks * self->threads * longest_task; task++)
      cost += plan.tasks[task].cost;
    FP_TRY(run_wave(self, plan.tasks + first, task - first));
  }
  return check_pivots(self, &checked, self->all.factor->symbolic->size);
}

fsiplate_status fp_factorize(void *owner, const fp_symbolic *symbolic, const fp_symmetric *matrix,
                             fp_pivots pivots, bool is_single, fp_factor **factor) {
  FP_ACTIVITY(owner, FACTORIZATION);
  FP_SCOPE(scope, owner);
  fp_factor *self;
  char *values;
  FP_OBJECT(scope, self);
  FP_TRY(fp_keep(self, self->symbolic = symbolic));
  FP_ARRAY(self, values,
           symbolic->nodes[symbolic->count].value_start *
               (is_single ? sizeof(float) : sizeof(double)));
  FP_ARRAY(self, self->scales, symbolic->size);
  FP_ARRAY(self, self->inverse_pivots, symbolic->size);
  self->values = values;
  self->is_single = is_single;
  for (fp_index rank = 0; rank < symbolic->size; rank++)
    self->scales[rank] = is_single ? 1 / sqrt(fabs(pivots.diagonal[symbolic->order[rank]])) : 1;

  frontal work = {scope,
                  {matrix, pivots, self, .pivots = NULL},
                  symbolic->nodes,
                  .threads = symbolic->flops > 2e7 ? fp_threads(owner) : 1};
  FP_ARRAY(scope, work.all.pivots, symbolic->size);
  FP_ARRAY(scope, work.all.updates, symbolic->count);
  FP_TRY(fp_schedule_create(scope, symbolic, front_cost, longest_task, &work.schedule));
  FP_TRY(create_workspaces(&work, symbolic));
  FP_TRY(eliminate_all(&work));
  FP_TRY(fp_keep(owner, self));
  *factor = self;
  return FSIPLATE_OK;
}
