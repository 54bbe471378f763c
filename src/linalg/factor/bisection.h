/* Cutting a graph whose nodes have places in two, by a small separator. */
#ifndef FP_LINALG_FACTOR_BISECTION_H
#define FP_LINALG_FACTOR_BISECTION_H

#include "linalg/factor/separator.h"

/* Workspace for graphs up to some size. */
typedef struct {
  fp_separator_work separator;
  double (*points)[3]; /* the caller puts the places of the nodes here */
  double *heights;
  uint32_t *above_planes; /* for each node, a bit for each trial direction */
  fp_index *queue;
  unsigned char *trial;
  unsigned char *sides; /* the result: an fp_side for each node */
} fp_bisection;

fsiplate_status fp_bisection_create(void *owner, fp_index size, fp_bisection *work);

/* Returns false if it finds no cut that leaves nodes on both sides. */
bool fp_bisect(const fp_graph *graph, fp_bisection *work);

#endif
