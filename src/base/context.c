#include "base/context.h"

#include <math.h>
#include <stdlib.h>

_Static_assert(
    sizeof(long) == sizeof(int64_t),
    "libfsiplate needs a 64-bit system, as it passes its indices to SuiteSparse as long");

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

/* What the context holds is part of the address space that is in use. */
static void limit_memory(fsiplate_context *self) {
  self->addresses = fp_machine_addresses();
  const int64_t room = fp_machine_address_room(self->addresses, self->threads);
  const bool is_short = room < self->wanted_limit - self->bytes;
  self->memory_limit = is_short ? self->bytes + room : self->wanted_limit;
}

/* The mesh is to blame only if the library's arrays would outweigh what the threads take. */
void fp_report_shortage(const void *object, double bytes) {
  const fsiplate_context *self = fp_context(object);
  const char *const coarsen =
      "use a coarser mesh, or the coupled method if this was a factorization";
  const double used = (double)self->bytes, limit = (double)self->memory_limit;
  fp_set_message(
      self, "out of memory: %.4g MB more are needed, with %.4g MB in use and a limit of %.4g MB",
      bytes / 1e6, used / 1e6, limit / 1e6);
  if (self->memory_limit == self->wanted_limit) {
    fp_set_message(self, "%s; %s", self->message, coarsen);
    return;
  }
  const double reserve = fp_machine_thread_reserve(self->threads);
  const double lacking = fmax(reserve - self->addresses.free, 0) + fmax(used + bytes - limit, 0);
  const bool is_large = used + bytes > reserve;
  fp_set_message(self,
                 "%s, which is what '%s' leaves of its %.0f MB beside the program, its threads and "
                 "OpenBLAS's buffers; raise it by more than %.0f MB%s%s%s",
                 self->message, self->addresses.name, self->addresses.allowed / 1e6,
                 ceil(lacking / 1e6), self->threads > 1 ? ", or use fewer threads" : "",
                 is_large ? ", or " : "", is_large ? coarsen : "");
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
  self->threads = fp_machine_threads();
  self->threads = FP_MIN(self->threads, MAX_THREADS);
  self->simd = widest_simd();
  self->wanted_limit = fp_machine_memory();
  limit_memory(self);
  fp_machine_guard_forks();
  self->activity = FP_IDLE;
  self->progress = -1;
  *context = self;
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_context_retain(fsiplate_context *context) {
  FP_REQUIRE_HANDLE(context);
  fp_retain(context);
  return FSIPLATE_OK;
}

void fsiplate_context_destroy(fsiplate_context *context) {
  fp_release(context);
}

fsiplate_status fsiplate_context_set_interrupt_handler(fsiplate_context *context,
                                                       fsiplate_interrupt_fn handler, void *user) {
  FP_REQUIRE_HANDLE(context);
  context->interrupt = handler;
  context->interrupt_user = user;
  return FSIPLATE_OK;
}

bool fp_is_interrupted(const void *object) {
  const fsiplate_context *context = fp_context(object);
  if (!context->interrupt)
    return false;
  FP_C_LOCALE(object); /* which notes the host's locale, and restores the caller's at the end */
  uselocale(context->host_locale);
  return context->interrupt(context->interrupt_user) != 0;
}

bool fp_is_interrupted_at(const void *object, double progress) {
  fp_context(object)->progress = progress;
  const bool is_interrupted = fp_is_interrupted(object);
  fp_context(object)->progress = -1;
  return is_interrupted;
}

fsiplate_status fsiplate_context_get_progress(const fsiplate_context *context, double *fraction) {
  FP_REQUIRE_HANDLE(context);
  FP_REQUIRE_POINTER(context, fraction);
  *fraction = context->progress;
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_context_set_threads(fsiplate_context *context, int64_t threads) {
  FP_REQUIRE_HANDLE(context);
  FP_REQUIRE(context, threads >= 1 && threads <= MAX_THREADS,
             "the number of threads must be from 1 to %d, not %lld", MAX_THREADS,
             (long long)threads);
  const fp_address_space addresses = fp_machine_addresses();
  const double reserve = fp_machine_thread_reserve((int)threads);
  if (threads > context->threads && reserve > addresses.free)
    return FP_FAIL(context, FSIPLATE_ERROR_MEMORY,
                   "out of memory: %lld threads need %.0f MB for their stacks and OpenBLAS's "
                   "buffers, but '%s' leaves %.0f MB; raise it, or use fewer threads",
                   (long long)threads, reserve / 1e6, addresses.name, addresses.free / 1e6);
  context->threads = (int)threads;
  limit_memory(context);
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
  context->wanted_limit = bytes;
  limit_memory(context);
  return FSIPLATE_OK;
}
