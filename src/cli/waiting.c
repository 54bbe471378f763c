/* By default GCC's OpenMP spins for milliseconds at a barrier, which takes the core from the thread
 * that it waits for if several runs share a machine. It reads its settings only as it is loaded. */
#include "waiting.h"

#ifdef __GLIBC__

#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>
#include <unistd.h>

/* Some microseconds. Fewer slow a run that has the machine to itself, and more slow a sweep. */
static char spins[] = "GOMP_SPINCOUNT=1000";

/* The file that was started, or NULL if that is not known, as under an explicit loader. */
static const char *own_path(void) {
  if (getauxval(AT_BASE) == 0)
    return NULL;
  return (const char *)getauxval(AT_EXECFN); // NOLINT(performance-no-int-to-ptr): it is one
}

void cli_shorten_spinning(int count, char **words, char **environment) {
  (void)count;
  const char *path = own_path();
  if (!path || cli_find_variable(environment, "OMP_WAIT_POLICY") ||
      cli_find_variable(environment, "GOMP_SPINCOUNT"))
    return;
  size_t length = 0;
  while (environment[length])
    length++;
  char **extended = calloc(length + 2, sizeof *extended);
  if (!extended)
    return;
  memcpy(extended, environment, length * sizeof *extended);
  extended[length] = spins;
  execve(path, words, extended);
  free(extended);
}

#endif
