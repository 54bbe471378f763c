#include "json.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

static void print_text(cli_session *session, const char *text) {
  putchar('"');
  for (const char *c = cli_printable(session, text); *c; c++) {
    if (*c == '"' || *c == '\\')
      putchar('\\');
    putchar(*c);
  }
  putchar('"');
}

static void print_number(double value) {
  if (isfinite(value))
    printf("%.17g", value);
  else
    fputs("null", stdout);
}

static void start_member(cli_json *json, const char *key) {
  printf("%s\n%*s", json->empty ? "" : ",", 2 * json->depth, "");
  json->empty = false;
  if (key) {
    print_text(json->session, key);
    fputs(": ", stdout);
  }
}

cli_json cli_json_begin(cli_session *session) {
  putchar('{');
  return (cli_json){.session = session, .depth = 1, .empty = true};
}

void cli_json_end(cli_json *json) {
  cli_json_open(json, "warnings", '[');
  for (const cli_warning *warning = json->session->warnings; warning; warning = warning->next)
    cli_json_text(json, NULL, warning->text);
  cli_json_close(json, ']');
  cli_json_close(json, '}');
  putchar('\n');
}

void cli_json_open(cli_json *json, const char *key, char bracket) {
  start_member(json, key);
  putchar(bracket);
  json->depth++;
  json->empty = true;
}

void cli_json_close(cli_json *json, char bracket) {
  json->depth--;
  if (!json->empty)
    printf("\n%*s", 2 * json->depth, "");
  putchar(bracket);
  json->empty = false;
}

void cli_json_number(cli_json *json, const char *key, double value) {
  start_member(json, key);
  print_number(value);
}

static void print_numbers(int count, const double *values) {
  putchar('[');
  for (int i = 0; i < count; i++) {
    fputs(i > 0 ? ", " : "", stdout);
    print_number(values[i]);
  }
  putchar(']');
}

void cli_json_numbers(cli_json *json, const char *key, int count, const double *values) {
  start_member(json, key);
  print_numbers(count, values);
}

void cli_json_pairs(cli_json *json, const char *key, int count, const double *values) {
  start_member(json, key);
  putchar('[');
  for (int64_t i = 0; i < count; i++) {
    fputs(i > 0 ? ", " : "", stdout);
    print_numbers(2, values + 2 * i);
  }
  putchar(']');
}

void cli_json_integer(cli_json *json, const char *key, int64_t value) {
  start_member(json, key);
  printf("%" PRId64, value);
}

void cli_json_flag(cli_json *json, const char *key, bool value) {
  start_member(json, key);
  fputs(value ? "true" : "false", stdout);
}

void cli_json_text(cli_json *json, const char *key, const char *text) {
  start_member(json, key);
  if (text)
    print_text(json->session, text);
  else
    fputs("null", stdout);
}
