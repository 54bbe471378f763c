/* The context: messages, the checks that public calls start with, threads and accounts. */
#ifndef FP_BASE_CONTEXT_H
#define FP_BASE_CONTEXT_H

#include "base/machine.h"
#include "base/object.h"

#include <locale.h>

enum {
  FP_MESSAGE_SIZE = 2048,
  FP_IDLE = FSIPLATE_ACTIVITY_OUTPUT + 1, /* the activity between calls */
};

/* Warnings that wait for the host. Keeping one allocates nothing. */
typedef struct {
  char texts[8 * FP_MESSAGE_SIZE]; /* the oldest first, each with its '\0' */
  size_t length;
  int64_t dropped;             /* for want of room, after the last of the texts */
  char taken[FP_MESSAGE_SIZE]; /* the one that the host was last given */
} fp_warning_queue;

struct fsiplate_context {
  fp_object object;
  char message[FP_MESSAGE_SIZE];
  bool is_hosts_message; /* from fsiplate_context_set_message() */
  fsiplate_warning_fn warning_handler;
  void *warning_user;
  fp_warning_queue warnings;
  int silences;
  locale_t c_locale, host_locale;
  fsiplate_interrupt_fn interrupt;
  void *interrupt_user;
  double progress; /* while that is called from a factorization; else −1 */
  int threads;
  fsiplate_simd simd;
  int64_t bytes, memory_limit;
  int64_t wanted_limit;       /* the host's or the default */
  fp_address_space addresses; /* which may make memory_limit lower than that */
  int activity;
  double activity_start;
  struct {
    double seconds;
    int64_t bytes, peak_bytes;
  } usage[FP_IDLE + 1];
};

/* Leaves a message in the context of `object`, and is `status`:  return FP_FAIL(...); */
#define FP_FAIL(object, status, ...) (fp_set_message((object), __VA_ARGS__), (status))

/* Refuses bad input, unless `condition` holds. */
#define FP_REQUIRE(object, condition, ...)                         \
  do {                                                             \
    if (!(condition))                                              \
      return FP_FAIL((object), FSIPLATE_ERROR_INPUT, __VA_ARGS__); \
  } while (0)

/* The first handle of a public call. Without it there is no context to leave a message in. */
#define FP_REQUIRE_HANDLE(handle)  \
  do {                             \
    if (!(handle))                 \
      return FSIPLATE_ERROR_INPUT; \
  } while (0)

#define FP_REQUIRE_POINTER(object, pointer) \
  FP_REQUIRE(object, pointer, "%s: %s is NULL", __func__, #pointer)

/* A further handle, which must come from the same context. */
#define FP_REQUIRE_SIBLING(object, handle)                                 \
  FP_REQUIRE(object, (handle) && fp_context(handle) == fp_context(object), \
             "%s: %s is NULL or belongs to another context", __func__, #handle)

#define FP_REQUIRE_ARRAY(object, array, length, expected)                                          \
  do {                                                                                             \
    FP_REQUIRE(object, (length) == (expected), "%s: %s has length %lld, but needs %lld", __func__, \
               #array, (long long)(length), (long long)(expected));                                \
    FP_REQUIRE(object, (array) || (length) == 0, "%s: %s is NULL", __func__, #array);              \
  } while (0)

#define FP_REQUIRE_ENUM(object, value, last)                                                   \
  FP_REQUIRE(object, (unsigned)(value) <= (unsigned)(last), "%s: %d is no valid %s", __func__, \
             (int)(value), #value)

__attribute__((format(printf, 2, 3))) void fp_set_message(const void *object, const char *format,
                                                          ...);

/* Puts "<text>: " before the message of a failure, to say where it happened, unless a callback
 * has left that message. Returns `status`. */
__attribute__((format(printf, 3, 4))) fsiplate_status
fp_prefix_message(const void *object, fsiplate_status status, const char *format, ...);

/* Leaves the message of a request for `bytes` that cannot be met. */
void fp_report_shortage(const void *object, double bytes);

__attribute__((format(printf, 2, 3))) void fp_warn(const void *object, const char *format, ...);

/* Drops all warnings to the end of the block. */
#define FP_SILENCE(object)                                                      \
  __attribute__((cleanup(fp_unsilence))) fsiplate_context *const fp_silenced_ = \
      fp_context(object);                                                       \
  fp_silenced_->silences++

static inline void fp_unsilence(fsiplate_context *const *context) {
  (*context)->silences--;
}

/* snprintf with a decimal point, whatever the host's locale. */
__attribute__((format(printf, 4, 5))) void fp_format(const void *object, char *text, size_t size,
                                                     const char *format, ...);

static inline int fp_threads(const void *object) {
  return fp_context(object)->threads;
}

/* Asks the host whether to cancel the running call. */
bool fp_is_interrupted(const void *object);

/* The same in a factorization, of which this fraction is done. */
bool fp_is_interrupted_at(const void *object, double progress);

/* Shares the loop that follows among the context's threads, if it does enough `work` (roughly,
 * numbers touched) to pay for them. Its result must not depend on how it is shared. */
#define FP_PRAGMA(text) _Pragma(#text)
#define FP_PARALLEL_FOR(object, work) \
  FP_PRAGMA(omp parallel for schedule(static) num_threads(fp_threads(object)) if ((work) > 80000))

/* Refuses a call that comes from a callback of the handle's own work. */
#define FP_REQUIRE_IDLE(handle)       \
  FP_REQUIRE(handle, !(handle)->busy, \
             "%s: a callback cannot do this to the handle that called it", __func__)

/* The same, and marks the handle as at work to the end of the block. */
#define FP_OCCUPY(handle)                                                     \
  FP_REQUIRE_IDLE(handle);                                                    \
  __attribute__((cleanup(fp_vacate))) bool *const fp_busy_ = &(handle)->busy; \
  *fp_busy_ = true

static inline void fp_vacate(bool *const *busy) {
  **busy = false;
}

typedef struct {
  fsiplate_context *context;
  int outer;
} fp_activity;

/* Books time and new memory under FSIPLATE_ACTIVITY_<name> to the end of the block. */
#define FP_ACTIVITY(object, name)                                                    \
  __attribute__((cleanup(fp_activity_end), unused)) const fp_activity fp_activity_ = \
      fp_activity_begin(fp_context(object), FSIPLATE_ACTIVITY_##name)

fp_activity fp_activity_begin(fsiplate_context *context, int activity);
void fp_activity_end(const fp_activity *activity);
void fp_account(fsiplate_context *context, int activity, int64_t bytes);

/* Gives this thread the C locale to the end of the block. No callback may run inside it, except
 * through fp_warn and fp_is_interrupted, which put the host's locale back. */
#define FP_C_LOCALE(object)                                                    \
  __attribute__((cleanup(fp_locale_end), unused)) const fp_locale fp_locale_ = \
      fp_locale_begin(fp_context(object))

typedef struct {
  locale_t outer;
} fp_locale;

fp_locale fp_locale_begin(fsiplate_context *context);
void fp_locale_end(const fp_locale *locale);

#endif
