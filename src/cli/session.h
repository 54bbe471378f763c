/* One invocation of the command: its library context, its memory, and its first failure. A
 * function that can fail returns false and leaves the cause here. */
#ifndef CLI_SESSION_H
#define CLI_SESSION_H

#include <fsiplate.h>

#include <stdbool.h>
#include <stddef.h>

/* The exit status. */
typedef enum { CLI_SUCCESS = 0, CLI_FAILED_RUN = 1, CLI_BAD_INPUT = 2 } cli_outcome;

typedef struct cli_holding cli_holding;

typedef struct cli_warning {
  struct cli_warning *next;
  const char *text;
} cli_warning;

typedef struct {
  const char *program;
  bool quiet; /* prints nothing: all ranks of a distributed run but one */
  double start;
  fsiplate_context *context;
  cli_holding *holdings;
  cli_warning *warnings;      /* in the order in which they came */
  struct cli_symbol *symbols; /* the case's parameters and tables, the last first */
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

/* Sets the threads of the library and of the formulas, and the library's memory; 0 is the default.
 */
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
__attribute__((returns_nonnull)) void *cli_allocate(cli_session *session, size_t count,
                                                    size_t size);
__attribute__((format(printf, 2, 3), returns_nonnull)) char *cli_format(cli_session *session,
                                                                        const char *format, ...);

/* Calls `release` on `thing` when the session ends. */
void cli_hold(cli_session *session, void *thing, void (*release)(void *thing));

/* Wall time, from an arbitrary origin. */
double cli_seconds(void);

#endif
