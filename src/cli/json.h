/* One JSON object on standard output. A `key` is NULL for an item of a list. */
#ifndef CLI_JSON_H
#define CLI_JSON_H

#include "session.h"

typedef struct {
  cli_session *session;
  int depth;
  bool empty; /* the innermost object or list has no member yet */
} cli_json;

cli_json cli_json_begin(cli_session *session);

/* Adds the warnings so far, which every command reports. */
void cli_json_end(cli_json *json);

/* `bracket` is one of { [ and then one of } ]. */
void cli_json_open(cli_json *json, const char *key, char bracket);
void cli_json_close(cli_json *json, char bracket);

/* Numbers keep all their digits. JSON has no NaN or infinity, so those become null. */
void cli_json_number(cli_json *json, const char *key, double value);
void cli_json_numbers(cli_json *json, const char *key, int count, const double *values);
void cli_json_pairs(cli_json *json, const char *key, int count, const double *values);
void cli_json_integer(cli_json *json, const char *key, int64_t value);
void cli_json_flag(cli_json *json, const char *key, bool value);

/* null for NULL. */
void cli_json_text(cli_json *json, const char *key, const char *text);

#endif
