/* Ownership. Every handle and internal structure is an object: it is counted, and it owns arrays
 * and references to other objects, which go when it does. A constructor takes an `owner` and
 * leaves its result there, and temporaries belong to a scope that ends with its block. So no
 * function cleans up, and any of them can return at the first failure. */
#ifndef FP_BASE_OBJECT_H
#define FP_BASE_OBJECT_H

#include "fsiplate/context.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Numbers a node, a cell or an unknown. The limits on a mesh keep all of them in range. */
typedef int32_t fp_index;

typedef struct fp_holding fp_holding;

/* The first member of every object, so that a pointer to one is a pointer to the other. */
typedef struct fp_object {
  fsiplate_context *context;
  int64_t references;
  fp_holding *holdings;
  void (*finalize)(void *self); /* frees what a dependency allocated; may be NULL */
} fp_object;

/* Returns the status of a call that failed. */
#define FP_TRY(call)                           \
  do {                                         \
    const fsiplate_status fp_status_ = (call); \
    if (fp_status_ != FSIPLATE_OK)             \
      return fp_status_;                       \
  } while (0)

/* Declares `name`, an owner that lasts to the end of the block, in the context of `object`. */
#define FP_SCOPE(name, object)                                                                  \
  __attribute__((cleanup(fp_clear))) fp_object name##_object = {.context = fp_context(object)}; \
  fp_object *const name = &name##_object

/* Points `pointer` at `count` zeroed items that `owner` holds, or returns the failure. */
#define FP_ARRAY(owner, pointer, count)                                        \
  do {                                                                         \
    (pointer) = fp_allocate((owner), (count), sizeof(__typeof__(*(pointer)))); \
    if (!(pointer))                                                            \
      return FSIPLATE_ERROR_MEMORY;                                            \
  } while (0)

/* The same with room for `count` items, keeping those that are there. `pointer` may be NULL. */
#define FP_RESIZE(owner, pointer, count)                                        \
  do {                                                                          \
    void *const fp_moved_ =                                                     \
        fp_resize((owner), (pointer), (count), sizeof(__typeof__(*(pointer)))); \
    if (!fp_moved_)                                                             \
      return FSIPLATE_ERROR_MEMORY;                                             \
    (pointer) = fp_moved_;                                                      \
  } while (0)

/* Points `pointer` at a new zeroed object that `owner` holds, or returns the failure. */
#define FP_OBJECT(owner, pointer)                      \
  do {                                                 \
    (pointer) = fp_create((owner), sizeof *(pointer)); \
    if (!(pointer))                                    \
      return FSIPLATE_ERROR_MEMORY;                    \
  } while (0)

/* An array that grows. It starts zeroed. */
#define FP_LIST(type)        \
  struct {                   \
    type *items;             \
    int64_t count, capacity; \
  }

#define FP_APPEND(owner, list, ...)                                \
  do {                                                             \
    if ((list).count == (list).capacity) {                         \
      FP_RESIZE((owner), (list).items, 2 * (list).capacity + 256); \
      (list).capacity = 2 * (list).capacity + 256;                 \
    }                                                              \
    (list).items[(list).count++] = (__VA_ARGS__);                  \
  } while (0)

#define FP_COUNT(array) ((int)(sizeof(array) / sizeof((array)[0])))
#define FP_MIN(a, b) ((a) < (b) ? (a) : (b))
#define FP_MAX(a, b) ((a) > (b) ? (a) : (b))

static inline fsiplate_context *fp_context(const void *object) {
  return ((const fp_object *)object)->context;
}

/* These three leave a message and return NULL when memory is short. Arrays start on a cache line.
 */
void *fp_allocate(void *owner, int64_t count, size_t size);
void *fp_resize(void *owner, void *array, int64_t count, size_t size);
void *fp_create(void *owner, size_t size);

/* Asks for a large block to be backed by huge pages, which are far quicker to fault in. */
void fp_advise_huge_pages(void *block, size_t bytes);

fsiplate_status fp_copy_text(void *owner, const char *text, const char **copy);

/* Makes `owner` hold a reference to `object`, which may be NULL. */
fsiplate_status fp_keep(void *owner, const void *object);

/* Lets go of one array or object that `owner` holds, ahead of time. NULL is allowed. */
void fp_drop(void *owner, const void *held);

/* Lets go of all that `owner` holds. */
void fp_clear(fp_object *owner);

/* For what may change in a constant object: its count of references, and what it remembers. */
void *fp_changeable(const void *object);

/* A reference that no owner holds: one for the host, or one that a finalizer gives up. */
void *fp_retain(const void *object);
void fp_release(const void *object);

/* Counts `bytes` that a dependency holds, or is about to, for as long as `owner` lives. */
fsiplate_status fp_reserve(void *owner, double bytes);

#endif
