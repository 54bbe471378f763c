/* The warnings that a context keeps for a host with no handler. */
#include "base/context.h"
#include "support/cases.h"

#include <stdio.h>

static const char *take(void) {
  const char *text = "unset";
  must(fsiplate_context_take_warning(case_context, &text));
  return text;
}

static void remove_handler(void) {
  must(fsiplate_context_set_warning_handler(case_context, NULL, NULL));
}

static void test_each_is_taken_once_and_in_order(void **state) {
  (void)state;
  fp_warn(case_context, "handled");
  remove_handler();
  assert_null(take());
  fp_warn(case_context, "first");
  {
    FP_SILENCE(case_context);
    fp_warn(case_context, "silenced");
  }
  fp_warn(case_context, "second");
  const char *first = take();
  fp_warn(case_context, "third");
  assert_string_equal(first, "first");
  assert_string_equal(take(), "second");
  assert_string_equal(take(), "third");
  assert_null(take());
}

static void test_they_outlast_a_lack_of_memory(void **state) {
  (void)state;
  remove_handler();
  must(fsiplate_context_set_memory_limit(case_context, 1));
  fp_warn(case_context, "before");
  assert_null(fp_allocate(case_owner, 100, 1));
  fp_warn(case_context, "after");
  assert_string_equal(take(), "before");
  assert_string_equal(take(), "after");
}

/* Each takes 100 bytes, so 163 fit. */
static void test_those_without_room_are_counted(void **state) {
  (void)state;
  remove_handler();
  for (int i = 0; i < 1000; i++)
    fp_warn(case_context, "%99d", i);
  fp_warn(case_context, "one that would fit, but out of its turn");
  for (int i = 0; i < 163; i++) {
    char expected[100];
    snprintf(expected, sizeof expected, "%99d", i);
    assert_string_equal(take(), expected);
  }
  assert_string_equal(
      take(), "there was no room for 838 more warnings; take them more often, or set a handler");
  assert_null(take());
  fp_warn(case_context, "later");
  assert_string_equal(take(), "later");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      CASE(test_each_is_taken_once_and_in_order),
      CASE(test_they_outlast_a_lack_of_memory),
      CASE(test_those_without_room_are_counted),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
