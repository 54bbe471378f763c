#include "table_number.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_LENGTH = 64 };

#define DIGITS "0123456789"

/* Whether each `mark` stands where one between thousands would. */
static bool groups_thousands(const char *cell, char mark) {
  const char *digits = cell + strspn(cell, "+-"), *next = digits + strspn(digits, DIGITS);
  if (*digits != '0' && next > digits && next - digits <= 3)
    while (*next == mark && strspn(next + 1, DIGITS) == 3)
      next += 4;
  return !strchr(next, mark) && !strpbrk(next, "eEdD");
}

bool case_parse_number(const char *cell, case_decimal decimal, double *number) {
  const char *marks = decimal == CASE_DECIMAL_POINT   ? ", '"
                      : decimal == CASE_DECIMAL_COMMA ? ". '"
                                                      : "";
  const char thousands = cell[strcspn(cell, marks)];
  if (!*cell || strlen(cell) >= MAX_LENGTH || cell[strspn(cell, DIGITS "+-.,eEdD '")] ||
      (thousands && !groups_thousands(cell, thousands)))
    return false;
  char text[MAX_LENGTH] = "", *end = text;
  for (const char *c = cell; *c; c++) {
    const bool is_fortran_exponent = strchr("dD", *c) && (c[1] == '+' || c[1] == '-');
    if (*c != thousands && strchr(marks, *c))
      return false;
    if (*c != thousands)
      *end++ = (char)(*c == ',' ? '.' : is_fortran_exponent ? 'e' : *c);
  }
  *number = strtod(text, &end);
  return !*end && isfinite(*number);
}

bool case_is_number(const char *cell) {
  double number;
  return case_parse_number(cell, CASE_DECIMAL_EITHER, &number) ||
         case_parse_number(cell, CASE_DECIMAL_POINT, &number) ||
         case_parse_number(cell, CASE_DECIMAL_COMMA, &number);
}
