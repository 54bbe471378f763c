#include "analysis/scales.h"

#include "base/point.h"

#include <float.h>

fsiplate_status fp_measure_extent(const fsiplate_problem *problem, double *extent) {
  const fsiplate_mesh *mesh = problem->mesh;
  double bounds[6]; /* the greatest of each coordinate, and of its negative */
  for (int i = 0; i < 6; i++) {
    bounds[i] = -DBL_MAX;
    for (fp_index vertex = 0; vertex < mesh->vertex_count; vertex++)
      bounds[i] = FP_MAX(bounds[i], (i < 3 ? 1 : -1) * mesh->points[vertex][i % 3]);
  }
  FP_TRY(fp_partition_max(problem->partition, FP_COUNT(bounds), bounds));
  fp_add3(1, bounds + 3, bounds);
  *extent = fp_length3(bounds);
  return FSIPLATE_OK;
}

/* A plate of width a has about the stiffness D/a⁴ + N/a², and carries a layer of fluid of depth
 * a. */
fsiplate_status fp_estimate_frequency(const fsiplate_problem *problem, double *frequency) {
  const fp_plates *plates = problem->model->plates;
  double extent;
  FP_TRY(fp_measure_extent(problem, &extent));
  double slowest = extent * extent * problem->density * problem->compressibility; /* 1/ω² */
  for (fp_index cell = 0; cell < plates->nodes->mesh->cell_count; cell++) {
    const fp_section *section = &plates->sections[cell];
    const double area = problem->plates[plates->nodes->regions->of_cell[cell]].area;
    const double stiffness = (section->rigidity[0][0] / area + fmax(section->tension, 0)) / area;
    slowest = fmax(slowest, (section->density + problem->density * sqrt(area)) / stiffness);
  }
  FP_TRY(fp_partition_max(problem->partition, 1, &slowest));
  *frequency = slowest > 0 ? 1 / sqrt(slowest) : INFINITY;
  return FSIPLATE_OK;
}

fsiplate_status fp_check_range(const void *object, double from, double to) {
  FP_REQUIRE(object, from > 1 / FP_HIGHEST_FREQUENCY && to < FP_HIGHEST_FREQUENCY,
             "frequencies must be finite and above 0, but they run from %g to %g", from, to);
  FP_REQUIRE(object, from <= to, "the range of frequencies from %g to %g is empty; swap its ends",
             from, to);
  FP_REQUIRE(object, to <= 1e12 * from,
             "the frequencies from %g to %g span more than 12 decades; split the range", from, to);
  return FSIPLATE_OK;
}
