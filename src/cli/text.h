/* Text as people save and type it. */
#ifndef CLI_TEXT_H
#define CLI_TEXT_H

#include "session.h"

/* Takes the bytes of a file to UTF-8, with "\n" for each line end and ASCII for typographic spaces,
 * quotes and minus signs. Bytes of a legacy code page pass through: in a comment they do no harm.
 */
bool cli_decode(cli_session *session, const char *path, const char *bytes, size_t size,
                char **text);

bool cli_is_utf8(const char *text);

/* A copy that is valid UTF-8 and holds no control character; each is replaced by U+FFFD. */
const char *cli_printable(cli_session *session, const char *text);

/* These three work in place. */
char *cli_trim(char *text);
char *cli_unquote(char *text);
char *cli_lower(char *text);

/* Lists of names end with NULL. The position of `word` in any letter case, or -1. */
int cli_find_name(const char *word, const char *const *names);

const char *cli_nearest_name(const char *word, const char *const *names);

/* "a, b, c" */
const char *cli_join_names(cli_session *session, const char *const *names);

#endif
