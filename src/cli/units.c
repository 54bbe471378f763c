#include "units.h"

#include "session.h"
#include "text.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

const char cli_known_units[] = "m, s, Hz, Pa, Pas, N, g, L and bar, with prefixes as in um, ms, "
                               "kHz and GPa, and min, h, atm and deg";

static const struct {
  const char *name;
  char letter;
  int exponent;
} prefixes[] = {{"", ' ', 0},        {"p", 'p', -12},     {"n", 'n', -9}, {"u", 'u', -6},
                {"\u00b5", 'u', -6}, {"\u03bc", 'u', -6}, {"m", 'm', -3}, {"c", 'c', -2},
                {"h", 'h', 2},       {"k", 'k', 3},       {"M", 'M', 6},  {"G", 'G', 9}};

static const struct {
  const char *name, *prefixes;
  cli_unit unit;
  bool in_any_case; /* where that leaves no doubt, as in "khz" but not in "mpa" */
} bases[] = {{"m", " pnumck", {1, 0}, false},  {"s", " pnum", {1, 0}, false},
             {"Hz", " mkMG", {1, 0}, true},    {"Pa", " umhkMG", {1, 0}, true},
             {"Pas", " um", {1, 0}, false},    {"N", " pnumkM", {1, 0}, false},
             {"g", " pnumk", {1, -3}, false},  {"L", " pnum", {1, -3}, false},
             {"l", " pnum", {1, -3}, false},   {"bar", " m", {1, 5}, false},
             {"min", " ", {60, 0}, false},     {"h", " ", {3600, 0}, false},
             {"atm", " ", {101325, 0}, false}, {"deg", " ", {0.017453292519943295, 0}, false}};

bool cli_find_unit(const char *name, cli_unit *unit) {
  int loose_matches = 0, last_exponent = 0;
  for (int b = 0; b < CLI_COUNT(bases); b++)
    for (int p = 0; p < CLI_COUNT(prefixes); p++) {
      const size_t length = strlen(prefixes[p].name);
      if (!strchr(bases[b].prefixes, prefixes[p].letter) ||
          strncasecmp(name, prefixes[p].name, length) != 0 ||
          strcasecmp(name + length, bases[b].name) != 0)
        continue;
      const cli_unit found = {bases[b].unit.factor, bases[b].unit.exponent + prefixes[p].exponent};
      if (strncmp(name, prefixes[p].name, length) == 0 &&
          strcmp(name + length, bases[b].name) == 0) {
        *unit = found;
        return true;
      }
      loose_matches += bases[b].in_any_case;
      last_exponent = bases[b].in_any_case ? found.exponent : last_exponent;
    }
  *unit = (cli_unit){1, last_exponent};
  return loose_matches == 1;
}

size_t cli_read_denominator(const char *text, double *divisor) {
  static const struct {
    const char *name;
    double size;
  } denominators[] = {{"/min", 60}, {"/h", 3600}, {"/s", 1},  {"/m^2", 1},
                      {"/m^3", 1},  {"/m2", 1},   {"/m3", 1}, {"/m", 1}};
  for (int i = 0; i < CLI_COUNT(denominators); i++) {
    const size_t length = strlen(denominators[i].name);
    if (strncmp(text, denominators[i].name, length) != 0)
      continue;
    *divisor = denominators[i].size;
    const bool goes_on = isalnum((unsigned char)text[length]) || text[length] == '_' ||
                         text[length + strspn(text + length, " ")] == '(';
    return goes_on ? 0 : length;
  }
  return 0;
}

bool cli_needs_scale(const char *word) {
  static const char *const others[] = {"msec", "usec", "hr",   "hour", "hours", "minutes", "psi",
                                       "mmHg", "Torr", "sccm", "mV",   "kV",    NULL};
  cli_unit unit;
  return cli_find_name(word, others) >= 0 ||
         (cli_find_unit(word, &unit) && (unit.factor != 1 || unit.exponent != 0));
}
