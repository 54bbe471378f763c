#include "values.h"

#include "expression.h"
#include "text.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

char *case_bare_value(case_session *session, const case_entry *entry) {
  return case_trim(case_format(session, "%.*s", (int)strcspn(entry->value, ";#"), entry->value));
}

void case_keep_value(case_source from, const char *key, const char *text, int64_t count,
                     const double *numbers) {
  case_session *session = from.document->session;
  case_value *value = case_allocate(session, 1, sizeof *value);
  *value = (case_value){from.section->values, key, text, count, NULL};
  if (count > 0)
    value->numbers =
        memcpy(case_allocate(session, count, sizeof *numbers), numbers, count * sizeof *numbers);
  from.section->values = value;
}

static bool check_range(case_session *session, const char *where, case_range range, double number) {
  if (range == CASE_NOT_NEGATIVE && number < 0)
    return CASE_REFUSE(session, "%s: must not be negative, but is %g", where, number);
  if (range == CASE_POSITIVE && number <= 0)
    return CASE_REFUSE(session, "%s: must be positive, but is %g", where, number);
  if (range == CASE_WHOLE && (number < 1 || number > 1e15 || number != floor(number)))
    return CASE_REFUSE(session, "%s: must be a whole number from 1 to 1e15, but is %.16g", where,
                       number);
  return true;
}

static bool read_number(case_session *session, const char *where, const char *text,
                        case_range range, double *number) {
  return case_formula_constant(session, where, text, number) &&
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

bool case_get_numbers(case_source from, const char *key, case_range range, int count,
                      double *numbers) {
  case_session *session = from.document->session;
  const case_entry *entry = case_find_entry(from.section, key);
  if (!entry)
    return true;
  char *list = case_bare_value(session, entry);
  char **items = case_allocate(session, count, sizeof(char *));
  int found = 0;
  while (found < count && *list)
    items[found++] = next_item(&list);
  if (found < count || *list)
    return CASE_REFUSE(session,
                       "%s: needs %d numbers, not '%.60s'; put spaces between them and none "
                       "inside one, and write a decimal point, not a comma",
                       entry->where, count, entry->value);
  for (int i = 0; i < count; i++)
    CASE_TRY(read_number(session, entry->where, items[i], range, &numbers[i]));
  case_keep_value(from, key, NULL, count, numbers);
  return true;
}

bool case_get_list(case_source from, const char *key, case_range range, int64_t *count,
                   double **numbers) {
  const case_entry *entry = case_find_entry(from.section, key);
  if (!entry)
    return true;
  char *list = case_bare_value(from.document->session, entry);
  *count = 0;
  do {
    next_item(&list);
    ++*count;
  } while (*list);
  *numbers = case_allocate(from.document->session, *count, sizeof **numbers);
  return case_get_numbers(from, key, range, (int)*count, *numbers);
}

bool case_get_number(case_source from, const char *key, case_range range, double *number) {
  case_session *session = from.document->session;
  const case_entry *entry = case_find_entry(from.section, key);
  if (!entry)
    return true;
  CASE_TRY(read_number(session, entry->where, case_bare_value(session, entry), range, number));
  case_keep_value(from, key, NULL, 1, number);
  return true;
}

bool case_get_count(case_source from, const char *key, int64_t *count) {
  double number = (double)*count;
  CASE_TRY(case_get_number(from, key, CASE_WHOLE, &number));
  *count = (int64_t)number;
  return true;
}

static void replace_all(char *text, char from, char to) {
  for (char *c = strchr(text, from); c; c = strchr(c + 1, from))
    *c = to;
}

bool case_get_choice(case_source from, const char *key, const char *const *choices, int *choice) {
  case_session *session = from.document->session;
  const case_entry *entry = case_find_entry(from.section, key);
  if (!entry && *choice >= 0)
    case_keep_value(from, key, choices[*choice], 0, NULL);
  if (!entry)
    return true;
  char *word = case_bare_value(session, entry);
  if (words_find_name(word, choices) < 0)
    replace_all(word, '_', '-');
  const int index = words_find_name(word, choices);
  if (index < 0)
    return CASE_REFUSE(session, "%s: unknown value '%.60s'%s The choices are %s", entry->where,
                       entry->value, words_suggest(&session->arena, word, choices, "'", "'"),
                       words_join_names(&session->arena, choices));
  *choice = index;
  case_keep_value(from, key, choices[index], 0, NULL);
  return true;
}

bool case_get_choice_or_number(case_source from, const char *key, const char *const *choices,
                               int *choice, double *number) {
  const case_entry *entry = case_find_entry(from.section, key);
  if (!entry)
    return case_get_choice(from, key, choices, choice);
  const char *text = case_bare_value(from.document->session, entry);
  const bool is_word =
      isalpha((unsigned char)*text) && !strpbrk(text, "0123456789(*/+-") &&
      (words_find_name(text, choices) >= 0 || !case_find_symbol(from.document->session, text));
  return is_word ? case_get_choice(from, key, choices, choice)
                 : case_get_number(from, key, CASE_POSITIVE, number);
}

void case_get_path(case_source from, const char *key, const char **path) {
  const case_entry *entry = case_find_entry(from.section, key);
  if (!entry)
    return;
  char *relative = case_format(from.document->session, "%s", entry->value);
  replace_all(relative, '\\', '/'); /* as typed on Windows */
  *path = case_document_path(from.document, relative);
  case_keep_value(from, key, *path, 0, NULL);
}

static bool get_formula(case_source from, const char *key, case_formula **formula) {
  case_session *session = from.document->session;
  const case_entry *entry = case_find_entry(from.section, key);
  double value = 0;
  if (!entry)
    return true;
  CASE_TRY(
      case_formula_create(session, entry->where, case_bare_value(session, entry), formula, &value));
  case_keep_value(from, key, NULL, isnan(value) ? 0 : 1, &value);
  return true;
}

bool case_get_property(case_source from, const char *key, case_range range,
                       case_property *property) {
  case_session *session = from.document->session;
  const case_entry *entry = case_find_entry(from.section, key);
  if (!entry)
    return true;
  case_formula **formula = &property->formula.components[0];
  property->is_given = true;
  CASE_TRY(case_formula_of_place(session, entry->where, case_bare_value(session, entry), formula,
                                 &property->value));
  case_keep_value(from, key, NULL, *formula ? 0 : 1, &property->value);
  return *formula || check_range(session, entry->where, range, property->value);
}

bool case_get_scalar(case_source from, const char *key, case_field *field) {
  return get_formula(from, key, &field->components[0]);
}

bool case_get_vector(case_source from, const char *stem, case_field *field) {
  for (int axis = 0; axis < 3; axis++) {
    const char *key = case_format(from.document->session, "%s_%c", stem, "xyz"[axis]);
    CASE_TRY(get_formula(from, key, &field->components[axis]));
  }
  return true;
}

const char *case_first_given(case_source from, const char *const *keys) {
  while (*keys && !case_find_entry(from.section, *keys))
    keys++;
  return *keys;
}

bool case_require(case_source from, const char *key, const char *remedy) {
  if (case_find_entry(from.section, key))
    return true;
  return CASE_REFUSE(from.document->session, "%s has no '%s'; %s", from.section->where, key,
                     remedy);
}

bool case_exclude(case_source from, const char *key, const char *other, const char *remedy) {
  const case_entry *entry = key ? case_find_entry(from.section, key) : NULL;
  if (!entry || !other || !case_find_entry(from.section, other))
    return true;
  return CASE_REFUSE(from.document->session, "%s conflicts with '%s'; %s", entry->where, other,
                     remedy);
}
