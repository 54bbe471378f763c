/* What the reports say of the case's tables: the columns that were used, and their ranges. */
#ifndef CLI_REPORT_TABLES_H
#define CLI_REPORT_TABLES_H

#include "case.h"
#include "json.h"

void cli_json_tables(cli_json *json, const cli_case *settings);
void cli_print_tables(const cli_case *settings);

#endif
