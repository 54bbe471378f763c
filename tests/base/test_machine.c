/* The limits of control groups, read from files like the kernel's. */
#include "base/machine.h"
#include "support/check.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

/* `files` has pairs of a name and a content, which is NULL for a folder. */
static fp_allowance read_tree(const char *membership, int count, const char *const files[][2]) {
  const char *mount = temporary_folder();
  for (int i = 0; i < count; i++) {
    const char *path = path_in(mount, files[i][0]);
    if (!files[i][1]) {
      assert_int_equal(mkdir(path, 0700), 0);
      continue;
    }
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    fputs(files[i][1], file);
    fclose(file);
  }
  return fp_read_cgroups(temporary_file("cgroup", membership, strlen(membership)), mount);
}

static void test_version_2_takes_the_tightest_group_above(void **state) {
  (void)state;
  const char *const files[][2] = {{"job", NULL},
                                  {"job/step", NULL},
                                  {"job/memory.max", "8000000000\n"},
                                  {"job/cpu.max", "max 100000\n"},
                                  {"job/step/memory.max", "max\n"},
                                  {"job/step/cpu.max", "250000 100000\n"}};
  const fp_allowance allowed = read_tree("0::/job/step\n", 6, files);
  assert_true(allowed.bytes == 8e9 && allowed.cores == 2.5);
}

/* A container sees its own group at the top, under the name that the machine has for it. */
static void test_version_1_in_a_container(void **state) {
  (void)state;
  const char *const files[][2] = {{"memory", NULL},
                                  {"cpu,cpuacct", NULL},
                                  {"memory/memory.limit_in_bytes", "500000000\n"},
                                  {"cpu,cpuacct/cpu.cfs_quota_us", "50000\n"},
                                  {"cpu,cpuacct/cpu.cfs_period_us", "100000\n"}};
  const fp_allowance allowed =
      read_tree("5:pids:/docker/a\n4:memory:/docker/a\n3:cpu,cpuacct:/docker/a\n", 5, files);
  assert_true(allowed.bytes == 5e8 && allowed.cores == 0.5);
}

static void test_no_limits(void **state) {
  (void)state;
  const char *const files[][2] = {{"cpu.cfs_quota_us", "-1\n"}, {"cpu.cfs_period_us", "100000\n"}};
  const fp_allowance allowed = read_tree("0::/\nnonsense\n", 2, files);
  assert_true(isinf(allowed.bytes) && isinf(allowed.cores));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_version_2_takes_the_tightest_group_above),
      cmocka_unit_test(test_version_1_in_a_container),
      cmocka_unit_test(test_no_limits),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
