/* From the text of a table to its grid, its layout, two of its columns, and their numbers. */
#include "table.h"
#include "table_columns.h"
#include "text.h"

#include <math.h>
#include <string.h>

/* What the numbers so far tell of one of the two decimal marks. */
typedef struct {
  const cli_row *row; /* the last that has it, or NULL */
  const char *cell;
  bool is_decimal; /* it stands somewhere that a mark between thousands cannot */
} mark;

typedef struct {
  const cli_table_source *source;
  cli_grid grid;
  cli_layout layout;
  int columns[2];
  mark point, comma;
  bool has_point[2], has_bare_hundreds[2]; /* for each of the two columns */
} reader;

/* As in the headings ",0,1" and "t,1,2". */
static bool numbers_channels(const cli_row *row) {
  double last = NAN, number;
  for (int column = 1; column < row->count; column++) {
    if (!cli_parse_number(row->cells[column], CLI_DECIMAL_EITHER, &number) ||
        (column > 1 && number != last + 1))
      return false;
    last = number;
  }
  return row->count > 2;
}

/* Whether more lies between a row and the next than between the first rows of numbers. */
static bool is_set_apart(const cli_layout *layout, const cli_row *row) {
  const cli_row *first = layout->first;
  return first + 1 < layout->end && row[1].line - row->line > first[1].line - first->line;
}

/* A first row that is spoiled must not pass for the headings. It has a number for the argument, or
 * it is one number and one other cell. In a wider row, a number for the value may be a heading. */
static bool check_row_above(const reader *self) {
  const cli_layout *layout = &self->layout;
  const cli_row *row = layout->above;
  if (!row || numbers_channels(row) || (layout->left > 0 && *cli_cell(row, 0)))
    return true;
  const char *argument = cli_cell(row, self->columns[CLI_ARGUMENT]);
  const char *value = cli_cell(row, self->columns[CLI_VALUE]);
  const bool is_as_wide = row->count >= layout->width;
  const bool has_argument =
      cli_is_number(argument) &&
      (row->count == layout->left + 1 || (is_as_wide && self->grid.separator != ' ') ||
       row->count == layout->width);
  const bool has_value = cli_is_number(value) && !is_set_apart(layout, row);
  const bool is_pair = layout->width - layout->left == 2 && !*cli_cell(row, layout->width);
  if (has_argument || (has_value && is_pair))
    return CLI_REFUSE_ROW(&self->grid, row,
                          "this row has the number %s, but is no whole row of numbers; complete "
                          "it, or put '#' before it",
                          has_argument ? argument : value);
  const char *wanted = self->source->columns[CLI_VALUE];
  if (is_as_wide && has_value && !(wanted && strstr(wanted, value)))
    cli_warn(self->grid.session,
             "%s:%d: this row is taken for headings, though it has the number %s; if it belongs "
             "to the rows below, make its argument a number",
             self->grid.place, row->line, value);
  return true;
}

static void note_mark(mark *seen, const cli_row *row, const char *cell, cli_decimal other) {
  double number;
  *seen = (mark){row, cell, seen->is_decimal || !cli_parse_number(cell, other, &number)};
}

static bool read_cell(reader *self, const cli_row *row, int role, double *number) {
  const char *cell = cli_cell(row, self->columns[role]);
  const int column = cli_column_number(&self->layout, self->columns[role]);
  if (!*cell)
    return CLI_REFUSE_ROW(&self->grid, row,
                          "column %d is empty; fill it, or put '#' before the row", column);
  if (!cli_parse_number(cell, self->source->decimal, number))
    return CLI_REFUSE_ROW(&self->grid, row, "'%.60s' in column %d %s", cell, column,
                          cli_is_number(cell)
                              ? "has a mark between thousands, or the other decimal mark; name the "
                                "decimal one, with 'decimal = point' or 'decimal = comma'"
                              : "is not a number; write it with no unit, or put '#' "
                                "before the row");
  if (strchr(cell, '.'))
    note_mark(&self->point, row, cell, CLI_DECIMAL_COMMA);
  if (strchr(cell, ','))
    note_mark(&self->comma, row, cell, CLI_DECIMAL_POINT);
  self->has_point[role] |= strchr(cell, '.') != NULL;
  self->has_bare_hundreds[role] |=
      !strchr(cell, '.') && fabs(*number) >= 100 && fabs(*number) < 1000;
  *number *= self->source->scale ? self->source->scale[role] : 1;
  return isfinite(*number) ||
         CLI_REFUSE_ROW(&self->grid, row, "'%s' times its 'scale' is not finite", cell);
}

static bool add_row(reader *self, const cli_row *row, cli_table *table) {
  double *argument = &table->arguments[table->count];
  CLI_TRY(read_cell(self, row, CLI_ARGUMENT, argument) &&
          read_cell(self, row, CLI_VALUE, &table->values[table->count]));
  if (table->count++ > 0 && !(argument[0] > argument[-1]))
    return CLI_REFUSE_ROW(&self->grid, row,
                          "the argument must ascend, but %s is not above the row before; for a "
                          "jump, put two rows close together, and for another column give "
                          "'argument'. The columns are %s",
                          cli_cell(row, self->columns[CLI_ARGUMENT]),
                          cli_list_columns(&self->layout));
  return true;
}

/* Semicolons go with decimal commas, and so with points between thousands. Another sign of those
 * is a column that holds both 950 and 1.250. One sign gets a warning, and both a refusal. */
static bool check_marks(const reader *self) {
  static const char doubt[] = "could have a decimal mark, or one between thousands; say which mark "
                              "is the decimal one, with 'decimal = point' or 'decimal = comma'";
  const cli_grid *grid = &self->grid;
  const mark *point = &self->point, *comma = &self->comma;
  if (comma->row && point->row)
    return CLI_REFUSE_ROW(grid, comma->row,
                          "a number has a comma, but one on line %d has a point; use one decimal "
                          "mark, or name it with 'decimal' if the other is between thousands",
                          point->row->line);
  if (comma->row && !comma->is_decimal && grid->separator != ';')
    return CLI_REFUSE_ROW(grid, comma->row, "'%s' %s", comma->cell, doubt);
  if (!point->row || point->is_decimal || grid->separator == ',')
    return true;
  const bool is_mixed = (self->has_point[0] && self->has_bare_hundreds[0]) ||
                        (self->has_point[1] && self->has_bare_hundreds[1]);
  if (is_mixed && grid->separator == ';')
    return CLI_REFUSE_ROW(grid, point->row, "'%s' %s", point->cell, doubt);
  if (is_mixed || grid->separator == ';')
    cli_warn(grid->session, "%s:%d: '%s' is read with a decimal point. It %s", grid->place,
             point->row->line, point->cell, doubt);
  return true;
}

static bool read_rows(reader *self, cli_table *table) {
  const cli_layout *layout = &self->layout;
  cli_session *session = self->grid.session;
  table->arguments = cli_allocate(session, layout->end - layout->first, sizeof(double));
  table->values = cli_allocate(session, layout->end - layout->first, sizeof(double));
  for (const cli_row *row = layout->first; row < layout->end; row++)
    if (!row->is_comment && (*cli_cell(row, self->columns[0]) || *cli_cell(row, self->columns[1])))
      CLI_TRY(add_row(self, row, table));
  return table->count >= 2 ||
         CLI_REFUSE(session, "%s needs two rows or more of numbers", self->grid.place);
}

static cli_table_column describe(const reader *self, int role, int count, const double *numbers) {
  const char *heading = cli_heading(&self->layout, self->columns[role]);
  cli_table_column column = {cli_column_number(&self->layout, self->columns[role]),
                             cli_printable(self->grid.session, heading),
                             {numbers[0], numbers[0]}};
  for (int i = 1; i < count; i++) {
    column.range[0] = fmin(column.range[0], numbers[i]);
    column.range[1] = fmax(column.range[1], numbers[i]);
  }
  return column;
}

bool cli_table_parse(cli_session *session, cli_table_source source, const char *text,
                     cli_table *table) {
  reader self = {.source = &source};
  *table = (cli_table){.where = source.where, .path = source.path, .stray = NAN};
  CLI_TRY(cli_grid_parse(session, cli_format(session, "%s: %s", source.where, source.path),
                         cli_decode_windows_1252(session, text), &self.grid));
  CLI_TRY(cli_find_layout(&self.grid, &self.layout));
  CLI_TRY(cli_choose_columns(&self.layout, &source, self.columns));
  CLI_TRY(check_row_above(&self) && read_rows(&self, table));
  table->columns[CLI_ARGUMENT] = describe(&self, CLI_ARGUMENT, table->count, table->arguments);
  table->columns[CLI_VALUE] = describe(&self, CLI_VALUE, table->count, table->values);
  return source.decimal != CLI_DECIMAL_EITHER || check_marks(&self);
}
