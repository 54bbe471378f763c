/* Rigid, sealed cavities: nothing may flow in, and nothing sets the level of the pressure. */
#include "base/point.h"
#include "time/dynamics.h"

/* A net inflow up to this share of all that crosses the boundary is put down to interpolation. */
static const double interpolation_defect = 5e-3;

static bool any_floats(const fp_model *model) {
  for (fp_index c = 0; c < model->cavity_count; c++)
    if (fp_cavity_floats(&model->cavities[c]))
      return true;
  return false;
}

typedef struct {
  double total, volume, crossing;
} cavity_sums;

enum { SUMS = sizeof(cavity_sums) / sizeof(double) };

/* Starts each cavity's sums with its volume, and gives the integral of each vertex's function. */
static fsiplate_status measure_cavities(void *owner, const fsiplate_problem *problem,
                                        cavity_sums **sums, double **volumes) {
  const fsiplate_mesh *mesh = problem->mesh;
  FP_ARRAY(owner, *sums, problem->model->cavity_count);
  FP_ARRAY(owner, *volumes, mesh->vertex_count);
  for (fp_index cell = 0; cell < mesh->cell_count; cell++) {
    const fp_index *corners = fp_mesh_cell(mesh, cell);
    double gradients[4][3];
    const double volume = fp_mesh_geometry(mesh, cell, gradients);
    (*sums)[problem->model->vertex_cavities[corners[0]]].volume += volume;
    for (int k = 0; k < 4; k++)
      (*volumes)[corners[k]] += volume / 4;
  }
  return FSIPLATE_OK;
}

/* ∫ |u·n| over each cavity's boundary, and a trace of ∫ |u| for a wall that only slides. */
static void sum_crossings(const fsiplate_problem *problem, const double *velocity,
                          cavity_sums *sums) {
  const fsiplate_mesh *mesh = problem->mesh;
  for (fp_index f = 0; f < mesh->boundary_count; f++) {
    double normal[3];
    const double area = fp_mesh_face_geometry(mesh, mesh->boundary[f], normal);
    cavity_sums *sum =
        &sums[problem->model->vertex_cavities[fp_mesh_face_node(mesh, mesh->boundary[f], 0)]];
    for (int a = 3; a < 6; a++) {
      const double *u = velocity + (int64_t)3 * fp_mesh_face_node(mesh, mesh->boundary[f], a);
      sum->crossing += area / 3 * (fabs(fp_dot3(u, normal)) + 1e-2 * fp_length3(u));
    }
  }
}

fsiplate_status fp_balance_inflow(const fp_dynamics *dynamics, const double *velocity,
                                  double *source) {
  const fsiplate_problem *problem = dynamics->problem;
  const fp_model *model = problem->model;
  if (!any_floats(model))
    return FSIPLATE_OK;
  FP_SCOPE(scope, dynamics);
  cavity_sums *sums;
  double *volumes;
  FP_TRY(measure_cavities(scope, problem, &sums, &volumes));
  for (fp_index v = 0; v < problem->mesh->vertex_count; v++)
    sums[model->vertex_cavities[v]].total += source[v];
  sum_crossings(problem, velocity, sums);
  FP_TRY(fp_problem_combine(problem, FSIPLATE_COMBINE_SUM, (int64_t)SUMS * model->cavity_count,
                            (double *)sums));
  for (fp_index c = 0; c < model->cavity_count; c++)
    FP_REQUIRE(problem,
               !fp_cavity_floats(&model->cavities[c]) ||
                   fabs(sums[c].total) <= interpolation_defect * sums[c].crossing,
               "the velocity boundaries bring a net inflow of %g into a sealed cavity that has no "
               "plate; balance them, or give the outlet a pressure or a traction",
               -sums[c].total);
  for (fp_index v = 0; v < problem->mesh->vertex_count; v++) {
    const fp_index c = model->vertex_cavities[v];
    if (fp_cavity_floats(&model->cavities[c]))
      source[v] -= sums[c].total * volumes[v] / sums[c].volume;
  }
  return FSIPLATE_OK;
}

fsiplate_status fp_level_pressure(const fp_dynamics *dynamics, double *pressure) {
  const fsiplate_problem *problem = dynamics->problem;
  const fp_model *model = problem->model;
  if (!any_floats(model))
    return FSIPLATE_OK;
  FP_SCOPE(scope, dynamics);
  cavity_sums *sums;
  double *volumes;
  FP_TRY(measure_cavities(scope, problem, &sums, &volumes));
  for (fp_index v = 0; v < problem->mesh->vertex_count; v++)
    sums[model->vertex_cavities[v]].total += volumes[v] * pressure[v];
  FP_TRY(fp_problem_combine(problem, FSIPLATE_COMBINE_SUM, (int64_t)SUMS * model->cavity_count,
                            (double *)sums));
  for (fp_index v = 0; v < problem->mesh->vertex_count; v++) {
    const fp_index c = model->vertex_cavities[v];
    if (fp_cavity_floats(&model->cavities[c]))
      pressure[v] -= sums[c].total / sums[c].volume;
  }
  return FSIPLATE_OK;
}
