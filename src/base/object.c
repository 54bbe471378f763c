#define _DEFAULT_SOURCE /* for madvise */

#include "base/object.h"

#include "base/context.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
#endif

enum { CACHE_LINE = 64 };

/* One thing that an owner holds. An array lies in the same allocation, after this record. */
struct fp_holding {
  fp_holding *next;
  const void *item; /* the array, or the object that is referred to */
  int64_t bytes;
  int activity;
  bool is_reference;
};

static void *report_shortage(const void *owner, double bytes) {
  fp_report_shortage(owner, bytes);
  return NULL;
}

/* Adds a holding with `room` zeroed bytes behind it, and accounts for `bytes`. */
static fp_holding *add_holding(fp_object *owner, double bytes, double room) {
  fsiplate_context *context = owner->context;
  if (!(bytes >= 0 && bytes <= (double)(context->memory_limit - context->bytes) && bytes < 0x1p62))
    return report_shortage(owner, bytes);
  fp_holding *holding = calloc(1, sizeof *holding + (size_t)room);
  if (!holding)
    return report_shortage(owner, bytes);
  holding->next = owner->holdings;
  holding->bytes = (int64_t)bytes;
  holding->activity = context->activity;
  owner->holdings = holding;
  fp_account(context, holding->activity, holding->bytes);
  return holding;
}

static void free_holding(fsiplate_context *context, fp_holding *holding) {
  fp_account(context, holding->activity, -holding->bytes);
  if (holding->is_reference)
    fp_release(holding->item);
  free(holding);
}

static fp_holding **find_holding(fp_object *owner, const void *item) {
  fp_holding **link = &owner->holdings;
  while (*link && (*link)->item != item)
    link = &(*link)->next;
  return link;
}

void fp_advise_huge_pages(void *block, size_t bytes) {
#ifdef MADV_HUGEPAGE
  const size_t page = (size_t)2 << 20, skipped = -(uintptr_t)block % page;
  if (bytes >= 2 * page)
    (void)madvise((char *)block + skipped, (bytes - skipped) / page * page, MADV_HUGEPAGE);
#else
  (void)block;
  (void)bytes;
#endif
}

void *fp_allocate(void *owner, int64_t count, size_t size) {
  const double bytes = (double)count * (double)size;
  fp_holding *holding = add_holding(owner, bytes, bytes + CACHE_LINE);
  if (!holding)
    return NULL;
  char *array = (char *)(holding + 1);
  array += CACHE_LINE - (uintptr_t)array % CACHE_LINE;
  holding->item = array;
#ifdef __SANITIZE_ADDRESS__ /* or the room that alignment leaves would hide a small overrun */
  ASAN_POISON_MEMORY_REGION(array + holding->bytes, (char *)(holding + 1) + CACHE_LINE - array);
#endif
  fp_advise_huge_pages(array, (size_t)bytes);
  return array;
}

void *fp_resize(void *owner, void *array, int64_t count, size_t size) {
  void *moved = fp_allocate(owner, count, size);
  if (moved && array) {
    const fp_holding *old = *find_holding(owner, array);
    if (old)
      memcpy(moved, array, FP_MIN((size_t)old->bytes, (size_t)count * size));
    fp_drop(owner, array);
  }
  return moved;
}

void *fp_create(void *owner, size_t size) {
  fp_object *object = calloc(1, size);
  if (!object)
    return report_shortage(owner, (double)size);
  object->context = fp_context(owner);
  if (fp_keep(owner, object) != FSIPLATE_OK) {
    free(object);
    return NULL;
  }
  fp_retain(object->context);
  return object;
}

fsiplate_status fp_copy_text(void *owner, const char *text, const char **copy) {
  const size_t size = strlen(text) + 1;
  char *letters;
  FP_ARRAY(owner, letters, (int64_t)size);
  *copy = memcpy(letters, text, size);
  return FSIPLATE_OK;
}

fsiplate_status fp_keep(void *owner, const void *object) {
  if (!object)
    return FSIPLATE_OK;
  fp_holding *holding = add_holding(owner, 0, 0);
  if (!holding)
    return FSIPLATE_ERROR_MEMORY;
  holding->item = fp_retain(object);
  holding->is_reference = true;
  return FSIPLATE_OK;
}

fsiplate_status fp_reserve(void *owner, double bytes) {
  return add_holding(owner, bytes, 0) ? FSIPLATE_OK : FSIPLATE_ERROR_MEMORY;
}

void fp_drop(void *owner, const void *held) {
  if (!held)
    return;
  fp_holding **link = find_holding(owner, held);
  fp_holding *holding = *link;
  if (holding) {
    *link = holding->next;
    free_holding(fp_context(owner), holding);
  }
}

void fp_clear(fp_object *owner) {
  while (owner->holdings) {
    fp_holding *holding = owner->holdings;
    owner->holdings = holding->next;
    free_holding(owner->context, holding);
  }
}

void *fp_changeable(const void *object) {
  const union {
    const void *shared;
    void *changeable;
  } pointer = {.shared = object};
  return pointer.changeable;
}

void *fp_retain(const void *object) {
  fp_object *self = fp_changeable(object);
  if (self)
    self->references++;
  return self;
}

void fp_release(const void *object) {
  fp_object *self = fp_changeable(object);
  if (!self || --self->references > 0)
    return;
  if (self->finalize)
    self->finalize(self);
  fp_clear(self);
  if ((void *)self->context != self)
    fp_release(self->context);
  free(self);
}
