/* A function of one variable, from a CSV file as a spreadsheet or an instrument saves it. */
#ifndef CLI_TABLE_H
#define CLI_TABLE_H

#include "session.h"
#include "table_number.h"

/* The order of whatever a table has two of. */
enum { CLI_ARGUMENT, CLI_VALUE };

typedef struct {
  int number;          /* from 1 */
  const char *heading; /* or "" */
  double range[2];     /* after scaling */
} cli_table_column;

typedef struct cli_table {
  const char *where, *path;
  cli_table_column columns[2];
  int count;
  double *arguments, *values; /* the first ascend */
  double stray;               /* an argument beyond the rows that it was asked for, or NaN */
  bool has_warned;
} cli_table;

typedef struct {
  const char *where, *path;
  const char *columns[2]; /* each a heading, a number from 1, or NULL for the default */
  const double *scale;    /* two factors, or NULL */
  cli_decimal decimal;
} cli_table_source;

/* Reads the text of the file, as cli_decode gives it. */
bool cli_table_parse(cli_session *session, cli_table_source source, const char *text,
                     cli_table *table);

/* Linear between the rows, and constant beyond them. Threads may call it at once. */
double cli_table_evaluate(cli_table *table, double argument);

/* Warns, once, if it has been read beyond its rows. */
void cli_table_check_range(cli_session *session, cli_table *table);

#endif
