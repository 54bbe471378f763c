#include "model/loads.h"

#include "base/point.h"
#include "linalg/vector.h"

#include <float.h>

/* The data of an open boundary or of a plate, which press on the fluid with `sign` times their
 * normal component. */
typedef struct {
  fp_surface_load *samples; /* NULL for a closed boundary */
  double sign;
  fp_index *cavities; /* of each triangle */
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
  for (fp_index t = 0; t < self->samples->count; t++)
    self->cavities[t] = problem->model->cavities->of_vertex[self->samples->triangles[t].nodes[0]];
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
    self->cavities[t] = model->cavities->of_plate_cell[self->samples->triangles[t].cell];
  return FSIPLATE_OK;
}

static void widen_ranges(const surface *self, range *ranges) {
  const fp_surface_load *samples = self->samples;
  for (fp_index t = 0; t < samples->count; t++)
    for (int q = 0; q < samples->points; q++) {
      const double *value = fp_surface_sample(samples, t, q);
      const double pressure =
          self->sign *
          (samples->components == 1 ? *value : fp_dot3(value, samples->triangles[t].normal));
      range *own = &ranges[self->cavities[t]];
      own->highest = FP_MAX(own->highest, pressure);
      own->minus_lowest = FP_MAX(own->minus_lowest, -pressure);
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
    const double ambient =
        cavities->floating[c] ? 0 : fmin(fmax(0, -own.minus_lowest), own.highest);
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
    for (int q = 0; q < samples->points; q++) {
      double *value = fp_surface_sample(samples, t, q);
      const double shift = -self->sign * ambient[self->cavities[t]];
      if (samples->components == 1)
        *value += shift;
      else
        fp_add3(shift, samples->triangles[t].normal, value);
    }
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
  return FSIPLATE_OK;
}
