/* Memory and other resources that are all let go at once. */
#ifndef COMMON_ARENA_H
#define COMMON_ARENA_H

#include <stdarg.h>
#include <stddef.h>

typedef struct arena {
  struct arena_holding *holdings;
  void (*give_up)(struct arena *self); /* is called if memory runs out, and must not return */
} arena;

/* The items are zeroed. */
__attribute__((returns_nonnull)) void *arena_allocate(arena *self, size_t count, size_t size);

__attribute__((format(printf, 2, 3), returns_nonnull)) char *arena_format(arena *self,
                                                                          const char *format, ...);
__attribute__((format(printf, 2, 0), returns_nonnull)) char *
arena_format_list(arena *self, const char *format, va_list arguments);

/* Calls `release` on `thing` when the arena is cleared, or before it gives up. */
void arena_hold(arena *self, void *thing, void (*release)(void *thing));

/* Lets go of one thing that it holds, ahead of time. */
void arena_drop(arena *self, const void *thing);

void arena_clear(arena *self);

#endif
