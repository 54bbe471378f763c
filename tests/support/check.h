/* What every test starts from: cmocka, assertions on statuses and reals, folders, randomness. */
#ifndef TESTS_SUPPORT_CHECK_H
#define TESTS_SUPPORT_CHECK_H

#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <fsiplate.h>

/* The call succeeds; if not, the context's message is shown. `context` may be NULL. */
#define assert_ok(context, call)                                             \
  do {                                                                       \
    const fsiplate_status check_status_ = (call);                            \
    if (check_status_ != FSIPLATE_OK)                                        \
      check_unexpected((context), check_status_, #call, __FILE__, __LINE__); \
  } while (0)

/* The call returns `status`, and leaves a message that contains `phrase`. */
#define assert_fails(context, call, status, phrase) \
  check_failure((context), (call), (status), (phrase), #call, __FILE__, __LINE__)

/* |actual − expected| ≤ relative |expected|. A NaN or an infinity is close to nothing. */
#define assert_close(actual, expected, relative) \
  check_close((actual), (expected), (relative), #actual, __FILE__, __LINE__)

/* |actual| ≤ bound, for what should vanish. */
#define assert_small(actual, bound) check_small((actual), (bound), #actual, __FILE__, __LINE__)

/* cmocka leaves a test by longjmp but does not declare it, so analyzers follow paths past it. */
#ifdef __clang_analyzer__
#undef assert_true
#undef assert_non_null
#define assert_true(condition) ((condition) ? (void)0 : __builtin_trap())
#define assert_non_null(pointer) assert_true((pointer) != NULL)
#endif

_Noreturn void check_unexpected(const fsiplate_context *context, fsiplate_status status,
                                const char *call, const char *file, int line);
void check_failure(const fsiplate_context *context, fsiplate_status status,
                   fsiplate_status expected, const char *phrase, const char *call, const char *file,
                   int line);
void check_close(double actual, double expected, double relative, const char *what,
                 const char *file, int line);
void check_small(double actual, double bound, const char *what, const char *file, int line);

/* The larger of two errors. Unlike fmax, it keeps a NaN. */
double worse(double error, double other);

/* Whether FSIPLATE_EXHAUSTIVE=1 asks for the long form of each test. A test that has no short form
 * begins with  if (!exhaustive()) skip(); */
bool exhaustive(void);

/* A new empty folder. It and its content, like the returned text, last until the program exits. */
const char *temporary_folder(void);

/* "folder/name", which lasts until the program exits. */
const char *path_in(const char *folder, const char *name);

/* Writes `size` bytes as the file `name` in a new temporary folder, and gives its path. */
const char *temporary_file(const char *name, const void *bytes, size_t size);

/* The same numbers on every machine, from any seed:  uint64_t seed = 1; random_real(&seed, 0, 1) */
uint64_t random_bits(uint64_t *seed);
int64_t random_below(uint64_t *seed, int64_t limit);
double random_real(uint64_t *seed, double low, double high);

/* Fills an array with numbers between −1 and 1. */
void random_fill(uint64_t *seed, int64_t length, double *values);

#endif
