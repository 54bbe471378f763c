#include "harmonic.h"

#include "linalg/blas.h"
#include "model/operators.h"

#include <stdlib.h>
#include <umfpack.h>

/* The unknowns are u, the plates' velocities, p and g. The matrix is Σ s^power × entries. */
struct harmonic {
  fsiplate_problem *problem;
  fsiplate_loads *loads;
  int64_t size, count;
  int64_t *rows, *columns;
  int *powers;
  double *entries;
  bool *is_level;
  double *steady_side, *rate_side; /* the right side is the first + s × the second */
  double complex s, *solution;
};

static void put_entry(harmonic *self, int64_t row, int64_t column, int power, double entry) {
  if (self->rows) {
    self->rows[self->count] = row;
    self->columns[self->count] = column;
    self->powers[self->count] = power;
    self->entries[self->count] = entry;
  }
  self->count++;
}

/* A block off the diagonal goes in twice. */
static void put_block(harmonic *self, const fp_sparse *block, int power, double factor,
                      fp_index row, fp_index column) {
  for (fp_index i = 0; block && i < block->rows; i++)
    for (int64_t k = block->starts[i]; k < block->starts[i + 1]; k++) {
      const fp_index a = row + i, b = column + block->indices[k];
      if (self->is_level[a] || self->is_level[b])
        continue;
      put_entry(self, a, b, power, factor * block->values[k]);
      if (row != column)
        put_entry(self, b, a, power, factor * block->values[k]);
    }
}

static void put_level(harmonic *self, fp_index c) {
  const fp_cavities *cavities = self->problem->model->cavities;
  const fp_index level = self->problem->model->offsets.pressure + cavities->anchors[c];
  const double capacity = self->problem->compressibility * cavities->volumes[c];
  const fp_sparse *const rows[] = {cavities->swept, cavities->mean};
  put_entry(self, level, level, 1, -capacity);
  for (int power = 0; power < 2; power++)
    for (int64_t k = rows[power]->starts[c]; k < rows[power]->starts[c + 1]; k++) {
      const double entry = -(power ? capacity : 1) * rows[power]->values[k];
      if (rows[power]->indices[k] == level)
        continue;
      put_entry(self, level, rows[power]->indices[k], power, entry);
      put_entry(self, rows[power]->indices[k], level, power, entry);
    }
}

static const fp_sparse *matrix_of(fsiplate_problem *problem, fsiplate_part part) {
  return part_of(problem, part, 0)->matrix;
}

static void put_system(harmonic *self) {
  fsiplate_problem *problem = self->problem;
  const fp_model *model = problem->model;
  const fp_offsets at = model->offsets;
  self->count = 0;
  put_block(self, matrix_of(problem, FSIPLATE_PART_FLUID_MASS), 1, 1, 0, 0);
  put_block(self, matrix_of(problem, FSIPLATE_PART_FLUID_STIFFNESS), 0, 1, 0, 0);
  put_block(self, model->plates->mass_on_unknowns, 1, 1, at.plates, at.plates);
  put_block(self, model->plates->stiffness_on_unknowns, -1, 1, at.plates, at.plates);
  put_block(self, matrix_of(problem, FSIPLATE_PART_DIVERGENCE), 0, -1, at.pressure, 0);
  put_block(self, matrix_of(problem, FSIPLATE_PART_TRACE), 0, -1, at.traction, 0);
  put_block(self, matrix_of(problem, FSIPLATE_PART_PLATE_TRACE), 0, 1, at.traction, at.plates);
  put_block(self, model->gas_mass_on_unknowns, 1, -problem->compressibility, at.pressure,
            at.pressure);
  for (fp_index c = 0; c < model->cavities->count; c++)
    if (!model->cavities->open[c])
      put_level(self, c);
}

static double *prescribed(const harmonic *self, fsiplate_field field) {
  const int64_t count = count_of(space_of(self->problem, field), FSIPLATE_SPACE_VALUES);
  double *values = reals(count);
  must(fsiplate_loads_get_prescribed(self->loads, field, count, values));
  return values;
}

/* A step's right side is linear in τ. */
static void put_sides(harmonic *self) {
  const fp_model *model = self->problem->model;
  const fp_cavities *cavities = model->cavities;
  const double step = 0x1p100;
  must(fsiplate_loads_create(self->problem, 0, &self->loads));
  own(self->loads);
  self->steady_side = reals(self->size);
  self->rate_side = reals(self->size);
  must(fsiplate_loads_get_right_side(self->loads, step, self->size, self->steady_side));
  must(fsiplate_loads_get_momentum(self->loads, self->size, self->rate_side));
  for (fp_index i = 0; i < model->offsets.pressure; i++) {
    self->steady_side[i] /= step;
    self->rate_side[i] *= -1;
  }
  if (model->gas_mass) {
    double *volumes = reals(model->gas_mass->rows);
    fp_sparse_apply(model->gas_mass, prescribed(self, FSIPLATE_FIELD_PRESSURE), volumes);
    fp_sparse_apply_add(model->pressure->contraction, self->problem->compressibility, volumes,
                        self->rate_side + model->offsets.pressure);
  }
  double *sums = reals(cavities->count);
  fp_sparse_apply(cavities->uniform, self->steady_side, sums);
  for (fp_index c = 0; c < cavities->count; c++)
    if (!cavities->open[c])
      self->steady_side[model->offsets.pressure + cavities->anchors[c]] = sums[c];
}

harmonic *harmonic_start(fsiplate_problem *problem) {
  must(fp_problem_discretize(problem));
  const fp_model *model = problem->model;
  harmonic *self = items(1, sizeof *self);
  *self = (harmonic){problem, .size = model->offsets.size};
  self->is_level = items(self->size, sizeof(bool));
  for (fp_index c = 0; c < model->cavities->count; c++)
    self->is_level[model->offsets.pressure + model->cavities->anchors[c]] =
        !model->cavities->open[c];
  put_system(self);
  self->rows = items(self->count, sizeof(int64_t));
  self->columns = items(self->count, sizeof(int64_t));
  self->powers = items(self->count, sizeof(int));
  self->entries = reals(self->count);
  put_system(self);
  put_sides(self);
  self->solution = items(self->size, sizeof(double complex));
  return self;
}

static long double complex entry_at(const harmonic *self, int64_t k) {
  const long double complex s = self->s;
  return self->entries[k] * (self->powers[k] == 0 ? 1 : self->powers[k] > 0 ? s : 1 / s);
}

/* Scales that bring the largest entry of each row and column near 1. */
static double *equilibrate(void *owner, const harmonic *self) {
  double *scales = fp_allocate(owner, 2 * self->size, sizeof(double)), *most = scales + self->size;
  for (int64_t i = 0; i < self->size; i++)
    scales[i] = 1;
  for (int round = 0; round < 12; round++) {
    for (int64_t k = 0; k < self->count; k++) {
      const double size = fabs(self->entries[k]) * (self->powers[k] == 0  ? 1
                                                    : self->powers[k] > 0 ? cabs(self->s)
                                                                          : 1 / cabs(self->s));
      most[self->rows[k]] =
          fmax(most[self->rows[k]], size * scales[self->rows[k]] * scales[self->columns[k]]);
    }
    for (int64_t i = 0; i < self->size; i++) {
      scales[i] /= sqrt(most[i]);
      most[i] = 0;
    }
  }
  return scales;
}

/* The right side comes in `solution`. */
static void solve(harmonic *self) {
  FP_SCOPE(scope, self->problem);
  const int64_t size = self->size, count = self->count;
  const double *scales = equilibrate(scope, self);
  double complex *scaled = fp_allocate(scope, 2 * (count + size), sizeof *scaled);
  double complex *values = scaled + count, *side = values + count, *step = side + size;
  long double complex *sums = fp_allocate(scope, 3 * size, sizeof *sums);
  long double complex *given = sums + size, *x = given + size;
  int64_t *starts = fp_allocate(scope, size + 1 + count, sizeof *starts);
  int64_t *indices = starts + size + 1;
  for (int64_t k = 0; k < count; k++)
    scaled[k] =
        (double complex)entry_at(self, k) * scales[self->rows[k]] * scales[self->columns[k]];
  void *symbolic, *numeric;
  double control[UMFPACK_CONTROL];
  umfpack_zl_defaults(control);
  control[UMFPACK_IRSTEP] = 0;
  assert_int_equal(umfpack_zl_triplet_to_col(size, size, count, self->rows, self->columns,
                                             (double *)scaled, NULL, starts, indices,
                                             (double *)values, NULL, NULL),
                   0);
  assert_int_equal(umfpack_zl_symbolic(size, size, starts, indices, (double *)values, NULL,
                                       &symbolic, control, NULL),
                   0);
  assert_int_equal(umfpack_zl_numeric(starts, indices, (double *)values, NULL, symbolic, &numeric,
                                      control, NULL),
                   0);
  for (int64_t i = 0; i < size; i++)
    given[i] = self->solution[i];
  for (int round = 0; round < 4; round++) {
    for (int64_t i = 0; i < size; i++)
      sums[i] = given[i];
    for (int64_t k = 0; k < count && round > 0; k++)
      sums[self->rows[k]] -= entry_at(self, k) * x[self->columns[k]];
    for (int64_t i = 0; i < size; i++)
      side[i] = (double complex)sums[i] * scales[i];
    umfpack_zl_solve(UMFPACK_A, starts, indices, (double *)values, NULL, (double *)step, NULL,
                     (double *)side, NULL, numeric, control, NULL);
    for (int64_t i = 0; i < size; i++)
      self->solution[i] = (double complex)(x[i] += step[i] * scales[i]);
  }
  umfpack_zl_free_symbolic(&symbolic);
  umfpack_zl_free_numeric(&numeric);
}

void harmonic_solve(harmonic *self, double complex s) {
  self->s = s;
  for (int64_t i = 0; i < self->size; i++)
    self->solution[i] = self->steady_side[i] + s * self->rate_side[i];
  solve(self);
}

static double complex unknown_of(const harmonic *self, fsiplate_field field, fp_index i) {
  const fp_model *model = self->problem->model;
  if (field == FSIPLATE_FIELD_VELOCITY)
    return self->solution[i];
  if (field == FSIPLATE_FIELD_DISPLACEMENT)
    return self->solution[model->offsets.plates + i] / self->s;
  const double complex *pressures = self->solution + model->offsets.pressure;
  const fp_index c = model->cavities->of_vertex[model->pressure->positions[i]];
  const fp_index anchor = model->cavities->anchors[c];
  return pressures[i] + (model->cavities->open[c] || i == anchor ? 0 : pressures[anchor]);
}

double harmonic_gap(const harmonic *self, fsiplate_field field, const double *pairs) {
  const fp_sparse *expansion = space_of(self->problem, field)->expansion;
  const double *fixed = prescribed(self, field);
  double size = 0, gap = 0;
  for (int64_t i = 0; i < expansion->rows; i++) {
    double complex value = fixed[i];
    for (int64_t k = expansion->starts[i]; k < expansion->starts[i + 1]; k++)
      value += expansion->values[k] * unknown_of(self, field, expansion->indices[k]);
    size = hypot(size, cabs(value));
    gap = hypot(gap, cabs(pairs[2 * i] + I * pairs[2 * i + 1] - value));
  }
  return gap == 0 ? 0 : gap / size;
}

/* 1/(fᵀA⁻¹f) for a random load on the plates, which vanishes at a pole. */
static double complex impedance(harmonic *self, const double *load, double complex s) {
  const fp_offsets at = self->problem->model->offsets;
  self->s = s;
  for (int64_t i = 0; i < self->size; i++)
    self->solution[i] = i >= at.plates && i < at.extras ? load[i - at.plates] : 0;
  solve(self);
  double complex sum = 0;
  for (fp_index i = at.plates; i < at.extras; i++)
    sum += load[i - at.plates] * self->solution[i];
  return 1 / sum;
}

/* The shape that a random load has near a pole. That load itself may hardly drive the mode. */
static const double *shape_near(harmonic *self, double complex s) {
  const fp_offsets at = self->problem->model->offsets;
  uint64_t seed = 5;
  double *load = random_reals(&seed, at.extras - at.plates);
  const double complex phase = impedance(self, load, s);
  for (fp_index i = at.plates; i < at.extras; i++)
    load[i - at.plates] = creal(phase * self->solution[i]);
  return load;
}

double complex harmonic_pole(harmonic *self, double complex near) {
  const double *load = shape_near(self, near);
  double complex s[2] = {near * (1 + 1e-7), near};
  double complex values[2] = {impedance(self, load, s[0])};
  for (int step = 0; step < 8 && cabs(s[1] - s[0]) > 1e-9 * cabs(near); step++) {
    values[1] = impedance(self, load, s[1]);
    const double complex next = s[1] - values[1] * (s[1] - s[0]) / (values[1] - values[0]);
    s[0] = s[1];
    values[0] = values[1];
    s[1] = next;
  }
  return s[1];
}

/* The state of a time step is the unknowns that have mass, and then e = σw. Gives the place of each
 * unknown in it, or −1, and the place of e. */
static int *number_states(const harmonic *self, int *first_deflection) {
  int *places = items(self->size, sizeof *places);
  for (int64_t k = 0; k < self->count; k++)
    places[self->columns[k]] |= self->powers[k] > 0 && self->entries[k] != 0;
  *first_deflection = 0;
  for (int64_t i = 0; i < self->size; i++)
    places[i] = places[i] ? (*first_deflection)++ : -1;
  return places;
}

/* The matrix of a backward Euler step of length 1/σ, by columns. With A(s) = s M + C + K/s it is
 * x' = A(σ)⁻¹ (σ M x − K e/σ) and e' = e + ẇ'. */
static double *step_matrix(harmonic *self, double shift, int *order) {
  const fp_offsets at = self->problem->model->offsets;
  const int64_t size = self->size;
  int first_deflection;
  const int *places = number_states(self, &first_deflection);
  const int64_t states = *order = first_deflection + at.extras - at.plates;
  self->s = shift;
  const double *scales = equilibrate(case_owner, self);
  double *matrix = reals(size * size), *sides = reals(size * states);
  for (int64_t k = 0; k < self->count; k++) {
    const int64_t i = self->rows[k], j = self->columns[k];
    const double entry = (double)creall(entry_at(self, k)) * scales[i] * scales[j];
    matrix[i + j * size] += entry;
    if (self->powers[k] > 0 && places[j] >= 0)
      sides[i + places[j] * size] += entry;
    if (self->powers[k] < 0 && j < at.extras)
      sides[i + (first_deflection + j - at.plates) * size] -= entry;
  }
  assert_int_equal(LAPACKE_dgesv(LAPACK_COL_MAJOR, size, states, matrix, size,
                                 items(size, sizeof(lapack_int)), sides, size),
                   0);
  double *step = reals(states * states);
  for (int64_t j = 0; j < states; j++) {
    for (int64_t i = 0; i < size; i++)
      if (places[i] >= 0)
        step[places[i] + j * states] = sides[i + j * size];
    for (int64_t i = first_deflection; i < states; i++)
      step[i + j * states] = (i == j) + sides[at.plates + i - first_deflection + j * size];
  }
  return step;
}

static int by_frequency(const void *first, const void *second) {
  const double a = cimag(*(const double complex *)first),
               b = cimag(*(const double complex *)second);
  return (a > b) - (a < b);
}

/* The step has the eigenvalues σ/(σ − s). Constraints give 0, and motions without stiffness 1. */
double complex *harmonic_spectrum(harmonic *self, double shift, int *count) {
  FP_BLAS_SERIAL();
  int order;
  double *step = step_matrix(self, shift, &order), *real = reals(order), *imaginary = reals(order);
  assert_int_equal(LAPACKE_dgeev(LAPACK_COL_MAJOR, 'N', 'N', order, step, order, real, imaginary,
                                 NULL, 1, NULL, 1),
                   0);
  double complex *poles = items(order, sizeof *poles);
  *count = 0;
  for (int k = 0; k < order; k++) {
    const double complex pole = shift - shift / (real[k] + I * imaginary[k]);
    if (imaginary[k] > 0 && cabs(pole) > 1e-4 * shift && cabs(pole) < 1e5 * shift)
      poles[(*count)++] = pole;
  }
  qsort(poles, *count, sizeof *poles, by_frequency);
  return poles;
}
