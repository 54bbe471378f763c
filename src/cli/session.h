/* One invocation of the command: its library context, its memory, and its first failure. A
 * function that can fail returns false and leaves the cause here. */
#ifndef CLI_SESSION_H
#define CLI_SESSION_H

#include "common/words.h"

#include <fsiplate-case.h>

#include <stdbool.h>
#include <stddef.h>

/* The exit status. */
typedef enum { CLI_SUCCESS = 0, CLI_FAILED_RUN = 1, CLI_BAD_INPUT = 2 } cli_outcome;

typedef struct cli_warning {
  struct cli_warning *next;
  const char *text;
} cli_warning;

typedef struct {
  arena arena;
  const char *program;
  bool quiet; /* prints nothing: all ranks of a distributed run but one */
  double start;
  fsiplate_context *context;
  cli_warning *warnings; /* in the order in which they came */
  cli_outcome outcome;
  const char *message;
} cli_session;

#define CLI_TRY(call) \
  do {                \
    if (!(call))      \
      return false;   \
  } while (0)

/* Each records a failure, unless there is one already, and is false:  return CLI_REFUSE(...); */
#define CLI_REFUSE(session, ...) (cli_set_failure((session), CLI_BAD_INPUT, __VA_ARGS__), false)
#define CLI_FAIL(session, ...) (cli_set_failure((session), CLI_FAILED_RUN, __VA_ARGS__), false)

#define CLI_COUNT(array) ((int)(sizeof(array) / sizeof((array)[0])))

/* The session must stay where it is, and be ended even if this fails. */
bool cli_session_begin(cli_session *session, const char *program, bool quiet);

/* Prints the failure, if any, frees everything, and gives the exit status. */
int cli_session_end(cli_session *session);

/* Sets the library's threads and memory; 0 is the default. */
bool cli_set_resources(cli_session *session, int threads, int64_t bytes);

__attribute__((format(printf, 3, 4))) void
cli_set_failure(cli_session *session, cli_outcome outcome, const char *format, ...);

/* Records the failure of a library call, after "<where>: " unless that is NULL. */
void cli_set_library_failure(cli_session *session, fsiplate_status status, const char *where);

static inline bool cli_check(cli_session *session, fsiplate_status status, const char *where) {
  if (status != FSIPLATE_OK)
    cli_set_library_failure(session, status, where);
  return status == FSIPLATE_OK;
}

/* The same for a call that writes: a file error is then a failed run, and not bad input. */
bool cli_check_write(cli_session *session, fsiplate_status status);

__attribute__((format(printf, 2, 3))) void cli_warn(cli_session *session, const char *format, ...);

/* What these give lasts as long as the session. If memory runs out, the process ends. */
#define cli_allocate(session, count, size) arena_allocate(&(session)->arena, (count), (size))
#define cli_format(session, ...) arena_format(&(session)->arena, __VA_ARGS__)
#define cli_printable(session, text) words_printable(&(session)->arena, (text))

/* Calls `release` on `thing` when the session ends. */
#define cli_hold(session, thing, release) arena_hold(&(session)->arena, (thing), (release))

/* Wall time, from an arbitrary origin. */
double cli_seconds(void);

#endif
