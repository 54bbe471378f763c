/* Error messages and warnings, and the locale in which all text is written. */
#include "base/context.h"

#include <stdarg.h>
#include <stdio.h>

fp_locale fp_locale_begin(fsiplate_context *context) {
  const fp_locale locale = {uselocale(context->c_locale)};
  if (locale.outer != context->c_locale)
    context->host_locale = locale.outer;
  return locale;
}

void fp_locale_end(const fp_locale *locale) {
  uselocale(locale->outer);
}

__attribute__((format(printf, 4, 0))) static void
format_list(const void *object, char *text, size_t size, const char *format, va_list arguments) {
  FP_C_LOCALE(object);
  (void)vsnprintf(text, size, format, arguments);
}

void fp_format(const void *object, char *text, size_t size, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  format_list(object, text, size, format, arguments);
  va_end(arguments);
}

void fp_set_message(const void *object, const char *format, ...) {
  char text[FP_MESSAGE_SIZE]; /* an argument may be the old message */
  va_list arguments;
  va_start(arguments, format);
  format_list(object, text, sizeof text, format, arguments);
  va_end(arguments);
  fp_format(object, fp_context(object)->message, FP_MESSAGE_SIZE, "%s", text);
}

fsiplate_status fp_prefix_message(const void *object, fsiplate_status status, const char *format,
                                  ...) {
  if (status == FSIPLATE_OK)
    return status;
  char place[FP_MESSAGE_SIZE];
  va_list arguments;
  va_start(arguments, format);
  format_list(object, place, sizeof place, format, arguments);
  va_end(arguments);
  return FP_FAIL(object, status, "%s: %s", place, fp_context(object)->message);
}

void fp_warn(const void *object, const char *format, ...) {
  const fsiplate_context *context = fp_context(object);
  if (!context->warning_handler || context->silences > 0)
    return;
  char text[FP_MESSAGE_SIZE];
  va_list arguments;
  va_start(arguments, format);
  format_list(object, text, sizeof text, format, arguments);
  va_end(arguments);
  locale_t ours = uselocale(context->host_locale);
  context->warning_handler(context->warning_user, text);
  uselocale(ours);
}

const char *fsiplate_context_get_message(const fsiplate_context *context) {
  return context ? context->message : "the context is NULL";
}

fsiplate_status fsiplate_context_set_warning_handler(fsiplate_context *context,
                                                     fsiplate_warning_fn handler, void *user) {
  FP_REQUIRE_HANDLE(context);
  context->warning_handler = handler;
  context->warning_user = user;
  return FSIPLATE_OK;
}
