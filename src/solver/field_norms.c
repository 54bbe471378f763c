#include "solver/field_norms.h"

#include "linalg/vector.h"

#include <math.h>

/* w and τ ẇ are found from each other. Where one is less than this fraction of the other, the
 * default tolerance already asks for nearly all the digits that rounding has left it. Half or twice
 * it changes the iterations by under 1%. */
static const double least_fraction = 1e-4;

/* Two rounding errors differ by less than 1/30 of their size in one case of thirty at most, and
 * that costs only further passes. */
static const double chance_agreement = 30;

/* An error improves if it falls by this factor. With 4, the iterations are the same. */
static const double least_gain = 2;

/* Rounding errors are warned of from so many times the tolerance, if that is sooner. */
static const double noticeable_excess = 1e4;

/* Consecutive unknowns of the whole system that count toward one norm. */
struct fp_norm_run {
  fp_norm_kind field;
  fp_index place, first, end; /* the cavity or plate, and the unknowns */
};

static fp_index place_of(const fp_model *model, const fsiplate_space *space, fp_index unknown) {
  const fp_index node = fp_space_node_of(space, unknown);
  return space->regions ? space->regions->of_node[node]
                        : (space == model->pressure ? model->cavities->of_vertex
                                                    : model->cavities->of_node)[node];
}

static fsiplate_status list_runs(fp_field_norms *self) {
  const fp_model *model = self->problem->model;
  const fsiplate_space *const spaces[] = {[FP_NORM_VELOCITY] = model->velocity,
                                          [FP_NORM_PRESSURE] = model->pressure,
                                          [FP_NORM_PLATE_VELOCITY] = model->plates->displacement,
                                          [FP_NORM_DISPLACEMENT] = model->plates->displacement};
  const fp_index starts[] = {[FP_NORM_PRESSURE] = model->offsets.pressure,
                             [FP_NORM_PLATE_VELOCITY] = model->offsets.plates,
                             [FP_NORM_DISPLACEMENT] = model->offsets.plates};
  for (fp_norm_kind field = 0; field < FP_NORM_KINDS; field++) {
    const fsiplate_space *space = spaces[field];
    for (fp_index first = 0, end = 0; first < space->unknown_count; first = end) {
      const fp_index place = place_of(model, space, first);
      while (end < space->unknown_count && place_of(model, space, end) == place)
        end++;
      FP_APPEND(self, self->runs,
                (struct fp_norm_run){field, place, starts[field] + first, starts[field] + end});
    }
  }
  return FSIPLATE_OK;
}

static bool is_in_fluid(fp_norm_kind field) {
  return field == FP_NORM_VELOCITY || field == FP_NORM_PRESSURE;
}

fsiplate_status fp_norms_create(void *owner, const fsiplate_problem *problem,
                                fp_field_norms **norms) {
  fp_field_norms *self;
  FP_OBJECT(owner, self);
  self->problem = problem;
  for (fp_norm_kind field = 0; field < FP_NORM_KINDS; field++)
    self->starts[field + 1] =
        self->starts[field] +
        (is_in_fluid(field) ? problem->model->cavities->count : problem->plate_count);
  FP_ARRAY(self, self->each, self->starts[FP_NORM_KINDS]);
  FP_ARRAY(self, self->least_errors, self->starts[FP_NORM_KINDS]);
  *norms = self;
  return list_runs(self);
}

/* max |x + shift| */
FP_VECTORIZED static double largest(const double *x, const struct fp_norm_run *run, double shift) {
  double most = 0;
#pragma omp simd reduction(max : most)
  for (fp_index i = run->first; i < run->end; i++)
    most = FP_MAX(most, fabs(x[i] + shift));
  return most;
}

static fp_field_norm read_run(const fp_field_norms *self, const struct fp_norm_run *run,
                              double step, const double *displacement, fp_with_levels correction,
                              fp_with_levels solution) {
  if (run->field == FP_NORM_PRESSURE)
    return (fp_field_norm){largest(correction.unknowns, run, correction.levels[run->place]) / step,
                           largest(solution.unknowns, run, solution.levels[run->place]) / step};
  const fp_field_norm speed = {largest(correction.unknowns, run, 0),
                               largest(solution.unknowns, run, 0)};
  if (run->field == FP_NORM_VELOCITY)
    return speed;
  const fp_index start = self->problem->model->offsets.plates;
  double size = 0;
  for (fp_index i = run->first; i < run->end; i++)
    size = fmax(size,
                fabs((displacement ? displacement[i - start] : 0) + step * solution.unknowns[i]));
  if (run->field == FP_NORM_DISPLACEMENT)
    return (fp_field_norm){step * speed.error, fmax(size, least_fraction * step * speed.size)};
  return (fp_field_norm){speed.error, fmax(speed.size, least_fraction * size / step)};
}

fsiplate_status fp_norms_measure(fp_field_norms *self, double step, const double *displacement,
                                 fp_with_levels correction, fp_with_levels solution) {
  const fp_index count = self->starts[FP_NORM_KINDS];
  for (fp_index i = 0; i < count; i++)
    self->each[i] = (fp_field_norm){0};
  for (int64_t i = 0; i < self->runs.count; i++) {
    const struct fp_norm_run *run = &self->runs.items[i];
    const fp_field_norm reading = read_run(self, run, step, displacement, correction, solution);
    fp_field_norm *norm = &self->each[self->starts[run->field] + run->place];
    *norm = (fp_field_norm){fmax(norm->error, reading.error), fmax(norm->size, reading.size)};
  }
  return fp_partition_max(self->problem->partition, (int64_t)2 * count, (double *)self->each);
}

/* The worst ratio among a field's norms, and the place that has it. */
static double worst_of(const fp_field_norms *self, fp_norm_kind field, const double *peaks,
                       fp_index *place) {
  double worst = 0;
  for (fp_index i = self->starts[field]; i < self->starts[field + 1]; i++) {
    const fp_field_norm norm = self->each[i];
    const double size = fmax(fmax(norm.size, norm.error), peaks ? peaks[i] : 0);
    if (norm.error > worst * size) {
      worst = norm.error / size;
      *place = i - self->starts[field];
    }
  }
  return worst;
}

double fp_norms_worst_in(const fp_field_norms *self, fp_norm_kind field) {
  fp_index place;
  return worst_of(self, field, NULL, &place);
}

double fp_norms_worst(const fp_field_norms *self) {
  double worst = 0;
  for (fp_norm_kind field = 0; field < FP_NORM_KINDS; field++)
    worst = fmax(worst, fp_norms_worst_in(self, field));
  return worst;
}

bool fp_norms_improve(fp_field_norms *self, bool first) {
  bool improves = first;
  for (fp_index i = 0; i < self->starts[FP_NORM_KINDS]; i++) {
    const double error = self->each[i].error;
    improves |= error < self->least_errors[i] / least_gain;
    self->least_errors[i] = first ? error : fmin(self->least_errors[i], error);
  }
  return improves;
}

bool fp_norms_explain(fp_field_norms *self, const fp_field_norm *errors, double tolerance) {
  bool explains = true;
  for (fp_index i = 0; i < self->starts[FP_NORM_KINDS]; i++) {
    fp_field_norm *norm = &self->each[i];
    explains &= errors[i].error <= fmax(tolerance * norm->size, chance_agreement * norm->error);
    norm->error = fmax(norm->error, errors[i].error);
  }
  return explains;
}

static void describe_place(const fp_field_norms *self, fp_norm_kind field, fp_index place,
                           char *text, size_t size) {
  const fsiplate_problem *problem = self->problem;
  const fp_model *model = problem->model;
  text[0] = 0;
  if (!is_in_fluid(field)) {
    fp_format(self, text, size, " of plate \"%s\"", problem->plates[place].name);
  } else if (model->cavities->count > 1) {
    const double *point =
        model->pressure->mesh->points[model->pressure->positions[model->cavities->anchors[place]]];
    fp_format(self, text, size, " in the cavity at (%g, %g, %g)", point[0], point[1], point[2]);
  }
}

void fp_norms_warn(const fp_field_norms *self, double tolerance, const double *peaks,
                   bool warned[FP_NORM_KINDS]) {
  static const char *const names[FP_NORM_KINDS] = {[FP_NORM_VELOCITY] = "velocity u",
                                                   [FP_NORM_PRESSURE] = "pressure p",
                                                   [FP_NORM_DISPLACEMENT] = "displacement w"};
  for (fp_norm_kind field = 0; field < FP_NORM_KINDS; field++) {
    fp_index place = 0;
    const double worst = worst_of(self, field, peaks, &place);
    if (!names[field] || warned[field] ||
        worst <= fmin(noticeable_excess * tolerance, FP_NOTICEABLE_ROUNDING))
      continue;
    char where[FP_MESSAGE_SIZE];
    describe_place(self, field, place, where, sizeof where);
    warned[field] = true;
    fp_warn(
        self,
        "rounding errors make up %.1g of the %s%s, which is zero or tiny beside the forces that "
        "balance each other; if it matters, take what is static, such as the fluid's weight, "
        "out of the loads%s",
        worst, names[field], where,
        self->problem->model->plates->rigid_count > 0
            ? ", or take shorter steps, as a stiff plate moves as a rigid body"
            : "");
  }
}
