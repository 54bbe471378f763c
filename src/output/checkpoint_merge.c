#include "output/checkpoint_merge.h"

/* A part brings about this many rows to a window. A row travels as the two halves of its key, and
 * then its reals. */
enum { WINDOW_ROWS = 1024, KEY_REALS = 2 };

static double first_vertex(const fp_node_table *table, fp_index row) {
  return (double)(table->rows[row].key >> 32);
}

/* Agrees on the last vertex of the window that starts at the row `start`, and finds where the
 * window ends here. The last window takes all that is left. */
static fsiplate_status open_window(const fsiplate_problem *problem, const fp_node_table *table,
                                   fp_index start, fp_index *end, bool *last) {
  double negative_limit = table->row_count - start > WINDOW_ROWS
                              ? -first_vertex(table, start + WINDOW_ROWS)
                              : -(double)UINT32_MAX;
  FP_TRY(fp_partition_max(problem->partition, 1, &negative_limit));
  *last = -negative_limit == UINT32_MAX;
  for (*end = start; *end < table->row_count && first_vertex(table, *end) <= -negative_limit;)
    ++*end;
  return FSIPLATE_OK;
}

static fsiplate_status merge_window(const fsiplate_problem *problem, fp_index count,
                                    const fp_entry *rows, const fp_row_stream *stream) {
  FP_SCOPE(scope, problem);
  const int64_t width = KEY_REALS + stream->width;
  int64_t place, total;
  double *window;
  fp_entry *order;
  FP_TRY(fp_partition_place(problem->partition, count, &place, &total));
  FP_ARRAY(scope, window, width * total);
  FP_ARRAY(scope, order, total);
  for (fp_index i = 0; i < count; i++) {
    double *row = window + width * (place + i);
    row[0] = (double)(rows[i].key >> 32);
    row[1] = (double)(rows[i].key & UINT32_MAX);
    if (stream->width > 0)
      stream->fill(stream->data, rows[i].value, row + KEY_REALS);
  }
  FP_TRY(fp_partition_sum(problem->partition, width * total, window));
  for (int64_t i = 0; i < total; i++)
    order[i] = (fp_entry){(int64_t)window[width * i] << 32 | (int64_t)window[width * i + 1], i};
  FP_TRY(fp_entries_sort(scope, total, order));
  for (int64_t i = 0; i < total; i++)
    if (i == 0 || order[i].key != order[i - 1].key)
      stream->take(stream->data, order[i].key, window + width * order[i].value + KEY_REALS);
  return FSIPLATE_OK;
}

fsiplate_status fp_checkpoint_merge(const fsiplate_problem *problem, const fp_node_table *table,
                                    const fp_row_stream *stream) {
  bool last = false;
  for (fp_index start = 0, end = 0; !last; start = end) {
    FP_TRY(open_window(problem, table, start, &end, &last));
    FP_TRY(merge_window(problem, end - start, table->rows + start, stream));
  }
  return FSIPLATE_OK;
}

static void count_row(void *count, int64_t key, const double *reals) {
  (void)key;
  (void)reals;
  ++*(int64_t *)count;
}

fsiplate_status fp_checkpoint_count_rows(const fsiplate_problem *problem,
                                         const fp_node_table *table, int64_t *count) {
  if (!fp_is_distributed(problem->partition)) {
    *count = table->row_count;
    return FSIPLATE_OK;
  }
  *count = 0;
  return fp_checkpoint_merge(problem, table, &(fp_row_stream){.take = count_row, .data = count});
}
