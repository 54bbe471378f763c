/* Text as people save and type it. */
#ifndef CLI_TEXT_H
#define CLI_TEXT_H

#include "session.h"

/* Takes the bytes of a file to UTF-8, with "\n" for each line end and ASCII for typographic spaces,
 * quotes and minus signs. Bytes of a legacy code page pass through: in a comment they do no harm.
 */
bool cli_decode(cli_session *session, const char *path, const char *bytes, size_t size,
                char **text);

/* The same for a file, which messages call a `kind`. */
bool cli_read_text(cli_session *session, const char *kind, const char *path, char **text);

/* A copy of decoded text, in which each byte that is no part of UTF-8 is read as Windows-1252. */
char *cli_decode_windows_1252(cli_session *session, const char *text);

/* Cuts off the first line. `rest` is NULL after the last. */
char *cli_next_line(char **rest);

bool cli_is_utf8(const char *text);

/* A copy that is valid UTF-8 and holds no control character; each is replaced by U+FFFD. */
const char *cli_printable(cli_session *session, const char *text);

/* These three work in place. */
char *cli_trim(char *text);
char *cli_unquote(char *text);
char *cli_lower(char *text);

/* Lists of names end with NULL. The position of `word` in any letter case, or -1. */
int cli_find_name(const char *word, const char *const *names);

/* Ends a sentence: with "; did you mean NAME?" if one is near the word, and else with ".". */
const char *cli_suggest(cli_session *session, const char *word, const char *const *names,
                        const char *before, const char *after);

/* "a, b, c" */
const char *cli_join_names(cli_session *session, const char *const *names);

#endif
