/* As it is loaded, OpenBLAS maps a buffer for each thread, and under too low a limit on the address
 * space it tries for ever. That is before main, so this check runs before any library starts. */
#include "session.h"

#if defined(__GLIBC__) && !defined(__SANITIZE_ADDRESS__)

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

static const double buffer_bytes = 135e6;

/* As OpenBLAS counts them, but for any narrower affinity. */
static long count_threads(char **environment) {
  static const char name[] = "OMP_NUM_THREADS=";
  const long cores = sysconf(_SC_NPROCESSORS_CONF);
  for (; *environment; environment++)
    if (strncmp(*environment, name, strlen(name)) == 0) {
      const long wanted = strtol(*environment + strlen(name), NULL, 10);
      return wanted > 0 && wanted < cores ? wanted : cores;
    }
  return cores;
}

static double mapped_bytes(void) {
  char text[64] = "";
  const int file = open("/proc/self/statm", O_RDONLY | O_CLOEXEC);
  if (file < 0)
    return 0;
  const bool is_read = read(file, text, sizeof text - 1) > 0;
  close(file);
  return is_read ? (double)strtol(text, NULL, 10) * (double)sysconf(_SC_PAGESIZE) : 0;
}

static void check_address_space(int count, char **words, char **environment) {
  (void)count, (void)words;
  struct rlimit limit;
  if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
    return;
  const long threads = count_threads(environment);
  const double needed = mapped_bytes() + (double)threads * buffer_bytes + 8e6;
  if (needed <= (double)limit.rlim_cur)
    return;
  dprintf(STDERR_FILENO,
          "fsiplate: error: out of memory: 'ulimit -v' allows %ld MB, but OpenBLAS needs %ld MB to "
          "start with %ld threads; raise the limit, or set OMP_NUM_THREADS lower\n",
          (long)(limit.rlim_cur / 1000000), (long)(needed / 1e6), threads);
  _exit(CLI_FAILED_RUN);
}

__attribute__((section(".preinit_array"),
               used)) static void (*const preflight)(int, char **, char **) = check_address_space;

#endif
