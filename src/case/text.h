/* Text as people save and type it. */
#ifndef CASE_TEXT_H
#define CASE_TEXT_H

#include "session.h"

/* Takes the bytes of a file to UTF-8, with "\n" for each line end and ASCII for typographic spaces,
 * quotes and minus signs. Bytes of a legacy code page pass through: in a comment they do no harm.
 */
bool case_decode(case_session *session, const char *path, const char *bytes, size_t size,
                 char **text);

/* The same for a file, which messages call a `kind`. */
bool case_read_text(case_session *session, const char *kind, const char *path, char **text);

/* A copy of decoded text, in which each byte that is no part of UTF-8 is read as Windows-1252. */
char *case_decode_windows_1252(case_session *session, const char *text);

/* Cuts off the first line. `rest` is NULL after the last. */
char *case_next_line(char **rest);

/* These three work in place. */
char *case_trim(char *text);
char *case_unquote(char *text);
char *case_lower(char *text);

#endif
