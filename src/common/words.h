/* The words that a user types: finding them in lists, and showing them. */
#ifndef COMMON_WORDS_H
#define COMMON_WORDS_H

#include "arena.h"

#include <stdbool.h>

/* The bytes of the UTF-8 character at `text`, or 0 if it is malformed, overlong or a surrogate. */
int words_character_length(const char *text);

bool words_is_utf8(const char *text);

/* A copy that is valid UTF-8 and holds no control character; each is replaced by U+FFFD. */
const char *words_printable(arena *memory, const char *text);

/* Lists of names end with NULL. The position of `word` in any letter case, or -1. */
int words_find_name(const char *word, const char *const *names);

/* Ends a sentence: with "; did you mean NAME?" if one is near the word, and else with ".". */
const char *words_suggest(arena *memory, const char *word, const char *const *names,
                          const char *before, const char *after);

/* "a, b, c" */
const char *words_join_names(arena *memory, const char *const *names);

#endif
