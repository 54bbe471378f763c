#define _XOPEN_SOURCE 700 /* for nftw */

#include "support/check.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct path {
  struct path *next;
  pid_t maker; /* the process that made this folder, or 0 if it is only a name */
  char text[];
} path;

static path *paths;

static int remove_entry(const char *name, const struct stat *status, int kind, struct FTW *place) {
  (void)status, (void)kind, (void)place;
  return remove(name);
}

static void remove_paths(void) {
  while (paths) {
    path *first = paths;
    if (first->maker == getpid())
      nftw(first->text, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
    paths = first->next;
    free(first);
  }
}

static path *add_path(const char *folder, const char *name) {
  const size_t size = strlen(folder) + strlen(name) + 2;
  path *added = malloc(sizeof *added + size);
  assert_non_null(added);
  snprintf(added->text, size, "%s/%s", folder, name);
  if (!paths)
    atexit(remove_paths);
  added->maker = 0;
  added->next = paths;
  paths = added;
  return added;
}

const char *path_in(const char *folder, const char *name) {
  return add_path(folder, name)->text;
}

const char *temporary_folder(void) {
  const char *parent = getenv("TMPDIR");
  path *folder = add_path(parent && *parent ? parent : "/tmp", "fsiplate-XXXXXX");
  assert_non_null(mkdtemp(folder->text));
  folder->maker = getpid();
  return folder->text;
}

const char *temporary_file(const char *name, const void *bytes, size_t size) {
  const char *file = path_in(temporary_folder(), name);
  FILE *stream = fopen(file, "wb");
  assert_non_null(stream);
  assert_int_equal(fwrite(bytes, 1, size, stream), size);
  assert_int_equal(fclose(stream), 0);
  return file;
}
