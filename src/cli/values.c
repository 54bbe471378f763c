#include "values.h"

#include "expression.h"
#include "text.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

char *cli_bare_value(cli_session *session, const cli_entry *entry) {
  return cli_trim(cli_format(session, "%.*s", (int)strcspn(entry->value, ";#"), entry->value));
}

static bool check_range(cli_session *session, const char *where, cli_range range, double number) {
  if (range == CLI_NOT_NEGATIVE && number < 0)
    return CLI_REFUSE(session, "%s: must not be negative, but is %g", where, number);
  if (range == CLI_POSITIVE && number <= 0)
    return CLI_REFUSE(session, "%s: must be positive, but is %g", where, number);
  if (range == CLI_WHOLE && (number < 1 || number > 1e15 || number != floor(number)))
    return CLI_REFUSE(session, "%s: must be a whole number from 1 to 1e15, but is %.16g", where,
                      number);
  return true;
}

static bool read_number(cli_session *session, const char *where, const char *text, cli_range range,
                        double *number) {
  return cli_formula_constant(session, where, text, number) &&
         check_range(session, where, range, *number);
}

/* Cuts off the first item of a list, which ends at a blank, or a comma and a blank, outside
 * parentheses. */
static char *next_item(char **list) {
  char *item = *list, *end = item;
  for (int depth = 0; *end && (depth > 0 || !isspace((unsigned char)*end)); end++)
    depth += (*end == '(') - (*end == ')');
  *list = end + strspn(end, " \t\v\f\r\n");
  if (**list && end > item && end[-1] == ',')
    end--;
  *end = '\0';
  return item;
}

bool cli_get_numbers(cli_source from, const char *key, cli_range range, int count,
                     double *numbers) {
  cli_session *session = from.document->session;
  const cli_entry *entry = cli_find_entry(from.section, key);
  if (!entry)
    return true;
  char *list = cli_bare_value(session, entry);
  char **items = cli_allocate(session, count, sizeof(char *));
  int found = 0;
  while (found < count && *list)
    items[found++] = next_item(&list);
  if (found < count || *list)
    return CLI_REFUSE(session,
                      "%s: needs %d numbers, not '%.60s'; put spaces between them and none "
                      "inside one, and write a decimal point, not a comma",
                      entry->where, count, entry->value);
  for (int i = 0; i < count; i++)
    CLI_TRY(read_number(session, entry->where, items[i], range, &numbers[i]));
  return true;
}

bool cli_get_list(cli_source from, const char *key, cli_range range, int64_t *count,
                  double **numbers) {
  const cli_entry *entry = cli_find_entry(from.section, key);
  if (!entry)
    return true;
  char *list = cli_bare_value(from.document->session, entry);
  *count = 0;
  do {
    next_item(&list);
    ++*count;
  } while (*list);
  *numbers = cli_allocate(from.document->session, *count, sizeof **numbers);
  return cli_get_numbers(from, key, range, (int)*count, *numbers);
}

bool cli_get_number(cli_source from, const char *key, cli_range range, double *number) {
  cli_session *session = from.document->session;
  const cli_entry *entry = cli_find_entry(from.section, key);
  return !entry ||
         read_number(session, entry->where, cli_bare_value(session, entry), range, number);
}

bool cli_get_count(cli_source from, const char *key, int64_t *count) {
  double number = (double)*count;
  CLI_TRY(cli_get_number(from, key, CLI_WHOLE, &number));
  *count = (int64_t)number;
  return true;
}

static void replace_all(char *text, char from, char to) {
  for (char *c = strchr(text, from); c; c = strchr(c + 1, from))
    *c = to;
}

bool cli_get_choice(cli_source from, const char *key, const char *const *choices, int *choice) {
  cli_session *session = from.document->session;
  const cli_entry *entry = cli_find_entry(from.section, key);
  if (!entry)
    return true;
  char *word = cli_bare_value(session, entry);
  if (cli_find_name(word, choices) < 0)
    replace_all(word, '_', '-');
  const int index = cli_find_name(word, choices);
  if (index < 0)
    return CLI_REFUSE(session, "%s: unknown value '%.60s'%s The choices are %s", entry->where,
                      entry->value, cli_suggest(session, word, choices, "'", "'"),
                      cli_join_names(session, choices));
  *choice = index;
  return true;
}

bool cli_get_choice_or_number(cli_source from, const char *key, const char *const *choices,
                              int *choice, double *number) {
  const cli_entry *entry = cli_find_entry(from.section, key);
  if (!entry)
    return true;
  const char *text = cli_bare_value(from.document->session, entry);
  const bool is_word =
      isalpha((unsigned char)*text) && !strpbrk(text, "0123456789(*/+-") &&
      (cli_find_name(text, choices) >= 0 || !cli_find_symbol(from.document->session, text));
  return is_word ? cli_get_choice(from, key, choices, choice)
                 : cli_get_number(from, key, CLI_POSITIVE, number);
}

void cli_get_path(cli_source from, const char *key, const char **path) {
  const cli_entry *entry = cli_find_entry(from.section, key);
  if (!entry)
    return;
  char *relative = cli_format(from.document->session, "%s", entry->value);
  replace_all(relative, '\\', '/'); /* as typed on Windows */
  *path = cli_document_path(from.document, relative);
}

static bool get_formula(cli_source from, const char *key, cli_formula **formula) {
  cli_session *session = from.document->session;
  const cli_entry *entry = cli_find_entry(from.section, key);
  return !entry ||
         cli_formula_create(session, entry->where, cli_bare_value(session, entry), formula);
}

bool cli_get_property(cli_source from, const char *key, cli_range range, cli_property *property) {
  cli_session *session = from.document->session;
  const cli_entry *entry = cli_find_entry(from.section, key);
  if (!entry)
    return true;
  cli_formula **formula = &property->formula.components[0];
  property->is_given = true;
  CLI_TRY(cli_formula_of_place(session, entry->where, cli_bare_value(session, entry), formula,
                               &property->value));
  return *formula || check_range(session, entry->where, range, property->value);
}

bool cli_get_scalar(cli_source from, const char *key, cli_field *field) {
  return get_formula(from, key, &field->components[0]);
}

bool cli_get_vector(cli_source from, const char *stem, cli_field *field) {
  for (int axis = 0; axis < 3; axis++) {
    const char *key = cli_format(from.document->session, "%s_%c", stem, "xyz"[axis]);
    CLI_TRY(get_formula(from, key, &field->components[axis]));
  }
  return true;
}

const char *cli_first_given(cli_source from, const char *const *keys) {
  while (*keys && !cli_find_entry(from.section, *keys))
    keys++;
  return *keys;
}

bool cli_require(cli_source from, const char *key, const char *remedy) {
  if (cli_find_entry(from.section, key))
    return true;
  return CLI_REFUSE(from.document->session, "%s has no '%s'; %s", from.section->where, key, remedy);
}

bool cli_exclude(cli_source from, const char *key, const char *other, const char *remedy) {
  const cli_entry *entry = key ? cli_find_entry(from.section, key) : NULL;
  if (!entry || !other || !cli_find_entry(from.section, other))
    return true;
  return CLI_REFUSE(from.document->session, "%s conflicts with '%s'; %s", entry->where, other,
                    remedy);
}
