/* Formulas in x, y, z and t, evaluated by muParser for many points at a time. */
#ifndef CASE_FORMULA_H
#define CASE_FORMULA_H

#include "session.h"

typedef struct case_formula case_formula;

/* A scalar or a vector. A component without a formula is zero. */
typedef struct {
  case_formula *components[3];
} case_field;

/* Gives NULL for a formula that is constantly zero. `value` is NaN unless it is a constant.
 * Messages start with `where`. */
bool case_formula_create(case_session *session, const char *where, const char *text,
                         case_formula **formula, double *value);

/* Gives a formula a name, for all later ones. `value` is as above. */
bool case_formula_define(case_session *session, const char *where, const char *name,
                         const char *text, double *value);

/* The value of a formula that has no variable. */
bool case_formula_constant(case_session *session, const char *where, const char *text,
                           double *value);

/* For what may vary with place but not with time. Gives a formula if it does, and else its
 * value. */
bool case_formula_of_place(case_session *session, const char *where, const char *text,
                           case_formula **formula, double *value);

/* Whether a scalar depends on x, y or z. */
bool case_field_in_space(const case_field *field);

/* The `where` of a component that depends on t, or NULL. */
const char *case_field_in_time(const case_field *field);

/* The callback whose `user` is the field, or NULL if the field is zero. A value that is not finite
 * makes it fail, and leave a message. */
fsiplate_field_fn case_field_function(const case_field *field);

#endif
