#include "arena.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct arena_holding {
  struct arena_holding *next;
  void *thing;
  void (*release)(void *thing);
} holding;

_Noreturn static void give_up(arena *self) {
  self->give_up(self);
  __builtin_unreachable();
}

void arena_hold(arena *self, void *thing, void (*release)(void *thing)) {
  holding *first = calloc(1, sizeof *first);
  if (!first) {
    release(thing);
    give_up(self);
  }
  *first = (holding){self->holdings, thing, release};
  self->holdings = first;
}

void *arena_allocate(arena *self, size_t count, size_t size) {
  void *memory = calloc(count > 0 ? count : 1, size);
  if (!memory)
    give_up(self);
  arena_hold(self, memory, free);
  return memory;
}

char *arena_format_list(arena *self, const char *format, va_list arguments) {
  va_list copy;
  va_copy(copy, arguments);
  const int length = vsnprintf(NULL, 0, format, copy);
  va_end(copy);
  const size_t size = length > 0 ? (size_t)length + 1 : 1;
  char *text = arena_allocate(self, size, 1);
  vsnprintf(text, size, format, arguments);
  return text;
}

char *arena_format(arena *self, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  char *text = arena_format_list(self, format, arguments);
  va_end(arguments);
  return text;
}

static void let_go(holding **link) {
  holding *held = *link;
  *link = held->next;
  held->release(held->thing);
  free(held);
}

void arena_drop(arena *self, const void *thing) {
  holding **link = &self->holdings;
  while ((*link)->thing != thing)
    link = &(*link)->next;
  let_go(link);
}

void arena_clear(arena *self) {
  while (self->holdings)
    let_go(&self->holdings);
}
