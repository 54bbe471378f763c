#include "text.h"

#include <ctype.h>
#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MAX_BYTES = 16 << 20 };

/* By the byte-order mark, or by the zeros in a first character that is ASCII. NULL for UTF-8. */
static const char *wide_encoding(const char *bytes, size_t size) {
  if (size < 4)
    return NULL;
  if (memcmp(bytes, "\xff\xfe\0\0", 4) == 0)
    return "UTF-32LE";
  if (memcmp(bytes, "\0\0\xfe\xff", 4) == 0)
    return "UTF-32BE";
  if (memcmp(bytes, "\xff\xfe", 2) == 0 || (bytes[0] && !bytes[1]))
    return "UTF-16LE";
  if (memcmp(bytes, "\xfe\xff", 2) == 0 || (!bytes[0] && bytes[1]))
    return "UTF-16BE";
  return NULL;
}

static bool convert(cli_session *session, const char *encoding, char **text, size_t *size) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if ((intptr_t)converter == -1)
    return false;
  char *from = *text;
  size_t left = *size, room = 2 * *size;
  char *to = *text = cli_allocate(session, room + 1, 1);
  const bool whole = iconv(converter, &from, &left, &to, &room) != (size_t)-1;
  iconv_close(converter);
  *size = (size_t)(to - *text);
  return whole;
}

static void simplify(char *text) {
  static const struct {
    const char *typed, *plain;
  } forms[] = {{"\r\n", "\n"},   {"\r", "\n"},    {"\ufeff", ""},  {"\u200b", ""},
               {"\u00a0", " "},  {"\u202f", " "}, {"\u2212", "-"}, {"\u201c", "\""},
               {"\u201d", "\""}, {"\x1a", ""}};
  char *to = text;
  for (const char *from = text; *from;) {
    int i = 0;
    while (i < CLI_COUNT(forms) && strncmp(from, forms[i].typed, strlen(forms[i].typed)) != 0)
      i++;
    if (i == CLI_COUNT(forms)) {
      *to++ = *from++;
      continue;
    }
    from += strlen(forms[i].typed);
    if (*forms[i].plain)
      *to++ = *forms[i].plain;
  }
  *to = '\0';
}

bool cli_decode(cli_session *session, const char *path, const char *bytes, size_t size,
                char **text) {
  *text = memcpy(cli_allocate(session, size + 1, 1), bytes, size);
  const char *encoding = wide_encoding(bytes, size);
  if (encoding && !convert(session, encoding, text, &size))
    return CLI_REFUSE(session, "%s: starts as %s text but is not; save it as UTF-8", path,
                      encoding);
  if (strlen(*text) != size)
    return CLI_REFUSE(session, "%s: holds binary data; save it as plain text", path);
  simplify(*text);
  return true;
}

static bool read_bytes(cli_session *session, const char *kind, const char *path, char *bytes,
                       size_t *size) {
  FILE *file = fopen(path, "rb");
  if (!file)
    return CLI_REFUSE(session, "cannot open the %s %s: %s", kind, path, strerror(errno));
  *size = fread(bytes, 1, MAX_BYTES + 1, file);
  const int error = ferror(file) ? errno : 0;
  fclose(file);
  if (error)
    return CLI_REFUSE(session, "cannot read the %s %s: %s", kind, path, strerror(error));
  if (strncmp(bytes, "$MeshFormat", 11) == 0 || strncmp(bytes, "MeshVersion", 11) == 0)
    return CLI_REFUSE(session, "%s is a mesh; name it under [mesh] in a case file, or use 'info'",
                      path);
  if (*size > MAX_BYTES)
    return CLI_REFUSE(session, "%s: a %s file may have at most %d MiB", path, kind,
                      MAX_BYTES >> 20);
  return true;
}

bool cli_read_text(cli_session *session, const char *kind, const char *path, char **text) {
  char *bytes = calloc(MAX_BYTES + 1, 1);
  size_t size = 0;
  const bool is_read = (bytes || CLI_FAIL(session, "out of memory")) &&
                       read_bytes(session, kind, path, bytes, &size) &&
                       cli_decode(session, path, bytes, size, text);
  free(bytes);
  return is_read;
}

char *cli_next_line(char **rest) {
  char *line = *rest;
  *rest = strchr(line, '\n');
  if (*rest)
    *(*rest)++ = '\0';
  return line;
}

/* The bytes of the UTF-8 character at `text`, or 0 if it is malformed, overlong or a surrogate. */
static int character_length(const char *text) {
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

bool cli_is_utf8(const char *text) {
  while (*text) {
    const int length = character_length(text);
    if (length == 0)
      return false;
    text += length;
  }
  return true;
}

char *cli_decode_windows_1252(cli_session *session, const char *text) {
  char *copy = cli_allocate(session, 3 * strlen(text) + 1, 1), *to = copy;
  if (cli_is_utf8(text))
    return memcpy(copy, text, strlen(text) + 1);
  iconv_t converter = iconv_open("UTF-8", "WINDOWS-1252");
  const bool can_convert = (intptr_t)converter != -1;
  while (*text) {
    const int length = character_length(text);
    char byte = *text, *from = &byte;
    size_t left = 1, room = 3;
    if (length > 0)
      to = stpncpy(to, text, length);
    else if (!can_convert || iconv(converter, &from, &left, &to, &room) == (size_t)-1)
      to = stpcpy(to, "\ufffd");
    text += length > 0 ? length : 1;
  }
  if (can_convert)
    iconv_close(converter);
  simplify(copy);
  return copy;
}

const char *cli_printable(cli_session *session, const char *text) {
  char *copy = cli_allocate(session, 3 * strlen(text) + 1, 1);
  for (char *to = copy; *text;) {
    const int length = character_length(text);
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

char *cli_trim(char *text) {
  while (isspace((unsigned char)*text))
    text++;
  size_t length = strlen(text);
  while (length > 0 && isspace((unsigned char)text[length - 1]))
    text[--length] = '\0';
  return text;
}

char *cli_unquote(char *text) {
  const size_t length = strlen(text);
  if (length < 2 || (*text != '"' && *text != '\'') || text[length - 1] != *text)
    return text;
  text[length - 1] = '\0';
  return text + 1;
}

char *cli_lower(char *text) {
  for (char *c = text; *c; c++)
    *c = (char)tolower((unsigned char)*c);
  return text;
}

int cli_find_name(const char *word, const char *const *names) {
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
const char *cli_suggest(cli_session *session, const char *word, const char *const *names,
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
  return nearest ? cli_format(session, "; did you mean %s%s%s?", before, nearest, after) : ".";
}

const char *cli_join_names(cli_session *session, const char *const *names) {
  const char *list = *names++;
  for (; *names; names++)
    list = cli_format(session, "%s, %s", list, *names);
  return list;
}
