/* Checkpoints: restarts, refusals, failures in mid-write, and the version 1 file. */
#include "checkpoint_problem.h"

#include <float.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

/* Three midpoint steps of 0.01 on the duct of two cells. It is never to be written again. */
static const char fixture[] = "tests/time/version1.chk";

enum { MOST = 1 << 15 };

static fsiplate_context *context;

typedef struct {
  size_t size;
  char bytes[MOST];
} file_content;

static file_content read_file(const char *path) {
  file_content content = {0};
  FILE *file = fopen(path, "rb");
  assert_non_null(file);
  content.size = fread(content.bytes, 1, MOST, file);
  fclose(file);
  assert_true(content.size < MOST);
  return content;
}

static void assert_same_file(const char *path, const char *other) {
  const file_content a = read_file(path), b = read_file(other);
  assert_int_equal(a.size, b.size);
  assert_memory_equal(a.bytes, b.bytes, a.size);
}

static fsiplate_problem *create_problem(void) {
  return describe_duct(context, create_duct(context, 2, 1), true);
}

typedef struct {
  fsiplate_problem *problem;
  fsiplate_stepper *stepper;
} run;

/* Takes over the problem, and goes on from a checkpoint unless that is NULL. */
static run start(fsiplate_problem *problem, fsiplate_scheme scheme, const char *checkpoint) {
  run self = {.problem = problem};
  fsiplate_solver *solver = NULL;
  fsiplate_gmres *gmres = NULL;
  fsiplate_state *state = NULL;
  assert_ok(context, fsiplate_solver_create(problem, &solver));
  assert_ok(context, fsiplate_solver_get_gmres(solver, &gmres));
  assert_ok(context, fsiplate_gmres_set_tolerance(gmres, 1e-12));
  assert_ok(context, fsiplate_stepper_create(solver, scheme, 0.01, &self.stepper));
  if (checkpoint) {
    assert_ok(context, fsiplate_state_read(problem, checkpoint, &state));
    assert_ok(context, fsiplate_stepper_set_state(self.stepper, state));
  }
  fsiplate_state_destroy(state);
  fsiplate_gmres_destroy(gmres);
  fsiplate_solver_destroy(solver);
  return self;
}

static void finish(run self) {
  fsiplate_stepper_destroy(self.stepper);
  fsiplate_problem_destroy(self.problem);
}

static void advance(run self, int steps) {
  for (int i = 0; i < steps; i++)
    assert_ok(context, fsiplate_stepper_advance(self.stepper));
}

static fsiplate_status save(run self, const char *path) {
  fsiplate_state *state = NULL;
  assert_ok(context, fsiplate_stepper_get_state(self.stepper, &state));
  const fsiplate_status status = fsiplate_state_write(state, path);
  fsiplate_state_destroy(state);
  return status;
}

/* The sum of a field's components at a point of the lid (height 1) or the floor (height 0). */
static double probe(run self, fsiplate_field field, double height) {
  fsiplate_space *space = NULL;
  int64_t length = 0, components = 0;
  double values[1000], at[3] = {0};
  assert_ok(context, fsiplate_problem_get_space(self.problem, field, &space));
  assert_ok(context, fsiplate_space_get_count(space, FSIPLATE_SPACE_VALUES, &length));
  assert_ok(context, fsiplate_space_get_count(space, FSIPLATE_SPACE_COMPONENTS, &components));
  assert_true(length <= 1000);
  assert_ok(context, fsiplate_stepper_get_field(self.stepper, field, length, values));
  assert_ok(context, fsiplate_space_evaluate(space, length, values, 3,
                                             (const double[]){0.3, 0.4, height}, components, at));
  fsiplate_space_destroy(space);
  return at[0] + at[1] + at[2];
}

static void assert_same_run(run self, run expected) {
  for (fsiplate_quantity i = 0; i <= FSIPLATE_QUANTITY_VOLUME_CHANGE; i++) {
    double value = 0, other = 0, work = 0;
    assert_ok(context, fsiplate_stepper_get_quantity(self.stepper, i, &value));
    assert_ok(context, fsiplate_stepper_get_quantity(expected.stepper, i, &other));
    assert_ok(context, fsiplate_stepper_get_quantity(self.stepper, FSIPLATE_QUANTITY_WORK, &work));
    if (i == FSIPLATE_QUANTITY_SCHEME_LOSS) /* which the midpoint rule does not have */
      assert_small(value - other, 1e-8 * work);
    else if (i != FSIPLATE_QUANTITY_ITERATIONS)
      assert_close(value, other, 1e-8);
  }
  for (fsiplate_field field = 0; field <= FSIPLATE_FIELD_TRACTION; field++)
    for (int height = 0; height < 2 && field != FSIPLATE_FIELD_CURVATURE_RATE; height++)
      assert_close(probe(self, field, height), probe(expected, field, height), 1e-8);
}

static void assert_refused(fsiplate_problem *problem, const char *path, const char *phrase) {
  fsiplate_state *state = NULL;
  assert_fails(context, fsiplate_state_read(problem, path, &state), FSIPLATE_ERROR_INPUT, phrase);
  assert_non_null(strstr(fsiplate_context_get_message(context), path));
  assert_null(state);
}

static void a_restart_equals_the_straight_run(void **unused) {
  (void)unused;
  const char *path = path_in(temporary_folder(), "state.chk");
  for (fsiplate_scheme scheme = 0; scheme <= FSIPLATE_SCHEME_MIDPOINT; scheme++)
    for (int before = 0; before < 4; before++) {
      assert_ok(context, fsiplate_context_set_threads(context, 2));
      const run straight = start(create_problem(), scheme, NULL);
      advance(straight, before);
      assert_ok(context, save(straight, path));
      advance(straight, 3);
      assert_ok(context, fsiplate_context_set_threads(context, 1 + before));
      const run restarted = start(create_problem(), scheme, path);
      advance(restarted, 3);
      assert_same_run(restarted, straight);
      finish(restarted);
      finish(straight);
    }
}

static void the_version_1_file_is_read_and_written_unchanged(void **unused) {
  (void)unused;
  const char *path = path_in(temporary_folder(), "state.chk");
  const run straight = start(create_problem(), FSIPLATE_SCHEME_MIDPOINT, NULL);
  const run restarted = start(create_problem(), FSIPLATE_SCHEME_MIDPOINT, fixture);
  assert_ok(context, save(restarted, path));
  assert_same_file(path, fixture);
  advance(straight, 3);
  assert_same_run(restarted, straight);
  finish(restarted);
  finish(straight);
}

/* The duct with its cells in reverse order, each turned, and its coordinates off in the last bit.
 * `swap` also exchanges the ids of two corners. */
static fsiplate_mesh *rebuild_duct(bool swap) {
  enum { VERTICES = 18, CORNERS = 4 * 24, MOST_CORNERS = 3 * 8 };
  fsiplate_mesh *box = create_duct(context, 2, 1), *mesh = NULL;
  double points[3 * VERTICES], by_id[3 * VERTICES];
  int64_t ids[VERTICES], renamed[VERTICES], cells[CORNERS], reversed[CORNERS];
  assert_ok(context, fsiplate_mesh_get_coordinates(box, 3 * VERTICES, points));
  assert_ok(context, fsiplate_mesh_get_vertex_ids(box, VERTICES, ids));
  assert_ok(context, fsiplate_mesh_get_cells(box, CORNERS, cells));
  for (int id = 0; id < VERTICES; id++)
    renamed[id] = swap && id < 2 ? 1 - id : id;
  for (int i = 0; i < 3 * VERTICES; i++)
    by_id[3 * renamed[ids[i / 3]] + i % 3] = points[i] * (1 + DBL_EPSILON);
  for (int i = 0; i < CORNERS; i++)
    reversed[i] = renamed[ids[cells[CORNERS - 1 - i]]];
  assert_ok(context,
            fsiplate_mesh_create(context, 3, 3 * VERTICES, by_id, CORNERS, reversed, &mesh));
  for (int patch = 0; patch < 6; patch++) {
    int64_t tag = 0, faces = 0, triangles[MOST_CORNERS];
    const char *name = NULL;
    assert_ok(context, fsiplate_mesh_get_patch(box, patch, &tag, &name, &faces, NULL, NULL));
    assert_ok(context, fsiplate_mesh_get_patch_triangles(box, patch, 3 * faces, triangles));
    for (int i = 0; i < 3 * faces; i++)
      triangles[i] = renamed[triangles[i]];
    assert_ok(context, fsiplate_mesh_add_patch(mesh, tag, name, 3 * faces, triangles));
  }
  fsiplate_mesh_destroy(box);
  return mesh;
}

static void neither_order_nor_rounding_matters(void **unused) {
  (void)unused;
  const run usual = start(create_problem(), FSIPLATE_SCHEME_BDF2, fixture);
  const run other =
      start(describe_duct(context, rebuild_duct(false), false), FSIPLATE_SCHEME_BDF2, fixture);
  assert_same_run(other, usual);
  advance(usual, 2);
  advance(other, 2);
  assert_same_run(other, usual);
  finish(other);
  finish(usual);
}

static void other_problems_are_refused(void **unused) {
  (void)unused;
  struct {
    fsiplate_problem *problem;
    const char *phrase;
  } cases[] = {
      {create_problem(), "patch 6 is a clamped plate there, but a hinged plate here"},
      {create_problem(), "patch 2 is a wall or a velocity boundary there, but a slip"},
      {create_problem(), "another multiplier"},
      {describe_duct(context, create_duct(context, 3, 1), true), "18 vertices there, but 32"},
      {describe_duct(context, create_duct(context, 2, 1 + 1e-8), true), "another mesh: a vertex"},
      {describe_duct(context, rebuild_duct(true), true), "another mesh"},
  };
  assert_ok(context,
            fsiplate_problem_set_plate_edge(cases[0].problem, "top", FSIPLATE_EDGE_HINGED));
  assert_ok(context, fsiplate_problem_add_boundary(cases[1].problem, "right",
                                                   FSIPLATE_BOUNDARY_SLIP, NULL, NULL));
  assert_ok(context, fsiplate_problem_set_multiplier(cases[2].problem, FSIPLATE_MULTIPLIER_P1));
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    assert_refused(cases[i].problem, fixture, cases[i].phrase);
    fsiplate_problem_destroy(cases[i].problem);
  }
}

static void damaged_files_are_refused(void **unused) {
  (void)unused;
  fsiplate_problem *problem = create_problem();
  file_content good = read_file(fixture);
  for (size_t at = 0; at < good.size; at += at < 200 || at + 250 > good.size ? 3 : 211) {
    assert_refused(problem, temporary_file("cut.chk", good.bytes, at), "damaged");
    good.bytes[at] ^= 4;
    assert_refused(problem, temporary_file("flipped.chk", good.bytes, good.size), "damaged");
    good.bytes[at] ^= 4;
  }
  assert_refused(problem, temporary_file("long.chk", good.bytes, good.size + 1), "damaged");
  assert_refused(problem, temporary_file("text.chk", "[mesh]\n", 7), "not an fsiplate checkpoint");
  good.bytes[8] = 3;
  assert_refused(problem, temporary_file("later.chk", good.bytes, good.size), "version 3");
  fsiplate_state *state = NULL;
  assert_fails(context, fsiplate_state_read(problem, "missing.chk", &state), FSIPLATE_ERROR_FILE,
               "missing.chk");
  fsiplate_problem_destroy(problem);
}

static void kill_self(int number) {
  (void)number;
  raise(SIGKILL);
}

/* Saves in a child whose files may have half a checkpoint's size, and gives its wait status. */
static int save_with_little_room(run self, const char *path, void (*when_full)(int)) {
  const rlim_t room = read_file(fixture).size / 2;
  const pid_t child = fork();
  assert_true(child >= 0);
  if (child == 0) {
    signal(SIGXFSZ, when_full);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){room, room});
    _exit(save(self, path));
  }
  int status = 0;
  assert_int_equal(waitpid(child, &status, 0), child);
  return status;
}

static void a_full_disk_or_a_kill_leaves_the_last_good_file(void **unused) {
  (void)unused;
  const char *path = path_in(temporary_folder(), "state.chk");
  assert_ok(context, fsiplate_context_set_threads(context, 1)); /* threads do not survive a fork */
  const run self = start(create_problem(), FSIPLATE_SCHEME_EULER, fixture);
  assert_ok(context, save(self, path));
  advance(self, 1);

  const int full = save_with_little_room(self, path, SIG_IGN);
  assert_true(WIFEXITED(full) && WEXITSTATUS(full) == FSIPLATE_ERROR_FILE);
  assert_same_file(path, fixture);
  const int killed = save_with_little_room(self, path, kill_self);
  assert_true(WIFSIGNALED(killed) && WTERMSIG(killed) == SIGKILL);
  assert_same_file(path, fixture);

  assert_ok(context, save(self, path));
  const run restarted = start(create_problem(), FSIPLATE_SCHEME_EULER, path);
  assert_same_run(restarted, self);
  finish(restarted);
  finish(self);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_restart_equals_the_straight_run),
      cmocka_unit_test(the_version_1_file_is_read_and_written_unchanged),
      cmocka_unit_test(neither_order_nor_rounding_matters),
      cmocka_unit_test(other_problems_are_refused),
      cmocka_unit_test(damaged_files_are_refused),
      cmocka_unit_test(a_full_disk_or_a_kill_leaves_the_last_good_file),
  };
  if (fsiplate_context_create(&context) != FSIPLATE_OK)
    return 1;
  const int failures = cmocka_run_group_tests(tests, NULL, NULL);
  fsiplate_context_destroy(context);
  return failures;
}
