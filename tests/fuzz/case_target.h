/* What the fuzzers of libfsiplate-case share. */
#ifndef TESTS_FUZZ_CASE_TARGET_H
#define TESTS_FUZZ_CASE_TARGET_H

#include "case/session.h"

#include <stdlib.h>

static inline void begin_session(case_session *session) {
  fsiplate_context *context = NULL;
  if (fsiplate_context_create(&context) || fsiplate_context_set_threads(context, 1) ||
      !case_session_begin(session, context))
    abort();
  fsiplate_context_destroy(context);
}

/* What was not read must have been refused as bad input, with a message. */
static inline void end_session(case_session *session, bool is_read) {
  if (!is_read &&
      (session->status != FSIPLATE_ERROR_INPUT || !*fsiplate_context_get_message(session->context)))
    abort();
  case_session_end(session);
}

#endif
