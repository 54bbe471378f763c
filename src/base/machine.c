#include "base/machine.h"

#include <cblas.h>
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

/* The address space of one of OpenBLAS's buffers, and of a thread's stack and heap. */
static const double buffer_bytes = 140e6, thread_bytes = 80e6;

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

fp_address_space fp_machine_addresses(void) {
  static const struct {
    int resource, place; /* of the pages in use, in /proc/self/statm */
    const char *name;
  } limits[] = {{RLIMIT_AS, 0, "ulimit -v"}, {RLIMIT_DATA, 5, "ulimit -d"}};
  fp_address_space tightest = {.free = INFINITY};
  for (size_t i = 0; i < sizeof limits / sizeof *limits; i++) {
    struct rlimit limit;
    if (getrlimit(limits[i].resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
      continue;
    const double pages = read_number("/proc/self", "statm", limits[i].place);
    const double used = isinf(pages) ? 0 : pages * (double)sysconf(_SC_PAGESIZE);
    const double allowed = (double)limit.rlim_cur;
    if (allowed - used < tightest.free)
      tightest = (fp_address_space){limits[i].name, allowed, allowed - used};
  }
  return tightest;
}

/* OpenBLAS maps a buffer for each of its own threads, and has done so for those that it counts now.
 * It maps one more for each thread that calls it, and all of ours may do that at once. */
double fp_machine_thread_reserve(int threads) {
  const double buffers = fmax(threads - openblas_get_num_threads(), 0) + threads;
  return buffers * buffer_bytes + (threads - 1) * thread_bytes;
}

/* OpenMP knows the cores that the process may run on, but not its quota of their time. Any other
 * count than that of those cores is the host's choice. */
int fp_machine_threads(void) {
  int threads = omp_get_max_threads();
  if (threads == omp_get_num_procs())
    threads = (int)fmin(threads, ceil(own_allowance().cores));
  const double room = fp_machine_addresses().free;
  while (threads > 1 && fp_machine_thread_reserve(threads) > room / 2)
    threads--;
  return threads;
}

int64_t fp_machine_memory(void) {
  const double pages = (double)sysconf(_SC_PHYS_PAGES);
  const double physical = pages > 0 ? pages * (double)sysconf(_SC_PAGESIZE) : 0x1p62;
  return (int64_t)fmin(physical, usable_share * own_allowance().bytes);
}

int64_t fp_machine_address_room(fp_address_space addresses, int threads) {
  const double room = addresses.free - fp_machine_thread_reserve(threads);
  return room < 0x1p62 ? (int64_t)fmax(usable_share * room, 0) : INT64_MAX;
}

/* After a fork, GCC's OpenMP would wait in the child for idle threads that only the parent has.
 * Ending those before the fork would destroy the parent's threadprivate data. So in the child, the
 * thread that forked starts no teams, unless the parent had no other thread. LLVM's OpenMP starts
 * anew by itself. */
static _Thread_local bool forked_alone;

static void count_threads_in_parent(void) {
  char text[TEXT_SIZE];
  read_text("/proc/self/status", text);
  forked_alone = strstr(text, "\nThreads:\t1\n") != NULL;
}

static void stay_serial_in_child(void) {
#ifndef KMP_VERSION_MAJOR
  if (forked_alone)
    return;
  omp_set_max_active_levels(0);
  omp_set_num_threads(1); /* OpenBLAS waits for as many as this says */
#endif
}

static void register_handler(void) {
  (void)pthread_atfork(count_threads_in_parent, NULL, stay_serial_in_child);
}

void fp_machine_guard_forks(void) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  (void)pthread_once(&once, register_handler);
}
