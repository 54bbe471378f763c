/* The sections of a case that give names to formulas: [table NAME] and [parameters]. */
#include "case.h"
#include "table.h"
#include "text.h"

static const char *find_text(cli_source from, const char *key) {
  const cli_entry *entry = cli_find_entry(from.section, key);
  return entry ? entry->value : NULL;
}

static bool define_table(cli_source from) {
  static const char *const decimals[] = {[CLI_DECIMAL_EITHER] = "auto",
                                         [CLI_DECIMAL_POINT] = "point",
                                         [CLI_DECIMAL_COMMA] = "comma",
                                         NULL};
  cli_session *session = from.document->session;
  double scale[2];
  int decimal = CLI_DECIMAL_EITHER;
  char *text = NULL;
  CLI_TRY(cli_require(from, "file", "add a CSV file, with the argument in its first column"));
  CLI_TRY(cli_get_numbers(from, "scale", CLI_POSITIVE, 2, scale));
  CLI_TRY(cli_get_choice(from, "decimal", decimals, &decimal));
  cli_table_source source = {.where = from.section->where,
                             .columns = {find_text(from, "argument"), find_text(from, "column")},
                             .scale = find_text(from, "scale") ? scale : NULL,
                             .decimal = (cli_decimal)decimal};
  cli_table *table = cli_allocate(session, 1, sizeof *table);
  cli_get_path(from, "file", &source.path);
  CLI_TRY(cli_read_text(session, "table", source.path, &text));
  return cli_table_parse(session, source, text, table) &&
         cli_define_symbol(session, source.where,
                           (cli_symbol){.name = from.section->name, .table = table});
}

bool cli_define_tables(const cli_document *document) {
  for (const cli_section *section = document->sections; section; section = section->next)
    if (section->kind == CLI_TABLE)
      CLI_TRY(define_table((cli_source){document, section}));
  return true;
}

void cli_list_tables(const cli_document *document, cli_case *settings) {
  settings->tables =
      cli_allocate(document->session, document->section_count, sizeof *settings->tables);
  for (const cli_section *section = document->sections; section; section = section->next)
    if (section->kind == CLI_TABLE)
      settings->tables[settings->table_count++] =
          *cli_find_symbol(document->session, section->name);
}

bool cli_define_parameters(const cli_document *document) {
  const cli_section *section = cli_find_section(document, CLI_PARAMETERS);
  for (const cli_entry *entry = section ? section->entries : NULL; entry; entry = entry->next)
    if (entry->value)
      CLI_TRY(cli_formula_define(document->session, entry->where, entry->key,
                                 cli_bare_value(document->session, entry)));
  return true;
}

bool cli_check_parameters(const cli_document *document) {
  cli_session *session = document->session;
  const cli_section *section = cli_find_section(document, CLI_PARAMETERS);
  int count = 0;
  for (const cli_entry *entry = section ? section->entries : NULL; entry; entry = entry->next)
    count++;
  const char **in_file = cli_allocate(session, count + 1, sizeof *in_file);
  count = 0;
  for (const cli_entry *entry = section ? section->entries : NULL; entry; entry = entry->next)
    if (entry->line > 0)
      in_file[count++] = entry->key;
    else if (entry->value && !cli_find_symbol(session, entry->key)->is_used)
      return CLI_REFUSE(session, "%s is not in the case, and no formula uses it%s", entry->where,
                        cli_suggest(session, entry->key, in_file, "'", "'"));
  return true;
}
