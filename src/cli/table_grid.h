/* The text of a table as the grid of cells that a spreadsheet shows. */
#ifndef CLI_TABLE_GRID_H
#define CLI_TABLE_GRID_H

#include "session.h"

typedef struct {
  int line, count;
  bool is_comment;    /* it may still hold the headings, so it has cells, without its mark */
  bool is_one_number; /* its whole line, as "0,5" is */
  char **cells;       /* without quotes and outer blanks */
} cli_row;

typedef struct {
  cli_session *session;
  const char *place; /* starts a message: "case.ini:3: [table drive]: drive.csv" */
  char separator;    /* ' ' for any blanks */
  int count;
  cli_row *rows; /* none is empty */
} cli_grid;

#define CLI_REFUSE_ROW(grid, row, format, ...) \
  CLI_REFUSE((grid)->session, "%s:%d: " format, (grid)->place, (row)->line, __VA_ARGS__)

/* Cuts up the text. */
bool cli_grid_parse(cli_session *session, const char *place, char *text, cli_grid *grid);

/* Columns count from 0. "" beyond the row's ends. */
const char *cli_cell(const cli_row *row, int column);

/* The first column from `start` on that has a number, or -1. */
int cli_next_number(const cli_row *row, int start);

bool cli_has_two_numbers(const cli_row *row);

#endif
