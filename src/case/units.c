#include "units.h"

#include "session.h"
#include "text.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <strings.h>

const char case_known_units[] = "m, s, Hz, Pa, Pas, N, g, L and bar, with prefixes as in um, ms, "
                                "kHz and GPa, and min, h, atm, psi, cP, deg and %";

static const struct {
  const char *name;
  char letter;
  int exponent;
} prefixes[] = {{"", ' ', 0},        {"p", 'p', -12},     {"n", 'n', -9}, {"u", 'u', -6},
                {"\u00b5", 'u', -6}, {"\u03bc", 'u', -6}, {"m", 'm', -3}, {"c", 'c', -2},
                {"h", 'h', 2},       {"k", 'k', 3},       {"M", 'M', 6},  {"G", 'G', 9}};

static const struct {
  const char *name, *prefixes;
  case_unit unit;
  bool in_any_case; /* where that leaves no doubt, as in "khz" but not in "mpa" */
} bases[] = {{"m", " pnumck", {1, 0}, false},
             {"s", " pnum", {1, 0}, false},
             {"m2", " numc", {1, 0}, false},
             {"m3", " numc", {1, 0}, false},
             {"Hz", " mkMG", {1, 0}, true},
             {"Pa", " umhkMG", {1, 0}, true},
             {"Pas", " um", {1, 0}, false},
             {"N", " pnumkM", {1, 0}, false},
             {"g", " pnumk", {1, -3}, false},
             {"L", " pnum", {1, -3}, false},
             {"l", " pnum", {1, -3}, false},
             {"bar", " m", {1, 5}, false},
             {"min", " ", {60, 0}, false},
             {"h", " ", {3600, 0}, false},
             {"atm", " ", {101325, 0}, false},
             {"deg", " ", {0.017453292519943295, 0}, false},
             {"psi", " ", {6894.757293168361, 0}, false},
             {"cP", " ", {1, -3}, false},
             {"%", " ", {1, -2}, false}};

bool case_find_unit(const char *name, case_unit *unit) {
  int loose_matches = 0, last_exponent = 0;
  for (int b = 0; b < CASE_COUNT(bases); b++)
    for (int p = 0; p < CASE_COUNT(prefixes); p++) {
      const size_t length = strlen(prefixes[p].name);
      if (!strchr(bases[b].prefixes, prefixes[p].letter) ||
          strncasecmp(name, prefixes[p].name, length) != 0 ||
          strcasecmp(name + length, bases[b].name) != 0)
        continue;
      const int power = isdigit((unsigned char)bases[b].name[1]) ? bases[b].name[1] - '0' : 1;
      const case_unit found =
          case_multiply_units(bases[b].unit, (case_unit){1, prefixes[p].exponent}, power);
      if (strncmp(name, prefixes[p].name, length) == 0 &&
          strcmp(name + length, bases[b].name) == 0) {
        *unit = found;
        return true;
      }
      loose_matches += bases[b].in_any_case;
      last_exponent = bases[b].in_any_case ? found.exponent : last_exponent;
    }
  *unit = (case_unit){1, last_exponent};
  return loose_matches == 1;
}

size_t case_unit_length(const char *text) {
  if (*text == '%')
    return 1;
  const bool is_micro = strncmp(text, "\u00b5", 2) == 0 || strncmp(text, "\u03bc", 2) == 0;
  size_t length = is_micro ? 2 : 0;
  while (isalpha((unsigned char)text[length]) || text[length] == '_' ||
         (length > 0 && isdigit((unsigned char)text[length])))
    length++;
  return length;
}

size_t case_read_power(const char *text, int *power) {
  if (strncmp(text, "\u00b2", 2) == 0 || strncmp(text, "\u00b3", 2) == 0) {
    *power = strncmp(text, "\u00b2", 2) == 0 ? 2 : 3;
    return 2;
  }
  if (*text != '^')
    return 0;
  const char *digit = text + 1 + (text[1] == '-');
  if (!isdigit((unsigned char)*digit) || isalnum((unsigned char)digit[1]) || digit[1] == '.')
    return 0;
  *power = text[1] == '-' ? '0' - *digit : *digit - '0';
  return (size_t)(digit + 1 - text);
}

case_unit case_multiply_units(case_unit unit, case_unit other, int power) {
  return (case_unit){unit.factor * pow(other.factor, power),
                     unit.exponent + power * other.exponent};
}

bool case_needs_scale(const char *word) {
  static const char *const others[] = {"msec", "usec", "hr",   "hour", "hours", "minutes", "psi",
                                       "mmHg", "Torr", "sccm", "mV",   "kV",    NULL};
  case_unit unit;
  return words_find_name(word, others) >= 0 ||
         (case_find_unit(word, &unit) && (unit.factor != 1 || unit.exponent != 0));
}
