#include "support/check.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static _Noreturn void leave_test(const char *file, int line) {
  _fail(file, line);
  abort();
}

static const char *message_of(const fsiplate_context *context) {
  return context ? fsiplate_context_get_message(context) : "";
}

void check_unexpected(const fsiplate_context *context, fsiplate_status status, const char *call,
                      const char *file, int line) {
  print_error("%s\n  returned %d: %s\n", call, (int)status, message_of(context));
  leave_test(file, line);
}

void check_failure(const fsiplate_context *context, fsiplate_status status,
                   fsiplate_status expected, const char *phrase, const char *call, const char *file,
                   int line) {
  if (status == expected && strstr(message_of(context), phrase))
    return;
  print_error("expected status %d and \"%s\" from\n", (int)expected, phrase);
  check_unexpected(context, status, call, file, line);
}

void check_close(double actual, double expected, double relative, const char *what,
                 const char *file, int line) {
  if (isfinite(expected) && fabs(actual - expected) <= relative * fabs(expected))
    return;
  print_error("%s is %.17g, not within a relative %g of %.17g\n", what, actual, relative, expected);
  leave_test(file, line);
}

double worse(double error, double other) {
  return isnan(error) || error > other ? error : other;
}

void check_small(double actual, double bound, const char *what, const char *file, int line) {
  if (isfinite(bound) && fabs(actual) <= bound)
    return;
  print_error("%s is %.17g, beyond %g\n", what, actual, bound);
  leave_test(file, line);
}

bool exhaustive(void) {
  const char *setting = getenv("FSIPLATE_EXHAUSTIVE");
  return setting && strcmp(setting, "1") == 0;
}
