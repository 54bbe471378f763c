#include "table_grid.h"

#include "table_number.h"
#include "text.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

/* The separator is sought in this many rows at the end. */
enum { MAX_COLUMNS = 1024, ROWS_TO_TRY = 100 };

#define SEPARATORS ",;|\t "

/* How a line is cut. The last two are for columns that blanks align, whose headings hold blanks. */
typedef enum { AT_EACH_SEPARATOR, AT_WIDE_GAPS, NOT_BEFORE_UNITS } cut_rule;

const char *case_cell(const case_row *row, int column) {
  return column >= 0 && column < row->count ? row->cells[column] : "";
}

int case_next_number(const case_row *row, int start) {
  for (int column = start; column < row->count; column++)
    if (case_is_number(row->cells[column]))
      return column;
  return -1;
}

bool case_has_two_numbers(const case_row *row) {
  const int first = row->is_comment ? -1 : case_next_number(row, 0);
  return first >= 0 && case_next_number(row, first + 1) >= 0;
}

/* Blanks out the mark of a comment. A spreadsheet's error, such as #REF! or #N/A, is none. */
static bool unmark_comment(char *line) {
  char *mark = line + strspn(line, SEPARATORS "\"");
  const bool is_error = *mark == '#' && isupper((unsigned char)mark[1]) &&
                        strcspn(mark, "!?/") < strlen(mark) &&
                        strcspn(mark, "!?/") < strcspn(mark, SEPARATORS);
  const size_t length = strncmp(mark, "//", 2) == 0 ? 2 : is_error ? 0 : strspn(mark, "#%");
  memset(mark, ' ', length);
  return length > 0;
}

/* As in "0, 1.5 # valve opens". */
static void cut_trailing_comment(char *line) {
  bool is_quoted = false, follows_digit = false;
  for (char *c = line; *c; c++) {
    is_quoted ^= *c == '"';
    if (*c == '#' && !is_quoted && follows_digit && c[-1] == ' ') {
      *c = '\0';
      return;
    }
    follows_digit = *c == ' ' ? follows_digit : isdigit((unsigned char)*c);
  }
}

/* Makes a blank of each line end in a quoted cell of the first row, and gives their number. */
static int join_quoted_lines(char *text) {
  int joined = 0;
  for (char *c = text + strcspn(text, "\"\n"); *c == '"'; c += strcspn(c, "\"\n")) {
    const bool opens = (c == text || strchr(SEPARATORS, c[-1])) && c[1] != '\n';
    char *closing = strchr(++c, '"');
    while (opens && closing && closing[1] == '"')
      closing = strchr(closing + 2, '"');
    if (!opens || !closing || !strchr(SEPARATORS "\n", closing[1]))
      continue;
    for (; c <= closing; c++)
      if (*c == '\n') {
        *c = ' ';
        joined++;
      }
  }
  return joined;
}

static bool has_unquoted(const char *line, char letter) {
  bool is_quoted = false;
  for (; *line; line++) {
    is_quoted ^= *line == '"';
    if (!is_quoted && *line == letter)
      return true;
  }
  return false;
}

/* As in "0,5 1,5", and unlike "0.5, 1.5" and "0.5,1.5,2024-01-31 12:00". */
static bool has_blank_between_numbers(const char *line) {
  for (const char *c = line; *c; c++) {
    const char *next = isdigit((unsigned char)*c) ? c + 1 + strspn(c + 1, " ") : c;
    const size_t length = next > c + 1 ? strspn(next, "+-.0123456789") : 0;
    if (length > 0 && next[length] != ':')
      return true;
  }
  return false;
}

static char likely_separator(const char *line) {
  line += strspn(line, " \t");
  for (const char *candidate = ";|"; *candidate; candidate++)
    if (has_unquoted(line, *candidate))
      return *candidate;
  const char *tab = strchr(line, '\t');
  if (tab && tab[-1] != ',')
    return '\t';
  return has_unquoted(line, ',') && !has_blank_between_numbers(line) ? ',' : ' ';
}

/* Whether the cell that began at `start` ends at `c`. */
static bool ends_cell(const char *start, const char *c, char separator, cut_rule rule) {
  if (separator != ' ' || *c != ' ')
    return *c == (separator == ' ' ? '\t' : separator);
  if (rule == AT_WIDE_GAPS)
    return c[1] == ' ';
  const bool precedes_unit = (c[1] == '(' || c[1] == '[') && *start != '(' && *start != '[';
  return rule == AT_EACH_SEPARATOR || !precedes_unit;
}

/* Gives the number of cells. With `cells` it also cuts them out of the line. */
static int split(char *line, char separator, cut_rule rule, char **cells) {
  int count = 0;
  for (char *start = line; start; count++) {
    start += separator == ' ' ? strspn(start, " \t") : 0;
    if (separator == ' ' && !*start)
      break;
    char *end = start;
    for (bool is_quoted = false; *end && (is_quoted || !ends_cell(start, end, separator, rule));
         end++)
      is_quoted ^= *end == '"';
    char *next = *end ? end + 1 : NULL;
    if (cells) {
      *end = '\0';
      cells[count] = case_trim(case_unquote(case_trim(start)));
    }
    start = next;
  }
  return count;
}

/* The last row of numbers decides, as a title or a remark may hold anything. Gives its width. */
static int find_separator(case_grid *grid, char *const *lines) {
  grid->separator = ',';
  for (int i = grid->count - 1, tried = 0; i >= 0 && tried < ROWS_TO_TRY; i--) {
    if (grid->rows[i].is_comment || !strpbrk(lines[i], "0123456789"))
      continue;
    const char separator = likely_separator(lines[i]);
    case_row row = {.count = split(lines[i], separator, AT_EACH_SEPARATOR, NULL)};
    row.cells = case_allocate(grid->session, row.count, sizeof *row.cells);
    split(case_format(grid->session, "%s", lines[i]), separator, AT_EACH_SEPARATOR, row.cells);
    if (tried++ == 0 || case_has_two_numbers(&row))
      grid->separator = separator;
    if (case_has_two_numbers(&row))
      return row.count;
  }
  return 0;
}

static cut_rule choose_rule(char *line, char separator, int width) {
  if (separator == ' ' && split(line, ' ', AT_WIDE_GAPS, NULL) == width)
    return AT_WIDE_GAPS;
  return NOT_BEFORE_UNITS;
}

/* An empty row, a rule under the headings, or Excel's note of the separator. */
static bool is_filler(const char *line) {
  const bool is_rule = strstr(line, "--") || strstr(line, "==");
  return !line[strspn(line, is_rule ? SEPARATORS "-=+:" : SEPARATORS "\"'\f\v")] ||
         strncasecmp(line, "sep=", 4) == 0;
}

/* Begins a row for each line that shows something, and gives the text of each. */
static char **find_rows(case_grid *grid, char *text) {
  size_t most = 1;
  for (const char *c = strchr(text, '\n'); c; c = strchr(c + 1, '\n'))
    most++;
  char **lines = case_allocate(grid->session, most, sizeof *lines);
  grid->rows = case_allocate(grid->session, most, sizeof *grid->rows);
  for (int number = 1; text; number++) {
    const int joined = *text == '#' ? 0 : join_quoted_lines(text);
    char *line = case_next_line(&text);
    case_row row = {.line = number, .is_comment = unmark_comment(line)};
    double whole;
    row.is_one_number = case_parse_number(line, CASE_DECIMAL_EITHER, &whole);
    number += joined;
    cut_trailing_comment(line);
    if (is_filler(line))
      continue;
    lines[grid->count] = line;
    grid->rows[grid->count++] = row;
  }
  return lines;
}

bool case_grid_parse(case_session *session, const char *place, char *text, case_grid *grid) {
  *grid = (case_grid){.session = session, .place = place};
  char **lines = find_rows(grid, text);
  const int width = find_separator(grid, lines);
  size_t most = 0;
  for (int i = 0; i < grid->count; i++)
    most += (size_t)split(lines[i], grid->separator, AT_EACH_SEPARATOR, NULL);
  char **cells = case_allocate(session, most, sizeof *cells);
  for (int i = 0; i < grid->count; i++) {
    case_row *row = &grid->rows[i];
    const cut_rule rule = choose_rule(lines[i], grid->separator, width);
    row->cells = cells;
    row->count = split(lines[i], grid->separator, rule, cells);
    cells += row->count;
    while (row->count > MAX_COLUMNS && !*row->cells[row->count - 1])
      row->count--;
    if (row->count > MAX_COLUMNS && !row->is_comment)
      return CASE_REFUSE_ROW(grid, row, "a table may have at most %d columns", MAX_COLUMNS);
  }
  return true;
}
