/* The handle of a case, and the checks that its public calls start with. */
#ifndef CASE_CASE_H
#define CASE_CASE_H

#include "sections.h"

struct fsiplate_case {
  case_session session;
  int64_t references; /* the host's, and one for each problem that it has described */
  case_document document;
  case_settings settings;
};

/* Refuses bad input, unless `condition` holds. With no case there is no context for a message. */
#define CASE_REQUIRE(device, condition, ...)             \
  do {                                                   \
    if (!(device))                                       \
      return FSIPLATE_ERROR_INPUT;                       \
    if (!(condition)) {                                  \
      case_set_message(&(device)->session, __VA_ARGS__); \
      return FSIPLATE_ERROR_INPUT;                       \
    }                                                    \
  } while (0)

#define CASE_REQUIRE_POINTER(device, pointer) \
  CASE_REQUIRE(device, pointer, "%s: %s is NULL", __func__, #pointer)

#endif
