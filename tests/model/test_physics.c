/* A piece of physics that the library does not have, to show that all analyses and files follow
 * from what it states. It is a viscoelastic drag f along x, as in a gel:  f'/k + f/c = u_x. */
#include "analysis/time/stepper.h"
#include "base/file.h"
#include "linalg/vector.h"
#include "support/spectra.h"

#include <string.h>

static const double length = 1e-3, density = 998, push = 0.01, resistance = 1e6;
static double stiffness;
static fp_sparse *mass, *coupling; /* (f, q) and (u_x, q) */

static fsiplate_status declare(const fsiplate_problem *problem, fp_model *model) {
  const fsiplate_space *linear, *quadratic;
  fp_sparse *overlap, *along_x, *values;
  fp_index *picks = items(problem->mesh->node_count, sizeof *picks);
  for (fp_index node = 0; node < problem->mesh->node_count; node++)
    picks[node] = 3 * node;
  must(fp_space_create(model, problem->mesh, NULL, 1, 1, &linear));
  must(fp_space_create(model, problem->mesh, NULL, 2, 1, &quadratic));
  must(fp_assemble(model, linear, linear, (fp_form){.mass = 1}, &mass));
  must(fp_assemble(model, linear, quadratic, (fp_form){.mass = 1}, &overlap));
  must(fp_sparse_selection(model, overlap->columns, 3 * overlap->columns, picks, &along_x));
  must(fp_sparse_multiply(model, overlap, along_x, &values));
  must(fp_sparse_multiply(model, values, model->velocity->expansion, &coupling));
  fp_model_add_field(model,
                     (fp_field){FP_POTENTIAL, linear, .title = "drag", .table = "drag",
                                .expansion = linear->expansion, .load_rows = linear->contraction,
                                .unknowns = model->offsets.size, .power = -1});
  model->offsets.size += linear->unknown_count;
  return FSIPLATE_OK;
}

static fsiplate_status add_terms(const fp_piece *self, double step, fp_terms *terms) {
  const fp_index own = self->field->unknowns;
  const double compliance = 1 / (stiffness * step * step) + 1 / (resistance * step);
  fp_sparse *transpose;
  must(fp_sparse_transpose(terms, coupling, &transpose));
  must(fp_terms_add(terms, (fp_block){coupling, 1, own, 0}));
  must(fp_terms_add(terms, (fp_block){transpose, 1, 0, own}));
  return fp_terms_add(terms, (fp_block){mass, -compliance, own, own});
}

static void load(const fp_piece *self, const fp_stage *stage) {
  const int64_t start = self->field->start;
  fp_scale(mass, mass->rows, -1 / stage->step, stage->momenta->all + start,
           stage->sides->all + start);
}

static fsiplate_status hold(const fp_piece *self, const fp_stage *stage, const fp_motion *guess) {
  fp_sparse_apply(self->problem->model->velocity->contraction, guess->velocity, stage->work->all);
  fp_sparse_apply(coupling, stage->work->all, stage->sides->all + self->field->start);
  return FSIPLATE_OK;
}

static void weigh(const fp_piece *self, const fp_motion *motion, fp_motion *weighed) {
  double *own = weighed->all + self->field->start;
  fp_sparse_apply(mass, motion->all + self->field->start, own);
  fp_scale(mass, mass->rows, 1 / stiffness, own, own);
}

static double dissipation(const fp_piece *self, const fp_motion *motion, fp_motion *work) {
  const int64_t start = self->field->start;
  weigh(self, motion, work);
  return stiffness / resistance * dot_product(mass->rows, motion->all + start, work->all + start);
}

static const fp_physics gel = {"a gel", "gel_loss", declare,     add_terms,    load,
                               hold,    weigh,      dissipation, .power = NULL};

/* Plug flow between slip walls. */
static fsiplate_problem *duct(void) {
  const box_shape shape = {.cells = {3, 2, 2}, .size = {length, length, length}};
  fsiplate_problem *problem = fluid_in(box_mesh(shape), density, 1e-3);
  put_boundary(problem, "front back bottom top", FSIPLATE_BOUNDARY_SLIP, NULL, NULL);
  put_boundary(problem, "left", FSIPLATE_BOUNDARY_PRESSURE, uniform, constants(push, 0, 0));
  put_boundary(problem, "right", FSIPLATE_BOUNDARY_PRESSURE, NULL, NULL);
  fp_problem_set_physics(problem, &gel, true);
  stiffness = 1e9;
  return problem;
}

static double complex speed_at(double complex s) {
  return push / length / (density * s + 1 / (s / stiffness + 1 / resistance));
}

static void test_the_analyses_count_it(void **state) {
  (void)state;
  fsiplate_problem *problem = duct();
  fsiplate_response *response = response_of(problem, FSIPLATE_METHOD_AUTO, 10, 1000);
  for (int frequency = 10; frequency <= 1000; frequency *= 10)
    assert_near(amplitude_at(response, frequency, FSIPLATE_FIELD_VELOCITY, 5e-4, 5e-4, 5e-4),
                speed_at(2 * FP_PI * frequency * I), 1e-6);
  simulation run = solver_for(problem, FSIPLATE_METHOD_AUTO);
  must(fsiplate_stepper_create_steady(run.solver, FSIPLATE_SCHEME_EULER, 1, 0, &run.stepper));
  own(run.stepper);
  assert_close(flux_through(run, "right"), creal(speed_at(0)) * length * length, 1e-7);
  assert_refuses(fsiplate_solver_prepare(solver_for(problem, FSIPLATE_METHOD_SCHUR).solver, 1),
                 "the Schur method does not support a gel");
}

static void test_the_budget_and_the_files_have_it(void **state) {
  (void)state;
  const char *folder = temporary_folder(), *checkpoint = path_in(folder, "state.chk");
  simulation run = simulate(duct(), FSIPLATE_METHOD_AUTO, FSIPLATE_SCHEME_MIDPOINT, 2e-4, 10);
  const fsiplate_state *now = run.stepper->state;
  assert_true(now->losses[2] > 0.1 * now->work);
  assert_close(now->energy + now->losses[2], now->work, 1e-7);
  assert_int_equal(warnings_with("budget"), 0);

  fsiplate_state *read;
  must(fsiplate_state_write(now, checkpoint));
  must(fsiplate_state_read(run.problem, checkpoint, &read));
  own(read);
  assert_memory_equal(read->losses, now->losses, sizeof now->losses);
  assert_memory_equal(read->motion->all, now->motion->all, now->motion->size * sizeof(double));

  fsiplate_output *output;
  char *history, *frame;
  int64_t size;
  must(fsiplate_output_create(run.stepper, folder, &output));
  must(fsiplate_output_write_history(own(output)));
  must(fsiplate_output_write_fields(output));
  must(fp_file_read(case_owner, path_in(folder, "history.csv"), &history, &size));
  must(fp_file_read(case_owner, path_in(folder, "fluid_000010.vtu"), &frame, &size));
  assert_non_null(strstr(history, ",gel_loss"));
  assert_non_null(strstr(frame, "Name=\"drag\""));
}

static void test_a_solver_follows_a_change_of_its_terms(void **state) {
  (void)state;
  const double step = 1e-3;
  simulation run = simulate(duct(), FSIPLATE_METHOD_AUTO, FSIPLATE_SCHEME_EULER, step, 0);
  stiffness *= 10;
  run.problem->revision++;
  take_steps(run, 1);
  assert_close(flux_through(run, "right"), creal(speed_at(1 / step)) * length * length, 1e-7);
}

int main(void) {
  const struct CMUnitTest tests[] = {CASE(test_the_analyses_count_it),
                                     CASE(test_the_budget_and_the_files_have_it),
                                     CASE(test_a_solver_follows_a_change_of_its_terms)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
