#include "support/programs.h"

#include "support/check.h"

#include <spawn.h>
#include <stdlib.h>
#include <sys/wait.h>

extern char **environ;

void assert_succeeds(const char *const words[]) {
  pid_t child;
  int status;
  assert_int_equal(posix_spawnp(&child, words[0], NULL, NULL, (char *const *)words, environ), 0);
  assert_int_equal(waitpid(child, &status, 0), child);
  assert_int_equal(status, 0);
}

int build_german_locale(void **state) {
  (void)state;
  const char *folder = temporary_folder();
  assert_succeeds((const char *[]){"localedef", "-i", "de_DE", "-f", "ISO-8859-1",
                                   path_in(folder, "de_DE"), NULL});
  return setenv("LOCPATH", folder, 1);
}
