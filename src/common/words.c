#include "words.h"

#include <ctype.h>
#include <stdint.h>
#include <string.h>
#include <strings.h>

int words_character_length(const char *text) {
  static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
  const unsigned char *bytes = (const unsigned char *)text;
  if (bytes[0] < 0x80)
    return 1;
  if (bytes[0] < 0xc0 || bytes[0] > 0xf4)
    return 0;
  const int length = 2 + (bytes[0] >= 0xe0) + (bytes[0] >= 0xf0);
  uint32_t code = bytes[0] & (0x7fU >> length);
  for (int i = 1; i < length; i++) {
    if ((bytes[i] & 0xc0) != 0x80)
      return 0;
    code = code << 6 | (bytes[i] & 0x3fU);
  }
  const bool surrogate = code >= 0xd800 && code < 0xe000;
  return code < least[length] || code > 0x10ffff || surrogate ? 0 : length;
}

bool words_is_utf8(const char *text) {
  while (*text) {
    const int length = words_character_length(text);
    if (length == 0)
      return false;
    text += length;
  }
  return true;
}

const char *words_printable(arena *memory, const char *text) {
  char *copy = arena_allocate(memory, 3 * strlen(text) + 1, 1);
  for (char *to = copy; *text;) {
    const int length = words_character_length(text);
    if (length == 0 || iscntrl((unsigned char)*text)) {
      to = stpcpy(to, *text == '\t' ? " " : "\ufffd");
      text++;
    } else {
      to = stpncpy(to, text, length);
      text += length;
    }
  }
  return copy;
}

int words_find_name(const char *word, const char *const *names) {
  for (int i = 0; names[i]; i++)
    if (strcasecmp(word, names[i]) == 0)
      return i;
  return -1;
}

static int smaller(int a, int b) {
  return a < b ? a : b;
}

/* The insertions, deletions, changes and swaps that take the start of one word to another's. */
static int edit_distance(const char *a, const char *b) {
  enum { LONGEST = 32 };
  const int rows = (int)strnlen(a, LONGEST), columns = (int)strnlen(b, LONGEST);
  int cost[LONGEST + 1][LONGEST + 1] = {{0}};
  for (int i = 0; i <= rows; i++)
    for (int j = 0; j <= columns; j++) {
      if (i == 0 || j == 0) {
        cost[i][j] = i + j;
        continue;
      }
      const int change = tolower((unsigned char)a[i - 1]) != tolower((unsigned char)b[j - 1]);
      cost[i][j] =
          smaller(cost[i - 1][j - 1] + change, smaller(cost[i - 1][j], cost[i][j - 1]) + 1);
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        cost[i][j] = smaller(cost[i][j], cost[i - 2][j - 2] + 1);
    }
  return cost[rows][columns];
}

/* A name is near if a third of the word's letters, or fewer, are wrong. */
const char *words_suggest(arena *memory, const char *word, const char *const *names,
                          const char *before, const char *after) {
  const char *nearest = NULL;
  int least = 2 * (((int)strnlen(word, 32) + (strlen(word) > 3)) / 3) + 1;
  for (; *names; names++) {
    /* "tol" means "tolerance", and "youngs_modulus" means "young". */
    const bool part =
        strlen(word) > 2 && strlen(*names) > 2 && (strstr(*names, word) || strstr(word, *names));
    const int distance = edit_distance(word, *names);
    const bool is_likely = strlen(word) <= 4 || strncmp(word, *names, 3) == 0;
    const int score = part ? smaller(2 * distance, is_likely ? 2 : 3) : 2 * distance;
    if (score < least) {
      least = score;
      nearest = *names;
    }
  }
  return nearest ? arena_format(memory, "; did you mean %s%s%s?", before, nearest, after) : ".";
}

const char *words_join_names(arena *memory, const char *const *names) {
  const char *list = *names++;
  for (; *names; names++)
    list = arena_format(memory, "%s, %s", list, *names);
  return list;
}
