/* Where in a grid the numbers and their headings are. */
#ifndef CASE_TABLE_LAYOUT_H
#define CASE_TABLE_LAYOUT_H

#include "table_grid.h"

/* Names, units, and one more. */
enum { CASE_HEADING_ROWS = 3 };

typedef struct {
  const case_grid *grid;
  const case_row *first, *end; /* the rows of numbers, with any comments among them */
  const case_row *above;       /* the last row before them that is no comment, or NULL */
  int left, width;             /* the first column that is not empty; one past the last number */
  bool *has_numbers;           /* for each column */
  int heading_count;
  const case_row *headings[CASE_HEADING_ROWS]; /* upward */
  int shift; /* 1 if there is a heading too few: the first column then has none */
} case_layout;

bool case_find_layout(const case_grid *grid, case_layout *layout);

/* A column's cell in one of the rows of headings. */
const char *case_heading_cell(const case_layout *layout, int row, int column);

/* All of them, from the top, with blanks between. */
const char *case_heading(const case_layout *layout, int column);

/* The number by which the user knows a column. */
int case_column_number(const case_layout *layout, int column);

/* For a message: "1 't', 2 'p', 3 'note' (no numbers)". */
const char *case_list_columns(const case_layout *layout);

#endif
