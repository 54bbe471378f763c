/* Reading words and numbers from the bytes of a mesh file, and saying where something is wrong. */
#ifndef FP_MESH_READERS_SCANNER_H
#define FP_MESH_READERS_SCANNER_H

#include "base/context.h"

enum { FP_PLACE_SIZE = 1024 };

typedef struct {
  const char *start;
  size_t length; /* 0 at the end of the file */
} fp_word;

/* The thread must have the C locale while a scanner is used. */
typedef struct {
  void *owner; /* of all that is read */
  const char *path;
  const char *start, *end; /* a NUL follows the end */
  const char *at;          /* the next byte */
  const char *mark;        /* the start of the last thing read, which a message is about */
  bool has_comments;       /* from # to the end of the line */
  bool has_binary;         /* so places are byte offsets, not lines */
  bool in_binary;          /* numbers are not text here */
  bool is_swapped;         /* the byte order is not ours */
} fp_scanner;

/* Refuses the file at the scanner's mark, unless `condition` holds. */
#define FP_EXPECT(scanner, condition, ...)           \
  do {                                               \
    if (!(condition)) {                              \
      fp_set_message((scanner)->owner, __VA_ARGS__); \
      fp_scan_blame((scanner), (scanner)->mark);     \
      return FSIPLATE_ERROR_INPUT;                   \
    }                                                \
  } while (0)

/* Writes "path:line" or "path: byte offset". It counts lines, so it is not for loops. */
void fp_scan_place(const fp_scanner *scanner, const char *place, char text[FP_PLACE_SIZE]);

/* Puts a place before the message. */
void fp_scan_blame(const fp_scanner *scanner, const char *place);

/* Refuses the file because `word` was read where `expected` should be. */
fsiplate_status fp_scan_refuse(const fp_scanner *scanner, fp_word word, const char *expected);

fp_word fp_scan_word(fp_scanner *scanner);
fp_word fp_scan_peek(const fp_scanner *scanner);

/* These two ignore letter case. */
bool fp_word_is(fp_word word, const char *text);
bool fp_word_starts(fp_word word, const char *text);

fsiplate_status fp_scan_keyword(fp_scanner *scanner, const char *keyword);

/* Moves to the start of the next line, and returns the rest of this one. A line ends with LF, CRLF
 * or CR. */
fp_word fp_scan_line(fp_scanner *scanner);

/* `what` names the number for a message. In binary, an integer has `width` bytes: 4 or 8. */
fsiplate_status fp_scan_integer(fp_scanner *scanner, int width, const char *what, int64_t *value);
fsiplate_status fp_scan_real(fp_scanner *scanner, const char *what, double *value);
fsiplate_status fp_scan_skip_integers(fp_scanner *scanner, int64_t count, int width,
                                      const char *what);
fsiplate_status fp_scan_skip_reals(fp_scanner *scanner, int64_t count, const char *what);

/* Reads a count of `things`, each of at least `numbers` numbers, and refuses one that the rest of
 * the file could not hold. */
fsiplate_status fp_scan_count(fp_scanner *scanner, int width, int numbers, const char *things,
                              int64_t *count);

#endif
