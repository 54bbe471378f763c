/* Reading a file whole, and replacing one. */
#include "base/file.h"
#include "support/check.h"

#include <dirent.h>
#include <signal.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

static fsiplate_context *context;

static fsiplate_status write_text(const void *text, FILE *stream) {
  fputs(text, stream);
  return FSIPLATE_OK;
}

static fsiplate_status write_and_give_up(const void *text, FILE *stream) {
  fputs(text, stream);
  return FP_FAIL(context, FSIPLATE_ERROR_CALLBACK, "gave up");
}

static void assert_content(const char *path, const char *expected) {
  FP_SCOPE(scope, context);
  char *bytes;
  int64_t size;
  assert_ok(context, fp_file_read(scope, path, &bytes, &size));
  assert_int_equal(size, strlen(expected));
  assert_string_equal(bytes, expected);
}

static int count_files(const char *folder) {
  DIR *listing = opendir(folder);
  assert_non_null(listing);
  int count = 0;
  for (const struct dirent *entry = readdir(listing); entry; entry = readdir(listing))
    count += entry->d_name[0] != '.';
  closedir(listing);
  return count;
}

static void test_replace_and_read(void **state) {
  (void)state;
  const char *folder = temporary_folder();
  const char *path = path_in(folder, "file");
  assert_ok(context, fp_file_replace(context, path, false, write_text, "first"));
  assert_content(path, "first");
  assert_ok(context, fp_file_replace(context, path, true, write_text, ""));
  assert_content(path, "");
  assert_int_equal(count_files(folder), 1);
}

static void test_a_failed_write_keeps_the_old_file(void **state) {
  (void)state;
  const char *folder = temporary_folder();
  const char *path = path_in(folder, "file");
  assert_ok(context, fp_file_replace(context, path, true, write_text, "old"));
  assert_fails(context, fp_file_replace(context, path, true, write_and_give_up, "new"),
               FSIPLATE_ERROR_CALLBACK, "gave up");

  /* A limit on the size of files stands in for a full disk. */
  struct rlimit usual;
  assert_int_equal(getrlimit(RLIMIT_FSIZE, &usual), 0);
  signal(SIGXFSZ, SIG_IGN);
  assert_int_equal(setrlimit(RLIMIT_FSIZE, &(struct rlimit){4, usual.rlim_max}), 0);
  const fsiplate_status status = fp_file_replace(context, path, false, write_text, "too long");
  assert_int_equal(setrlimit(RLIMIT_FSIZE, &usual), 0);
  assert_fails(context, status, FSIPLATE_ERROR_FILE, "too large");

  assert_content(path, "old");
  assert_int_equal(count_files(folder), 1);
}

static void test_links_and_permissions_stay(void **state) {
  (void)state;
  const char *folder = temporary_folder();
  const char *link = path_in(folder, "link"), *target = path_in(folder, "target");
  struct stat about;
  assert_int_equal(symlink("middle", link) | symlink(target, path_in(folder, "middle")), 0);
  assert_ok(context, fp_file_replace(context, link, true, write_text, "first"));
  assert_int_equal(chmod(target, 0604), 0);
  assert_ok(context, fp_file_replace(context, link, true, write_text, "second"));
  assert_content(target, "second");
  assert_true(lstat(link, &about) == 0 && S_ISLNK(about.st_mode));
  assert_true(lstat(target, &about) == 0 && (about.st_mode & 0777) == 0604);
  assert_int_equal(count_files(folder), 3);

  assert_int_equal(symlink("loop", path_in(folder, "loop")), 0);
  assert_fails(context, fp_file_replace(context, path_in(folder, "loop"), false, write_text, ""),
               FSIPLATE_ERROR_FILE, "symbolic links");
}

static void test_read_from_a_pipe(void **state) {
  (void)state;
  char text[10000] = "";
  memset(text, 'x', sizeof text - 1);
  int ends[2];
  assert_int_equal(pipe(ends), 0);
  assert_int_equal(write(ends[1], text, strlen(text)), strlen(text));
  close(ends[1]);
  char path[64];
  snprintf(path, sizeof path, "/dev/fd/%d", ends[0]);
  assert_content(path, text);
  close(ends[0]);
}

static void test_bad_paths(void **state) {
  (void)state;
  FP_SCOPE(scope, context);
  const char *folder = temporary_folder();
  const char *absent = path_in(folder, "absent/file");
  char *bytes = NULL;
  int64_t size;
  assert_fails(context, fp_file_read(scope, absent, &bytes, &size), FSIPLATE_ERROR_FILE,
               "absent/file: No such file");
  assert_fails(context, fp_file_read(scope, folder, &bytes, &size), FSIPLATE_ERROR_FILE,
               "directory");
  assert_null(bytes);
  assert_fails(context, fp_file_replace(context, absent, false, write_text, ""),
               FSIPLATE_ERROR_FILE, "absent/file: No such file");
  assert_fails(context, fp_file_replace(context, folder, false, write_text, ""),
               FSIPLATE_ERROR_FILE, "not an ordinary file");
  assert_int_equal(context->bytes, 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_replace_and_read),
      cmocka_unit_test(test_a_failed_write_keeps_the_old_file),
      cmocka_unit_test(test_links_and_permissions_stay),
      cmocka_unit_test(test_read_from_a_pipe),
      cmocka_unit_test(test_bad_paths),
  };
  if (fsiplate_context_create(&context) != FSIPLATE_OK)
    return 1;
  const int failures = cmocka_run_group_tests(tests, NULL, NULL);
  fsiplate_context_destroy(context);
  return failures;
}
