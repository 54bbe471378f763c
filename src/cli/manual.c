#define _DEFAULT_SOURCE /* for realpath */

#include "manual.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The manual's folder, from the command's own. This file is compiled again for an installation. */
#ifndef CLI_MANUAL
#define CLI_MANUAL "../docs"
#endif

void cli_point_to_manual(void) {
  char command[PATH_MAX], path[2 * PATH_MAX], folder[PATH_MAX];
  const char *slash = realpath("/proc/self/exe", command) ? strrchr(command, '/') : NULL;
  snprintf(path, sizeof path, "%.*s/%s", slash ? (int)(slash - command) : 0, command, CLI_MANUAL);
  printf("The manual is in %s, where command.md lists every key. See also 'man fsiplate'.\n",
         slash && realpath(path, folder) ? folder : "share/doc/fsiplate");
}

void cli_point_to_pictures(const char *directory) {
  const char *quote = strpbrk(directory, " \t\"$&()*;<>?[\\`|#") ? "'" : "";
  printf("For pictures, run: python3 -m fsiplate plot %s%s%s\n", quote, directory, quote);
}
