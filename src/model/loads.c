#include "model/loads.h"

#include "base/point.h"
#include "linalg/vector.h"

#include <float.h>

/* The data of an open boundary or of a plate, which press on the fluid with `sign` times their
 * normal component. */
typedef struct {
  fp_surface_load *samples; /* NULL for a closed boundary */
  double sign;
  fp_index (*cavities)[FP_SIDES]; /* of each triangle; −1 on a dry side */
} surface;

/* The extremes of the pressure that some surfaces put on a cavity, in a form that parts combine. */
typedef struct {
  double highest, minus_lowest;
} range;

fsiplate_status fp_loads_create(void *owner, const fp_model *model, fp_loads **loads) {
  fp_loads *self;
  FP_OBJECT(owner, self);
  FP_ARRAY(self, self->fluid, model->velocity->value_count);
  FP_ARRAY(self, self->plates, model->plates->value_count);
  FP_ARRAY(self, self->actuation, model->plates->actuation_count);
  FP_ARRAY(self, self->ambient, model->cavities->count);
  FP_ARRAY(self, self->excess, model->cavities->count);
  *loads = self;
  return FSIPLATE_OK;
}

static fsiplate_status sample_boundary(void *owner, const fsiplate_problem *problem,
                                       const fp_boundary *boundary, double time, surface *self) {
  const bool is_pressure = boundary->kind == FSIPLATE_BOUNDARY_PRESSURE;
  self->sign = is_pressure ? 1 : -1;
  FP_TRY(fp_prefix_message(problem,
                           fp_sample_patch(owner, problem->mesh, boundary->patch, boundary->data,
                                           is_pressure ? 1 : 3, time, &self->samples),
                           "the %s of boundary \"%s\"", is_pressure ? "pressure" : "traction",
                           boundary->name));
  FP_ARRAY(owner, self->cavities, self->samples->count);
  for (fp_index t = 0; t < self->samples->count; t++) {
    self->cavities[t][FP_BEHIND] =
        problem->model->cavities->of_cell[self->samples->triangles[t].cell];
    self->cavities[t][FP_FRONT] = -1;
  }
  return FSIPLATE_OK;
}

static fsiplate_status sample_plate(void *owner, const fsiplate_problem *problem, int index,
                                    double time, surface *self) {
  const fp_model *model = problem->model;
  const fp_plate *plate = &problem->plates[index];
  self->sign = -1;
  FP_TRY(fp_prefix_message(
      problem,
      fp_sample_region(owner, model->plates->nodes, index, plate->load, time, &self->samples),
      "the load of plate \"%s\"", plate->name));
  FP_ARRAY(owner, self->cavities, self->samples->count);
  for (fp_index t = 0; t < self->samples->count; t++)
    for (int side = 0; side < FP_SIDES; side++)
      self->cavities[t][side] =
          model->cavities->beside_plates[self->samples->triangles[t].nodes[3]][side];
  return FSIPLATE_OK;
}

static void widen_ranges(const surface *self, range *ranges) {
  const fp_surface_load *samples = self->samples;
  for (fp_index t = 0; t < samples->count; t++)
    for (int q = 0; q < samples->rule.count && self->cavities[t][FP_FRONT] < 0; q++) {
      const double *value = fp_surface_sample(samples, t, q);
      const double pressure =
          self->sign *
          (samples->components == 1 ? *value : fp_dot3(value, samples->triangles[t].normal));
      range *own = &ranges[self->cavities[t][FP_BEHIND]];
      own->highest = FP_MAX(own->highest, pressure);
      own->minus_lowest = FP_MAX(own->minus_lowest, -pressure);
    }
}

/* Takes the ambient pressures across the plates, into the cavities that have NaN. */
static void pass_ambient_on(const fp_model *model, double *ambient) {
  const fp_cavities *cavities = model->cavities;
  for (bool changed = true; changed;) {
    changed = false;
    for (fp_index node = 0; node < model->plates->nodes->node_count; node++) {
      const fp_index behind = cavities->beside_plates[node][FP_BEHIND],
                     front = cavities->beside_plates[node][FP_FRONT];
      if (front >= 0 && !isnan(ambient[behind]) != !isnan(ambient[front])) {
        ambient[behind] = ambient[front] = fmax(ambient[behind], ambient[front]);
        changed = true;
      }
    }
  }
}

/* The first `boundary_count` surfaces are the boundaries, and the others the plates. */
static fsiplate_status choose_ambient(fp_loads *self, const fsiplate_problem *problem,
                                      const surface *surfaces) {
  FP_SCOPE(scope, self);
  const fp_cavities *cavities = problem->model->cavities;
  range *openings;
  FP_ARRAY(scope, openings, (int64_t)2 * cavities->count);
  range *plates = openings + cavities->count;
  for (fp_index i = 0; i < 2 * cavities->count; i++)
    openings[i] = (range){-DBL_MAX, -DBL_MAX};
  for (int i = 0; i < problem->boundary_count + problem->plate_count; i++)
    if (surfaces[i].samples)
      widen_ranges(&surfaces[i], i < problem->boundary_count ? openings : plates);
  FP_TRY(fp_partition_max(problem->partition, (int64_t)4 * cavities->count, (double *)openings));
  for (fp_index c = 0; c < cavities->count; c++) {
    const range own = cavities->open[c] ? openings[c] : plates[c];
    const bool has_data = own.highest > -DBL_MAX && !cavities->floating[cavities->groups[c]];
    self->ambient[c] = has_data ? fmin(fmax(0, -own.minus_lowest), own.highest) : NAN;
    if (fp_is_gas(problem) && !cavities->open[c])
      self->ambient[c] = 0;
  }
  pass_ambient_on(problem->model, self->ambient);
  for (fp_index c = 0; c < cavities->count; c++) {
    const double ambient = isnan(self->ambient[c]) ? 0 : self->ambient[c];
    const double above = fmax(openings[c].highest, plates[c].highest) - ambient;
    const double below = fmax(openings[c].minus_lowest, plates[c].minus_lowest) + ambient;
    self->ambient[c] = ambient;
    self->excess[c] = fmax(0, fmax(above, below));
  }
  return FSIPLATE_OK;
}

static void take_off_ambient(const surface *self, const double *ambient) {
  const fp_surface_load *samples = self->samples;
  for (fp_index t = 0; t < samples->count; t++)
    for (int q = 0; q < samples->rule.count; q++) {
      double *value = fp_surface_sample(samples, t, q);
      const fp_index *sides = self->cavities[t];
      const double shift = -self->sign * (ambient[sides[FP_BEHIND]] -
                                          (sides[FP_FRONT] < 0 ? 0 : ambient[sides[FP_FRONT]]));
      if (samples->components == 1)
        *value += shift;
      else
        fp_add3(shift, samples->triangles[t].normal, value);
    }
}

/* Each part that holds a force's point takes an equal share. */
fsiplate_status fp_model_place_forces(const fsiplate_problem *problem, fp_model *model) {
  FP_SCOPE(scope, model);
  const fsiplate_space *nodes = model->plates->nodes;
  fp_triplets entries = {.owner = scope};
  for (int i = 0; i < problem->force_count; i++) {
    const double *point = problem->forces[i].point;
    double lambda[4] = {0}, basis[FP_MAX_CELL_NODES];
    const fp_index cell = fp_mesh_locate(nodes->mesh, point, lambda);
    double holders = cell >= 0;
    FP_TRY(fp_partition_sum(problem->partition, 1, &holders));
    FP_REQUIRE(problem, holders > 0, "the force at (%g, %g, %g) is on no plate; move it onto one",
               point[0], point[1], point[2]);
    fp_element_values(&nodes->element, lambda, basis);
    for (int a = 0; a < 6 && cell >= 0; a++)
      FP_TRY(fp_triplets_add(&entries, i, fp_mesh_cell(nodes->mesh, cell)[a], basis[a] / holders));
  }
  return fp_sparse_from_triplets(model, problem->force_count, nodes->value_count, &entries,
                                 &model->point_forces);
}

static fsiplate_status add_point_forces(const fsiplate_problem *problem, double time,
                                        double *load) {
  const fp_sparse *rows = problem->model->point_forces;
  for (int i = 0; i < problem->force_count; i++) {
    const double *point = problem->forces[i].point;
    double value;
    FP_TRY(fp_prefix_message(
        problem, fp_function_sample(problem, problem->forces[i].value, time, 1, point, 1, &value),
        "the force at (%g, %g, %g)", point[0], point[1], point[2]));
    for (int64_t k = rows->starts[i]; k < rows->starts[i + 1]; k++)
      load[rows->indices[k]] += value * rows->values[k];
  }
  return FSIPLATE_OK;
}

fsiplate_status fp_sample_actuators(const fsiplate_problem *problem, double time,
                                    double *actuation) {
  FP_SCOPE(scope, problem);
  const fp_plates *plates = problem->model->plates;
  fp_zero(scope, plates->actuation_count, actuation);
  for (int i = 0; i < problem->plate_count; i++) {
    const fp_plate *plate = &problem->plates[i];
    fp_surface_load *moment;
    if (!plate->moment.callback)
      continue;
    FP_TRY(fp_prefix_message(
        problem, fp_sample_region(scope, plates->nodes, i, plate->moment, time, &moment),
        "the moment of plate \"%s\"", plate->name));
    fp_plates_project_moment(plates, moment, actuation);
  }
  return FSIPLATE_OK;
}

fsiplate_status fp_total_load(const fsiplate_problem *problem, int plate, double time,
                              double *total) {
  FP_SCOPE(scope, problem);
  const fsiplate_space *nodes = problem->model->plates->nodes;
  surface distributed;
  double *load;
  FP_ARRAY(scope, load, nodes->value_count);
  FP_TRY(sample_plate(scope, problem, plate, time, &distributed));
  fp_surface_integrate(distributed.samples, 1, 1, load);
  FP_TRY(add_point_forces(problem, time, load));
  *total = 0;
  for (fp_index node = 0; node < nodes->node_count; node++)
    *total += nodes->regions->of_node[node] == plate ? load[node] : 0;
  return fp_partition_sum(problem->partition, 1, total);
}

fsiplate_status fp_loads_update(fp_loads *loads, const fsiplate_problem *problem, double time) {
  FP_SCOPE(scope, loads);
  const fp_model *model = problem->model;
  const int boundaries = problem->boundary_count, count = boundaries + problem->plate_count;
  fp_zero(loads, model->velocity->value_count, loads->fluid);
  fp_zero(loads, model->plates->value_count, loads->plates);
  FP_TRY(fp_prefix_message(loads, fp_add_load(model->velocity, problem->force, time, loads->fluid),
                           "the fluid's force"));

  surface *surfaces;
  FP_ARRAY(scope, surfaces, count);
  for (int i = 0; i < boundaries; i++)
    if (fp_boundary_is_open(&problem->boundaries[i]))
      FP_TRY(sample_boundary(scope, problem, &problem->boundaries[i], time, &surfaces[i]));
  for (int i = boundaries; i < count; i++)
    FP_TRY(sample_plate(scope, problem, i - boundaries, time, &surfaces[i]));
  FP_TRY(choose_ambient(loads, problem, surfaces));

  for (int i = 0; i < count; i++) {
    if (!surfaces[i].samples)
      continue;
    take_off_ambient(&surfaces[i], loads->ambient);
    if (i < boundaries)
      fp_surface_integrate(surfaces[i].samples, -surfaces[i].sign, 3, loads->fluid);
    else
      fp_surface_integrate(surfaces[i].samples, 1, 1, loads->plates);
  }
  FP_TRY(fp_sample_actuators(problem, time, loads->actuation));
  fp_plates_add_actuation(model->plates, loads->actuation, loads->plates);
  return add_point_forces(problem, time, loads->plates);
}
