/* CSV files: their titles, and one that grows by a row at a time, with the time in its first
 * column. */
#ifndef FP_OUTPUT_TABLE_H
#define FP_OUTPUT_TABLE_H

#include "base/context.h"

typedef struct {
  const char *prefix, *name; /* the title is both; only the name can be a user's */
  double value;
} fp_column;

/* The first line of a file. */
fsiplate_status fp_table_format_titles(void *owner, int count, const fp_column *row,
                                       const char **titles);

/* Makes the file hold the titles, and those of its whole rows whose time is below `cut`. Fails if
 * there are such rows under other titles. */
fsiplate_status fp_table_start(const void *object, const char *path, int count,
                               const fp_column *row, double cut);

/* Adds a row whole, or not at all. */
fsiplate_status fp_table_append(const void *object, const char *path, int count,
                                const fp_column *row);

#endif
