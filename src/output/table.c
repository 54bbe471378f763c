#include "output/table.h"

#include "base/file.h"
#include "output/folder.h"

#include <stdlib.h>
#include <string.h>

enum { NUMBER_SIZE = 26 }; /* 17 digits with sign, point, exponent and separator */

/* The bytes of the UTF-8 character at `text`, or 0 for a control or a malformed one. */
static int printable_length(const char *text) {
  const unsigned char *bytes = (const unsigned char *)text;
  if (bytes[0] < 0x80)
    return bytes[0] >= 0x20 && bytes[0] != 0x7f;
  const int length = 2 + (bytes[0] >= 0xe0) + (bytes[0] >= 0xf0);
  /* The second byte rules out overlong forms, surrogates and what lies beyond Unicode. */
  const int low = bytes[0] == 0xe0 ? 0xa0 : (bytes[0] == 0xf0 ? 0x90 : 0x80);
  const int high = bytes[0] == 0xed ? 0x9f : (bytes[0] == 0xf4 ? 0x8f : 0xbf);
  if (bytes[0] < 0xc2 || bytes[0] > 0xf4 || bytes[1] < low || bytes[1] > high)
    return 0;
  for (int i = 2; i < length; i++)
    if ((bytes[i] & 0xc0) != 0x80)
      return 0;
  return length;
}

/* A title starts with our prefix, so no spreadsheet takes it for a formula. */
static char *put_title(char *to, const fp_column *column) {
  const char *quote = strpbrk(column->name, ",;\"' ") ? "\"" : "";
  to = stpcpy(stpcpy(to, quote), column->prefix);
  for (const char *from = column->name; *from;) {
    const int length = printable_length(from);
    if (*from == '"')
      *to++ = '"';
    to = length > 0 ? stpncpy(to, from, length) : stpcpy(to, "\ufffd");
    from += FP_MAX(length, 1);
  }
  return stpcpy(to, quote);
}

fsiplate_status fp_table_format_titles(void *owner, int count, const fp_column *row,
                                       const char **titles) {
  size_t size = 1;
  for (int i = 0; i < count; i++)
    size += strlen(row[i].prefix) + 3 * strlen(row[i].name) + 3;
  char *to;
  FP_ARRAY(owner, to, (int64_t)size);
  *titles = to;
  for (int i = 0; i < count; i++) {
    to = put_title(to, &row[i]);
    *to++ = i + 1 < count ? ',' : '\n';
  }
  return FSIPLATE_OK;
}

/* The bytes of the whole rows that come before `cut`. */
static size_t measure_earlier_rows(const void *object, const char *rows, double cut) {
  FP_C_LOCALE(object);
  const char *row = rows;
  for (const char *newline = strchr(row, '\n'); newline; newline = strchr(row, '\n')) {
    char *end;
    const double time = strtod(row, &end);
    if (end == row || *end != ',' || !(time >= 0 && time < cut))
      break;
    row = newline + 1;
  }
  return (size_t)(row - rows);
}

typedef struct {
  const char *titles, *rows;
  size_t size; /* of the rows */
} table_text;

static fsiplate_status write_text(const void *data, FILE *stream) {
  const table_text *text = data;
  fputs(text->titles, stream);
  fwrite(text->rows, 1, text->size, stream);
  return FSIPLATE_OK;
}

fsiplate_status fp_table_start(const void *object, const char *path, int count,
                               const fp_column *row, double cut) {
  FP_SCOPE(scope, object);
  table_text text;
  const char *earlier = "";
  FP_TRY(fp_table_format_titles(scope, count, row, &text.titles));
  if (cut > 0)
    FP_TRY(fp_folder_read_earlier(scope, path, &earlier));
  const char *newline = strchr(earlier, '\n');
  text.rows = newline ? newline + 1 : "";
  text.size = measure_earlier_rows(object, text.rows, cut);
  FP_REQUIRE(object, text.size == 0 || strncmp(earlier, text.titles, strlen(text.titles)) == 0,
             "%s has other columns than this run, so it cannot be continued; use the probes of "
             "the earlier run, move the file away, or write to another folder",
             path);
  return fp_file_replace(object, path, false, write_text, &text);
}

fsiplate_status fp_table_append(const void *object, const char *path, int count,
                                const fp_column *row) {
  FP_SCOPE(scope, object);
  char *line;
  FP_ARRAY(scope, line, (int64_t)count * NUMBER_SIZE);
  size_t size = 0;
  for (int i = 0; i < count; i++) {
    fp_format(object, line + size, NUMBER_SIZE, "%.17g%c", row[i].value,
              i + 1 < count ? ',' : '\n');
    size += strlen(line + size);
  }
  return fp_file_append(object, path, "", line);
}
