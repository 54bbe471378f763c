/* Where in a grid the numbers and their headings are. */
#ifndef CLI_TABLE_LAYOUT_H
#define CLI_TABLE_LAYOUT_H

#include "table_grid.h"

/* Names, units, and one more. */
enum { CLI_HEADING_ROWS = 3 };

typedef struct {
  const cli_grid *grid;
  const cli_row *first, *end; /* the rows of numbers, with any comments among them */
  const cli_row *above;       /* the last row before them that is no comment, or NULL */
  int left, width;            /* the first column that is not empty; one past the last number */
  bool *has_numbers;          /* for each column */
  int heading_count;
  const cli_row *headings[CLI_HEADING_ROWS]; /* upward */
  int shift; /* 1 if there is a heading too few: the first column then has none */
} cli_layout;

bool cli_find_layout(const cli_grid *grid, cli_layout *layout);

/* A column's cell in one of the rows of headings. */
const char *cli_heading_cell(const cli_layout *layout, int row, int column);

/* All of them, from the top, with blanks between. */
const char *cli_heading(const cli_layout *layout, int column);

/* The number by which the user knows a column. */
int cli_column_number(const cli_layout *layout, int column);

/* For a message: "1 't', 2 'p', 3 'note' (no numbers)". */
const char *cli_list_columns(const cli_layout *layout);

#endif
