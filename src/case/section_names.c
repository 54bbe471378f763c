/* The sections of a case that give names to formulas: [table NAME] and [parameters]. */
#include "sections.h"
#include "table.h"
#include "text.h"

#include <math.h>

static const char *find_text(case_source from, const char *key) {
  const case_entry *entry = case_find_entry(from.section, key);
  return entry ? entry->value : NULL;
}

static void keep_contents(case_source from, const case_table *table) {
  static const char *const keys[][2] = {
      [CASE_ARGUMENT] = {"argument", "argument_range"}, [CASE_VALUE] = {"column", "column_range"}};
  case_keep_value(from, "rows", NULL, 1, &(double){table->count});
  for (int role = 0; role < CASE_COUNT(keys); role++) {
    const case_table_column *column = &table->columns[role];
    case_keep_value(from, keys[role][0], column->heading, 1, &(double){column->number});
    case_keep_value(from, keys[role][1], NULL, 2, column->range);
  }
}

static bool define_table(case_source from) {
  static const char *const decimals[] = {[CASE_DECIMAL_EITHER] = "auto",
                                         [CASE_DECIMAL_POINT] = "point",
                                         [CASE_DECIMAL_COMMA] = "comma",
                                         NULL};
  case_session *session = from.document->session;
  double scale[2];
  int decimal = CASE_DECIMAL_EITHER;
  char *text = NULL;
  CASE_TRY(case_require(from, "file", "add a CSV file, with the argument in its first column"));
  CASE_TRY(case_get_numbers(from, "scale", CASE_POSITIVE, 2, scale));
  CASE_TRY(case_get_choice(from, "decimal", decimals, &decimal));
  case_table_source source = {.where = from.section->where,
                              .columns = {find_text(from, "argument"), find_text(from, "column")},
                              .scale = find_text(from, "scale") ? scale : NULL,
                              .decimal = (case_decimal)decimal};
  case_table *table = case_allocate(session, 1, sizeof *table);
  case_get_path(from, "file", &source.path);
  CASE_TRY(case_read_text(session, "table", source.path, &text));
  CASE_TRY(case_table_parse(session, source, text, table));
  keep_contents(from, table);
  return case_define_symbol(session, source.where,
                            (case_symbol){.name = from.section->name, .table = table});
}

bool case_define_tables(const case_document *document) {
  for (case_section *section = document->sections; section; section = section->next)
    if (section->kind == CASE_TABLE)
      CASE_TRY(define_table((case_source){document, section}));
  return true;
}

bool case_define_parameters(const case_document *document) {
  const case_source from = {document, case_find_section(document, CASE_PARAMETERS)};
  for (const case_entry *entry = from.section->entries; entry; entry = entry->next) {
    double value = 0;
    if (!entry->value)
      continue;
    CASE_TRY(case_formula_define(document->session, entry->where, entry->key,
                                 case_bare_value(document->session, entry), &value));
    case_keep_value(from, entry->key, NULL, isnan(value) ? 0 : 1, &value);
  }
  return true;
}

bool case_check_parameters(const case_document *document) {
  case_session *session = document->session;
  const case_section *section = case_find_section(document, CASE_PARAMETERS);
  int count = 0;
  for (const case_entry *entry = section->entries; entry; entry = entry->next)
    count++;
  const char **in_file = case_allocate(session, count + 1, sizeof *in_file);
  count = 0;
  for (const case_entry *entry = section->entries; entry; entry = entry->next)
    if (entry->line > 0)
      in_file[count++] = entry->key;
    else if (entry->value && !case_find_symbol(session, entry->key)->is_used)
      return CASE_REFUSE(session, "%s is not in the case, and no formula uses it%s", entry->where,
                         words_suggest(&session->arena, entry->key, in_file, "'", "'"));
  return true;
}
