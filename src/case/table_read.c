/* From the text of a table to its grid, its layout, two of its columns, and their numbers. */
#include "table.h"
#include "table_columns.h"
#include "text.h"

#include <math.h>
#include <string.h>

/* What the numbers so far tell of one of the two decimal marks. */
typedef struct {
  const case_row *row; /* the last that has it, or NULL */
  const char *cell;
  bool is_decimal; /* it stands somewhere that a mark between thousands cannot */
} mark;

typedef struct {
  const case_table_source *source;
  case_grid grid;
  case_layout layout;
  int columns[2];
  mark point, comma;
  bool has_point[2], has_bare_hundreds[2]; /* for each of the two columns */
} reader;

/* As in the headings ",0,1" and "t,1,2". */
static bool numbers_channels(const case_row *row) {
  double last = NAN, number;
  for (int column = 1; column < row->count; column++) {
    if (!case_parse_number(row->cells[column], CASE_DECIMAL_EITHER, &number) ||
        (column > 1 && number != last + 1))
      return false;
    last = number;
  }
  return row->count > 2;
}

/* Whether more lies between a row and the next than between the first rows of numbers. */
static bool is_set_apart(const case_layout *layout, const case_row *row) {
  const case_row *first = layout->first;
  return first + 1 < layout->end && row[1].line - row->line > first[1].line - first->line;
}

/* A first row that is spoiled must not pass for the headings. It has a number for the argument, or
 * it is one number and one other cell. In a wider row, a number for the value may be a heading. */
static bool check_row_above(const reader *self) {
  const case_layout *layout = &self->layout;
  const case_row *row = layout->above;
  if (!row || numbers_channels(row) || (layout->left > 0 && *case_cell(row, 0)))
    return true;
  const char *argument = case_cell(row, self->columns[CASE_ARGUMENT]);
  const char *value = case_cell(row, self->columns[CASE_VALUE]);
  const bool is_as_wide = row->count >= layout->width;
  const bool has_argument =
      case_is_number(argument) &&
      (row->count == layout->left + 1 || (is_as_wide && self->grid.separator != ' ') ||
       row->count == layout->width);
  const bool has_value = case_is_number(value) && !is_set_apart(layout, row);
  const bool is_pair = layout->width - layout->left == 2 && !*case_cell(row, layout->width);
  if (has_argument || (has_value && is_pair))
    return CASE_REFUSE_ROW(&self->grid, row,
                           "this row has the number %s, but is no whole row of numbers; complete "
                           "it, or put '#' before it",
                           has_argument ? argument : value);
  const char *wanted = self->source->columns[CASE_VALUE];
  if (is_as_wide && has_value && !(wanted && strstr(wanted, value)))
    case_warn(self->grid.session,
              "%s:%d: this row is taken for headings, though it has the number %s; if it belongs "
              "to the rows below, make its argument a number",
              self->grid.place, row->line, value);
  return true;
}

static void note_mark(mark *seen, const case_row *row, const char *cell, case_decimal other) {
  double number;
  *seen = (mark){row, cell, seen->is_decimal || !case_parse_number(cell, other, &number)};
}

static bool read_cell(reader *self, const case_row *row, int role, double *number) {
  const char *cell = case_cell(row, self->columns[role]);
  const int column = case_column_number(&self->layout, self->columns[role]);
  if (!*cell)
    return CASE_REFUSE_ROW(&self->grid, row,
                           "column %d is empty; fill it, or put '#' before the row", column);
  if (!case_parse_number(cell, self->source->decimal, number))
    return CASE_REFUSE_ROW(
        &self->grid, row, "'%.60s' in column %d %s", cell, column,
        case_is_number(cell) ? "has a mark between thousands, or the other decimal mark; name the "
                               "decimal one, with 'decimal = point' or 'decimal = comma'"
                             : "is not a number; write it with no unit, or put '#' "
                               "before the row");
  if (strchr(cell, '.'))
    note_mark(&self->point, row, cell, CASE_DECIMAL_COMMA);
  if (strchr(cell, ','))
    note_mark(&self->comma, row, cell, CASE_DECIMAL_POINT);
  self->has_point[role] |= strchr(cell, '.') != NULL;
  self->has_bare_hundreds[role] |=
      !strchr(cell, '.') && fabs(*number) >= 100 && fabs(*number) < 1000;
  *number *= self->source->scale ? self->source->scale[role] : 1;
  return isfinite(*number) ||
         CASE_REFUSE_ROW(&self->grid, row, "'%s' times its 'scale' is not finite", cell);
}

static bool add_row(reader *self, const case_row *row, case_table *table) {
  double *argument = &table->arguments[table->count];
  CASE_TRY(read_cell(self, row, CASE_ARGUMENT, argument) &&
           read_cell(self, row, CASE_VALUE, &table->values[table->count]));
  if (table->count++ > 0 && !(argument[0] > argument[-1]))
    return CASE_REFUSE_ROW(&self->grid, row,
                           "the argument must ascend, but %s is not above the row before; for a "
                           "jump, put two rows close together, and for another column give "
                           "'argument'. The columns are %s",
                           case_cell(row, self->columns[CASE_ARGUMENT]),
                           case_list_columns(&self->layout));
  return true;
}

/* Semicolons go with decimal commas, and so with points between thousands. Another sign of those
 * is a column that holds both 950 and 1.250. One sign gets a warning, and both a refusal. */
static bool check_marks(const reader *self) {
  static const char doubt[] = "could have a decimal mark, or one between thousands; say which mark "
                              "is the decimal one, with 'decimal = point' or 'decimal = comma'";
  const case_grid *grid = &self->grid;
  const mark *point = &self->point, *comma = &self->comma;
  if (comma->row && point->row)
    return CASE_REFUSE_ROW(grid, comma->row,
                           "a number has a comma, but one on line %d has a point; use one decimal "
                           "mark, or name it with 'decimal' if the other is between thousands",
                           point->row->line);
  if (comma->row && !comma->is_decimal && grid->separator != ';')
    return CASE_REFUSE_ROW(grid, comma->row, "'%s' %s", comma->cell, doubt);
  if (!point->row || point->is_decimal || grid->separator == ',')
    return true;
  const bool is_mixed = (self->has_point[0] && self->has_bare_hundreds[0]) ||
                        (self->has_point[1] && self->has_bare_hundreds[1]);
  if (is_mixed && grid->separator == ';')
    return CASE_REFUSE_ROW(grid, point->row, "'%s' %s", point->cell, doubt);
  if (is_mixed || grid->separator == ';')
    case_warn(grid->session, "%s:%d: '%s' is read with a decimal point. It %s", grid->place,
              point->row->line, point->cell, doubt);
  return true;
}

static bool read_rows(reader *self, case_table *table) {
  const case_layout *layout = &self->layout;
  case_session *session = self->grid.session;
  table->arguments = case_allocate(session, layout->end - layout->first, sizeof(double));
  table->values = case_allocate(session, layout->end - layout->first, sizeof(double));
  for (const case_row *row = layout->first; row < layout->end; row++)
    if (!row->is_comment &&
        (*case_cell(row, self->columns[0]) || *case_cell(row, self->columns[1])))
      CASE_TRY(add_row(self, row, table));
  return table->count >= 2 ||
         CASE_REFUSE(session, "%s needs two rows or more of numbers", self->grid.place);
}

static case_table_column describe(const reader *self, int role, int count, const double *numbers) {
  const char *heading = case_heading(&self->layout, self->columns[role]);
  case_table_column column = {case_column_number(&self->layout, self->columns[role]),
                              words_printable(&self->grid.session->arena, heading),
                              {numbers[0], numbers[0]}};
  for (int i = 1; i < count; i++) {
    column.range[0] = fmin(column.range[0], numbers[i]);
    column.range[1] = fmax(column.range[1], numbers[i]);
  }
  return column;
}

bool case_table_parse(case_session *session, case_table_source source, const char *text,
                      case_table *table) {
  reader self = {.source = &source};
  *table = (case_table){.where = source.where, .stray = NAN};
  CASE_TRY(case_grid_parse(session, case_format(session, "%s: %s", source.where, source.path),
                           case_decode_windows_1252(session, text), &self.grid));
  CASE_TRY(case_find_layout(&self.grid, &self.layout));
  CASE_TRY(case_choose_columns(&self.layout, &source, self.columns));
  CASE_TRY(check_row_above(&self) && read_rows(&self, table));
  table->columns[CASE_ARGUMENT] = describe(&self, CASE_ARGUMENT, table->count, table->arguments);
  table->columns[CASE_VALUE] = describe(&self, CASE_VALUE, table->count, table->values);
  return source.decimal != CASE_DECIMAL_EITHER || check_marks(&self);
}
