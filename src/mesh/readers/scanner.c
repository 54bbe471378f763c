#include "mesh/readers/scanner.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { SHOWN_LETTERS = 40 };

void fp_scan_place(const fp_scanner *scanner, const char *place, char text[FP_PLACE_SIZE]) {
  if (scanner->has_binary) {
    fp_format(scanner->owner, text, FP_PLACE_SIZE, "%.900s: byte %lld", scanner->path,
              (long long)(place - scanner->start));
    return;
  }
  long long line = 1; /* the end of the file belongs to its last line */
  for (const char *letter = scanner->start; letter < place && letter + 1 < scanner->end; letter++)
    line += *letter == '\n' || (*letter == '\r' && letter[1] != '\n');
  fp_format(scanner->owner, text, FP_PLACE_SIZE, "%.900s:%lld", scanner->path, line);
}

void fp_scan_blame(const fp_scanner *scanner, const char *place) {
  char text[FP_PLACE_SIZE];
  fp_scan_place(scanner, place, text);
  (void)fp_prefix_message(scanner->owner, FSIPLATE_ERROR_INPUT, "%s", text);
}

fsiplate_status fp_scan_refuse(const fp_scanner *scanner, fp_word word, const char *expected) {
  char shown[SHOWN_LETTERS + 1] = "";
  for (size_t i = 0; i < word.length && i < SHOWN_LETTERS; i++)
    shown[i] = (char)(word.start[i] >= ' ' && word.start[i] <= '~' ? word.start[i] : '?');
  if (word.start + word.length == scanner->end)
    fp_set_message(scanner->owner, "the file is cut off: it ends where %s should be", expected);
  else
    fp_set_message(scanner->owner, "expected %s, but found \"%s\"", expected, shown);
  fp_scan_blame(scanner, word.start);
  return FSIPLATE_ERROR_INPUT;
}

static bool is_space(char letter) {
  return letter == ' ' || (letter >= '\t' && letter <= '\r');
}

static bool starts_comment(const fp_scanner *scanner, char letter) {
  return letter == '#' && scanner->has_comments;
}

fp_word fp_scan_line(fp_scanner *scanner) {
  const char *start = scanner->at;
  const char *end = start;
  while (end < scanner->end && *end != '\n' && *end != '\r')
    end++;
  scanner->at =
      end + (end < scanner->end) + (end + 1 < scanner->end && memcmp(end, "\r\n", 2) == 0);
  return (fp_word){start, (size_t)(end - start)};
}

fp_word fp_scan_word(fp_scanner *scanner) {
  for (;;) {
    while (is_space(*scanner->at))
      scanner->at++;
    if (!starts_comment(scanner, *scanner->at))
      break;
    fp_scan_line(scanner);
  }
  const char *end = scanner->at;
  while (end < scanner->end && !is_space(*end) && !starts_comment(scanner, *end))
    end++;
  scanner->mark = scanner->at;
  scanner->at = end;
  return (fp_word){scanner->mark, (size_t)(end - scanner->mark)};
}

fp_word fp_scan_peek(const fp_scanner *scanner) {
  fp_scanner copy = *scanner;
  return fp_scan_word(&copy);
}

bool fp_word_starts(fp_word word, const char *text) {
  const size_t length = strlen(text);
  return word.length >= length && strncasecmp(word.start, text, length) == 0;
}

bool fp_word_is(fp_word word, const char *text) {
  return word.length == strlen(text) && fp_word_starts(word, text);
}

fsiplate_status fp_scan_keyword(fp_scanner *scanner, const char *keyword) {
  const fp_word word = fp_scan_word(scanner);
  return fp_word_is(word, keyword) ? FSIPLATE_OK : fp_scan_refuse(scanner, word, keyword);
}

static fsiplate_status scan_bytes(fp_scanner *scanner, int width, const char *what, void *value) {
  if (scanner->end - scanner->at < width)
    return fp_scan_refuse(scanner, (fp_word){scanner->end, 0}, what);
  char *bytes = value;
  for (int i = 0; i < width; i++)
    bytes[i] = scanner->at[scanner->is_swapped ? width - 1 - i : i];
  scanner->mark = scanner->at;
  scanner->at += width;
  return FSIPLATE_OK;
}

static bool parse_integer(fp_word word, int64_t *value) {
  const bool has_sign = word.start[0] == '-' || word.start[0] == '+';
  int64_t magnitude = 0;
  for (size_t i = has_sign; i < word.length; i++) {
    const int digit = word.start[i] - '0';
    if (digit < 0 || digit > 9 || __builtin_mul_overflow(magnitude, 10, &magnitude) ||
        __builtin_add_overflow(magnitude, digit, &magnitude))
      return false;
  }
  *value = word.start[0] == '-' ? -magnitude : magnitude;
  return word.length > has_sign;
}

fsiplate_status fp_scan_integer(fp_scanner *scanner, int width, const char *what, int64_t *value) {
  if (!scanner->in_binary) {
    const fp_word word = fp_scan_word(scanner);
    return parse_integer(word, value) ? FSIPLATE_OK : fp_scan_refuse(scanner, word, what);
  }
  if (width == sizeof *value)
    return scan_bytes(scanner, sizeof *value, what, value);
  int32_t narrow = 0;
  FP_TRY(scan_bytes(scanner, sizeof narrow, what, &narrow));
  *value = narrow;
  return FSIPLATE_OK;
}

fsiplate_status fp_scan_real(fp_scanner *scanner, const char *what, double *value) {
  if (scanner->in_binary)
    return scan_bytes(scanner, sizeof *value, what, value);
  const fp_word word = fp_scan_word(scanner);
  char *end;
  *value = strtod(word.start, &end);
  if (word.length > 0 && end == word.start + word.length)
    return FSIPLATE_OK;
  FP_EXPECT(scanner, *end != ',', "%s has a comma; numbers need a decimal point", what);
  return fp_scan_refuse(scanner, word, what);
}

fsiplate_status fp_scan_skip_integers(fp_scanner *scanner, int64_t count, int width,
                                      const char *what) {
  int64_t unused;
  for (int64_t i = 0; i < count; i++)
    FP_TRY(fp_scan_integer(scanner, width, what, &unused));
  return FSIPLATE_OK;
}

fsiplate_status fp_scan_skip_reals(fp_scanner *scanner, int64_t count, const char *what) {
  double unused;
  for (int64_t i = 0; i < count; i++)
    FP_TRY(fp_scan_real(scanner, what, &unused));
  return FSIPLATE_OK;
}

fsiplate_status fp_scan_count(fp_scanner *scanner, int width, int numbers, const char *things,
                              int64_t *count) {
  FP_TRY(fp_scan_integer(scanner, width, "a count", count));
  const int64_t bytes_left = scanner->end - scanner->at;
  const int least_bytes = scanner->in_binary ? 4 : 2; /* an int, or a space and a digit */
  FP_EXPECT(scanner, *count >= 0, "the count of %s is negative: %lld", things, (long long)*count);
  FP_EXPECT(scanner, *count <= bytes_left / least_bytes / numbers,
            "the count of %lld %s is more than the remaining %lld bytes could hold; the file is "
            "cut off, or the count is wrong",
            (long long)*count, things, (long long)bytes_left);
  return FSIPLATE_OK;
}
