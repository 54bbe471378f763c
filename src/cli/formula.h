/* Formulas in x, y, z and t, evaluated by muParser for many points at a time. */
#ifndef CLI_FORMULA_H
#define CLI_FORMULA_H

#include "session.h"

typedef struct cli_formula cli_formula;

/* A scalar or a vector. A component without a formula is zero. */
typedef struct {
  cli_formula *components[3];
} cli_field;

/* Gives NULL for a formula that is constantly zero. Messages start with `where`. */
bool cli_formula_create(cli_session *session, const char *where, const char *text,
                        cli_formula **formula);

/* Gives a formula a name, for all later ones. */
bool cli_formula_define(cli_session *session, const char *where, const char *name,
                        const char *text);

/* The value of a formula that has no variable. */
bool cli_formula_constant(cli_session *session, const char *where, const char *text, double *value);

/* For what may vary with place but not with time. Gives a formula if it does, and else its
 * value. */
bool cli_formula_of_place(cli_session *session, const char *where, const char *text,
                          cli_formula **formula, double *value);

/* Whether a scalar depends on x, y or z. */
bool cli_field_in_space(const cli_field *field);

/* The `where` of a component that depends on t, or NULL. */
const char *cli_field_in_time(const cli_field *field);

/* The callback whose `user` is the field, or NULL if the field is zero. A value that is not finite
 * makes it fail, and is recorded in the session as bad input. */
fsiplate_field_fn cli_field_function(const cli_field *field);

#endif
