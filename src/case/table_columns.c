#include "table_columns.h"

#include "text.h"
#include "units.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { NONE = -1, SEVERAL = -2, MAX_WORD = 32 };

static const char *const keys[] = {[CASE_ARGUMENT] = "argument", [CASE_VALUE] = "column"};

#define REFUSE(layout, format, ...)                                          \
  CASE_REFUSE((layout)->grid->session, "%s: " format ". The columns are %s", \
              (layout)->grid->place, __VA_ARGS__, case_list_columns(layout))
#define WARN(layout, format, ...)                                                                 \
  case_warn((layout)->grid->session, "%s: " format ". The columns are %s", (layout)->grid->place, \
            __VA_ARGS__, case_list_columns(layout))

static int match_heading(const case_layout *layout, const char *name,
                         int (*compare)(const char *, const char *)) {
  int found = NONE;
  for (int column = layout->left; column < layout->width; column++) {
    bool matches = compare(case_heading(layout, column), name) == 0;
    for (int row = 0; row < layout->heading_count; row++)
      matches |= compare(case_heading_cell(layout, row, column), name) == 0;
    if (matches)
      found = found == NONE ? column : SEVERAL;
  }
  return found;
}

/* Letter case matters only between headings such as t and T. */
static int find_by_heading(const case_layout *layout, const char *name) {
  const int exact = match_heading(layout, name, strcmp);
  return exact != NONE ? exact : match_heading(layout, name, strcasecmp);
}

static int find_by_number(const case_layout *layout, const char *text) {
  char *end;
  const long number = strtol(text, &end, 10);
  return *end || number < 1 || number > layout->width - layout->left
             ? NONE
             : layout->left + (int)number - 1;
}

/* `wanted` is a heading or a number, which "heading " or "number " before it tells apart. */
static bool find_column(const case_layout *layout, const char *key, const char *wanted,
                        int *column) {
  const int headed = find_by_heading(layout, wanted), numbered = find_by_number(layout, wanted);
  if (headed >= 0 && numbered >= 0 && headed != numbered)
    return REFUSE(layout,
                  "'%s = %s' is ambiguous, as column %d has that heading; write '%s = heading %s' "
                  "or '%s = number %s'",
                  key, wanted, case_column_number(layout, headed), key, wanted, key, wanted);
  *column = numbered != NONE ? numbered : headed;
  if (*column == NONE && strncasecmp(wanted, "heading ", 8) == 0)
    *column = find_by_heading(layout, wanted + 8);
  if (*column == NONE && strncasecmp(wanted, "number ", 7) == 0)
    *column = find_by_number(layout, wanted + 7);
  if (*column == SEVERAL)
    return REFUSE(layout, "several columns are headed '%.60s'; give '%s' a number", wanted, key);
  if (*column == NONE || !layout->has_numbers[*column])
    return REFUSE(layout, "no column of numbers is '%.60s'; give '%s' a heading or a number%s",
                  wanted, key,
                  layout->above && layout->heading_count == 0
                      ? ", as the row above the numbers does not have a cell for each column"
                      : "");
  if (layout->shift && numbered == NONE && layout->grid->separator != ' ')
    WARN(layout,
         "there is a heading too few, so the first column is taken to have none; check that, and "
         "give '%s' a number",
         key);
  return true;
}

/* Whether a word of the heading passes a test. A first word of one letter is a symbol, as in "h",
 * unless `with_symbol`. */
static bool has_word(const char *heading, bool (*test)(const char *), bool with_symbol) {
  static const char marks[] = " ()[]/_^*,.";
  for (const char *start = heading; *start; start += strspn(start, marks)) {
    const size_t length = strcspn(start, marks);
    char word[MAX_WORD] = "";
    memcpy(word, start, length < MAX_WORD ? length : 0);
    if ((with_symbol || start > heading || length > 1) && test(word))
      return true;
    start += length;
  }
  return false;
}

static bool names_count(const char *word) {
  static const char *const words[] = {"sample", "samples", "sequence", "index", "idx",      "row",
                                      "record", "scan",    "point",    "frame", "step",     "count",
                                      "number", "no",      "nr",       "#",     "unnamed:", NULL};
  return words_find_name(word, words) >= 0;
}

static bool names_variable(const char *word) {
  static const char *const words[] = {"t", "time", "s", "sec", "seconds", "x", "y", "z", NULL};
  return words_find_name(word, words) >= 0;
}

typedef struct {
  bool ascends, is_whole, counts_rows;
} trend;

static trend find_trend(const case_layout *layout, int column, case_decimal decimal) {
  trend found = {true, true, true};
  double last = NAN, number;
  for (const case_row *row = layout->first; row < layout->end; row++) {
    if (row->is_comment)
      continue;
    if (!case_parse_number(case_cell(row, column), decimal, &number) || number <= last)
      return (trend){false, false, false};
    found.is_whole &= !strpbrk(case_cell(row, column), ".,eEdD");
    found.counts_rows &= found.is_whole && (isnan(last) || number == last + 1);
    last = number;
  }
  return found;
}

/* The column after the first that could be the argument in its place. */
static int find_rival(const case_layout *layout, const case_table_source *source, int values) {
  for (int column = layout->left + 1; column < layout->width - (values == NONE); column++)
    if (column != values && find_trend(layout, column, source->decimal).ascends)
      return column;
  return NONE;
}

/* The first column, but for the index that pandas and R put there with no heading. */
static int default_argument(const case_layout *layout, const case_table_source *source,
                            int values) {
  const int first = layout->left, rival = find_rival(layout, source, values);
  const trend own = find_trend(layout, first, source->decimal);
  const char *heading = case_heading(layout, first);
  const bool is_unheaded = layout->heading_count > 0 && !*heading;
  if (is_unheaded && own.is_whole && rival != NONE &&
      has_word(case_heading(layout, rival), names_variable, true))
    return rival;
  const bool is_scaled = source->scale && source->scale[CASE_ARGUMENT] != 1;
  const bool has_rival =
      rival != NONE && (own.counts_rows || is_unheaded) && !has_word(heading, names_variable, true);
  const bool is_count =
      has_word(heading, names_count, true) || (is_unheaded && !layout->shift && own.counts_rows);
  if (own.is_whole && (has_rival || (is_count && (rival != NONE || !is_scaled))))
    WARN(layout, "%s",
         "the argument is the first column, which seems to count samples; say with 'argument' "
         "which column is meant, or give the time between samples, as in 'scale = 1ms 1'");
  return first;
}

static bool default_values(const case_layout *layout, int argument, bool skips_index, int *values) {
  int count = 0;
  for (int column = skips_index ? argument : layout->left; column < layout->width; column++)
    if (column != argument && layout->has_numbers[column]) {
      *values = column;
      count++;
    }
  return count == 1 ||
         REFUSE(layout, "there are %d columns of numbers; say with 'column' which has the values%s",
                count + 1,
                layout->grid->separator == ',' && (layout->heading_count == 0 || layout->shift)
                    ? ", or, if these are decimal commas, save the file with semicolons between "
                      "the columns"
                    : "");
}

/* Whether each row could be one number with a decimal comma, right below its heading. */
static bool may_be_one_column(const case_layout *layout) {
  if (layout->grid->separator != ',' || layout->width != 2 || !layout->shift ||
      layout->above->line + 1 < layout->first->line)
    return false;
  for (const case_row *row = layout->first; row < layout->end; row++)
    if (!row->is_comment && !row->is_one_number)
      return false;
  return true;
}

/* As in "t (ms)", "p/kPa" and "time_ms", but not in a setting such as "10 ms". */
static bool warn_of_unit(const case_layout *layout, int column) {
  for (int row = 0; row < layout->heading_count; row++) {
    const char *cell = case_heading_cell(layout, row, column);
    if ((row > 0 && strspn(cell, "0123456789") > 0) || !has_word(cell, case_needs_scale, false))
      continue;
    case_warn(layout->grid->session,
              "%s: a column is headed '%.60s', but its numbers are taken as they stand; give both "
              "columns' units, in the form 'scale = 1ms 1uL/min', or 'scale = 1 1' if the formulas "
              "convert them",
              layout->grid->place, cell);
    return true;
  }
  return false;
}

bool case_choose_columns(const case_layout *layout, const case_table_source *source,
                         int columns[2]) {
  const char *const *wanted = source->columns;
  for (int i = 0; i < 2; i++) {
    columns[i] = NONE;
    CASE_TRY(!wanted[i] || find_column(layout, keys[i], wanted[i], &columns[i]));
  }
  if (!wanted[CASE_ARGUMENT] && !wanted[CASE_VALUE] && may_be_one_column(layout))
    return CASE_REFUSE_ROW(layout->grid, layout->above,
                           "there is one heading, '%.60s', for two columns. If these are decimal "
                           "commas, add a column for the argument, with semicolons between; if "
                           "not, head both columns, or give 'column = 2'",
                           case_heading(layout, 1));
  if (!wanted[CASE_ARGUMENT])
    columns[CASE_ARGUMENT] = default_argument(layout, source, columns[CASE_VALUE]);
  if (!layout->has_numbers[columns[CASE_ARGUMENT]])
    return REFUSE(layout, "%s",
                  "the first column has no numbers, and a date or a time of day is none; say with "
                  "'argument' which column to use in its place");
  if (!wanted[CASE_VALUE])
    CASE_TRY(default_values(layout, columns[CASE_ARGUMENT], !wanted[CASE_ARGUMENT],
                            &columns[CASE_VALUE]));
  if (columns[CASE_ARGUMENT] == columns[CASE_VALUE])
    return REFUSE(layout,
                  "column %d is both the argument and the values; change 'argument' or 'column'",
                  case_column_number(layout, columns[CASE_VALUE]));
  if (!source->scale && !warn_of_unit(layout, columns[CASE_ARGUMENT]))
    warn_of_unit(layout, columns[CASE_VALUE]);
  return true;
}
