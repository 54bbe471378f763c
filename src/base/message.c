/* Error messages and warnings, and the locale in which all text is written. */
#include "base/context.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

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
  fp_context(object)->is_hosts_message = false;
}

fsiplate_status fp_prefix_message(const void *object, fsiplate_status status, const char *format,
                                  ...) {
  if (status == FSIPLATE_OK || fp_context(object)->is_hosts_message)
    return status;
  char place[FP_MESSAGE_SIZE];
  va_list arguments;
  va_start(arguments, format);
  format_list(object, place, sizeof place, format, arguments);
  va_end(arguments);
  return FP_FAIL(object, status, "%s: %s", place, fp_context(object)->message);
}

static void keep_warning(fp_warning_queue *queue, const char *text) {
  const size_t size = strlen(text) + 1;
  if (queue->dropped > 0 || size > sizeof queue->texts - queue->length) {
    queue->dropped++;
    return;
  }
  memcpy(queue->texts + queue->length, text, size);
  queue->length += size;
}

void fp_warn(const void *object, const char *format, ...) {
  fsiplate_context *context = fp_context(object);
  if (context->silences > 0)
    return;
  char text[FP_MESSAGE_SIZE];
  va_list arguments;
  va_start(arguments, format);
  format_list(object, text, sizeof text, format, arguments);
  va_end(arguments);
  if (!context->warning_handler) {
    keep_warning(&context->warnings, text);
    return;
  }
  locale_t ours = uselocale(context->host_locale);
  context->warning_handler(context->warning_user, text);
  uselocale(ours);
}

const char *fsiplate_context_get_message(const fsiplate_context *context) {
  return context ? context->message : "the context is NULL";
}

fsiplate_status fsiplate_context_set_message(fsiplate_context *context, const char *text) {
  FP_REQUIRE_HANDLE(context);
  FP_REQUIRE_POINTER(context, text);
  fp_set_message(context, "%s", text);
  context->is_hosts_message = true;
  return FSIPLATE_OK;
}

/* A trial solve drops its own warnings, but a callback may not give this one again. */
fsiplate_status fsiplate_context_warn(fsiplate_context *context, const char *text) {
  FP_REQUIRE_HANDLE(context);
  FP_REQUIRE_POINTER(context, text);
  const int silences = context->silences;
  context->silences = 0;
  fp_warn(context, "%s", text);
  context->silences = silences;
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_context_set_warning_handler(fsiplate_context *context,
                                                     fsiplate_warning_fn handler, void *user) {
  FP_REQUIRE_HANDLE(context);
  context->warning_handler = handler;
  context->warning_user = user;
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_context_take_warning(fsiplate_context *context, const char **text) {
  FP_REQUIRE_HANDLE(context);
  FP_REQUIRE_POINTER(context, text);
  fp_warning_queue *queue = &context->warnings;
  *text = queue->length > 0 || queue->dropped > 0 ? queue->taken : NULL;
  if (queue->length > 0) {
    const size_t size = strlen(queue->texts) + 1;
    memcpy(queue->taken, queue->texts, size);
    queue->length -= size;
    memmove(queue->texts, queue->texts + size, queue->length);
  } else if (queue->dropped > 0) {
    fp_format(context, queue->taken, sizeof queue->taken,
              "there was no room for %lld more warning%s; take them more often, or set a handler",
              (long long)queue->dropped, queue->dropped > 1 ? "s" : "");
    queue->dropped = 0;
  }
  return FSIPLATE_OK;
}
