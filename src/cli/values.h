/* The values of a case's keys. Each function leaves its result as it is if the key is not given,
 * so the caller sets the default first. */
#ifndef CLI_VALUES_H
#define CLI_VALUES_H

#include "document.h"
#include "formula.h"

typedef struct {
  const cli_document *document;
  const cli_section *section; /* NULL if the case has none such */
} cli_source;

/* Only a path or a name can hold ; or #, so elsewhere they start a comment even with no blank
 * before. This is a copy without that. */
char *cli_bare_value(cli_session *session, const cli_entry *entry);

typedef enum { CLI_ANY, CLI_NOT_NEGATIVE, CLI_POSITIVE, CLI_WHOLE } cli_range;

/* `count` constant formulas, with blanks between them. CLI_WHOLE means 1, 2, 3, ... */
bool cli_get_numbers(cli_source from, const char *key, cli_range range, int count, double *numbers);

/* The same for any number of them, which the session holds. */
bool cli_get_list(cli_source from, const char *key, cli_range range, int64_t *count,
                  double **numbers);

bool cli_get_number(cli_source from, const char *key, cli_range range, double *number);
bool cli_get_count(cli_source from, const char *key, int64_t *count);

/* The position of the value among `choices`, which end with NULL. */
bool cli_get_choice(cli_source from, const char *key, const char *const *choices, int *choice);

/* The same, or a positive number. */
bool cli_get_choice_or_number(cli_source from, const char *key, const char *const *choices,
                              int *choice, double *number);

void cli_get_path(cli_source from, const char *key, const char **path);

/* A number, or a formula in x, y and z. */
typedef struct {
  bool is_given;
  double value;
  cli_field formula; /* has none for a number */
} cli_property;

bool cli_get_property(cli_source from, const char *key, cli_range range, cli_property *property);

bool cli_get_scalar(cli_source from, const char *key, cli_field *field);

/* From the keys <stem>_x, <stem>_y and <stem>_z. */
bool cli_get_vector(cli_source from, const char *stem, cli_field *field);

/* The first of `keys` that is given, or NULL. */
const char *cli_first_given(cli_source from, const char *const *keys);

/* Refuses a key that is missing, and two that are both given. Either of the two may be NULL. */
bool cli_require(cli_source from, const char *key, const char *remedy);
bool cli_exclude(cli_source from, const char *key, const char *other, const char *remedy);

#endif
