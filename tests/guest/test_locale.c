/* A host whose locale writes 0,5 for a half. */
#include "guest/tour.h"
#include "support/programs.h"

#include <locale.h>
#include <stdio.h>
#include <string.h>

static bool writes_a_comma(void) {
  char text[8];
  snprintf(text, sizeof text, "%.1f", 0.5);
  return strcmp(text, "0,5") == 0;
}

static void speak_german(void) {
  assert_non_null(setlocale(LC_NUMERIC, "de_DE"));
  assert_true(writes_a_comma());
}

static int refuse_another_locale(void *user, double *value) {
  (void)user, (void)value;
  return !writes_a_comma();
}

static void assert_same_files(tour_fn route, bool plate_mesh) {
  tour plain = {.plate_mesh = plate_mesh, .folder = temporary_folder()};
  tour german = {
      .plate_mesh = plate_mesh, .folder = temporary_folder(), .hook = refuse_another_locale};
  assert_non_null(setlocale(LC_NUMERIC, "C"));
  plain = tour_take(route, plain);
  speak_german();
  german = tour_take(route, german);

  assert_true(writes_a_comma());
  assert_same_figures(&german, &plain, 0);
  assert_succeeds((const char *[]){"diff", "-rq", plain.folder, german.folder, NULL});
}

static void test_files_are_read_and_written_alike(void **state) {
  (void)state;
  assert_same_files(tour_write, true);
  assert_same_files(tour_parts, false);
  assert_same_files(tour_spectra, false);
}

static void test_a_message_has_a_decimal_point(void **state) {
  (void)state;
  tour run = {0};
  fsiplate_problem *problem;
  speak_german();
  assert_ok(run.context, tour_describe(&run));
  assert_fails(run.context, fsiplate_problem_create(run.mesh, -1.5, 1, &problem),
               FSIPLATE_ERROR_INPUT, "-1.5");
  assert_true(writes_a_comma());
  tour_end(&run, 1, NULL);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_files_are_read_and_written_alike),
      cmocka_unit_test(test_a_message_has_a_decimal_point),
  };
  return cmocka_run_group_tests(tests, build_german_locale, NULL);
}
