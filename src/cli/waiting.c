/* By default GCC's OpenMP spins for milliseconds at a barrier, which takes the core from the thread
 * that it waits for if several runs share a machine. It reads its settings only as it is loaded. */
#include "waiting.h"

#include <stdlib.h>
#include <unistd.h>

#ifdef __linux__
#include <sys/auxv.h>
#endif

/* Some microseconds. Fewer slow a run that has the machine to itself, and more slow a sweep. */
static const char spins[] = "1000";

/* The file that was started, or NULL if that is not known, as under an explicit loader. */
static const char *own_path(void) {
#ifdef __linux__
  if (getauxval(AT_BASE) != 0)
    return (const char *)getauxval(AT_EXECFN); // NOLINT(performance-no-int-to-ptr): it is one
#endif
  return NULL;
}

void cli_shorten_spinning(char **argv) {
  const char *path = own_path();
  if (!path || getenv("OMP_WAIT_POLICY") || getenv("GOMP_SPINCOUNT"))
    return;
  if (setenv("GOMP_SPINCOUNT", spins, 0) == 0)
    execv(path, argv);
}
