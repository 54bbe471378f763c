/* The values of a case's keys. Each function leaves its result as it is if the key is not given,
 * so the caller sets the default first. */
#ifndef CASE_VALUES_H
#define CASE_VALUES_H

#include "document.h"
#include "formula.h"

typedef struct {
  const case_document *document;
  case_section *section;
} case_source;

/* Keeps what a key has come to, for a host that asks. The functions below do so for what is given,
 * and for the default of a choice. `key` and `text` must last; the numbers are copied. */
void case_keep_value(case_source from, const char *key, const char *text, int64_t count,
                     const double *numbers);

/* Only a path or a name can hold ; or #, so elsewhere they start a comment even with no blank
 * before. This is a copy without that. */
char *case_bare_value(case_session *session, const case_entry *entry);

typedef enum { CASE_ANY, CASE_NOT_NEGATIVE, CASE_POSITIVE, CASE_WHOLE } case_range;

/* `count` constant formulas, with blanks between them. CASE_WHOLE means 1, 2, 3, ... */
bool case_get_numbers(case_source from, const char *key, case_range range, int count,
                      double *numbers);

/* The same for any number of them, which the session holds. */
bool case_get_list(case_source from, const char *key, case_range range, int64_t *count,
                   double **numbers);

bool case_get_number(case_source from, const char *key, case_range range, double *number);
bool case_get_count(case_source from, const char *key, int64_t *count);

/* The position of the value among `choices`, which end with NULL. */
bool case_get_choice(case_source from, const char *key, const char *const *choices, int *choice);

/* The same, or a positive number. */
bool case_get_choice_or_number(case_source from, const char *key, const char *const *choices,
                               int *choice, double *number);

void case_get_path(case_source from, const char *key, const char **path);

/* A number, or a formula in x, y and z. */
typedef struct {
  bool is_given;
  double value;
  case_field formula; /* has none for a number */
} case_property;

bool case_get_property(case_source from, const char *key, case_range range,
                       case_property *property);

bool case_get_scalar(case_source from, const char *key, case_field *field);

/* From the keys <stem>_x, <stem>_y and <stem>_z. */
bool case_get_vector(case_source from, const char *stem, case_field *field);

/* The first of `keys` that is given, or NULL. */
const char *case_first_given(case_source from, const char *const *keys);

/* Refuses a key that is missing, and two that are both given. Either of the two may be NULL. */
bool case_require(case_source from, const char *key, const char *remedy);
bool case_exclude(case_source from, const char *key, const char *other, const char *remedy);

#endif
