/* The suffixes that take a number to SI. */
#ifndef CLI_UNITS_H
#define CLI_UNITS_H

#include <stdbool.h>

/* factor × 10^exponent, so that 500um is exactly what 500e-6 is. */
typedef struct {
  double factor;
  int exponent;
} cli_unit;

/* For a message. */
extern const char cli_known_units[];

bool cli_find_unit(const char *name, cli_unit *unit);

/* The seconds in s, min or h, which may follow a unit and a slash; else 0. */
double cli_find_period(const char *name);

#endif
