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

/* The defaults of a context. */
int fp_machine_threads(void);
int64_t fp_machine_memory(void);

/* What the limits on the address space leave for the library, once so many threads and OpenBLAS
 * have had their share. It is at least 1, and INT64_MAX without such a limit. */
int64_t fp_machine_address_room(int threads);

/* Lets a child of this process use OpenMP, whatever its parent has done. */
void fp_machine_guard_forks(void);

#endif
