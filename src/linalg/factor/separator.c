/* By Menger's theorem, the smallest separator has as many nodes as there are disjoint paths from
 * left to right. Paths are added by depth-first searches, which may reroute those found before: a
 * search that runs into a path goes on from the node before, which then needs a new way out. When
 * no search gets through, the nodes that were run into but never left are the separator. */
#include "linalg/factor/separator.h"

enum { NONE = -1, SOURCE = -2 };

fsiplate_status fp_separator_work_create(void *owner, fp_index size, fp_separator_work *work) {
  FP_ARRAY(owner, work->before, size);
  FP_ARRAY(owner, work->entered, size);
  FP_ARRAY(owner, work->left, size);
  FP_ARRAY(owner, work->starters, size);
  FP_ARRAY(owner, work->stack, (int64_t)size + 1);
  return FSIPLATE_OK;
}

/* The node from which a search goes on after entering v, or NONE. */
static fp_index enter(fp_separator_work *work, fp_index v) {
  if (work->entered[v] == work->round)
    return NONE;
  work->entered[v] = work->round;
  const fp_index next = work->before[v] == NONE ? v : work->before[v];
  if (next == SOURCE || work->left[next] == work->round)
    return NONE;
  work->left[next] = work->round;
  return next;
}

/* Makes the search on the stack part of the paths. */
static void augment(const fp_separator_work *work, fp_index depth) {
  for (fp_index k = 0; k <= depth; k++) {
    const fp_index v = work->stack[k].entered, from = k > 0 ? work->stack[k - 1].node : SOURCE;
    work->before[v] = from == v ? NONE : from; /* backing through a node frees it */
  }
}

/* The next node to enter from the top of the stack, or NONE. */
static fp_index choose_step(const fp_graph *graph, const fp_separator_work *work,
                            const unsigned char *sides, fp_search_step *step) {
  const fp_index v = step->node;
  const int64_t start = graph->starts[v], degree = graph->starts[v + 1] - start;
  const fp_index *neighbours = graph->neighbours + start;
  if (step->tried == 0) {
    /* Heading for the right keeps the paths short. */
    fp_index best = NONE;
    for (int64_t k = 0; k < degree; k++) {
      const fp_index w = neighbours[k];
      if (work->before[w] == NONE && work->entered[w] != work->round && sides[w] != FP_LEFT &&
          (best == NONE || work->heights[w] > work->heights[best]))
        best = w;
    }
    if (best != NONE)
      return best;
  }
  while (step->tried < degree) {
    const int64_t k = step->tried++;
    const fp_index w = neighbours[work->round % 2 ? k : degree - 1 - k];
    if (work->entered[w] != work->round && sides[w] != FP_LEFT)
      return w;
  }
  return step->tried++ == degree ? v : NONE;
}

/* Looks for one more path from a node on the left, avoiding all that this round has visited. */
static bool search(const fp_graph *graph, fp_separator_work *work, const unsigned char *sides,
                   fp_index starter) {
  fp_index depth = 0;
  work->stack[0] = (fp_search_step){.entered = starter, .node = enter(work, starter)};
  while (depth >= 0) {
    const fp_index v = choose_step(graph, work, sides, work->stack + depth);
    if (v == NONE) {
      depth--;
      continue;
    }
    const fp_index next = enter(work, v);
    if (next == NONE)
      continue;
    work->stack[++depth] = (fp_search_step){.entered = v, .node = next};
    if (sides[next] == FP_RIGHT) {
      augment(work, depth);
      return true;
    }
  }
  return false;
}

/* Lists the nodes on the left that have a neighbour elsewhere. */
static fp_index list_starters(const fp_graph *graph, const unsigned char *sides,
                              fp_index *starters) {
  fp_index count = 0;
  for (fp_index v = 0; v < graph->size; v++)
    for (int64_t k = graph->starts[v]; k < graph->starts[v + 1] && sides[v] == FP_LEFT; k++)
      if (sides[graph->neighbours[k]] != FP_LEFT) {
        starters[count++] = v;
        break;
      }
  return count;
}

void fp_separate(const fp_graph *graph, const double *heights, fp_separator_work *work,
                 unsigned char *sides) {
  const fp_index count = list_starters(graph, sides, work->starters);
  for (fp_index v = 0; v < graph->size; v++) {
    work->before[v] = NONE;
    work->entered[v] = work->left[v] = 0;
  }
  work->heights = heights;
  work->round = 0;
  for (bool found = true; found;) {
    found = false;
    work->round++;
    for (fp_index k = 0; k < count; k++)
      if (work->before[work->starters[k]] == NONE)
        found |= search(graph, work, sides, work->starters[k]);
  }
  for (fp_index v = 0; v < graph->size; v++) {
    if (work->left[v] == work->round)
      sides[v] = FP_LEFT;
    else if (work->entered[v] == work->round || work->before[v] == SOURCE)
      sides[v] = FP_BETWEEN;
    else if (sides[v] != FP_LEFT)
      sides[v] = FP_RIGHT;
  }
}
