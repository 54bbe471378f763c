#include "report_tables.h"

#include "table.h"

#include <stdio.h>

static void json_column(cli_json *json, const char *key, const cli_table_column *column) {
  cli_json_open(json, key, '{');
  cli_json_integer(json, "column", column->number);
  cli_json_text(json, "heading", *column->heading ? column->heading : NULL);
  cli_json_numbers(json, "range", 2, column->range);
  cli_json_close(json, '}');
}

void cli_json_tables(cli_json *json, const cli_case *settings) {
  cli_json_open(json, "tables", '{');
  for (int i = 0; i < settings->table_count; i++) {
    const cli_table *table = settings->tables[i].table;
    cli_json_open(json, settings->tables[i].name, '{');
    cli_json_text(json, "file", table->path);
    cli_json_integer(json, "rows", table->count);
    json_column(json, "argument", &table->columns[CLI_ARGUMENT]);
    json_column(json, "values", &table->columns[CLI_VALUE]);
    cli_json_close(json, '}');
  }
  cli_json_close(json, '}');
}

static void print_column(const char *role, const cli_table_column *column) {
  printf("  %-9s column %d", role, column->number);
  if (*column->heading)
    printf(" '%s'", column->heading);
  printf(", from %g to %g\n", column->range[0], column->range[1]);
}

void cli_print_tables(const cli_case *settings) {
  for (int i = 0; i < settings->table_count; i++) {
    const cli_table *table = settings->tables[i].table;
    printf("The table %s has %d rows\n", settings->tables[i].name, table->count);
    print_column("argument:", &table->columns[CLI_ARGUMENT]);
    print_column("values:", &table->columns[CLI_VALUE]);
  }
}
