/* A formula as it is typed, checked and rewritten in the terms that muParser knows. */
#ifndef CASE_EXPRESSION_H
#define CASE_EXPRESSION_H

#include "session.h"

/* What stands in the rewritten text for && and ||, whose own forms muParser takes to whole numbers
 * first; and for a table, whose number is then the first argument. */
#define CASE_AND "#"
#define CASE_OR "$"
#define CASE_LOOK_UP "table_"

typedef struct {
  const char *text;
  bool in_space, in_time;
} case_expression;

/* A name that a case has defined: a parameter, or a table. */
typedef struct case_symbol {
  struct case_symbol *next;
  const char *name;
  case_expression value;
  struct case_table *table; /* NULL for a parameter */
  int number;               /* of a table */
  bool is_used;
} case_symbol;

/* Adds to the session's symbols. Refuses a name that is malformed or taken. */
bool case_define_symbol(case_session *session, const char *where, case_symbol symbol);

/* In any letter case; NULL if there is none. */
case_symbol *case_find_symbol(const case_session *session, const char *name);

/* Messages start with `where`. */
bool case_translate(case_session *session, const char *where, const char *typed,
                    case_expression *expression);

#endif
