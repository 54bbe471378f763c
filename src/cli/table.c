#include "table.h"

#include "text.h"
#include "units.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MAX_COLUMNS = 1024, MAX_NUMBER = 64 };

typedef struct {
  int count;
  char *fields[MAX_COLUMNS];
} row;

typedef struct {
  cli_session *session;
  cli_table_source source;
  cli_table *table;
  char separator; /* ' ' for any blanks */
  int line, column;
  row headings;               /* the last row before the numbers */
  int width;                  /* of the rows of numbers */
  int point_line, comma_line; /* where a number has each, or 0 */
  bool may_group_digits;      /* every such comma could mark thousands */
} reader;

#define REFUSE(self, line, format, ...)                                                        \
  CLI_REFUSE((self)->session, "%s: %s:%d: " format, (self)->source.where, (self)->source.path, \
             (line), __VA_ARGS__)

static bool has_unquoted(const char *line, char letter) {
  bool is_quoted = false;
  for (; *line && *line != '\n'; line++) {
    is_quoted ^= *line == '"';
    if (!is_quoted && *line == letter)
      return true;
  }
  return false;
}

/* As in "0,5 1,5", and unlike "0.5, 1.5". */
static bool has_blank_between_numbers(const char *line) {
  for (const char *c = line; *c && *c != '\n'; c++) {
    const char *next = c + 1 + strspn(c + 1, " ");
    if (isdigit((unsigned char)*c) && next > c + 1 && *next && strchr("+-.0123456789", *next))
      return true;
  }
  return false;
}

/* The last line with a digit decides, as a title may hold anything. */
static char find_separator(const char *text) {
  const char *last = text;
  for (const char *line = text; *line; line += strcspn(line, "\n"), line += *line == '\n')
    if (*line != '#' && strcspn(line, "0123456789\n") < strcspn(line, "\n"))
      last = line;
  last += strspn(last, " \t");
  for (const char *candidate = ";|"; *candidate; candidate++)
    if (has_unquoted(last, *candidate))
      return *candidate;
  const char *tab = last + strcspn(last, "\t\n");
  if (*tab == '\t' && tab[-1] != ',')
    return '\t';
  return has_unquoted(last, ',') && !has_blank_between_numbers(last) ? ',' : ' ';
}

/* Empty fields at either end do not count. */
static bool split_row(const reader *self, char *line, row *into) {
  into->count = 0;
  for (char *start = line; start;) {
    char *end = start;
    for (bool is_quoted = false; *end && (is_quoted || *end != self->separator); end++)
      is_quoted ^= *end == '"';
    char *next = *end ? end + 1 : NULL;
    *end = '\0';
    char *field = cli_trim(cli_unquote(cli_trim(start)));
    if (into->count == MAX_COLUMNS)
      return REFUSE(self, self->line, "a table may have at most %d columns", MAX_COLUMNS);
    if (*field || (into->count > 0 && self->separator != ' '))
      into->fields[into->count++] = field;
    start = next;
  }
  while (into->count > 0 && !*into->fields[into->count - 1])
    into->count--;
  return true;
}

/* With a decimal point or comma. */
static bool parse_number(const char *field, double *number) {
  char text[MAX_NUMBER], *end;
  const size_t length = strlen(field);
  if (length == 0 || length >= sizeof text || field[strspn(field, "+-.,0123456789eE")])
    return false;
  memcpy(text, field, length + 1);
  char *comma = strchr(text, ',');
  if (comma)
    *comma = '.';
  *number = strtod(text, &end);
  return !*end && isfinite(*number);
}

static bool read_number(reader *self, const char *field, double *number) {
  if (!parse_number(field, number))
    return REFUSE(self, self->line,
                  "'%.60s' is not a number; below its headings, a table has only numbers, with no "
                  "units and no marks between thousands",
                  field);
  const char *digits = field + strspn(field, "+-"), *comma = strchr(digits, ',');
  if (strchr(field, '.'))
    self->point_line = self->line;
  if (comma) {
    self->comma_line = self->line;
    self->may_group_digits &= *digits != '0' && comma - digits <= 3 && strlen(comma) == 4;
  }
  return true;
}

static bool choose_column(reader *self) {
  const char *wanted = self->source.column;
  self->column = 1;
  if (!wanted && self->width > 2)
    return REFUSE(self, self->line,
                  "there are %d columns; say with 'column' which has the values%s", self->width,
                  self->separator == ',' ? ", or, if these are decimal commas, save the file with "
                                           "semicolons between the columns"
                                         : "");
  if (!wanted)
    return true;
  char *end;
  const long number = strtol(wanted, &end, 10);
  self->column = *end || number > MAX_COLUMNS || number < 1 ? 0 : (int)number - 1;
  const int shift = self->width - self->headings.count; /* the first may have no heading */
  for (int i = 0; i < self->headings.count && (shift == 0 || shift == 1); i++)
    if (*end && strcasecmp(self->headings.fields[i], wanted) == 0)
      self->column = i + shift;
  if (self->column < 1 || self->column >= self->width)
    return REFUSE(self, self->line,
                  "no column of values is '%.60s'; give its heading, or its number from 2 to %d",
                  wanted, self->width);
  return true;
}

/* A first row that is spoiled must not pass for the headings. It has a number first, or it is one
 * number and one other field. */
static bool begin_data(reader *self, const row *first) {
  const row *before = &self->headings;
  double number;
  self->width = first->count;
  const bool has_argument = (before->count == self->width || before->count == 1) &&
                            parse_number(before->fields[0], &number);
  if (has_argument ||
      (before->count == 2 && self->width == 2 && parse_number(before->fields[1], &number)))
    return REFUSE(self, self->line,
                  "the row before this one has the number %g, but is no whole row of numbers",
                  number);
  return choose_column(self);
}

static bool add_row(reader *self, const row *next) {
  cli_table *table = self->table;
  double argument, value;
  const bool starts = next->count >= 2 && parse_number(next->fields[0], &argument) &&
                      parse_number(next->fields[1], &value);
  if (table->count == 0 && !starts) {
    self->headings = *next;
    return true;
  }
  CLI_TRY(table->count > 0 || begin_data(self, next));
  if (next->count != self->width)
    return REFUSE(self, self->line, "this row has %d columns, but those before it have %d%s",
                  next->count, self->width,
                  self->separator == ',' && next->count > self->width
                      ? "; with decimal commas, save the file with semicolons between the columns"
                      : "");
  CLI_TRY(read_number(self, next->fields[0], &argument) &&
          read_number(self, next->fields[self->column], &value));
  const double *scale = self->source.scale;
  table->arguments[table->count] = scale ? scale[0] * argument : argument;
  table->values[table->count] = scale ? scale[1] * value : value;
  if (table->count > 0 && !(table->arguments[table->count] > table->arguments[table->count - 1]))
    return REFUSE(self, self->line,
                  "the first column must ascend, but %g is not above the row before; for a jump, "
                  "put two rows close together",
                  argument);
  table->count++;
  return true;
}

static bool check_commas(const reader *self) {
  if (self->comma_line > 0 && self->point_line > 0)
    return REFUSE(self, self->comma_line,
                  "a number has a comma, but one on line %d has a point; use one decimal mark, "
                  "and none between thousands",
                  self->point_line);
  if (self->comma_line > 0 && self->may_group_digits && self->separator != ';')
    return REFUSE(self, self->comma_line, "%s",
                  "a comma could be a decimal comma or mark thousands; save the "
                  "numbers with a decimal point, and no marks between thousands");
  return true;
}

/* As in "t (ms)", "p/kPa" and "time_ms". A first word of one letter is a symbol. */
static bool names_unit(const reader *self, const char *heading) {
  static const char marks[] = " ()[]/_^*,.";
  for (const char *word = heading; *word; word += strspn(word, marks)) {
    const int length = (int)strcspn(word, marks);
    if ((word > heading || length > 1) &&
        cli_needs_scale(cli_format(self->session, "%.*s", length, word)))
      return true;
    word += length;
  }
  return false;
}

static bool warn_of_unit(const reader *self, int column) {
  const int index = column - (self->width - self->headings.count);
  const char *heading = index >= 0 && index <= column ? self->headings.fields[index] : NULL;
  if (self->source.scale || !heading || !names_unit(self, heading))
    return false;
  cli_warn(
      self->session,
      "%s: a column is headed '%.60s', but its numbers are taken as they stand; give both columns' "
      "units, in the form 'scale = 1ms 1uL/min', or 'scale = 1 1' if the formulas convert them",
      self->source.where, heading);
  return true;
}

/* A spreadsheet's error, such as #REF! or #N/A, is none. */
static bool is_comment(const char *field) {
  return *field == '#' &&
         !(isupper((unsigned char)field[1]) && strpbrk(field, "!?/") && !strchr(field, ' '));
}

bool cli_table_parse(cli_session *session, cli_table_source source, char *text, cli_table *table) {
  reader self = {session, source, table, find_separator(text), .may_group_digits = true};
  size_t lines = 1;
  for (const char *c = strchr(text, '\n'); c; c = strchr(c + 1, '\n'))
    lines++;
  *table = (cli_table){.where = source.where, .stray = NAN};
  table->arguments = cli_allocate(session, lines, sizeof(double));
  table->values = cli_allocate(session, lines, sizeof(double));
  for (char *rest = text; rest;) {
    char *line = cli_next_line(&rest);
    row next;
    self.line++;
    CLI_TRY(split_row(&self, line, &next));
    if (next.count > 0 && !is_comment(next.fields[0]))
      CLI_TRY(add_row(&self, &next));
  }
  if (table->count < 2)
    return CLI_REFUSE(session,
                      "%s: %s needs two rows or more, each with two numbers or more; a time of "
                      "day, or a number with a unit or a percent sign, is none",
                      source.where, source.path);
  CLI_TRY(check_commas(&self));
  if (!warn_of_unit(&self, 0))
    warn_of_unit(&self, self.column);
  return true;
}

double cli_table_evaluate(cli_table *table, double argument) {
  const double *at = table->arguments;
  int low = 0, high = table->count - 1;
  const double rounding = 1e-9 * (at[high] - at[low]);
  if (argument < at[low] - rounding || argument > at[high] + rounding) {
#pragma omp atomic write
    table->stray = argument;
  }
  if (argument <= at[low] || argument >= at[high])
    return table->values[argument <= at[low] ? low : high];
  while (high - low > 1) {
    const int middle = low + (high - low) / 2;
    *(at[middle] <= argument ? &low : &high) = middle;
  }
  const double share = (argument - at[low]) / (at[high] - at[low]);
  return (1 - share) * table->values[low] + share * table->values[high];
}

void cli_table_check_range(cli_session *session, cli_table *table) {
  if (isnan(table->stray) || table->has_warned)
    return;
  table->has_warned = true;
  cli_warn(
      session,
      "%s is read at %g, but its rows run from %g to %g, so the nearest row's value is held; add "
      "rows, or repeat them with mod(t, period)",
      table->where, table->stray, table->arguments[0], table->arguments[table->count - 1]);
}
