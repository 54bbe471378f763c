#include "text.h"

#include <ctype.h>
#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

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

static bool convert(case_session *session, const char *encoding, char **text, size_t *size) {
  char *from = *text;
  size_t left = *size, room = 2 * *size;
  char *to = *text = case_allocate(session, room + 1, 1);
  iconv_t converter = iconv_open("UTF-8", encoding);
  if ((intptr_t)converter == -1)
    return false;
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
    while (i < CASE_COUNT(forms) && strncmp(from, forms[i].typed, strlen(forms[i].typed)) != 0)
      i++;
    if (i == CASE_COUNT(forms)) {
      *to++ = *from++;
      continue;
    }
    from += strlen(forms[i].typed);
    if (*forms[i].plain)
      *to++ = *forms[i].plain;
  }
  *to = '\0';
}

bool case_decode(case_session *session, const char *path, const char *bytes, size_t size,
                 char **text) {
  *text = memcpy(case_allocate(session, size + 1, 1), bytes, size);
  const char *encoding = wide_encoding(bytes, size);
  if (encoding && !convert(session, encoding, text, &size))
    return CASE_REFUSE(session, "%s: starts as %s text but is not; save it as UTF-8", path,
                       encoding);
  if (strlen(*text) != size)
    return CASE_REFUSE(session, "%s: holds binary data; save it as plain text", path);
  simplify(*text);
  return true;
}

static bool read_bytes(case_session *session, const char *kind, const char *path, char *bytes,
                       size_t *size) {
  FILE *file = fopen(path, "rb");
  if (!file)
    return CASE_FAIL(session, FSIPLATE_ERROR_FILE, "cannot open the %s %s: %s", kind, path,
                     strerror_l(errno, session->c_locale));
  *size = fread(bytes, 1, MAX_BYTES + 1, file);
  const int error = ferror(file) ? errno : 0;
  fclose(file);
  if (error)
    return CASE_FAIL(session, FSIPLATE_ERROR_FILE, "cannot read the %s %s: %s", kind, path,
                     strerror_l(error, session->c_locale));
  if (strncmp(bytes, "$MeshFormat", 11) == 0 || strncmp(bytes, "MeshVersion", 11) == 0)
    return CASE_REFUSE(session, "%s is a mesh; name it under [mesh] in a case file, or use 'info'",
                       path);
  if (*size > MAX_BYTES)
    return CASE_REFUSE(session, "%s: a %s file may have at most %d MiB", path, kind,
                       MAX_BYTES >> 20);
  return true;
}

bool case_read_text(case_session *session, const char *kind, const char *path, char **text) {
  char *bytes = case_allocate(session, MAX_BYTES + 1, 1);
  size_t size = 0;
  const bool is_read = read_bytes(session, kind, path, bytes, &size) &&
                       case_decode(session, path, bytes, size, text);
  arena_drop(&session->arena, bytes);
  return is_read;
}

char *case_next_line(char **rest) {
  char *line = *rest;
  *rest = strchr(line, '\n');
  if (*rest)
    *(*rest)++ = '\0';
  return line;
}

char *case_decode_windows_1252(case_session *session, const char *text) {
  char *copy = case_allocate(session, 3 * strlen(text) + 1, 1), *to = copy;
  if (words_is_utf8(text))
    return memcpy(copy, text, strlen(text) + 1);
  iconv_t converter = iconv_open("UTF-8", "WINDOWS-1252");
  const bool can_convert = (intptr_t)converter != -1;
  while (*text) {
    const int length = words_character_length(text);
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

char *case_trim(char *text) {
  while (isspace((unsigned char)*text))
    text++;
  size_t length = strlen(text);
  while (length > 0 && isspace((unsigned char)text[length - 1]))
    text[--length] = '\0';
  return text;
}

char *case_unquote(char *text) {
  const size_t length = strlen(text);
  if (length < 2 || (*text != '"' && *text != '\'') || text[length - 1] != *text)
    return text;
  text[length - 1] = '\0';
  return text + 1;
}

char *case_lower(char *text) {
  for (char *c = text; *c; c++)
    *c = (char)tolower((unsigned char)*c);
  return text;
}
