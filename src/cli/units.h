/* The suffixes that take a number to SI. */
#ifndef CLI_UNITS_H
#define CLI_UNITS_H

#include <stdbool.h>
#include <stddef.h>

/* factor × 10^exponent, so that 500um is exactly what 500e-6 is. */
typedef struct {
  double factor;
  int exponent;
} cli_unit;

/* For a message. */
extern const char cli_known_units[];

bool cli_find_unit(const char *name, cli_unit *unit);

/* The length of a "/min" or "/m^3" at the start of a text, which may follow a unit; else 0. */
size_t cli_read_denominator(const char *text, double *divisor);

/* Whether a word names a unit that is not SI's own, even one that no number may have. */
bool cli_needs_scale(const char *word);

#endif
