#include "output/folder.h"

#include "base/file.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

static fsiplate_status create_one(const void *object, const char *folder) {
  if (mkdir(folder, 0777) == 0)
    return FSIPLATE_OK;
  const int error = errno == EEXIST ? ENOTDIR : errno;
  struct stat found;
  if (stat(folder, &found) == 0 && S_ISDIR(found.st_mode))
    return FSIPLATE_OK;
  return FP_FAIL(object, FSIPLATE_ERROR_FILE, "cannot create the folder %s: %s", folder,
                 strerror_l(error, fp_context(object)->c_locale));
}

fsiplate_status fp_folder_create(const void *object, const char *folder) {
  FP_REQUIRE(object, *folder, "the directory is empty; the working folder is \".\"");
  FP_SCOPE(scope, object);
  const size_t length = strlen(folder);
  char *start;
  FP_ARRAY(scope, start, (int64_t)length + 1);
  for (size_t i = 0; i < length; i++) {
    start[i] = folder[i];
    if (folder[i + 1] == '/' || i + 1 == length)
      FP_TRY(create_one(object, start));
  }
  return FSIPLATE_OK;
}

fsiplate_status fp_folder_path(void *owner, const char *folder, const char *name,
                               const char **path) {
  const size_t size = strlen(folder) + strlen(name) + 2;
  char *joined;
  FP_ARRAY(owner, joined, (int64_t)size);
  fp_format(owner, joined, size, "%s/%s", folder, name);
  *path = joined;
  return FSIPLATE_OK;
}

fsiplate_status fp_folder_read_earlier(void *owner, const char *path, const char **text) {
  struct stat found;
  *text = "";
  if (stat(path, &found) != 0 && errno == ENOENT)
    return FSIPLATE_OK;
  char *bytes;
  int64_t size;
  FP_TRY(fp_file_read(owner, path, &bytes, &size));
  *text = bytes;
  return FSIPLATE_OK;
}
