/* The number in a cell of a table, with a decimal point or a decimal comma. */
#ifndef CLI_TABLE_NUMBER_H
#define CLI_TABLE_NUMBER_H

#include <stdbool.h>

/* Where the decimal mark is known, the other one, a blank or an apostrophe may stand between
 * thousands. */
typedef enum { CLI_DECIMAL_EITHER, CLI_DECIMAL_POINT, CLI_DECIMAL_COMMA } cli_decimal;

/* False unless the whole cell is a finite number. */
bool cli_parse_number(const char *cell, cli_decimal decimal, double *number);

/* Whether it is one with any decimal mark. */
bool cli_is_number(const char *cell);

#endif
