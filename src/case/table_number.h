/* The number in a cell of a table, with a decimal point or a decimal comma. */
#ifndef CASE_TABLE_NUMBER_H
#define CASE_TABLE_NUMBER_H

#include <stdbool.h>

/* Where the decimal mark is known, the other one, a blank or an apostrophe may stand between
 * thousands. */
typedef enum { CASE_DECIMAL_EITHER, CASE_DECIMAL_POINT, CASE_DECIMAL_COMMA } case_decimal;

/* False unless the whole cell is a finite number. */
bool case_parse_number(const char *cell, case_decimal decimal, double *number);

/* Whether it is one with any decimal mark. */
bool case_is_number(const char *cell);

#endif
