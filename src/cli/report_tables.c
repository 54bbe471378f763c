#include "report_tables.h"

#include <stdio.h>

static void json_column(cli_json *json, const char *key, const cli_column *column) {
  cli_json_open(json, key, '{');
  cli_json_integer(json, "column", (int64_t)column->number);
  cli_json_text(json, "heading", *column->heading ? column->heading : NULL);
  cli_json_numbers(json, "range", 2, column->range);
  cli_json_close(json, '}');
}

void cli_json_tables(cli_json *json, const cli_case *settings) {
  cli_json_open(json, "tables", '{');
  for (int i = 0; i < settings->table_count; i++) {
    const cli_table *table = &settings->tables[i];
    cli_json_open(json, table->name, '{');
    cli_json_text(json, "file", table->path);
    cli_json_integer(json, "rows", (int64_t)table->rows);
    json_column(json, "argument", &table->argument);
    json_column(json, "values", &table->values);
    cli_json_close(json, '}');
  }
  cli_json_close(json, '}');
}

static void print_column(const char *role, const cli_column *column) {
  printf("  %-9s column %.0f", role, column->number);
  if (*column->heading)
    printf(" '%s'", column->heading);
  printf(", from %g to %g\n", column->range[0], column->range[1]);
}

void cli_print_tables(const cli_case *settings) {
  for (int i = 0; i < settings->table_count; i++) {
    const cli_table *table = &settings->tables[i];
    printf("The table %s has %.0f rows\n", table->name, table->rows);
    print_column("argument:", &table->argument);
    print_column("values:", &table->values);
  }
}
