/* As it is loaded, OpenBLAS maps a buffer for each thread, and under too low a limit on the address
 * space it tries for ever. That is before main, so this check runs before any library starts. */
#include "preflight.h"

#include "session.h"

#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

const char *cli_find_variable(char *const *environment, const char *name) {
  const size_t length = strlen(name);
  for (; *environment; environment++)
    if (strncmp(*environment, name, length) == 0 && (*environment)[length] == '=')
      return *environment + length + 1;
  return NULL;
}

#if defined(__GLIBC__) && !defined(__SANITIZE_ADDRESS__)

static const double buffer_bytes = 135e6;

static const struct {
  int resource, place; /* of the pages in use, in /proc/self/statm */
  const char *name;
} limits[] = {{RLIMIT_AS, 0, "ulimit -v"}, {RLIMIT_DATA, 5, "ulimit -d"}};

/* As OpenBLAS counts them, but for any narrower affinity. */
static long count_threads(char *const *environment) {
  const char *text = cli_find_variable(environment, "OMP_NUM_THREADS");
  const long cores = sysconf(_SC_NPROCESSORS_CONF), wanted = text ? strtol(text, NULL, 10) : 0;
  return wanted > 0 && wanted < cores ? wanted : cores;
}

static double mapped_bytes(int place) {
  char text[256] = "", *rest = text;
  const int file = open("/proc/self/statm", O_RDONLY | O_CLOEXEC);
  if (file < 0)
    return 0;
  const bool is_read = read(file, text, sizeof text - 1) > 0;
  close(file);
  long pages = 0;
  for (int i = 0; is_read && i <= place; i++)
    pages = strtol(rest, &rest, 10);
  return (double)pages * (double)sysconf(_SC_PAGESIZE);
}

static void check_address_space(int count, char **words, char **environment) {
  (void)count, (void)words;
  for (int i = 0; i < CLI_COUNT(limits); i++) {
    struct rlimit limit;
    if (getrlimit(limits[i].resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
      continue;
    const long threads = count_threads(environment);
    const double needed = mapped_bytes(limits[i].place) + (double)threads * buffer_bytes + 8e6;
    if (needed <= (double)limit.rlim_cur)
      continue;
    dprintf(STDERR_FILENO,
            "fsiplate: error: out of memory: '%s' allows %ld MB, but OpenBLAS needs %ld MB just to "
            "load; raise the limit%s\n",
            limits[i].name, (long)(limit.rlim_cur / 1000000), (long)(needed / 1e6),
            threads > 1 ? ", or set OMP_NUM_THREADS lower, as each thread takes 135 MB" : "");
    _exit(CLI_FAILED_RUN);
  }
}

CLI_PREFLIGHT(check_address_space);

#endif
