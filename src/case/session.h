/* What all parts of a case share: its context, its memory and its names. A function that can fail
 * returns false, and leaves the status here and the message in the context.
 *
 * Only reading a case allocates. If memory runs out, that jumps back to where reading began, so
 * whatever must be freed is given to the arena before the next allocation. */
#ifndef CASE_SESSION_H
#define CASE_SESSION_H

#include "common/words.h"

#include <fsiplate-case.h>

#include <locale.h>
#include <setjmp.h>

typedef struct {
  arena arena;
  jmp_buf out_of_memory;
  fsiplate_context *context;
  locale_t c_locale;
  locale_t host_locale;        /* while the case is read in the C locale, and else 0 */
  struct case_symbol *symbols; /* the case's parameters and tables, the last first */
  fsiplate_status status;      /* of the last failure */
} case_session;

#define CASE_TRY(call) \
  do {                 \
    if (!(call))       \
      return false;    \
  } while (0)

/* Each records a failure, and is false:  return CASE_REFUSE(...); */
#define CASE_FAIL(session, code, ...) \
  (case_set_message((session), __VA_ARGS__), case_stop((session), (code)))
#define CASE_REFUSE(session, ...) CASE_FAIL(session, FSIPLATE_ERROR_INPUT, __VA_ARGS__)

#define CASE_COUNT(array) ((int)(sizeof(array) / sizeof((array)[0])))

/* False if memory is short; then there is nothing to end. */
bool case_session_begin(case_session *session, fsiplate_context *context);
void case_session_end(case_session *session);

__attribute__((format(printf, 2, 3))) void case_set_message(const case_session *session,
                                                            const char *format, ...);
__attribute__((format(printf, 2, 3))) void case_warn(const case_session *session,
                                                     const char *format, ...);

static inline bool case_stop(case_session *session, fsiplate_status status) {
  session->status = status;
  return false;
}

/* Records the failure of a call of the core, after "<where>: " unless that is NULL. */
bool case_check(case_session *session, fsiplate_status status, const char *where);

/* What these give lasts as long as the session. */
#define case_allocate(session, count, size) arena_allocate(&(session)->arena, (count), (size))
#define case_format(session, ...) arena_format(&(session)->arena, __VA_ARGS__)

/* Gives this thread the C locale to the end of the block. */
#define CASE_C_LOCALE(session)                                                       \
  __attribute__((cleanup(case_restore_locale), unused)) const locale_t case_outer_ = \
      uselocale((session)->c_locale)

static inline void case_restore_locale(const locale_t *outer) {
  uselocale(*outer);
}

#endif
