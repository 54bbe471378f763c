/* The folder that results go into. */
#ifndef FP_OUTPUT_FOLDER_H
#define FP_OUTPUT_FOLDER_H

#include "base/context.h"

/* Creates a folder, and those that lead to it, where they are missing. */
fsiplate_status fp_folder_create(const void *object, const char *folder);

fsiplate_status fp_folder_path(void *owner, const char *folder, const char *name,
                               const char **path);

/* The text of the file that an earlier run left at `path`, or "" if there is none. */
fsiplate_status fp_folder_read_earlier(void *owner, const char *path, const char **text);

#endif
