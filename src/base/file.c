#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

enum { FIRST_CAPACITY = 4096, SUFFIX_SIZE = 48, NAME_ATTEMPTS = 1000, MAX_LINKS = 40 };

/* Reports the failure that errno describes. */
static fsiplate_status fail(const void *object, const char *action, const char *path) {
  const int error = errno ? errno : EIO;
  return FP_FAIL(object, error == ENOMEM ? FSIPLATE_ERROR_MEMORY : FSIPLATE_ERROR_FILE,
                 "cannot %s %s: %s", action, path, strerror_l(error, fp_context(object)->c_locale));
}

static void close_descriptor(const int *descriptor) {
  if (*descriptor >= 0)
    (void)close(*descriptor);
}

/* Reads until the end, since a pipe does not know its size. */
static fsiplate_status read_all(void *owner, const char *path, int descriptor, int64_t capacity,
                                char **bytes, int64_t *size) {
  FP_ARRAY(owner, *bytes, capacity);
  for (;;) {
    const ssize_t count = read(descriptor, *bytes + *size, (size_t)(capacity - *size));
    if (count == 0)
      return FSIPLATE_OK;
    if (count < 0 && errno != EINTR)
      return fail(owner, "read", path);
    *size += FP_MAX(count, 0);
    if (*size == capacity) {
      capacity *= 2;
      FP_RESIZE(owner, *bytes, capacity);
    }
  }
}

fsiplate_status fp_file_read(void *owner, const char *path, char **bytes, int64_t *size) {
  __attribute__((cleanup(close_descriptor))) const int descriptor =
      open(path, O_RDONLY | O_CLOEXEC);
  struct stat file;
  if (descriptor < 0 || fstat(descriptor, &file) != 0)
    return fail(owner, "open", path);
  if (S_ISCHR(file.st_mode) || S_ISBLK(file.st_mode))
    return FP_FAIL(owner, FSIPLATE_ERROR_FILE, "cannot read %s: it is a device, not a file", path);

  char *content = NULL;
  int64_t length = 0;
  const int64_t capacity = S_ISREG(file.st_mode) ? file.st_size + 1 : FIRST_CAPACITY;
  const fsiplate_status status = read_all(owner, path, descriptor, capacity, &content, &length);
  if (status != FSIPLATE_OK) {
    fp_drop(owner, content);
    return status;
  }
  *bytes = content;
  *size = length;
  return FSIPLATE_OK;
}

typedef struct {
  fp_object object;
  void *start;
  size_t size;
} mapping;

static void unmap(void *self) {
  (void)munmap(((mapping *)self)->start, ((mapping *)self)->size);
}

fsiplate_status fp_file_map(void *owner, const char *path, char **bytes, int64_t *size) {
  struct stat file;
  if (stat(path, &file) != 0 || !S_ISREG(file.st_mode) || file.st_size == 0)
    return fp_file_read(owner, path, bytes, size);
  __attribute__((cleanup(close_descriptor))) const int descriptor =
      open(path, O_RDONLY | O_CLOEXEC);
  if (descriptor < 0 || fstat(descriptor, &file) != 0)
    return fail(owner, "open", path);
  mapping *self;
  FP_OBJECT(owner, self);
  self->size = (size_t)file.st_size;
  self->start = mmap(NULL, self->size, PROT_READ, MAP_PRIVATE, descriptor, 0);
  if (self->start == MAP_FAILED)
    return fail(owner, "read", path);
  self->object.finalize = unmap;
  *bytes = self->start;
  *size = file.st_size;
  return FSIPLATE_OK;
}

/* Creates a file beside `path` that no other writer has. Unlike mkstemp, this honours the umask. */
static int open_draft(const void *object, const char *path, char *draft, size_t size) {
  for (int attempt = 0; attempt < NAME_ATTEMPTS; attempt++) {
    fp_format(object, draft, size, "%s.%ld-%d.part", path, (long)getpid(), attempt);
    const int descriptor = open(draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor >= 0 || errno != EEXIST)
      return descriptor;
  }
  return -1;
}

/* Has `writer` fill an open file, and closes that. */
static fsiplate_status fill(const void *object, const char *path, int descriptor, bool durable,
                            fp_file_writer writer, const void *data) {
  FP_C_LOCALE(object);
  FILE *stream = fdopen(descriptor, "wb");
  if (!stream) {
    const fsiplate_status status = fail(object, "write", path);
    (void)close(descriptor);
    return status;
  }
  errno = 0;
  fsiplate_status status = writer(data, stream);
  if (status == FSIPLATE_OK &&
      (fflush(stream) != 0 || ferror(stream) || (durable && fsync(descriptor) != 0)))
    status = fail(object, "write", path);
  if (fclose(stream) != 0 && status == FSIPLATE_OK)
    status = fail(object, "write", path);
  return status;
}

/* Puts the folder's new entry on the disk, and spoils `name`. The file is in place by now, so a
 * folder that cannot be synchronized, as on some network file systems, is no failure. */
static void synchronize_folder(char *name) {
  char *slash = strrchr(name, '/');
  if (slash)
    slash[1] = '\0';
  const int descriptor = open(slash ? name : ".", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor >= 0)
    (void)fsync(descriptor);
  close_descriptor(&descriptor);
}

/* The file that a path leads to, which need not exist. */
static fsiplate_status follow_links(void *owner, const char *path, char **target) {
  char link[PATH_MAX];
  FP_ARRAY(owner, *target, (int64_t)strlen(path) + 1);
  memcpy(*target, path, strlen(path));
  for (int links = 0; links < MAX_LINKS; links++) {
    const ssize_t length = readlink(*target, link, sizeof link);
    if (length <= 0)
      return FSIPLATE_OK;
    const char *slash = strrchr(*target, '/');
    const int64_t folder = slash && *link != '/' ? slash + 1 - *target : 0;
    FP_RESIZE(owner, *target, folder + length + 1);
    memcpy(*target + folder, link, (size_t)length);
    (*target)[folder + length] = '\0';
  }
  errno = ELOOP;
  return fail(owner, "write", path);
}

/* As far as the process and the file system allow. */
static void inherit_access(int descriptor, const struct stat *old) {
  if (fchown(descriptor, old->st_uid, old->st_gid) != 0)
    (void)!fchown(descriptor, (uid_t)-1, old->st_gid);
  (void)fchmod(descriptor, old->st_mode & 0777);
}

fsiplate_status fp_file_replace(const void *object, const char *path, bool durable,
                                fp_file_writer writer, const void *data) {
  struct stat old;
  const bool exists = stat(path, &old) == 0;
  if (exists && !S_ISREG(old.st_mode))
    return FP_FAIL(object, FSIPLATE_ERROR_FILE,
                   "cannot write %s: it exists, and is not an ordinary file", path);

  FP_SCOPE(scope, object);
  char *target, *draft;
  FP_TRY(follow_links(scope, path, &target));
  const size_t size = strlen(target) + SUFFIX_SIZE;
  FP_ARRAY(scope, draft, (int64_t)size);
  const int descriptor = open_draft(object, target, draft, size);
  if (descriptor < 0)
    return fail(object, "write", path);
  if (exists)
    inherit_access(descriptor, &old);

  fsiplate_status status = fill(object, path, descriptor, durable, writer, data);
  if (status == FSIPLATE_OK && rename(draft, target) != 0)
    status = fail(object, "replace", path);
  if (status != FSIPLATE_OK)
    (void)unlink(draft);
  else if (durable)
    synchronize_folder(draft);
  return status;
}

fsiplate_status fp_file_synchronize(const void *object, const char *path) {
  FP_SCOPE(scope, object);
  char *target;
  FP_TRY(follow_links(scope, path, &target));
  __attribute__((cleanup(close_descriptor))) const int descriptor =
      open(path, O_WRONLY | O_CLOEXEC);
  if (descriptor < 0 || fsync(descriptor) != 0)
    return fail(object, "write", path);
  synchronize_folder(target);
  return FSIPLATE_OK;
}

void fp_file_read_end(const char *path, char *text, size_t capacity) {
  const int file = open(path, O_RDONLY | O_CLOEXEC);
  ssize_t count = 0;
  if (file >= 0) {
    const off_t start = lseek(file, 0, SEEK_END) - (off_t)(capacity - 1);
    count = pread(file, text, capacity - 1, FP_MAX(start, 0));
    close(file);
  }
  text[FP_MAX(count, 0)] = 0;
}

/* These two return 0 or an errno. */
static int write_at(int file, off_t start, const char *text) {
  while (*text) {
    const ssize_t written = pwrite(file, text, strlen(text), start);
    if (written < 0 && errno != EINTR)
      return errno;
    text += FP_MAX(written, 0);
    start += FP_MAX(written, 0);
  }
  return 0;
}

static int replace_end(int file, const char *end, const char *text) {
  const off_t size = lseek(file, 0, SEEK_END), start = size - (off_t)strlen(end);
  const int error = write_at(file, start, text);
  if (error != 0 && ftruncate(file, size) == 0)
    write_at(file, start, end);
  return error;
}

fsiplate_status fp_file_append(const void *object, const char *path, const char *end,
                               const char *text) {
  const int file = open(path, O_WRONLY | O_CLOEXEC);
  int error = file < 0 ? errno : replace_end(file, end, text);
  if (file >= 0 && close(file) != 0 && error == 0)
    error = errno;
  errno = error;
  return error == 0 ? FSIPLATE_OK : fail(object, "write", path);
}
