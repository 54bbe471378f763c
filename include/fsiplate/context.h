/** @file
 * The version, statuses, and the context that every other handle belongs to.
 */
#ifndef FSIPLATE_CONTEXT_H
#define FSIPLATE_CONTEXT_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define FSIPLATE_VERSION_MAJOR 1 /**< Changes only with the soname. */
#define FSIPLATE_VERSION_MINOR 2 /**< Grows when the interface does. */
#define FSIPLATE_VERSION_PATCH 0 /**< Grows with corrections. */

/** The version of this header as one number: 10203 is 1.2.3. */
#define FSIPLATE_VERSION \
  (FSIPLATE_VERSION_MAJOR * 10000 + FSIPLATE_VERSION_MINOR * 100 + FSIPLATE_VERSION_PATCH)

/** Marks what the library exports. */
#if defined(__GNUC__)
#define FSIPLATE_API __attribute__((visibility("default")))
#else
#define FSIPLATE_API
#endif

/** How a call ended. Later versions may add values: treat all but FSIPLATE_OK as failure. */
typedef enum fsiplate_status {
  FSIPLATE_OK = 0,                /**< Success. */
  FSIPLATE_ERROR_INPUT = 1,       /**< A bad argument, description or file content. */
  FSIPLATE_ERROR_FILE = 2,        /**< The system could not open, read or write a file. */
  FSIPLATE_ERROR_MEMORY = 3,      /**< Out of memory, or over the context's limit. */
  FSIPLATE_ERROR_SINGULAR = 4,    /**< A matrix is singular, or not definite where it must be. */
  FSIPLATE_ERROR_CONVERGENCE = 5, /**< An iteration did not reach its tolerance. */
  FSIPLATE_ERROR_CALLBACK = 6,    /**< A callback failed, or gave a value that is not finite. */
  FSIPLATE_ERROR_CANCELLED = 7    /**< A monitor or the interrupt handler asked to stop. */
} fsiplate_status;

/** The vector instructions of the matrix-free kernels. */
typedef enum fsiplate_simd {
  FSIPLATE_SIMD_PORTABLE = 0, /**< Runs on any processor. */
  FSIPLATE_SIMD_AVX2 = 1,     /**< x86-64 with AVX2 and FMA. */
  FSIPLATE_SIMD_AVX512 = 2    /**< x86-64 with AVX-512 F, VL and DQ. */
} fsiplate_simd;

/** What time and memory are spent on. Each second and each byte counts under one activity. */
typedef enum fsiplate_activity {
  FSIPLATE_ACTIVITY_MESH = 0,           /**< Reading meshes and finding their topology. */
  FSIPLATE_ACTIVITY_ASSEMBLY = 1,       /**< Spaces, matrices, kernels and preconditioner set-up. */
  FSIPLATE_ACTIVITY_FACTORIZATION = 2,  /**< Ordering and factorizing. */
  FSIPLATE_ACTIVITY_PRODUCT = 3,        /**< The operator's products inside GMRES. */
  FSIPLATE_ACTIVITY_PRECONDITIONER = 4, /**< The preconditioner's products inside GMRES. */
  FSIPLATE_ACTIVITY_KRYLOV = 5,         /**< Krylov bases and initial guesses. */
  FSIPLATE_ACTIVITY_STEPPING = 6,       /**< Loads, right sides, states and the energy budget. */
  FSIPLATE_ACTIVITY_OUTPUT = 7          /**< Result files and checkpoints. */
} fsiplate_activity;

/** Holds the settings, the last error message and the accounts of one simulation. */
typedef struct fsiplate_context fsiplate_context;

/** Receives a warning. The text is valid during the call. */
typedef void (*fsiplate_warning_fn)(void *user, const char *text);

/** Returns 0 to go on, or anything else to cancel the running call. */
typedef int (*fsiplate_interrupt_fn)(void *user);

/** The version of the library that is running, in the form of FSIPLATE_VERSION. */
FSIPLATE_API int64_t fsiplate_version_get(void);

/** Creates a context. */
FSIPLATE_API fsiplate_status fsiplate_context_create(fsiplate_context **context);

/** Gives the caller one more reference to a context, for an object of its own that needs one. */
FSIPLATE_API fsiplate_status fsiplate_context_retain(fsiplate_context *context);

/** Gives up the caller's reference to a context. */
FSIPLATE_API void fsiplate_context_destroy(fsiplate_context *context);

/** The cause of the last failure, or "" if there was none. The context owns the text, and the
 * next failure overwrites it. A call whose first handle is NULL cannot leave a message. */
FSIPLATE_API const char *fsiplate_context_get_message(const fsiplate_context *context);

/** Leaves the cause of a failure in code that is built on this library. It keeps the first 2047
 * bytes. If an fsiplate_field_fn calls it and then fails, `text` is the whole message of the call
 * that ran the function. */
FSIPLATE_API fsiplate_status fsiplate_context_set_message(fsiplate_context *context,
                                                          const char *text);

/** Gives a warning of such code to the handler, or keeps it, like one of the library's. A callback
 * may call it. */
FSIPLATE_API fsiplate_status fsiplate_context_warn(fsiplate_context *context, const char *text);

/** Sends warnings to `handler`. With NULL, the default, the context keeps them for
 * fsiplate_context_take_warning(). */
FSIPLATE_API fsiplate_status fsiplate_context_set_warning_handler(fsiplate_context *context,
                                                                  fsiplate_warning_fn handler,
                                                                  void *user);

/** Takes the oldest warning that no handler received; `*text` becomes a null pointer once there are
 * no more. A call that succeeds can still warn that its result is doubtful, so take them all before
 * you trust one. The context owns the text, which lasts until this is called again or the context
 * is destroyed. It keeps 16 kB of warnings, with no allocation; a last one counts any beyond. */
FSIPLATE_API fsiplate_status fsiplate_context_take_warning(fsiplate_context *context,
                                                           const char **text);

/** Calls `handler` at every iteration of GMRES and of Lanczos, in whichever call they run, about
 * every second in a long Cholesky factorization or one of the direct method, and before each frame
 * or row of resonances or of a response is written, so that a host can answer Ctrl-C or a deadline.
 * If it cancels, that call fails with FSIPLATE_ERROR_CANCELLED. Assembly and LU factorizations are
 * not interrupted. The default is none, NULL. */
FSIPLATE_API fsiplate_status fsiplate_context_set_interrupt_handler(fsiplate_context *context,
                                                                    fsiplate_interrupt_fn handler,
                                                                    void *user);

/** Tells the interrupt handler what fraction of a factorization is done, from 0 to 1. It is −1 if
 * the handler is called from anything else, and outside the handler. */
FSIPLATE_API fsiplate_status fsiplate_context_get_progress(const fsiplate_context *context,
                                                           double *fraction);

/** Sets the number of threads, from 1 to 1024, for our loops and for BLAS. The default is what
 * OpenMP offered the thread that created the context; if that is all cores, no more than the
 * process's control group has time for. Under RLIMIT_AS or RLIMIT_DATA the default takes at most
 * half of the room that is left, and a count that does not fit fails with FSIPLATE_ERROR_MEMORY. */
FSIPLATE_API fsiplate_status fsiplate_context_set_threads(fsiplate_context *context,
                                                          int64_t threads);

/** Gives the number of threads. */
FSIPLATE_API fsiplate_status fsiplate_context_get_threads(const fsiplate_context *context,
                                                          int64_t *threads);

/** Chooses the kernels' instructions, and fails if the processor lacks them. The default is the
 * widest that it has. Results differ by rounding from one set to another. */
FSIPLATE_API fsiplate_status fsiplate_context_set_simd(fsiplate_context *context,
                                                       fsiplate_simd simd);

/** Gives the kernels' instructions. */
FSIPLATE_API fsiplate_status fsiplate_context_get_simd(const fsiplate_context *context,
                                                       fsiplate_simd *simd);

/** Makes calls fail with FSIPLATE_ERROR_MEMORY rather than hold more than `bytes`, factors
 * included. The default is the machine's physical memory, or 90% of the limit of the process's
 * control group. Neither goes beyond the room that RLIMIT_AS and RLIMIT_DATA leave. */
FSIPLATE_API fsiplate_status fsiplate_context_set_memory_limit(fsiplate_context *context,
                                                               int64_t bytes);

/** Gives the wall time spent on an activity so far, and the most memory that it held at once. */
FSIPLATE_API fsiplate_status fsiplate_context_get_usage(const fsiplate_context *context,
                                                        fsiplate_activity activity, double *seconds,
                                                        int64_t *bytes);

#ifdef __cplusplus
}
#endif

#endif
