/* What the process may use of its machine. */
#ifndef FP_BASE_MACHINE_H
#define FP_BASE_MACHINE_H

#include <stdint.h>

/* The tightest limits of a process's control groups; infinite where there is none. */
typedef struct {
  double bytes, cores;
} fp_allowance;

/* `membership` is the path of /proc/self/cgroup, and `mount` that of /sys/fs/cgroup. */
fp_allowance fp_read_cgroups(const char *membership, const char *mount);

/* The defaults of a context. The threads take at most half of the free address space. */
int fp_machine_threads(void);
int64_t fp_machine_memory(void);

/* The tighter of the limits on the address space, in bytes. Without one, `free` is infinite. */
typedef struct {
  const char *name; /* as the shell sets it */
  double allowed, free;
} fp_address_space;

fp_address_space fp_machine_addresses(void);

/* The address space that so many threads may still take. It must be kept free: OpenBLAS tries for
 * ever to map a buffer, and OpenMP ends the process if it cannot start a thread. */
double fp_machine_thread_reserve(int threads);

/* What is left for the library beside that: 0 if nothing, and INT64_MAX without a limit. */
int64_t fp_machine_address_room(fp_address_space addresses, int threads);

/* Keeps a child of this process from waiting for its parent's OpenMP threads. */
void fp_machine_guard_forks(void);

#endif
