/* The output handle as a host uses it: repeated steps, refusals, and files that cannot be written.
 * test_files.py checks what the files hold. */
#include "checkpoint_problem.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct {
  fsiplate_context *context;
  fsiplate_stepper *stepper;
  fsiplate_output *output;
  const char *folder;
} host;

static host start(void) {
  host self = {.folder = path_in(temporary_folder(), "new/results/")};
  fsiplate_solver *solver = NULL;
  assert_ok(NULL, fsiplate_context_create(&self.context));
  fsiplate_problem *problem = describe_duct(self.context, create_duct(self.context, 2, 1), true);
  assert_ok(self.context, fsiplate_solver_create(problem, &solver));
  assert_ok(self.context,
            fsiplate_stepper_create(solver, FSIPLATE_SCHEME_EULER, 0.25, &self.stepper));
  assert_ok(self.context, fsiplate_output_create(self.stepper, self.folder, &self.output));
  fsiplate_solver_destroy(solver);
  fsiplate_problem_destroy(problem);
  return self;
}

static void finish(host self) {
  fsiplate_context_destroy(self.context);
  fsiplate_stepper_destroy(self.stepper);
  fsiplate_output_destroy(self.output);
}

static void step_and_write(host self) {
  assert_ok(self.context, fsiplate_stepper_advance(self.stepper));
  assert_ok(self.context, fsiplate_output_write_history(self.output));
  assert_ok(self.context, fsiplate_output_write_fields(self.output));
}

static int count_in_file(host self, const char *name, const char *phrase) {
  char text[1 << 14] = "";
  FILE *file = fopen(path_in(self.folder, name), "r");
  assert_non_null(file);
  assert_true(fread(text, 1, sizeof text - 1, file) < sizeof text - 1);
  fclose(file);
  int count = 0;
  for (const char *at = strstr(text, phrase); at; at = strstr(at + 1, phrase))
    count++;
  return count;
}

static void going_back_replaces_the_later_results(void **unused) {
  (void)unused;
  const host self = start();
  fsiplate_state *state = NULL;
  step_and_write(self);
  assert_ok(self.context, fsiplate_stepper_get_state(self.stepper, &state));
  step_and_write(self);
  step_and_write(self);
  assert_int_equal(count_in_file(self, "history.csv", "\n"), 4);
  assert_int_equal(access(path_in(self.folder, "fluid_000003.vtu"), F_OK), 0);

  assert_ok(self.context, fsiplate_stepper_set_state(self.stepper, state));
  step_and_write(self);
  assert_int_equal(count_in_file(self, "history.csv", "\n"), 3);
  assert_int_equal(count_in_file(self, "history.csv", "\n0.5,2,"), 1);
  assert_int_equal(count_in_file(self, "fluid.pvd", "<DataSet"), 2);
  assert_int_equal(count_in_file(self, "plate_5_bottom.pvd", "<DataSet"), 2);
  assert_int_not_equal(access(path_in(self.folder, "fluid_000003.vtu"), F_OK), 0);
  fsiplate_state_destroy(state);
  finish(self);
}

static void a_torn_row_is_dropped_when_a_run_goes_on(void **unused) {
  (void)unused;
  host self = start();
  step_and_write(self);
  FILE *file = fopen(path_in(self.folder, "history.csv"), "a");
  assert_non_null(file);
  fputs("0.3,torn", file);
  fclose(file);
  fsiplate_output_destroy(self.output);
  assert_ok(self.context, fsiplate_output_create(self.stepper, self.folder, &self.output));
  step_and_write(self);
  assert_int_equal(count_in_file(self, "history.csv", "\n"), 3);
  assert_int_equal(count_in_file(self, "history.csv", "torn"), 0);
  finish(self);
}

static void a_frame_is_appended_to_its_list_unless_that_is_torn(void **unused) {
  (void)unused;
  const host self = start();
  const char *path = path_in(self.folder, "fluid.pvd");
  struct stat first, second;
  step_and_write(self);
  FILE *held = fopen(path, "r"); /* so that a new file cannot get its number */
  assert_non_null(held);
  assert_int_equal(stat(path, &first), 0);
  step_and_write(self);
  assert_int_equal(stat(path, &second), 0);
  assert_int_equal(second.st_ino, first.st_ino);
  fclose(held);

  assert_int_equal(truncate(path, second.st_size - 5), 0);
  step_and_write(self);
  assert_int_equal(count_in_file(self, "fluid.pvd", "<DataSet"), 3);
  assert_int_equal(count_in_file(self, "fluid.pvd", "</Collection>"), 1);
  assert_int_equal(count_in_file(self, "fluid.pvd", "3.vtu\"/>\n</Collection>\n</VTKFile>\n"), 1);
  finish(self);
}

static void probes_are_checked(void **unused) {
  (void)unused;
  const host self = start();
  const double inside[] = {0.5, 0.5, 0.5};
  const struct {
    const char *name;
    double point[3];
    const char *phrase;
  } refused[] = {{"a\n\xff", {0, 0, 0}, "already"},
                 {"", {0, 0, 0}, "name"},
                 {"b", {0, 0, 1.1}, "outside"},
                 {"b", {0, NAN, 0}, "outside"}};
  assert_ok(self.context, fsiplate_output_add_probe(self.output, "a\n\xff", inside));
  for (size_t i = 0; i < sizeof refused / sizeof *refused; i++)
    assert_fails(self.context,
                 fsiplate_output_add_probe(self.output, refused[i].name, refused[i].point),
                 FSIPLATE_ERROR_INPUT, refused[i].phrase);
  step_and_write(self);
  assert_fails(self.context, fsiplate_output_add_probe(self.output, "c", inside),
               FSIPLATE_ERROR_INPUT, "too late");
  assert_int_equal(count_in_file(self, "history.csv", ",p_a\ufffd\ufffd\n"), 1);
  assert_int_equal(count_in_file(self, "history.csv", ",p_"), 1);
  finish(self);
}

static void write_errors_name_the_file(void **unused) {
  (void)unused;
  const host self = start();
  step_and_write(self);
  assert_ok(self.context, fsiplate_stepper_advance(self.stepper));
  assert_int_equal(remove(path_in(self.folder, "history.csv")), 0);
  assert_int_equal(mkdir(path_in(self.folder, "history.csv"), 0700), 0);
  assert_int_equal(mkdir(path_in(self.folder, "fluid_000002.vtu"), 0700), 0);
  assert_fails(self.context, fsiplate_output_write_history(self.output), FSIPLATE_ERROR_FILE,
               "history.csv");
  assert_fails(self.context, fsiplate_output_write_fields(self.output), FSIPLATE_ERROR_FILE,
               "fluid_000002.vtu");
  assert_int_equal(count_in_file(self, "fluid.pvd", "<DataSet"), 1);
  finish(self);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(going_back_replaces_the_later_results),
      cmocka_unit_test(a_torn_row_is_dropped_when_a_run_goes_on),
      cmocka_unit_test(a_frame_is_appended_to_its_list_unless_that_is_torn),
      cmocka_unit_test(probes_are_checked),
      cmocka_unit_test(write_errors_name_the_file),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
