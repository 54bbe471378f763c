/* The consistent start. Were w and z both interpolated, M_z z = K_z w would not hold, and the first
 * step would turn the defect into velocity. So one is interpolated and the other solved for. */
#include "base/point.h"
#include "linalg/factor.h"
#include "linalg/vector.h"
#include "time/dynamics.h"

#include <math.h>

/* Zeroes the values that a space holds fixed. */
static fsiplate_status constrain(const fsiplate_space *space, double *values) {
  FP_SCOPE(scope, space);
  double *unknowns;
  FP_ARRAY(scope, unknowns, space->unknown_count);
  fp_sparse_apply(space->contraction, values, unknowns);
  fp_sparse_apply(space->expansion, unknowns, values);
  return FSIPLATE_OK;
}

static bool any_plate_has(const fsiplate_problem *problem, fsiplate_field field) {
  for (int i = 0; i < problem->plate_count; i++)
    if (problem->plates[i].initial[field].callback)
      return true;
  return false;
}

enum { RIM, INSIDE };

/* Cutting w off at the rim puts a kink there, whose energy grows as the mesh is refined. A few
 * percent are allowed for, as a formula for a disc does not vanish on its polygon. */
static fsiplate_status warn_of_rim(const fsiplate_problem *problem, int plate, const double *w) {
  const fsiplate_space *space = problem->model->displacement;
  const int64_t *free = space->expansion->starts;
  double peaks[2] = {0};
  for (fp_index node = 0; node < space->node_count; node++)
    if (space->regions->of_node[node] == plate) {
      double *peak = &peaks[free[node + 1] > free[node] ? INSIDE : RIM];
      *peak = fmax(*peak, fabs(w[node]));
    }
  FP_TRY(fp_problem_combine(problem, FSIPLATE_COMBINE_MAX, FP_COUNT(peaks), peaks));
  if (peaks[RIM] > 0.05 * peaks[INSIDE])
    fp_warn(problem,
            "the initial displacement of plate \"%s\" reaches %g on its rim, which is held at 0; "
            "give a shape that vanishes there",
            problem->plates[plate].name, peaks[RIM]);
  return FSIPLATE_OK;
}

/* The slopes of w₀ from each corner of a triangle towards its centre: inside over the whole way,
 * and at the rim over a thousandth. Those of its interpolant are never small on a coarse mesh. */
static fsiplate_status add_slopes(const fsiplate_problem *problem, int plate, double slopes[2]) {
  FP_SCOPE(scope, problem);
  const double reach = 1e-3;
  const fsiplate_space *space = problem->model->displacement;
  const fsiplate_mesh *mesh = space->mesh;
  enum { CORNER, NEAR, CENTRE, PLACES };
  double(*places)[PLACES][3], (*values)[PLACES];
  fp_index *vertices, count = 0;
  FP_ARRAY(scope, places, (int64_t)3 * mesh->cell_count);
  FP_ARRAY(scope, values, (int64_t)3 * mesh->cell_count);
  FP_ARRAY(scope, vertices, (int64_t)3 * mesh->cell_count);
  for (fp_index cell = 0; cell < mesh->cell_count; cell++)
    for (int k = 0; k < 3 && space->regions->of_cell[cell] == plate; k++, count++) {
      const fp_index *corners = fp_mesh_cell(mesh, cell);
      vertices[count] = corners[k];
      for (int j = 0; j < 3; j++) {
        const double *corner = mesh->points[corners[j]];
        fp_add3(j == k, corner, places[count][CORNER]);
        fp_add3(reach / 3 + (j == k) * (1 - reach), corner, places[count][NEAR]);
        fp_add3(1.0 / 3, corner, places[count][CENTRE]);
      }
    }
  FP_TRY(fp_function_sample(problem, problem->plates[plate].initial[FSIPLATE_FIELD_DISPLACEMENT], 0,
                            (int64_t)PLACES * count, **places, 1, *values));
  for (fp_index i = 0; i < count; i++) {
    double way[3];
    fp_subtract3(places[i][CENTRE], places[i][CORNER], way);
    const double length = fp_length3(way), *w = values[i];
    slopes[INSIDE] = fmax(slopes[INSIDE], fabs(w[CENTRE] - w[CORNER]) / length);
    if (fp_space_is_fixed(space, vertices[i]))
      slopes[RIM] = fmax(slopes[RIM], fabs(w[NEAR] - w[CORNER]) / (reach * length));
  }
  return FSIPLATE_OK;
}

/* Clamping a shape that slopes at the rim puts a kink there too. */
static fsiplate_status warn_of_slope(const fsiplate_problem *problem, int index) {
  const fp_plate *plate = &problem->plates[index];
  double slopes[2] = {0};
  if (plate->edge != FSIPLATE_EDGE_CLAMPED)
    return FSIPLATE_OK;
  FP_TRY(add_slopes(problem, index, slopes));
  FP_TRY(fp_problem_combine(problem, FSIPLATE_COMBINE_MAX, FP_COUNT(slopes), slopes));
  if (slopes[RIM] > 0.1 * slopes[INSIDE])
    fp_warn(
        problem,
        "the initial displacement of plate \"%s\" has a slope of %g at its clamped rim, so its "
        "energy grows as the mesh is refined; give a shape that is flat there, or hinge the edge",
        plate->name, slopes[RIM]);
  return FSIPLATE_OK;
}

static fsiplate_status interpolate_plates(const fsiplate_problem *problem, fsiplate_field field,
                                          double *values) {
  const fsiplate_space *space = fp_model_space(problem->model, field);
  for (int i = 0; i < problem->plate_count; i++) {
    FP_TRY(fp_locate(problem,
                     fp_interpolate(space, problem->plates[i].initial[field], 0,
                                    space->regions->of_node, i, values),
                     "an initial value of plate \"%s\"", problem->plates[i].name));
    if (field == FSIPLATE_FIELD_DISPLACEMENT) {
      FP_TRY(warn_of_rim(problem, i, values));
      FP_TRY(warn_of_slope(problem, i));
    }
  }
  return constrain(space, values);
}

/* w += K_p⁻¹ M z, on the plates that are given z or ż. */
static fsiplate_status add_from_curvature(const fsiplate_problem *problem, fsiplate_field field,
                                          double *w) {
  if (!any_plate_has(problem, field))
    return FSIPLATE_OK;
  FP_REQUIRE(problem, !problem->combine,
             "a distributed problem does not support an initial curvature; give w instead");
  FP_SCOPE(scope, problem);
  const fsiplate_space *space = problem->model->displacement, *all = problem->model->plates;
  fp_sparse *mass, *stiffness;
  fsiplate_operator *inverse;
  double *z, *load, *unknowns;
  FP_ARRAY(scope, z, all->value_count);
  FP_ARRAY(scope, load, space->unknown_count);
  FP_ARRAY(scope, unknowns, space->unknown_count);
  FP_TRY(interpolate_plates(problem, field, z));
  FP_TRY(fp_assemble(scope, space, all, (fp_form){.mass = 1}, &mass));
  FP_TRY(fp_part_assemble(scope, problem, FSIPLATE_PART_PLATE_STIFFNESS, 0, &stiffness));
  FP_TRY(fp_cholesky(scope, stiffness, &inverse));
  fp_sparse_apply(mass, z, load);
  FP_TRY(fp_apply(inverse, load, unknowns));
  fp_sparse_apply_add(space->expansion, 1, unknowns, w);
  return FSIPLATE_OK;
}

/* z = M_z⁻¹ K_z w by damped Jacobi, which the parts of a distributed problem can do together. On
 * any mesh the scaled eigenvalues lie in [0.39, 2.06], so each sweep leaves 0.69 of the error. */
fsiplate_status fp_find_curvature(const fsiplate_problem *problem, const double *w, double *z) {
  enum { SWEEPS = 100 };
  FP_SCOPE(scope, problem);
  const fp_model *model = problem->model;
  const fsiplate_space *all = model->plates;
  fp_sparse *mass, *stiffness;
  double *diagonal, *residual;
  FP_TRY(fp_assemble(scope, all, all, (fp_form){.mass = 1}, &mass));
  FP_TRY(fp_assemble(scope, all, all, (fp_form){.laplace = 1}, &stiffness));
  FP_ARRAY(scope, diagonal, all->value_count);
  FP_ARRAY(scope, residual, all->value_count);
  fp_sparse_get_diagonal(mass, diagonal);
  FP_TRY(fp_model_share_plates(problem, model, diagonal));
  for (int sweep = 0; sweep < SWEEPS; sweep++) {
    fp_sparse_apply(stiffness, w, residual);
    fp_sparse_apply_add(mass, -1, z, residual);
    FP_TRY(fp_model_share_plates(problem, model, residual));
    for (fp_index i = 0; i < model->curvature->unknown_count; i++) {
      const fp_index node = model->curvature->positions[i];
      z[node] += 2 / (0.39 + 2.06) * residual[node] / diagonal[node];
    }
  }
  return FSIPLATE_OK;
}

static fsiplate_status start_plates(const fsiplate_problem *problem, fsiplate_field of_w,
                                    fsiplate_field of_z, double *w) {
  if (!any_plate_has(problem, of_w) && !any_plate_has(problem, of_z))
    return FSIPLATE_OK;
  FP_TRY(interpolate_plates(problem, of_w, w));
  return add_from_curvature(problem, of_z, w);
}

fsiplate_status fp_initial_motion(void *owner, fp_dynamics *dynamics, fp_motion **motion) {
  const fsiplate_problem *problem = dynamics->problem;
  const fp_model *model = problem->model;
  fp_motion *start;
  FP_TRY(fp_motion_create(owner, model, &start));
  if (problem->initial_velocity.callback) {
    FP_TRY(fp_locate(
        problem,
        fp_interpolate(model->velocity, problem->initial_velocity, 0, NULL, 0, start->velocity),
        "the fluid's initial velocity"));
    FP_TRY(constrain(model->velocity, start->velocity));
  }
  FP_TRY(fp_dynamics_prescribe(dynamics, 0, start->velocity));
  FP_TRY(start_plates(problem, FSIPLATE_FIELD_DISPLACEMENT, FSIPLATE_FIELD_CURVATURE,
                      start->displacement));
  FP_TRY(start_plates(problem, FSIPLATE_FIELD_PLATE_VELOCITY, FSIPLATE_FIELD_CURVATURE_RATE,
                      start->plate_velocity));
  *motion = start;
  return fp_find_curvature(problem, start->displacement, start->curvature);
}
