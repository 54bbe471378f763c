/* The text of a table as the grid of cells that a spreadsheet shows. */
#ifndef CASE_TABLE_GRID_H
#define CASE_TABLE_GRID_H

#include "session.h"

typedef struct {
  int line, count;
  bool is_comment;    /* it may still hold the headings, so it has cells, without its mark */
  bool is_one_number; /* its whole line, as "0,5" is */
  char **cells;       /* without quotes and outer blanks */
} case_row;

typedef struct {
  case_session *session;
  const char *place; /* starts a message: "case.ini:3: [table drive]: drive.csv" */
  char separator;    /* ' ' for any blanks */
  int count;
  case_row *rows; /* none is empty */
} case_grid;

#define CASE_REFUSE_ROW(grid, row, format, ...) \
  CASE_REFUSE((grid)->session, "%s:%d: " format, (grid)->place, (row)->line, __VA_ARGS__)

/* Cuts up the text. */
bool case_grid_parse(case_session *session, const char *place, char *text, case_grid *grid);

/* Columns count from 0. "" beyond the row's ends. */
const char *case_cell(const case_row *row, int column);

/* The first column from `start` on that has a number, or -1. */
int case_next_number(const case_row *row, int start);

bool case_has_two_numbers(const case_row *row);

#endif
