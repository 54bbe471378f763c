/* A function of one variable, from a CSV file as a spreadsheet or an instrument saves it. */
#ifndef CASE_TABLE_H
#define CASE_TABLE_H

#include "session.h"
#include "table_number.h"

/* The order of whatever a table has two of. */
enum { CASE_ARGUMENT, CASE_VALUE };

typedef struct {
  int number;          /* from 1 */
  const char *heading; /* or "" */
  double range[2];     /* after scaling */
} case_table_column;

typedef struct case_table {
  const char *where;
  case_table_column columns[2];
  int count;
  double *arguments, *values; /* the first ascend */
  double stray;               /* an argument beyond the rows that it was asked for, or NaN */
  bool has_warned;
} case_table;

typedef struct {
  const char *where, *path;
  const char *columns[2]; /* each a heading, a number from 1, or NULL for the default */
  const double *scale;    /* two factors, or NULL */
  case_decimal decimal;
} case_table_source;

/* Reads the text of the file, as case_decode gives it. */
bool case_table_parse(case_session *session, case_table_source source, const char *text,
                      case_table *table);

/* Linear between the rows, and constant beyond them. Threads may call it at once. */
double case_table_evaluate(case_table *table, double argument);

/* Warns, once, if it has been read beyond its rows. */
void case_table_check_range(case_session *session, case_table *table);

#endif
