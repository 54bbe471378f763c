/* What must happen before any library starts. Only glibc gives such code the program's words and
 * environment; getenv does not work yet. */
#ifndef CLI_PREFLIGHT_H
#define CLI_PREFLIGHT_H

#include <stdlib.h> /* for __GLIBC__ */

/* Has the loader call function(count, words, environment) ahead of all constructors. */
#ifdef __GLIBC__
#define CLI_PREFLIGHT(function)                                                               \
  __attribute__((section(".preinit_array"), used)) static void (*const preflight_##function)( \
      int, char **, char **) = function
#else
#define CLI_PREFLIGHT(function) struct cli_no_preflight
#endif

/* The value of a variable, or NULL. */
const char *cli_find_variable(char *const *environment, const char *name);

#endif
