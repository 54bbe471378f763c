/* A formula as it is typed, checked and rewritten in the terms that muParser knows. */
#ifndef CLI_EXPRESSION_H
#define CLI_EXPRESSION_H

#include "session.h"

/* What stands in the rewritten text for && and ||, whose own forms muParser takes to whole numbers
 * first; and for a table, whose number is then the first argument. */
#define CLI_AND "#"
#define CLI_OR "$"
#define CLI_LOOK_UP "table_"

typedef struct {
  const char *text;
  bool in_space, in_time;
} cli_expression;

/* A name that a case has defined: a parameter, or a table. */
typedef struct cli_symbol {
  struct cli_symbol *next;
  const char *name;
  cli_expression value;
  struct cli_table *table; /* NULL for a parameter */
  int number;              /* of a table */
  bool is_used;
} cli_symbol;

/* Adds to the session's symbols. Refuses a name that is malformed or taken. */
bool cli_define_symbol(cli_session *session, const char *where, cli_symbol symbol);

/* In any letter case; NULL if there is none. */
cli_symbol *cli_find_symbol(const cli_session *session, const char *name);

/* Messages start with `where`. */
bool cli_translate(cli_session *session, const char *where, const char *typed,
                   cli_expression *expression);

#endif
