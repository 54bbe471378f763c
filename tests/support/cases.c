#include "cases.h"

#include <stdio.h>
#include <string.h>

fsiplate_context *case_context;
fp_object *case_owner;
const fsiplate_method methods[METHODS] = {FSIPLATE_METHOD_SCHUR, FSIPLATE_METHOD_COUPLED,
                                          FSIPLATE_METHOD_DIRECT};

enum { MAX_WARNINGS = 64 };
static char warnings[MAX_WARNINGS][512];
static int warning_count;

static void record_warning(void *user, const char *text) {
  (void)user;
  if (warning_count < MAX_WARNINGS)
    snprintf(warnings[warning_count++], sizeof *warnings, "%s", text);
}

int warnings_with(const char *phrase) {
  int count = 0;
  assert_true(warning_count < MAX_WARNINGS); /* or some were not recorded */
  for (int i = 0; i < warning_count; i++)
    count += strstr(warnings[i], phrase) != NULL;
  return count;
}

int case_open(void **state) {
  static fp_object owner;
  (void)state;
  must(fsiplate_context_create(&case_context));
  must(fsiplate_context_set_threads(case_context, 1));
  must(fsiplate_context_set_warning_handler(case_context, record_warning, NULL));
  owner = (fp_object){.context = case_context};
  case_owner = &owner;
  warning_count = 0;
  return 0;
}

int case_close(void **state) {
  (void)state;
  fp_clear(case_owner);
  fsiplate_context_destroy(case_context);
  case_context = NULL;
  return 0;
}

void *own(void *handle) {
  must(fp_keep(case_owner, handle));
  fp_release(handle);
  return handle;
}

void *items(int64_t count, size_t size) {
  void *memory = fp_allocate(case_owner, count, size);
  assert_non_null(memory);
  return memory;
}

double *reals(int64_t count) {
  return items(count, sizeof(double));
}

double *random_reals(uint64_t *seed, int64_t count) {
  double *values = reals(count);
  random_fill(seed, count, values);
  return values;
}

double dot_product(int64_t count, const double *x, const double *y) {
  double sum = 0;
  for (int64_t i = 0; i < count; i++)
    sum += x[i] * y[i];
  return sum;
}

double relative_gap(int64_t count, const double *x, const double *y) {
  double gap = 0, size = 0;
  for (int64_t i = 0; i < count; i++) {
    assert_true(isfinite(x[i]) && isfinite(y[i]));
    gap = fmax(gap, fabs(x[i] - y[i]));
    size = fmax(size, fabs(y[i]));
  }
  return gap / size;
}

int sample_formula(void (*formula)(place at, double *value), const double *user, double time,
                   int64_t count, const double *points, int64_t components, double *values) {
  for (int64_t i = 0; i < count; i++) {
    double point[3], *value = values + i * components;
    memcpy(point, points + 3 * i, sizeof point);
    turn_to_box(point, true);
    memset(value, 0, components * sizeof *value);
    formula((place){point[0], point[1], point[2], time, user}, value);
    if (components == 3)
      turn_from_box(value, false);
  }
  return 0;
}

int uniform(void *user, double time, int64_t count, const double *points, int64_t components,
            double *values) {
  const int code = fsiplate_field_constant(user, time, count, points, components, values);
  for (int64_t i = 0; i < count && components == 3; i++)
    turn_from_box(values + 3 * i, false);
  return code;
}

double *constants(double first, double second, double third) {
  return memcpy(reals(3), (double[]){first, second, third}, 3 * sizeof(double));
}

fsiplate_problem *fluid_in(fsiplate_mesh *mesh, double density, double viscosity) {
  fsiplate_problem *problem;
  must(fsiplate_problem_create(mesh, density, viscosity, &problem));
  return own(problem);
}

void put_plate(fsiplate_problem *problem, const char *patch, plate_kind kind) {
  const double values[] = {[FSIPLATE_PLATE_DENSITY] = kind.density,
                           [FSIPLATE_PLATE_RIGIDITY] = kind.rigidity,
                           [FSIPLATE_PLATE_ROTARY_INERTIA] = kind.rotary_inertia,
                           [FSIPLATE_PLATE_TENSION] = kind.tension};
  must(fsiplate_problem_add_plate(problem, patch));
  for (int i = 0; i < FP_COUNT(values); i++)
    must(fsiplate_problem_set_plate_constant(problem, patch, i, values[i]));
  must(fsiplate_problem_set_plate_edge(problem, patch, kind.edge));
}

void put_boundary(fsiplate_problem *problem, const char *patches, fsiplate_boundary kind,
                  fsiplate_field_fn function, void *user) {
  char patch[32];
  for (int length; sscanf(patches, "%31s%n", patch, &length) == 1; patches += length)
    must(fsiplate_problem_add_boundary(problem, patch, kind, function, user));
}

FIELD(bent_shape) {
  value[0] = 1e-2 * sin(2 * FP_PI * at.x) * sin(2 * FP_PI * at.y);
}

fsiplate_problem *slanted_problem(box_shape shape, double plate_density,
                                  fsiplate_multiplier multiplier) {
  shape.tilt = FP_PI / 6;
  shape.size[2] = 1 - FP_PI / 6;
  fsiplate_problem *problem = fluid_in(box_mesh(shape), 1, 1e-3);
  put_plate(problem, "top",
            (plate_kind){.density = plate_density, .rigidity = 1, .rotary_inertia = 1e-3});
  must(fsiplate_problem_set_initial(problem, "top", FSIPLATE_FIELD_DISPLACEMENT, bent_shape, NULL));
  must(fsiplate_problem_set_multiplier(problem, multiplier));
  return problem;
}

fsiplate_space *space_of(fsiplate_problem *problem, fsiplate_field field) {
  fsiplate_space *space;
  must(fsiplate_problem_get_space(problem, field, &space));
  return own(space);
}

int64_t count_of(const fsiplate_space *space, fsiplate_space_count what) {
  int64_t count;
  must(fsiplate_space_get_count(space, what, &count));
  return count;
}

fsiplate_operator *part_of(fsiplate_problem *problem, fsiplate_part part, double step) {
  fsiplate_operator *op;
  must(fsiplate_problem_create_operator(problem, part, step, &op));
  return own(op);
}

double *product_of(fsiplate_operator *op, const double *x) {
  int64_t rows, columns;
  must(fsiplate_operator_get_size(op, &rows, &columns, NULL));
  double *y = reals(rows);
  must(fsiplate_operator_apply(op, columns, x, rows, y));
  return y;
}

simulation solver_for(fsiplate_problem *problem, fsiplate_method method) {
  simulation run = {.problem = problem};
  must(fsiplate_solver_create(problem, &run.solver));
  must(fsiplate_solver_set_method(own(run.solver), method));
  must(fsiplate_solver_get_gmres(run.solver, &run.gmres));
  own(run.gmres);
  return run;
}

void start_run(simulation *run, fsiplate_scheme scheme, double step) {
  must(fsiplate_stepper_create(run->solver, scheme, step, &run->stepper));
  own(run->stepper);
}

void take_steps(simulation run, int steps) {
  for (int step = 0; step < steps; step++)
    must(fsiplate_stepper_advance(run.stepper));
}

simulation simulate(fsiplate_problem *problem, fsiplate_method method, fsiplate_scheme scheme,
                    double step, int steps) {
  simulation run = solver_for(problem, method);
  start_run(&run, scheme, step);
  take_steps(run, steps);
  return run;
}

double quantity_of(simulation run, fsiplate_quantity quantity) {
  double value;
  must(fsiplate_stepper_get_quantity(run.stepper, quantity, &value));
  return value;
}

double flux_through(simulation run, const char *patch) {
  double flux;
  must(fsiplate_stepper_get_flux(run.stepper, patch, &flux));
  return flux;
}

double *force_on(simulation run, const char *patch) {
  double *force = reals(3);
  must(fsiplate_stepper_get_force(run.stepper, patch, force));
  turn_to_box(force, false);
  return force;
}

static int64_t value_count(simulation run, fsiplate_field field) {
  return count_of(space_of(run.problem, field), FSIPLATE_SPACE_VALUES);
}

double *values_of(simulation run, fsiplate_field field) {
  double *values = reals(value_count(run, field));
  must(fsiplate_stepper_get_field(run.stepper, field, value_count(run, field), values));
  return values;
}

double *probe(simulation run, fsiplate_field field, double x, double y, double z) {
  const int64_t components = count_of(space_of(run.problem, field), FSIPLATE_SPACE_COMPONENTS);
  double point[3] = {x, y, z}, *value = reals(3);
  int64_t found;
  turn_from_box(point, true);
  must(fsiplate_stepper_get_probe(run.stepper, field, point, &found, components, value));
  assert_int_equal(found, 1);
  if (components == 3)
    turn_to_box(value, false);
  return value;
}

double error_of(simulation run, fsiplate_field field, fsiplate_field_fn exact, void *user) {
  double error;
  must(fsiplate_space_measure_l2_error(space_of(run.problem, field), value_count(run, field),
                                       values_of(run, field), exact, user, QUANTITY(run, TIME),
                                       &error));
  return error;
}

double field_gap(simulation run, simulation reference, fsiplate_field field) {
  assert_int_equal(value_count(run, field), value_count(reference, field));
  return relative_gap(value_count(run, field), values_of(run, field), values_of(reference, field));
}

double budget_defect(simulation run) {
  const double terms[] = {QUANTITY(run, INITIAL_ENERGY), QUANTITY(run, WORK),
                          -QUANTITY(run, VISCOUS_LOSS), -QUANTITY(run, SCHEME_LOSS),
                          -QUANTITY(run, ENERGY)};
  double sum = 0, size = 0;
  for (int i = 0; i < FP_COUNT(terms); i++) {
    sum += terms[i];
    size += fabs(terms[i]);
  }
  return sum / size;
}
