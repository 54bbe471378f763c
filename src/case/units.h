/* The suffixes that take a number to SI. */
#ifndef CASE_UNITS_H
#define CASE_UNITS_H

#include <stdbool.h>
#include <stddef.h>

/* factor × 10^exponent, so that 500um is exactly what 500e-6 is. */
typedef struct {
  double factor;
  int exponent;
} case_unit;

/* For a message. */
extern const char case_known_units[];

/* A length may end in its power, as in "cm3". */
bool case_find_unit(const char *name, case_unit *unit);

/* The length of what could be the name of a unit at the start of a text. */
size_t case_unit_length(const char *text);

/* Reads a whole power of one digit, as in "^-3" or "³", and gives its length; else 0. */
size_t case_read_power(const char *text, int *power);

/* unit × other^power */
case_unit case_multiply_units(case_unit unit, case_unit other, int power);

/* Whether a word names a unit that is not SI's own, even one that no number may have. */
bool case_needs_scale(const char *word);

#endif
