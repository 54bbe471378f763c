/* A function of one variable, from a CSV file as a spreadsheet or an instrument saves it. */
#ifndef CLI_TABLE_H
#define CLI_TABLE_H

#include "session.h"

typedef struct cli_table {
  const char *where;
  int count;
  double *arguments, *values; /* the first ascend */
  double stray;               /* an argument beyond the rows that it was asked for, or NaN */
  bool has_warned;
} cli_table;

typedef struct {
  const char *where, *path;
  const char *column; /* of the values: a number from 1, a heading, or NULL for the second of two */
  const double *scale; /* of the arguments and of the values, or NULL */
} cli_table_source;

/* Reads the text of the file, and cuts it up. */
bool cli_table_parse(cli_session *session, cli_table_source source, char *text, cli_table *table);

/* Linear between the rows, and constant beyond them. Threads may call it at once. */
double cli_table_evaluate(cli_table *table, double argument);

/* Warns, once, if it has been read beyond its rows. */
void cli_table_check_range(cli_session *session, cli_table *table);

#endif
