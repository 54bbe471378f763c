/* The smallest set of nodes that separates two sets of nodes in a graph. */
#ifndef FP_LINALG_FACTOR_SEPARATOR_H
#define FP_LINALG_FACTOR_SEPARATOR_H

#include "base/context.h"

/* An undirected graph: node v has the neighbours from starts[v] to starts[v + 1]. */
typedef struct {
  fp_index size;
  int64_t *starts;
  fp_index *neighbours;
} fp_graph;

typedef enum { FP_LEFT, FP_RIGHT, FP_BETWEEN } fp_side;

typedef struct {
  fp_index entered, node; /* the node that the search ran into, and the one that it goes on from */
  fp_index tried;         /* neighbours */
} fp_search_step;

/* Workspace for graphs up to some size. */
typedef struct {
  const double *heights;
  fp_index *before;         /* the node before each, on the path through it */
  fp_index round;           /* of searches */
  fp_index *entered, *left; /* the last round in which a search did so at each node */
  fp_index *starters;
  fp_search_step *stack;
} fp_separator_work;

fsiplate_status fp_separator_work_create(void *owner, fp_index size, fp_separator_work *work);

/* `sides` comes with the nodes to be separated marked left and right, and those between them free
 * to go either way. It leaves with a smallest separator between, which may take in marked nodes
 * too; of several, it is the leftmost. `heights`, which rise to the right, guide the search. */
void fp_separate(const fp_graph *graph, const double *heights, fp_separator_work *work,
                 unsigned char *sides);

#endif
