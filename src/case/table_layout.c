#include "table_layout.h"

#include "table_number.h"

#include <stddef.h>

enum { MAX_LISTED = 40 };

/* One past the last column with a number. */
static int reach(const case_row *row) {
  int count = row->count;
  while (count > 0 && !case_is_number(row->cells[count - 1]))
    count--;
  return count;
}

/* The first column from `start` on that is not empty, or the row's count. */
static int next_filled(const case_row *row, int start) {
  while (start < row->count && !*row->cells[start])
    start++;
  return start < row->count ? start : row->count;
}

static bool has_number(const case_row *row, int column) {
  return !row->is_comment && case_is_number(case_cell(row, column));
}

static const case_row *row_above(const case_grid *grid, const case_row *row) {
  while (row > grid->rows)
    if (!(--row)->is_comment)
      return row;
  return NULL;
}

/* Headings and settings may hold numbers too. So the rows begin where two columns have numbers
 * that also have them at the end, or just above that if the second column has gaps. */
static bool find_numbers(case_layout *self) {
  const case_grid *grid = self->grid;
  const case_row *last = self->end;
  while (last > grid->rows && !case_has_two_numbers(last - 1))
    last--;
  if (last-- == grid->rows)
    return false;
  const int one = case_next_number(last, 0), other = case_next_number(last, one + 1);
  self->first = grid->rows;
  while (!has_number(self->first, one) || !has_number(self->first, other))
    self->first++;
  self->above = row_above(grid, self->first);
  while (self->above && has_number(self->above, one) && case_has_two_numbers(self->above)) {
    self->first = self->above;
    self->above = row_above(grid, self->first);
  }
  return true;
}

static void survey_columns(case_layout *self) {
  self->left = self->first->count;
  for (const case_row *row = self->first; row < self->end; row++) {
    if (!row->is_comment && reach(row) > self->width)
      self->width = reach(row);
    if (!row->is_comment && next_filled(row, 0) < self->left)
      self->left = next_filled(row, 0);
  }
  self->has_numbers = case_allocate(self->grid->session, self->width, sizeof(bool));
  for (const case_row *row = self->first; row < self->end; row++)
    for (int column = 0; column < self->width && column < row->count; column++)
      self->has_numbers[column] = self->has_numbers[column] || has_number(row, column);
}

/* Blanks cannot show an empty cell, so a heading too many may be anywhere. */
static bool fits(const case_layout *self, const case_row *row) {
  if (next_filled(row, self->left) == row->count)
    return false;
  if (self->grid->separator == ' ' || row->is_comment)
    return row->count == self->width || row->count == self->first->count;
  return row->count >= self->width;
}

/* A row of units has the names above it: as near, and with more than a title in the first cell. */
static bool continues_headings(const case_layout *self, const case_row *row) {
  const case_row *lowest = self->headings[0];
  return row->is_comment == lowest->is_comment && fits(self, row) &&
         row[1].line - row->line <= lowest[1].line - lowest->line &&
         next_filled(row, self->left + 1) < row->count;
}

static void find_headings(case_layout *self) {
  const case_row *top = self->grid->rows, *above = self->above, *row = NULL;
  if (above && fits(self, above))
    row = above;
  else if (self->first > top && fits(self, self->first - 1))
    row = self->first - 1;
  else if (above && above->count == self->width - 1 && self->left == 0) {
    row = above;
    self->shift = 1;
  }
  if (!row)
    return;
  self->headings[self->heading_count++] = row;
  if (next_filled(row, 0) < self->left)
    self->left = next_filled(row, 0);
  while (!self->shift && self->heading_count < CASE_HEADING_ROWS && row > top &&
         continues_headings(self, row - 1))
    self->headings[self->heading_count++] = --row;
}

/* A decimal comma among commas, or a gap among blanks, would move the cells after it. */
static bool check_widths(const case_layout *self) {
  const char separator = self->grid->separator;
  const bool all_are_headed = self->heading_count > 0 && !self->shift;
  if (separator != ' ' && (separator != ',' || all_are_headed))
    return true;
  const int expected = reach(self->first);
  for (const case_row *row = self->first; row < self->end; row++)
    if (!row->is_comment && row->count != self->first->count && reach(row) != expected &&
        reach(row) > 0)
      return CASE_REFUSE_ROW(
          self->grid, row, "this row has %d columns, but those before it have %d%s", row->count,
          self->first->count,
          separator == ',' && row->count > self->first->count
              ? "; with decimal commas, save the file with semicolons between the columns"
              : "; fill each gap, or save the file with semicolons between the columns");
  return true;
}

bool case_find_layout(const case_grid *grid, case_layout *layout) {
  *layout = (case_layout){.grid = grid, .end = grid->rows + grid->count};
  if (!find_numbers(layout))
    return CASE_REFUSE(
        grid->session,
        "%s needs two rows or more, each with two numbers or more; a time of day, or "
        "a number with a unit or a percent sign, is none",
        grid->place);
  survey_columns(layout);
  find_headings(layout);
  return check_widths(layout);
}

const char *case_heading_cell(const case_layout *layout, int row, int column) {
  return case_cell(layout->headings[row], column - layout->shift);
}

const char *case_heading(const case_layout *layout, int column) {
  const char *heading = "";
  for (int row = layout->heading_count - 1; row >= 0; row--) {
    const char *cell = case_heading_cell(layout, row, column);
    heading =
        case_format(layout->grid->session, "%s%s%s", heading, *heading && *cell ? " " : "", cell);
  }
  return heading;
}

int case_column_number(const case_layout *layout, int column) {
  return column - layout->left + 1;
}

const char *case_list_columns(const case_layout *layout) {
  case_session *session = layout->grid->session;
  const char *list = "";
  for (int column = layout->left; column < layout->width; column++) {
    const char *heading = case_heading(layout, column);
    if (case_column_number(layout, column) > MAX_LISTED)
      return case_format(session, "%s, and %d more", list, layout->width - column);
    list = case_format(session, "%s%s%d%s%s", list, *list ? ", " : "",
                       case_column_number(layout, column),
                       *heading ? case_format(session, " '%.60s'", heading) : "",
                       layout->has_numbers[column] ? "" : " (no numbers)");
  }
  return layout->heading_count > 0 ? list : case_format(session, "%s, with no headings", list);
}
