/* Solves with a signed factor. Each supernode has a front: a short dense vector with one entry for
 * each of its rows. Going forward, a front gathers the fronts of its children; going back, it reads
 * that of its parent. So disjoint subtrees share nothing, and each is a task for one thread. The
 * large supernodes of the crown are shared among all threads, a panel of columns at a time. */
#include "linalg/factor/strips.h"
#include "linalg/vector.h"

#include <math.h>
#include <omp.h>
#include <string.h>

enum {
  PANEL = 64,             /* columns between two barriers */
  THREADED_SIZE = 200000, /* entries of a factor that pay for threads */
  SHARED_SIZE = 30000,    /* entries of a supernode that pay for barriers */
};

typedef struct {
  fsiplate_operator base;
  const fp_factor *factor;
  const fp_supernode *nodes;
  fp_schedule schedule;
  double *fronts;
} substitution;

/* What is done to each strip of a panel: the solve with the panel's own triangle, the product with
 * the rows from `top` to `bottom` below that, or both in one pass. */
typedef struct {
  bool is_forward, solves;
  int64_t top, bottom;
} job;

FP_INLINE void do_strip(fp_strip strip, job task, double *f) {
  const int64_t top = task.solves ? strip.first + FP_TILE : task.top;
  if (task.is_forward && task.solves)
    fp_strip_forward(strip, f);
  if (task.is_forward)
    fp_strip_subtract(strip, top, task.bottom, f);
  else
    fp_strip_subtract_transposed(strip, top, task.bottom, f);
  if (!task.is_forward && task.solves)
    fp_strip_back(strip, f);
}

FP_INLINE void do_strips(const substitution *self, const fp_supernode *node, bool is_single,
                         int64_t first, int64_t end, job task) {
  double *f = self->fronts + node->row_start;
  const int64_t strips = fp_padded(end - first) / FP_TILE;
  for (int64_t i = 0; i < strips; i++) {
    const int64_t column = first + FP_TILE * (task.is_forward ? i : strips - 1 - i);
    const int64_t start = node->value_start + fp_strip_start(node, column);
    const void *values = self->factor->values;
    if (end - column >= FP_TILE)
      do_strip((fp_strip){values, is_single, start, column, FP_TILE}, task, f);
    else if (end - column == 3)
      do_strip((fp_strip){values, is_single, start, column, 3}, task, f);
    else if (end - column == 2)
      do_strip((fp_strip){values, is_single, start, column, 2}, task, f);
    else
      do_strip((fp_strip){values, is_single, start, column, 1}, task, f);
  }
}

/* On the columns from `first` to `end`. */
FP_VECTORIZED static void do_panel(const substitution *self, const fp_supernode *node,
                                   int64_t first, int64_t end, job task) {
  if (self->factor->is_single)
    do_strips(self, node, true, first, end, task);
  else
    do_strips(self, node, false, first, end, task);
}

/* Starts a front from the right side and from what the children have left to subtract. */
static void gather_children(const substitution *self, const fp_supernode *node, const double *b) {
  const fp_symbolic *symbolic = self->factor->symbolic;
  double *f = self->fronts + node->row_start;
  for (fp_index j = 0; j < node->width; j++)
    f[j] = self->factor->scales[node->first + j] * b[symbolic->order[node->first + j]];
  memset(f + node->width, 0, (fp_padded(node->height) - node->width) * sizeof *f);
  for (fp_index c = node->first_child; c >= 0; c = self->nodes[c].next_sibling) {
    const fp_supernode *child = &self->nodes[c];
    for (int64_t k = child->row_start + child->width; k < child->row_start + child->height; k++)
      f[symbolic->places[k]] += self->fronts[k];
  }
}

/* Turns a front round: applies D⁻¹, and fetches the part of the solution that is known. */
static void read_parent(const substitution *self, const fp_supernode *node) {
  double *f = self->fronts + node->row_start;
  for (fp_index j = 0; j < node->width; j++)
    f[j] *= self->factor->inverse_pivots[node->first + j];
  if (node->parent < 0)
    return;
  const double *parent = self->fronts + self->nodes[node->parent].row_start;
  const fp_index *places = self->factor->symbolic->places + node->row_start;
  for (fp_index i = node->width; i < node->height; i++)
    f[i] = parent[places[i]];
}

static void write_solution(const substitution *self, const fp_supernode *node, double *x) {
  for (fp_index j = 0; j < node->width; j++)
    x[self->factor->symbolic->order[node->first + j]] =
        self->factor->scales[node->first + j] * self->fronts[node->row_start + j];
}

/* Where the calling thread's rows or columns (offset 0), or the next one's (1), start in a range.
 */
static int64_t cut(int64_t first, int64_t end, int offset) {
  const int64_t tiles = fp_padded(end - first) / FP_TILE;
  return FP_MIN(first + tiles * (omp_get_thread_num() + offset) / omp_get_num_threads() * FP_TILE,
                end);
}

static bool is_large(const fp_supernode *node) {
  return (int64_t)node->width * node->height >= SHARED_SIZE;
}

static int64_t last_panel(const fp_supernode *node) {
  return (int64_t)(node->width - 1) / PANEL * PANEL;
}

static void forward_alone(const substitution *self, fp_task task, const double *b) {
  for (const fp_supernode *node = self->nodes + task.first; node <= self->nodes + task.last;
       node++) {
    gather_children(self, node, b);
    do_panel(self, node, 0, node->width, (job){true, true, .bottom = fp_padded(node->height)});
  }
}

/* A large supernode goes by panels here too, so that its sums are those of back_together. */
static void back_alone(const substitution *self, fp_task task, double *x) {
  for (fp_index s = task.last; s >= task.first; s--) {
    const fp_supernode *node = &self->nodes[s];
    const int64_t height = fp_padded(node->height);
    read_parent(self, node);
    if (!is_large(node))
      do_panel(self, node, 0, node->width, (job){false, true, .bottom = height});
    for (int64_t first = last_panel(node); first >= 0 && is_large(node); first -= PANEL) {
      const int64_t end = FP_MIN(first + PANEL, node->width);
      do_panel(self, node, first, end, (job){false, false, fp_padded(end), height});
      do_panel(self, node, first, end, (job){false, true, .bottom = fp_padded(end)});
    }
    write_solution(self, node, x);
  }
}

/* All threads of the team call these two. */
static void forward_together(const substitution *self, fp_index s, const double *b) {
  const fp_supernode *node = &self->nodes[s];
  const int64_t height = fp_padded(node->height);
#pragma omp master
  if (is_large(node))
    gather_children(self, node, b);
  else
    forward_alone(self, (fp_task){s, s, 0}, b);
  for (int64_t first = 0; first < node->width && is_large(node); first += PANEL) {
    const int64_t end = FP_MIN(first + PANEL, node->width), below = fp_padded(end);
#pragma omp master
    do_panel(self, node, first, end, (job){true, true, .bottom = below});
#pragma omp barrier
    do_panel(self, node, first, end,
             (job){true, false, cut(below, height, 0), cut(below, height, 1)});
#pragma omp barrier
  }
}

static void back_together(const substitution *self, fp_index s, double *x) {
  const fp_supernode *node = &self->nodes[s];
  if (!is_large(node)) {
#pragma omp master
    back_alone(self, (fp_task){s, s, 0}, x);
    return;
  }
#pragma omp master
  read_parent(self, node);
  for (int64_t first = last_panel(node); first >= 0; first -= PANEL) {
    const int64_t end = FP_MIN(first + PANEL, node->width), below = fp_padded(end);
#pragma omp barrier
    do_panel(self, node, cut(first, end, 0), cut(first, end, 1),
             (job){false, false, below, fp_padded(node->height)});
#pragma omp barrier
#pragma omp master
    do_panel(self, node, first, end, (job){false, true, .bottom = below});
  }
#pragma omp master
  write_solution(self, node, x);
}

static fsiplate_status substitute(fsiplate_operator *op, const double *b, double *x) {
  const substitution *self = (substitution *)op;
  const fp_schedule plan = self->schedule;
  const bool is_threaded = self->nodes[self->factor->symbolic->count].value_start >= THREADED_SIZE;
#pragma omp parallel num_threads(fp_threads(op)) if (is_threaded)
  {
#pragma omp for schedule(dynamic)
    for (fp_index t = 0; t < plan.task_count; t++)
      forward_alone(self, plan.tasks[t], b);
    for (fp_index k = 0; k < plan.crown_count; k++)
      forward_together(self, plan.crown[k], b);
    for (fp_index k = plan.crown_count - 1; k >= 0; k--)
      back_together(self, plan.crown[k], x);
#pragma omp barrier
#pragma omp for schedule(dynamic) nowait
    for (fp_index t = 0; t < plan.task_count; t++)
      back_alone(self, plan.tasks[t], x);
  }
  return FSIPLATE_OK;
}

/* A row of a front costs about as much as reading ten entries. */
static double count_entries(const fp_supernode *node) {
  return (double)fp_strip_start(node, node->width) + 10.0 * node->height;
}

fsiplate_status fp_factor_inverse(void *owner, const fp_factor *factor,
                                  fsiplate_operator **inverse) {
  FP_SCOPE(scope, owner);
  const fp_symbolic *symbolic = factor->symbolic;
  substitution *self;
  FP_OPERATOR(scope, self, symbolic->size, symbolic->size, substitute);
  FP_TRY(fp_keep(self, self->factor = factor));
  self->nodes = symbolic->nodes;
  FP_ARRAY(self, self->fronts, symbolic->nodes[symbolic->count].row_start);
  FP_TRY(fp_schedule_create(self, symbolic, count_entries, INFINITY, &self->schedule));
  fp_sort_tasks(self->schedule.task_count, self->schedule.tasks);
  *inverse = &self->base;
  return fp_keep(owner, self);
}
