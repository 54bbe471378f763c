#include "base/context.h"

#include <omp.h>
#include <stdlib.h>
#include <unistd.h>

enum { MAX_THREADS = 1024 };

int64_t fsiplate_version_get(void) {
  return FSIPLATE_VERSION;
}

static fsiplate_simd widest_simd(void) {
#if defined(__x86_64__)
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma"))
    return FSIPLATE_SIMD_PORTABLE;
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
      __builtin_cpu_supports("avx512dq"))
    return FSIPLATE_SIMD_AVX512;
  return FSIPLATE_SIMD_AVX2;
#else
  return FSIPLATE_SIMD_PORTABLE;
#endif
}

static int64_t physical_memory(void) {
  const int64_t pages = sysconf(_SC_PHYS_PAGES);
  return pages > 0 ? pages * sysconf(_SC_PAGESIZE) : INT64_MAX;
}

static void free_locale(void *self) {
  freelocale(((fsiplate_context *)self)->c_locale);
}

fsiplate_status fsiplate_context_create(fsiplate_context **context) {
  FP_REQUIRE_HANDLE(context);
  fsiplate_context *self = calloc(1, sizeof *self);
  if (!self)
    return FSIPLATE_ERROR_MEMORY;
  self->c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
  if (!self->c_locale) {
    free(self);
    return FSIPLATE_ERROR_MEMORY;
  }
  self->object = (fp_object){.context = self, .references = 1, .finalize = free_locale};
  self->threads = FP_MIN(omp_get_max_threads(), MAX_THREADS);
  self->simd = widest_simd();
  self->memory_limit = physical_memory();
  self->activity = FP_IDLE;
  *context = self;
  return FSIPLATE_OK;
}

void fsiplate_context_destroy(fsiplate_context *context) {
  fp_release(context);
}

fsiplate_status fsiplate_context_set_threads(fsiplate_context *context, int64_t threads) {
  FP_REQUIRE_HANDLE(context);
  FP_REQUIRE(context, threads >= 1 && threads <= MAX_THREADS,
             "the number of threads must be from 1 to %d, not %lld", MAX_THREADS,
             (long long)threads);
  context->threads = (int)threads;
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_context_get_threads(const fsiplate_context *context, int64_t *threads) {
  FP_REQUIRE_HANDLE(context);
  FP_REQUIRE_POINTER(context, threads);
  *threads = context->threads;
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_context_set_simd(fsiplate_context *context, fsiplate_simd simd) {
  FP_REQUIRE_HANDLE(context);
  FP_REQUIRE_ENUM(context, simd, FSIPLATE_SIMD_AVX512);
  FP_REQUIRE(context, simd <= widest_simd(),
             "this processor lacks those vector instructions; choose a narrower set");
  context->simd = simd;
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_context_get_simd(const fsiplate_context *context, fsiplate_simd *simd) {
  FP_REQUIRE_HANDLE(context);
  FP_REQUIRE_POINTER(context, simd);
  *simd = context->simd;
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_context_set_memory_limit(fsiplate_context *context, int64_t bytes) {
  FP_REQUIRE_HANDLE(context);
  FP_REQUIRE(context, bytes > 0, "the memory limit must be above 0, not %lld", (long long)bytes);
  context->memory_limit = bytes;
  return FSIPLATE_OK;
}
