#include "expression.h"

#include "text.h"
#include "units.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* muParser's limit is 20000 bytes. */
enum { MAX_LENGTH = 19990, MAX_DEPTH = 1000, MAX_NAME = 64, MAX_SYMBOLS = 1000, VARIABLES = 4 };
enum { MAX_FACTORS = 16 }; /* of a unit */

#define DIGITS "0123456789"
#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_"

/* The variables come first, and then pi. */
static const char *const names[] = {
    "x",    "y",     "z",     "t",    "pi",   "sin",   "cos",   "tan",   "asin", "acos",
    "atan", "atan2", "sinh",  "cosh", "tanh", "asinh", "acosh", "atanh", "exp",  "log",
    "ln",   "log2",  "log10", "sqrt", "abs",  "sign",  "rint",  "floor", "ceil", "pow",
    "mod",  "if",    "min",   "max",  "sum",  "avg",   NULL};

case_symbol *case_find_symbol(const case_session *session, const char *name) {
  case_symbol *symbol = session->symbols;
  while (symbol && strcasecmp(symbol->name, name) != 0)
    symbol = symbol->next;
  return symbol;
}

static int count_symbols(const case_session *session) {
  return session->symbols ? session->symbols->number + 1 : 0;
}

bool case_define_symbol(case_session *session, const char *where, case_symbol symbol) {
  const char *name = symbol.name;
  if (!*name || isdigit((unsigned char)*name) || name[strspn(name, LETTERS DIGITS)] ||
      strlen(name) > MAX_NAME)
    return CASE_REFUSE(session,
                       "%s: a name has up to %d letters from a to z, digits and underscores, and "
                       "starts with no digit",
                       where, MAX_NAME);
  if (words_find_name(name, names) >= 0 || case_find_symbol(session, name))
    return CASE_REFUSE(session,
                       "%s: formulas have a '%s' already, and letter case does not matter; "
                       "choose another name",
                       where, case_lower(case_format(session, "%s", name)));
  if (count_symbols(session) == MAX_SYMBOLS)
    return CASE_REFUSE(session, "%s: a case may have at most %d parameters and tables", where,
                       MAX_SYMBOLS);
  symbol.number = count_symbols(session);
  symbol.next = session->symbols;
  session->symbols = memcpy(case_allocate(session, 1, sizeof symbol), &symbol, sizeof symbol);
  return true;
}

/* What is between a pair of parentheses. */
typedef struct {
  const char *function; /* or "" */
  int commas;
  bool has_comma_between_digits;
} group;

typedef struct {
  case_session *session;
  const char *where, *typed, *at;
  case_expression result;
  char text[MAX_LENGTH + 1];
  size_t length; /* which it would have, even if that is too long */
  group groups[MAX_DEPTH];
  int depth;
} translator;

#define REFUSE(self, format, ...) \
  CASE_REFUSE((self)->session, "%s: " format, (self)->where, __VA_ARGS__)

static void emit(translator *self, const char *text, size_t length) {
  if (self->length + length <= MAX_LENGTH)
    memcpy(self->text + self->length, text, length);
  self->length += length;
}

static void emit_text(translator *self, const char *text) {
  emit(self, text, strlen(text));
}

static char *take(translator *self, size_t length) {
  self->at += length;
  return case_format(self->session, "%.*s", (int)length, self->at - length);
}

static bool comes_next(const char *text, char letter) {
  return text[strspn(text, " \t")] == letter;
}

/* "2L" and "1mm/h" would have two meanings beside a parameter L or h. */
static bool check_unit_name(const translator *self, const char *name) {
  return !case_find_symbol(self->session, name) ||
         REFUSE(self,
                "'%s' in '%.60s' is both a unit and a name of this case; for the name, put '*' or "
                "a space before it, and in place of the unit write the number in SI",
                name, self->typed);
}

/* The name after a '*' or '/' that carries a unit on, or NULL. A name of the case or a function
 * ends the unit, as in "2mm*h" beside a parameter h. */
static const char *find_factor(const translator *self, size_t *sign_length, case_unit *unit) {
  *sign_length = strncmp(self->at, "\u00b7", 2) == 0 ? 2 : *self->at == '*' || *self->at == '/';
  const char *start = self->at + *sign_length;
  const size_t length = *sign_length > 0 ? case_unit_length(start) : 0;
  const char *name = case_format(self->session, "%.*s", (int)length, start);
  return length > 0 && !comes_next(start + length, '(') && case_find_unit(name, unit) ? name : NULL;
}

/* Multiplies `product` by the factors that follow, as in "/cm^3" and "*s/m", and counts them. */
static bool read_factors(translator *self, case_unit *product, int *count) {
  static const char *const usual_divisors[] = {"s", "min", "h", "m", "m2", "m3", NULL};
  for (*count = 0; *count < MAX_FACTORS; ++*count) {
    size_t sign_length;
    case_unit unit;
    const int sign = *self->at == '/' ? -1 : 1;
    const char *name = find_factor(self, &sign_length, &unit);
    if (name && *count == 0 && sign < 0 && words_find_name(name, usual_divisors) >= 0)
      CASE_TRY(check_unit_name(self, name));
    if (!name || case_find_symbol(self->session, name))
      break;
    int power = 1;
    self->at += sign_length + strlen(name);
    self->at += case_read_power(self->at, &power);
    *product = case_multiply_units(*product, unit, sign * power);
  }
  return true;
}

static bool read_unit(translator *self, const char *digits, long exponent) {
  const char *name = take(self, case_unit_length(self->at));
  case_unit unit;
  if (!case_find_unit(name, &unit))
    return REFUSE(self,
                  "unknown unit '%.60s'; for a product write '*' before it. The units are %s, "
                  "and letter case tells mPa from MPa",
                  name, case_known_units);
  const char next = self->at[strspn(self->at, " \t")];
  if (*name == '%' && next && strchr(LETTERS DIGITS ".(", next))
    return REFUSE(self, "'%%' in '%.60s' means per cent; for a remainder write mod(a, b)",
                  self->typed);
  const bool has_caret = *self->at == '^';
  int power = 1, factors = 0;
  self->at += case_read_power(self->at, &power);
  unit = case_multiply_units((case_unit){1, 0}, unit, power);
  CASE_TRY(check_unit_name(self, name) && read_factors(self, &unit, &factors));
  /* In "pi*0.5mm^2" the power may be meant for the number too. In "5mm^3/s" it is not. */
  const bool is_one = exponent == 0 && strtod(digits, NULL) == 1;
  if (comes_next(self->at, '^') || (has_caret && factors == 0 && !is_one))
    return REFUSE(self,
                  "'%.60s' has a power after a unit, which could mean two things; write "
                  "2*(1mm)^2 or (2mm)^2, or the bare number if it is in SI",
                  self->typed);
  const double value =
      strtod(case_format(self->session, "%se%ld", digits, exponent + unit.exponent), NULL);
  emit_text(self, case_format(self->session, "%.17g ", value * unit.factor));
  return true;
}

static bool read_number(translator *self) {
  const char *start = self->at, *mark = start + strspn(start, DIGITS ".");
  const char *power = mark + 1;
  self->at = mark;
  if (tolower((unsigned char)*mark) == 'e') {
    const char *digits = power + (*power == '+' || *power == '-');
    self->at = isdigit((unsigned char)*digits) ? digits + strspn(digits, DIGITS) : mark;
  }
  const char *point = memchr(start, '.', mark - start);
  const bool is_plain = case_unit_length(self->at) == 0 ||
                        (point && (mark - start == 1 || memchr(point + 1, '.', mark - point - 1)));
  if (is_plain) {
    emit(self, start, self->at - start);
    return true;
  }
  const long exponent = self->at > mark ? strtol(power, NULL, 10) : 0;
  return read_unit(self, case_format(self->session, "%.*s", (int)(mark - start), start),
                   exponent > 9999    ? 9999
                   : exponent < -9999 ? -9999
                                      : exponent);
}

static bool open_group(translator *self, const char *function) {
  if (self->depth + 1 == MAX_DEPTH)
    return REFUSE(self, "a formula may have at most %d levels of parentheses", MAX_DEPTH - 1);
  self->groups[++self->depth] = (group){.function = function};
  self->at = strchr(self->at, '(') + 1;
  emit_text(self, "(");
  return true;
}

static bool refuse_name(const translator *self, const char *name) {
  case_session *session = self->session;
  case_unit unit;
  const bool is_call = comes_next(self->at, '(');
  if (!is_call && case_find_unit(name, &unit))
    return REFUSE(self,
                  "unknown name '%s'; a unit follows its number with no space or parenthesis, as "
                  "in 5%s or 2kg/m/s, and a "
                  "parameter must be in [parameters], above any other that uses it",
                  name, name);
  const char **known =
      case_allocate(session, CASE_COUNT(names) + count_symbols(session), sizeof *known);
  memcpy(known + count_symbols(session), names, sizeof names);
  for (const case_symbol *symbol = session->symbols; symbol; symbol = symbol->next)
    known[symbol->number] = symbol->name;
  return REFUSE(self, "unknown %s '%.60s'%s Formulas here know %s", is_call ? "function" : "name",
                name, words_suggest(&session->arena, name, known, "'", "'"),
                words_join_names(&session->arena, known));
}

static bool use_symbol(translator *self, case_symbol *symbol) {
  symbol->is_used = true;
  if (symbol->table && !comes_next(self->at, '('))
    return REFUSE(self, "'%s' is a table; give it an argument, as in %s(t)", symbol->name,
                  symbol->name);
  if (symbol->table) {
    emit_text(self, CASE_LOOK_UP);
    CASE_TRY(open_group(self, symbol->name));
    emit_text(self, case_format(self->session, "%d,", symbol->number));
    return true;
  }
  self->result.in_space |= symbol->value.in_space;
  self->result.in_time |= symbol->value.in_time;
  emit_text(self, "(");
  emit_text(self, symbol->value.text);
  emit_text(self, ")");
  return true;
}

/* if(a, b, c) becomes ((a)?(b):(c)), which evaluates only one of b and c. */
static bool read_name(translator *self) {
  const char *name = take(self, strspn(self->at, LETTERS DIGITS));
  case_symbol *symbol = case_find_symbol(self->session, name);
  const int index = words_find_name(name, names);
  if (symbol)
    return use_symbol(self, symbol);
  if (index < 0)
    return refuse_name(self, name);
  self->result.in_space |= index < 3;
  self->result.in_time |= index == 3;
  const bool is_call = index > VARIABLES && comes_next(self->at, '(');
  emit_text(self, is_call && strcmp(names[index], "if") == 0 ? "(" : names[index]);
  return !is_call || open_group(self, names[index]);
}

static int count_arguments(const group *of) {
  static const char *const any[] = {"min", "max", "sum", "avg", NULL};
  static const char *const two[] = {"pow", "mod", "atan2", NULL};
  if (words_find_name(of->function, any) >= 0)
    return of->has_comma_between_digits ? 2 : MAX_LENGTH;
  return strcmp(of->function, "if") == 0 ? 3 : words_find_name(of->function, two) >= 0 ? 2 : 1;
}

/* muParser takes "0,5" for two results, and "max(0,5, x)" for three arguments. A comma between
 * digits is let through only where a function cannot do without it, as in "max(0,1-t)". */
static bool read_comma(translator *self) {
  group *own = &self->groups[self->depth];
  own->has_comma_between_digits |= self->at > self->typed && isdigit((unsigned char)self->at[-1]) &&
                                   isdigit((unsigned char)self->at[1]);
  const bool is_surplus = ++own->commas >= count_arguments(own);
  if (is_surplus && *own->function && !own->has_comma_between_digits)
    return REFUSE(self, "'%.60s' gives '%s' too many arguments", self->typed, own->function);
  if (is_surplus)
    return REFUSE(self,
                  "'%.60s' seems to have a decimal comma; write a decimal point, as in 0.5, and a "
                  "space after each comma between a function's arguments",
                  self->typed);
  self->at++;
  emit_text(self, strcmp(own->function, "if") != 0 ? "," : own->commas == 1 ? ")?(" : "):(");
  return true;
}

static bool close_group(translator *self) {
  const group *own = &self->groups[self->depth];
  const bool is_choice = strcmp(own->function, "if") == 0;
  if (is_choice && own->commas < 2)
    return REFUSE(self, "'%.60s' gives 'if' too few arguments; write if(condition, then, else)",
                  self->typed);
  self->depth -= self->depth > 0;
  self->at++;
  emit_text(self, is_choice ? "))" : ")");
  return true;
}

static bool read_operator(translator *self) {
  static const char *const pairs[][2] = {{"&&", CASE_AND}, {"||", CASE_OR}, {"==", "=="},
                                         {"<=", "<="},     {">=", ">="},    {"!=", "!="}};
  for (int i = 0; i < CASE_COUNT(pairs); i++)
    if (strncmp(self->at, pairs[i][0], 2) == 0) {
      self->at += 2;
      emit_text(self, pairs[i][1]);
      return true;
    }
  if (*self->at == '=')
    return REFUSE(self, "'%.60s' holds '='; write '==' to compare", self->typed);
  if (strncmp(self->at, "**", 2) == 0)
    return REFUSE(self, "'%.60s' holds '**'; write '^' for a power", self->typed);
  if (!strchr("+-*/^<>!&|?: \t", *self->at))
    return REFUSE(self, "'%.20s' starts with a character that no number or formula has", self->at);
  emit(self, *self->at == '\t' ? " " : self->at, 1);
  self->at++;
  return true;
}

static bool read_token(translator *self) {
  if (strchr(DIGITS ".", *self->at))
    return read_number(self);
  if (strchr(LETTERS, *self->at))
    return read_name(self);
  if (*self->at == '(')
    return open_group(self, "");
  if (*self->at == ')')
    return close_group(self);
  return *self->at == ',' ? read_comma(self) : read_operator(self);
}

bool case_translate(case_session *session, const char *where, const char *typed,
                    case_expression *expression) {
  translator self = {.session = session, .where = where, .typed = typed, .at = typed};
  self.groups[0].function = "";
  while (*self.at && self.length <= MAX_LENGTH)
    CASE_TRY(read_token(&self));
  if (self.length > MAX_LENGTH)
    return REFUSE(&self,
                  "a formula may have at most %d characters, with its parameters written out",
                  MAX_LENGTH);
  *expression = self.result;
  expression->text = case_format(session, "%s", self.text);
  return true;
}
