/* Set-up for tests of whole problems. Whatever these functions make lasts to the end of the test,
 * and any failure in them fails the test. */
#ifndef TESTS_SUPPORT_CASES_H
#define TESTS_SUPPORT_CASES_H

#include "base/object.h"
#include "base/point.h"
#include "check.h"

/* Each test in a list of CASE(test) has a context of its own, on one thread. */
#define CASE(test) cmocka_unit_test_setup_teardown(test, case_open, case_close)
int case_open(void **state);
int case_close(void **state);

extern fsiplate_context *case_context;
extern fp_object *case_owner; /* for the library's internal constructors */

#define must(call) assert_ok(case_context, call)
#define assert_refuses(call, phrase) assert_fails(case_context, call, FSIPLATE_ERROR_INPUT, phrase)

/* Destroys a handle at the end of the test, and returns it. */
void *own(void *handle);

/* Zeroed memory. */
void *items(int64_t count, size_t size);
double *reals(int64_t count);

double *random_reals(uint64_t *seed, int64_t count);
double dot_product(int64_t count, const double *x, const double *y);

/* max |x − y| / max |y| */
double relative_gap(int64_t count, const double *x, const double *y);

/* How many warnings so far have contained `phrase`. */
int warnings_with(const char *phrase);

/* Meshes */

/* A box like the library's, with the same names for its sides, and more ways to vary it. The
 * tests are given a centre as it lies in the unit cube. */
typedef struct {
  int cells[3];
  double size[3], tilt;                  /* a size of 0 means 1 */
  bool five;                             /* tetrahedra to a brick, in place of six */
  double jitter;                         /* how far vertices move at random, in bricks */
  uint64_t seed;                         /* of the jitter */
  bool turned;                           /* rotated, moved, and numbered at random */
  bool (*keeps)(const double centre[3]); /* a brick */
  const char *(*names)(const double centre[3], const char *side); /* a face; NULL for no patch */
  const char *(*inside)(const double centre[3]); /* the same for a face between two cells */
  void (*bends)(double point[3]);
} box_shape;

/* Functions, probes and forces are in the axes of the box that was made last, turned or not. */
fsiplate_mesh *box_mesh(box_shape shape);

/* The top of such a box as triangles, cut along the other diagonal. */
fsiplate_mesh *lid_mesh(box_shape shape);

/* Takes the unit square to the disc of radius 1 about the origin. */
void bend_to_disc(double point[3]);

/* Between the box's axes and the mesh's, for a point or a direction. */
void turn_from_box(double vector[3], bool is_point);
void turn_to_box(double vector[3], bool is_point);

/* Functions of place and time */

typedef struct {
  double x, y, z, t;
  const double *user;
} place;

/* Defines a fsiplate_field_fn by its value at one place:  FIELD(ramp) { value[0] = at.x; } */
#define FIELD(name)                                                                  \
  static void name##_at(place at, double *value);                                    \
  static int name(void *user, double time, int64_t count, const double *points,      \
                  int64_t components, double *values) {                              \
    return sample_formula(name##_at, user, time, count, points, components, values); \
  }                                                                                  \
  static void name##_at(place at, double *value)

int sample_formula(void (*formula)(place at, double *value), const double *user, double time,
                   int64_t count, const double *points, int64_t components, double *values);

/* fsiplate_field_constant() in the box's axes, for reals such as those from constants(). */
int uniform(void *user, double time, int64_t count, const double *points, int64_t components,
            double *values);
double *constants(double first, double second, double third);

/* Problems */

fsiplate_problem *fluid_in(fsiplate_mesh *mesh, double density, double viscosity);

typedef struct {
  double density, rigidity, rotary_inertia, tension;
  fsiplate_edge edge;
} plate_kind;

void put_plate(fsiplate_problem *problem, const char *patch, plate_kind kind);

/* One condition on each of the patches in a list with spaces between them. */
void put_boundary(fsiplate_problem *problem, const char *patches, fsiplate_boundary kind,
                  fsiplate_field_fn function, void *user);

/* The paper's free vibration, in a box whose size and tilt are set here. */
fsiplate_problem *slanted_problem(box_shape shape, double plate_density,
                                  fsiplate_multiplier multiplier);

fsiplate_space *space_of(fsiplate_problem *problem, fsiplate_field field);
int64_t count_of(const fsiplate_space *space, fsiplate_space_count what);
fsiplate_operator *part_of(fsiplate_problem *problem, fsiplate_part part, double step);
double *product_of(fsiplate_operator *op, const double *x);

/* Runs */

enum { SCHUR, COUPLED, DIRECT, METHODS };
enum { SCHEMES = FSIPLATE_SCHEME_MIDPOINT + 1 };
extern const fsiplate_method methods[METHODS];

typedef struct {
  fsiplate_problem *problem;
  fsiplate_solver *solver;
  fsiplate_gmres *gmres;
  fsiplate_stepper *stepper;
} simulation;

/* A solver with its default settings, and no stepper yet. */
simulation solver_for(fsiplate_problem *problem, fsiplate_method method);

void start_run(simulation *run, fsiplate_scheme scheme, double step);
void take_steps(simulation run, int steps);

/* All three. */
simulation simulate(fsiplate_problem *problem, fsiplate_method method, fsiplate_scheme scheme,
                    double step, int steps);

#define QUANTITY(run, name) quantity_of(run, FSIPLATE_QUANTITY_##name)
double quantity_of(simulation run, fsiplate_quantity quantity);
double flux_through(simulation run, const char *patch);
double *force_on(simulation run, const char *patch);
double *values_of(simulation run, fsiplate_field field);
double *probe(simulation run, fsiplate_field field, double x, double y, double z);

/* The L2 distance to a function at the run's time. */
double error_of(simulation run, fsiplate_field field, fsiplate_field_fn exact, void *user);

/* The relative_gap of a field between two runs with the same spaces. */
double field_gap(simulation run, simulation reference, fsiplate_field field);

/* What the energy budget fails to account for, relative to the sum of its terms. */
double budget_defect(simulation run);

#endif
