#include "manufactured.h"

#include <math.h>
#include <stdlib.h>

#define PI 3.14159265358979323846

#define TRY(call)                           \
  do {                                      \
    const fsiplate_status status_ = (call); \
    if (status_ != FSIPLATE_OK)             \
      return status_;                       \
  } while (0)

manufactured manufactured_paper(void) {
  /* sin²(πx) sin(2πx) = sin(2πx)/2 − sin(4πx)/4 */
  const manufactured_profile profile = {.half_waves = 2, .first = 0.5, .second = -0.25};
  return (manufactured){.fluid_density = 1,
                        .viscosity = 1,
                        .plate_density = 1,
                        .rotary_inertia = 1,
                        .rigidity = 1,
                        .amplitude = 1 / (60 * pow(PI, 4)),
                        .along_x = profile,
                        .along_y = profile,
                        .axes = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
}

manufactured manufactured_tilted(void) {
  return (manufactured){
      .fluid_density = 2,
      .viscosity = 3,
      .plate_density = 0.7,
      .rotary_inertia = 0.05,
      .rigidity = 0.4,
      .amplitude = 1e-3,
      .pressure = 1e-2,
      .along_x = {.half_waves = 2, .first = 1},
      .along_y = {.half_waves = 1, .first = 1},
      .axes = {{6. / 7, 2. / 7, -3. / 7}, {-3. / 7, 6. / 7, -2. / 7}, {2. / 7, 3. / 7, 6. / 7}}};
}

/* The factors of the fields */

/* A function of one coordinate: its integral from 0, and its derivatives from the 0th on. */
typedef struct factor {
  double integral, d[5];
} factor;

/* All that the fields need at one point and time. */
typedef struct factors {
  factor f, h, g;
  double cos_x, sin_x, cos_y, sin_y; /* of πx and πy */
  double amplitude, pressure;        /* ζ e⁻ᵗ and P e⁻ᵗ */
} factors;

static inline double dot(const double a[3], const double b[3]) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* From the cosine and sine of πx, as the loads are evaluated millions of times. */
static inline factor profile_at(const manufactured_profile *profile, double cosine, double sine) {
  const double k = profile->half_waves * PI, a = profile->first, b = profile->second;
  const double c1 = profile->half_waves == 1 ? cosine : 1 - 2 * sine * sine;
  const double s1 = profile->half_waves == 1 ? sine : 2 * sine * cosine;
  const double c2 = 1 - 2 * s1 * s1, s2 = 2 * s1 * c1;
  return (factor){.integral = (a * (1 - c1) + b * (1 - c2) / 2) / k,
                  .d = {a * s1 + b * s2, k * (a * c1 + 2 * b * c2), -k * k * (a * s1 + 4 * b * s2),
                        -k * k * k * (a * c1 + 8 * b * c2),
                        k * k * k * k * (a * s1 + 16 * b * s2)}};
}

__attribute__((always_inline)) static inline factors
factors_at(const manufactured *solution, double decay, const double point[3]) {
  const double x = PI * dot(solution->axes[0], point), y = PI * dot(solution->axes[1], point);
  const double s = PI * dot(solution->axes[2], point);
  const double cos_x = cos(x), sin_x = sin(x), cos_y = cos(y), sin_y = sin(y);
  const double cos_s = cos(s), sin_s = sin(s);
  return (factors){.f = profile_at(&solution->along_x, cos_x, sin_x),
                   .h = profile_at(&solution->along_y, cos_y, sin_y),
                   .g = {.d = {(1 + cos_s) / 2, -PI / 2 * sin_s, -PI * PI / 2 * cos_s,
                               PI * PI * PI / 2 * sin_s}},
                   .cos_x = cos_x,
                   .sin_x = sin_x,
                   .cos_y = cos_y,
                   .sin_y = sin_y,
                   .amplitude = solution->amplitude * decay,
                   .pressure = solution->pressure * decay};
}

/* Derivatives of the fields: i times along x, j times along y, k times along s */

static inline double u_x(const factors *at, int i, int j, int k) {
  return at->amplitude * (i == 0 ? at->f.integral : at->f.d[i - 1]) * at->h.d[j] * at->g.d[k + 1];
}

static inline double u_s(const factors *at, int i, int j, int k) {
  return -at->amplitude * at->f.d[i] * at->h.d[j] * at->g.d[k];
}

static inline double w(const factors *at, int i, int j) {
  return at->amplitude * at->f.d[i] * at->h.d[j];
}

static inline double z(const factors *at, int i, int j) {
  return -w(at, i + 2, j) - w(at, i, j + 2);
}

static inline double p(const factors *at) {
  return at->pressure * (1 + at->cos_x * at->cos_y) * (1 + at->g.d[0]);
}

/* The fields at one point, in the components of space */

static inline void to_space(const manufactured *solution, double x, double y, double s,
                            double vector[3]) {
  for (int i = 0; i < 3; i++)
    vector[i] = x * solution->axes[0][i] + y * solution->axes[1][i] + s * solution->axes[2][i];
}

static void velocity_at(const manufactured *solution, const factors *at, double *values) {
  to_space(solution, u_x(at, 0, 0, 0), 0, u_s(at, 0, 0, 0), values);
}

static void velocity_gradient_at(const manufactured *solution, const factors *at, double *values) {
  double of_x[3], of_s[3];
  to_space(solution, u_x(at, 1, 0, 0), u_x(at, 0, 1, 0), u_x(at, 0, 0, 1), of_x);
  to_space(solution, u_s(at, 1, 0, 0), u_s(at, 0, 1, 0), u_s(at, 0, 0, 1), of_s);
  for (int i = 0; i < 3; i++)
    for (int j = 0; j < 3; j++)
      values[3 * i + j] = solution->axes[0][i] * of_x[j] + solution->axes[2][i] * of_s[j];
}

static void pressure_at(const manufactured *solution, const factors *at, double *values) {
  (void)solution;
  *values = p(at);
}

static inline void pressure_gradient_at(const manufactured *solution, const factors *at,
                                        double *values) {
  const double across = -PI * at->pressure * (1 + at->g.d[0]);
  to_space(solution, across * at->sin_x * at->cos_y, across * at->cos_x * at->sin_y,
           at->pressure * (1 + at->cos_x * at->cos_y) * at->g.d[1], values);
}

static void displacement_at(const manufactured *solution, const factors *at, double *values) {
  (void)solution;
  *values = w(at, 0, 0);
}

static void displacement_gradient_at(const manufactured *solution, const factors *at,
                                     double *values) {
  to_space(solution, w(at, 1, 0), w(at, 0, 1), 0, values);
}

static void curvature_at(const manufactured *solution, const factors *at, double *values) {
  (void)solution;
  *values = z(at, 0, 0);
}

static void curvature_rate_at(const manufactured *solution, const factors *at, double *values) {
  (void)solution;
  *values = -z(at, 0, 0);
}

static void curvature_gradient_at(const manufactured *solution, const factors *at, double *values) {
  to_space(solution, z(at, 1, 0), z(at, 0, 1), 0, values);
}

/* f = ρ ∂u/∂t − μ Δu + ∇p */
static inline void force_at(const manufactured *solution, const factors *at, double *values) {
  const double rho = solution->fluid_density, mu = solution->viscosity;
  const double laplace_x = u_x(at, 2, 0, 0) + u_x(at, 0, 2, 0) + u_x(at, 0, 0, 2);
  const double laplace_s = u_s(at, 2, 0, 0) + u_s(at, 0, 2, 0) + u_s(at, 0, 0, 2);
  double gradient[3];
  pressure_gradient_at(solution, at, gradient);
  to_space(solution, -rho * u_x(at, 0, 0, 0) - mu * laplace_x, 0,
           -rho * u_s(at, 0, 0, 0) - mu * laplace_s, values);
  for (int i = 0; i < 3; i++)
    values[i] += gradient[i];
}

/* q = m ẅ + J z̈ − D Δz + n·σn */
static void load_at(const manufactured *solution, const factors *at, double *values) {
  *values = solution->plate_density * w(at, 0, 0) + solution->rotary_inertia * z(at, 0, 0) -
            solution->rigidity * (z(at, 2, 0) + z(at, 0, 2)) - p(at);
}

/* The fields as callbacks. A macro, so that each loop has its formula inlined. */

#define DEFINE_FIELD(name, formula)                                                          \
  int name(void *user, double time, int64_t count, const double *points, int64_t components, \
           double *values) {                                                                 \
    const manufactured solution = *(const manufactured *)user;                               \
    const double decay = exp(-time);                                                         \
    for (int64_t i = 0; i < count; i++) {                                                    \
      const factors at = factors_at(&solution, decay, points + 3 * i);                       \
      formula(&solution, &at, values + components * i);                                      \
    }                                                                                        \
    return 0;                                                                                \
  }                                                                                          \
  _Static_assert(1, "a semicolon follows")

DEFINE_FIELD(manufactured_velocity, velocity_at);
DEFINE_FIELD(manufactured_pressure, pressure_at);
DEFINE_FIELD(manufactured_displacement, displacement_at);
DEFINE_FIELD(manufactured_curvature, curvature_at);
static DEFINE_FIELD(velocity_gradient, velocity_gradient_at);
static DEFINE_FIELD(pressure_gradient, pressure_gradient_at);
static DEFINE_FIELD(displacement_gradient, displacement_gradient_at);
static DEFINE_FIELD(curvature_gradient, curvature_gradient_at);
static DEFINE_FIELD(curvature_rate, curvature_rate_at);
static DEFINE_FIELD(force, force_at);
static DEFINE_FIELD(load, load_at);

/* The problem */

static int64_t count_in(const fsiplate_mesh *mesh, fsiplate_mesh_count what) {
  int64_t count = 0;
  fsiplate_mesh_get_count(mesh, what, &count);
  return count;
}

/* A box's arrays, with each vertex at the position of its id, which is what patches refer to. */
typedef struct box_arrays {
  int64_t vertex_count, cell_count, face_count;
  int64_t *ids, *cells, *top;
  double *own_coordinates, *coordinates;
} box_arrays;

static fsiplate_status fill_turned(fsiplate_context *context, const manufactured *solution,
                                   const fsiplate_mesh *box, int64_t top, const box_arrays *arrays,
                                   fsiplate_mesh **mesh) {
  const int64_t vertices = arrays->vertex_count, corners = 4 * arrays->cell_count;
  if (!arrays->ids || !arrays->cells || !arrays->top || !arrays->own_coordinates ||
      !arrays->coordinates)
    return FSIPLATE_ERROR_MEMORY;
  TRY(fsiplate_mesh_get_vertex_ids(box, vertices, arrays->ids));
  TRY(fsiplate_mesh_get_coordinates(box, 3 * vertices, arrays->own_coordinates));
  TRY(fsiplate_mesh_get_cells(box, corners, arrays->cells));
  TRY(fsiplate_mesh_get_patch_triangles(box, top, 3 * arrays->face_count, arrays->top));
  for (int64_t i = 0; i < vertices; i++) {
    const double *own = arrays->own_coordinates + 3 * i;
    to_space(solution, own[0], own[1], own[2], arrays->coordinates + 3 * arrays->ids[i]);
  }
  for (int64_t i = 0; i < corners; i++)
    arrays->cells[i] = arrays->ids[arrays->cells[i]];
  TRY(fsiplate_mesh_create(context, 3, 3 * vertices, arrays->coordinates, corners, arrays->cells,
                           mesh));
  return fsiplate_mesh_add_patch(*mesh, 6, "top", 3 * arrays->face_count, arrays->top);
}

/* A copy of the box along the solution's axes. */
static fsiplate_status turn_box(fsiplate_context *context, const manufactured *solution,
                                const fsiplate_mesh *box, fsiplate_mesh **mesh) {
  box_arrays arrays = {.vertex_count = count_in(box, FSIPLATE_MESH_VERTICES),
                       .cell_count = count_in(box, FSIPLATE_MESH_CELLS)};
  int64_t top;
  TRY(fsiplate_mesh_find_patch(box, "top", &top));
  TRY(fsiplate_mesh_get_patch(box, top, NULL, NULL, &arrays.face_count, NULL, NULL));
  arrays.ids = calloc(arrays.vertex_count, sizeof(int64_t));
  arrays.cells = calloc(4 * arrays.cell_count, sizeof(int64_t));
  arrays.top = calloc(3 * arrays.face_count, sizeof(int64_t));
  arrays.own_coordinates = calloc(3 * arrays.vertex_count, sizeof(double));
  arrays.coordinates = calloc(3 * arrays.vertex_count, sizeof(double));
  const fsiplate_status status = fill_turned(context, solution, box, top, &arrays, mesh);
  free(arrays.ids);
  free(arrays.cells);
  free(arrays.top);
  free(arrays.own_coordinates);
  free(arrays.coordinates);
  return status;
}

static fsiplate_status create_mesh(fsiplate_context *context, const manufactured *solution,
                                   int64_t cells, fsiplate_mesh **mesh) {
  TRY(fsiplate_mesh_create_box(context, (int64_t[]){cells, cells, cells}, (double[]){1, 1, 1},
                               (double[]){0, 0, -1}, 0, mesh));
  if (solution->axes[0][0] == 1 && solution->axes[2][2] == 1)
    return FSIPLATE_OK;
  fsiplate_mesh *box = *mesh;
  *mesh = NULL;
  const fsiplate_status status = turn_box(context, solution, box, mesh);
  fsiplate_mesh_destroy(box);
  return status;
}

static fsiplate_status describe(fsiplate_problem *problem, manufactured *solution) {
  TRY(fsiplate_problem_add_plate(problem, "top"));
  TRY(fsiplate_problem_set_plate_constant(problem, "top", FSIPLATE_PLATE_DENSITY,
                                          solution->plate_density));
  TRY(fsiplate_problem_set_plate_constant(problem, "top", FSIPLATE_PLATE_ROTARY_INERTIA,
                                          solution->rotary_inertia));
  TRY(fsiplate_problem_set_plate_constant(problem, "top", FSIPLATE_PLATE_RIGIDITY,
                                          solution->rigidity));
  TRY(fsiplate_problem_set_force(problem, force, solution));
  TRY(fsiplate_problem_set_plate_load(problem, "top", load, solution));
  TRY(fsiplate_problem_set_initial(problem, NULL, FSIPLATE_FIELD_VELOCITY, manufactured_velocity,
                                   solution));
  TRY(fsiplate_problem_set_initial(problem, "top", FSIPLATE_FIELD_CURVATURE, manufactured_curvature,
                                   solution));
  return fsiplate_problem_set_initial(problem, "top", FSIPLATE_FIELD_CURVATURE_RATE, curvature_rate,
                                      solution);
}

fsiplate_status manufactured_create_problem(fsiplate_context *context, manufactured *solution,
                                            int64_t cells, fsiplate_problem **problem) {
  fsiplate_mesh *mesh = NULL;
  fsiplate_problem *draft = NULL;
  fsiplate_status status = create_mesh(context, solution, cells, &mesh);
  if (status == FSIPLATE_OK)
    status = fsiplate_problem_create(mesh, solution->fluid_density, solution->viscosity, &draft);
  if (status == FSIPLATE_OK)
    status = describe(draft, solution);
  fsiplate_mesh_destroy(mesh);
  if (status == FSIPLATE_OK)
    *problem = draft;
  else
    fsiplate_problem_destroy(draft);
  return status;
}

/* The errors */

typedef struct exact_field {
  fsiplate_field field;
  fsiplate_field_fn value, gradient;
  manufactured_error *error;
} exact_field;

static fsiplate_status compare(manufactured *solution, const exact_field *exact,
                               const fsiplate_space *space, const fsiplate_stepper *stepper,
                               int64_t length, double *values) {
  double time, l2, seminorm;
  TRY(fsiplate_stepper_get_quantity(stepper, FSIPLATE_QUANTITY_TIME, &time));
  TRY(fsiplate_stepper_get_field(stepper, exact->field, length, values));
  TRY(fsiplate_space_measure_l2_error(space, length, values, exact->value, solution, time, &l2));
  TRY(fsiplate_space_measure_h1_error(space, length, values, exact->gradient, solution, time,
                                      &seminorm));
  *exact->error = (manufactured_error){.l2 = l2, .h1 = hypot(l2, seminorm)};
  return FSIPLATE_OK;
}

fsiplate_status manufactured_measure_errors(manufactured *solution, fsiplate_problem *problem,
                                            const fsiplate_stepper *stepper,
                                            manufactured_errors *errors) {
  const exact_field fields[] = {
      {FSIPLATE_FIELD_VELOCITY, manufactured_velocity, velocity_gradient, &errors->u},
      {FSIPLATE_FIELD_PRESSURE, manufactured_pressure, pressure_gradient, &errors->p},
      {FSIPLATE_FIELD_DISPLACEMENT, manufactured_displacement, displacement_gradient, &errors->w},
      {FSIPLATE_FIELD_CURVATURE, manufactured_curvature, curvature_gradient, &errors->z}};
  for (size_t i = 0; i < sizeof fields / sizeof *fields; i++) {
    fsiplate_space *space;
    int64_t length = 0;
    TRY(fsiplate_problem_get_space(problem, fields[i].field, &space));
    fsiplate_space_get_count(space, FSIPLATE_SPACE_VALUES, &length);
    double *values = calloc(length, sizeof *values);
    const fsiplate_status status =
        values ? compare(solution, &fields[i], space, stepper, length, values)
               : FSIPLATE_ERROR_MEMORY;
    free(values);
    fsiplate_space_destroy(space);
    TRY(status);
  }
  return FSIPLATE_OK;
}
