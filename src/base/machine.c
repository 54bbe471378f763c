#include "base/machine.h"

#include <fcntl.h>
#include <math.h>
#include <omp.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

enum { TEXT_SIZE = 4096 };

/* Of a limit that is enforced by killing or by failing, this share is left to the library. */
static const double usable_share = 0.9;

/* Address space that is taken after a context is made: a buffer of OpenBLAS's, for which it would
 * wait for ever, and each thread's stack and heap. */
static const double blas_bytes = 140e6, thread_bytes = 80e6;

/* The start of a small file, or "". */
static void read_text(const char *path, char text[TEXT_SIZE]) {
  const int file = open(path, O_RDONLY | O_CLOEXEC);
  const ssize_t count = file < 0 ? 0 : read(file, text, TEXT_SIZE - 1);
  text[count > 0 ? count : 0] = '\0';
  if (file >= 0)
    (void)close(file);
}

/* A file's number at a `place` from 0. Anything else, such as "max" or −1, is infinite. */
static double read_number(const char *folder, const char *name, int place) {
  char path[2 * TEXT_SIZE + 64], text[TEXT_SIZE], *rest = text;
  (void)snprintf(path, sizeof path, "%s/%s", folder, name);
  read_text(path, text);
  long long number = 0;
  for (int i = 0; i <= place; i++)
    number = strtoll(rest, &rest, 10);
  return number > 0 ? (double)number : INFINITY;
}

/* A group has the files of version 2, or of version 1. fmin passes over the NaN of no quota. */
static void tighten(const char *folder, fp_allowance *allowed) {
  allowed->bytes = fmin(allowed->bytes, fmin(read_number(folder, "memory.max", 0),
                                             read_number(folder, "memory.limit_in_bytes", 0)));
  allowed->cores = fmin(allowed->cores,
                        fmin(read_number(folder, "cpu.max", 0) / read_number(folder, "cpu.max", 1),
                             read_number(folder, "cpu.cfs_quota_us", 0) /
                                 read_number(folder, "cpu.cfs_period_us", 0)));
}

/* Each line is "id:controllers:path". The limits of all the groups above hold too. */
fp_allowance fp_read_cgroups(const char *membership, const char *mount) {
  fp_allowance allowed = {INFINITY, INFINITY};
  char text[TEXT_SIZE], *rest = NULL;
  read_text(membership, text);
  for (char *line = strtok_r(text, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
    char *controllers = strchr(line, ':'),
         *path = controllers ? strchr(controllers + 1, ':') : NULL;
    if (!path)
      continue;
    *path++ = '\0';
    const bool matters =
        !controllers[1] || strstr(controllers, "memory") || strstr(controllers, "cpu");
    for (char *end = path + strlen(path); end && matters; end = strrchr(path, '/')) {
      char folder[2 * TEXT_SIZE];
      *end = '\0';
      (void)snprintf(folder, sizeof folder, "%s/%s%s", mount, controllers + 1, path);
      tighten(folder, &allowed);
    }
  }
  return allowed;
}

static fp_allowance own_allowance(void) {
  return fp_read_cgroups("/proc/self/cgroup", "/sys/fs/cgroup");
}

/* OpenMP knows the cores that the process may run on, but not its quota of their time. Any other
 * count than that of those cores is the host's choice. */
int fp_machine_threads(void) {
  const int offered = omp_get_max_threads();
  return offered == omp_get_num_procs() ? (int)fmin(offered, ceil(own_allowance().cores)) : offered;
}

int64_t fp_machine_memory(void) {
  const double pages = (double)sysconf(_SC_PHYS_PAGES);
  const double physical = pages > 0 ? pages * (double)sysconf(_SC_PAGESIZE) : 0x1p62;
  return (int64_t)fmin(physical, usable_share * own_allowance().bytes);
}

int64_t fp_machine_address_room(int threads) {
  const struct {
    int resource, place; /* of the pages in use, in /proc/self/statm */
  } limits[] = {{RLIMIT_AS, 0}, {RLIMIT_DATA, 5}};
  double room = INFINITY;
  for (size_t i = 0; i < sizeof limits / sizeof *limits; i++) {
    struct rlimit limit;
    if (getrlimit(limits[i].resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
      continue;
    const double pages = read_number("/proc/self", "statm", limits[i].place);
    const double used = isinf(pages) ? 0 : pages * (double)sysconf(_SC_PAGESIZE);
    room = fmin(room, (double)limit.rlim_cur - used - blas_bytes - (threads - 1) * thread_bytes);
  }
  return room < 0x1p62 ? (int64_t)fmax(usable_share * room, 1) : INT64_MAX;
}

/* GCC's OpenMP would wait in the child for threads that only the parent has. Both start new ones
 * when they next need them. LLVM's sees to that itself. */
static void end_threads(void) {
#ifndef KMP_VERSION_MAJOR
  (void)omp_pause_resource_all(omp_pause_soft);
#endif
}

static void register_handler(void) {
  (void)pthread_atfork(end_threads, NULL, NULL);
}

void fp_machine_guard_forks(void) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  (void)pthread_once(&once, register_handler);
}
