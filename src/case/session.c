#include "session.h"

#include <stdio.h>

enum { MESSAGE_SIZE = 2048 }; /* as much as a context keeps */

static void abandon_reading(arena *memory) {
  longjmp(((case_session *)memory)->out_of_memory, 1);
}

bool case_session_begin(case_session *session, fsiplate_context *context) {
  *session = (case_session){.arena.give_up = abandon_reading,
                            .context = context,
                            .c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0)};
  return session->c_locale && fsiplate_context_retain(context) == FSIPLATE_OK;
}

void case_session_end(case_session *session) {
  arena_clear(&session->arena);
  freelocale(session->c_locale);
  fsiplate_context_destroy(session->context);
}

/* The text has decimal points, but a warning's handler runs in the host's locale. */
__attribute__((format(printf, 3, 0))) static void
deliver(const case_session *session, fsiplate_status (*to)(fsiplate_context *, const char *),
        const char *format, va_list arguments) {
  char text[MESSAGE_SIZE];
  const locale_t outer = uselocale(session->c_locale);
  vsnprintf(text, sizeof text, format, arguments);
  uselocale(session->host_locale ? session->host_locale : outer);
  to(session->context, text);
  uselocale(outer);
}

void case_set_message(const case_session *session, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  deliver(session, fsiplate_context_set_message, format, arguments);
  va_end(arguments);
}

void case_warn(const case_session *session, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  deliver(session, fsiplate_context_warn, format, arguments);
  va_end(arguments);
}

/* A callback that fails is a formula, whose message has its own place. */
bool case_check(case_session *session, fsiplate_status status, const char *where) {
  if (status == FSIPLATE_OK)
    return true;
  if (where && status != FSIPLATE_ERROR_CALLBACK)
    case_set_message(session, "%s: %s", where, fsiplate_context_get_message(session->context));
  return case_stop(session, status);
}
