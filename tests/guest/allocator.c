#include "guest/allocator.h"

#include <SuiteSparse_config.h>
#include <stdlib.h>

/* The linker's --wrap sends our own calls here. SuiteSparse has hooks. */
void *__real_calloc(size_t count, size_t size);
void __real_free(void *block);
void *__wrap_calloc(size_t count, size_t size);
void __wrap_free(void *block);

allocator_state allocator;

static bool grant(bool ours) {
  allocator.suitesparse_requests += !ours;
  if (++allocator.requests != allocator.doomed)
    return true;
  allocator.doomed_was_ours = ours;
  return false;
}

static void *counted(void *block) {
  allocator.live += block != NULL;
  return block;
}

void *__wrap_calloc(size_t count, size_t size) {
  return grant(true) ? counted(__real_calloc(count, size)) : NULL;
}

void __wrap_free(void *block) {
  allocator.live -= block != NULL;
  __real_free(block);
}

static void *suitesparse_malloc(size_t size) {
  return grant(false) ? counted(malloc(size)) : NULL;
}

static void *suitesparse_calloc(size_t count, size_t size) {
  return grant(false) ? counted(__real_calloc(count, size)) : NULL;
}

static void *suitesparse_realloc(void *block, size_t size) {
  if (!block)
    return suitesparse_malloc(size);
  return grant(false) ? realloc(block, size) : NULL;
}

void allocator_reset(int64_t doomed) {
#if SUITESPARSE_MAIN_VERSION >= 7
  SuiteSparse_config_malloc_func_set(suitesparse_malloc);
  SuiteSparse_config_calloc_func_set(suitesparse_calloc);
  SuiteSparse_config_realloc_func_set(suitesparse_realloc);
  SuiteSparse_config_free_func_set(__wrap_free);
#else
  SuiteSparse_config.malloc_func = suitesparse_malloc;
  SuiteSparse_config.calloc_func = suitesparse_calloc;
  SuiteSparse_config.realloc_func = suitesparse_realloc;
  SuiteSparse_config.free_func = __wrap_free;
#endif
  allocator = (allocator_state){.doomed = doomed};
}
