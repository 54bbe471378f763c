/* Reading a file whole, and writing one so that a failure never costs what was there. */
#ifndef FP_BASE_FILE_H
#define FP_BASE_FILE_H

#include "base/context.h"

#include <stdio.h>

/* The bytes of a file, with a NUL after them. */
fsiplate_status fp_file_read(void *owner, const char *path, char **bytes, int64_t *size);

/* The same without the NUL, and not to be changed, for a file that need not fit into memory. */
fsiplate_status fp_file_map(void *owner, const char *path, char **bytes, int64_t *size);

/* Writes a file's content. It need not check its writes: the stream's error flag is read after. */
typedef fsiplate_status (*fp_file_writer)(const void *data, FILE *stream);

/* Has `writer` fill a file beside `path`, in the C locale, and renames that over `path`, whose
 * permissions it takes. A symbolic link stays, and its target is replaced. With `durable`, the
 * content and the new name are on the disk before this returns. */
fsiplate_status fp_file_replace(const void *object, const char *path, bool durable,
                                fp_file_writer writer, const void *data);

/* Waits until a file and its name are on the disk. */
fsiplate_status fp_file_synchronize(const void *object, const char *path);

/* The last bytes of a file, fewer than `capacity`, with a NUL after them; none if it is unreadable.
 */
void fp_file_read_end(const char *path, char *text, size_t capacity);

/* Writes `text` in place of `end`, which the file ends with. A failure puts that back. */
fsiplate_status fp_file_append(const void *object, const char *path, const char *end,
                               const char *text);

#endif
