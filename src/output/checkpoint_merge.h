/* The rows of a checkpoint's table, from all parts of a problem, a window of keys at a time. So a
 * distributed problem writes the file that the whole one would, and no part ever holds it all. */
#ifndef FP_OUTPUT_CHECKPOINT_MERGE_H
#define FP_OUTPUT_CHECKPOINT_MERGE_H

#include "output/checkpoint_layout.h"

typedef struct {
  int width;                                                  /* reals in a row */
  void (*fill)(void *data, int64_t node, double *reals);      /* one of this part's rows */
  void (*take)(void *data, int64_t key, const double *reals); /* each row once, in order */
  void *data;
} fp_row_stream;

fsiplate_status fp_checkpoint_merge(const fsiplate_problem *problem, const fp_node_table *table,
                                    const fp_row_stream *stream);

/* The rows that the whole problem has. */
fsiplate_status fp_checkpoint_count_rows(const fsiplate_problem *problem,
                                         const fp_node_table *table, int64_t *count);

#endif
