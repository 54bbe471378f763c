/* The consistent start. Were w and z both interpolated, M_z z = K_z w would not hold, and the first
 * step would turn the defect into velocity. So one is interpolated and the other solved for. */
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

/* Cutting w off at the rim puts a kink there, whose energy grows as the mesh is refined. A few
 * percent are allowed for, as a formula for a disc does not vanish on its polygon. */
static fsiplate_status warn_of_rim(const fsiplate_problem *problem, int plate, const double *w) {
  const fsiplate_space *space = problem->model->displacement;
  const int64_t *free = space->expansion->starts;
  enum { RIM, INSIDE };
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

static fsiplate_status interpolate_plates(const fsiplate_problem *problem, fsiplate_field field,
                                          double *values) {
  const fsiplate_space *space = fp_model_space(problem->model, field);
  for (int i = 0; i < problem->plate_count; i++) {
    FP_TRY(fp_locate(problem,
                     fp_interpolate(space, problem->plates[i].initial[field], 0,
                                    space->regions->of_node, i, values),
                     "an initial value of plate \"%s\"", problem->plates[i].name));
    if (field == FSIPLATE_FIELD_DISPLACEMENT)
      FP_TRY(warn_of_rim(problem, i, values));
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
static fsiplate_status find_curvature(const fsiplate_problem *problem, const double *w, double *z) {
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
                                    fsiplate_field of_z, double *w, double *z) {
  if (!any_plate_has(problem, of_w) && !any_plate_has(problem, of_z))
    return FSIPLATE_OK;
  FP_TRY(interpolate_plates(problem, of_w, w));
  FP_TRY(add_from_curvature(problem, of_z, w));
  return find_curvature(problem, w, z);
}

/* The velocities v that satisfy the constraints and come nearest to those `given`, in the norm of
 * a step's own operator: W_f v = M_f u + τ K_f v̂, where v̂ is a `guess` at v. */
static fsiplate_status find_nearest(void *owner, fp_dynamics *dynamics, double step,
                                    const fp_motion *given, const double *curvature_rate,
                                    const double *guess, fp_motion **nearest) {
  const fsiplate_problem *problem = dynamics->problem;
  fp_stress *impulse;
  FP_TRY(fp_motion_create(owner, problem->model, nearest));
  FP_TRY(fp_stress_create(owner, problem->model, &impulse));
  FP_TRY(fp_dynamics_prescribe(dynamics, 0, (*nearest)->velocity));
  fp_kernel_apply(dynamics->kernel, (fp_stokes){.mass = problem->density}, given->velocity, NULL,
                  dynamics->momentum, NULL);
  fp_kernel_apply(dynamics->kernel, (fp_stokes){.viscous = problem->viscosity}, guess, NULL,
                  dynamics->fluid_load, NULL);
  fp_combine(owner, problem->model->velocity->value_count, 1, dynamics->momentum, step,
             dynamics->fluid_load, dynamics->momentum);
  fp_sparse_apply(dynamics->inertia, given->plate_velocity, dynamics->plate_load);
  fp_sparse_apply_add(dynamics->tension, step * step, given->plate_velocity, dynamics->plate_load);
  fp_sparse_apply_add(dynamics->bending, step * step, curvature_rate, dynamics->plate_load);
  return fp_dynamics_solve(dynamics, step, dynamics->momentum, dynamics->plate_load, *nearest,
                           impulse);
}

/* Makes the velocities satisfy the constraints. Backward Euler would forget a defect after one
 * step, but the midpoint rule would carry it on for ever, with alternating sign, and BDF2 would
 * lose its order. An impulse leaves viscosity no time to act, so the right norm is the kinetic
 * energy's. The first pass misses that by O(τ), and the second by O(τ²). */
static fsiplate_status project(fp_dynamics *dynamics, double step, const double *curvature_rate,
                               fp_motion *motion) {
  FP_SCOPE(scope, dynamics);
  fp_motion *nearest = motion;
  for (int pass = 0; pass < 2; pass++)
    FP_TRY(
        find_nearest(scope, dynamics, step, motion, curvature_rate, nearest->velocity, &nearest));
  fp_copy(scope, motion->displacement - motion->all, nearest->all, motion->all);
  return FSIPLATE_OK;
}

fsiplate_status fp_initial_motion(void *owner, fp_dynamics *dynamics, double step,
                                  fp_motion **motion) {
  FP_SCOPE(scope, owner);
  const fsiplate_problem *problem = dynamics->problem;
  const fp_model *model = problem->model;
  fp_motion *start;
  double *curvature_rate;
  FP_TRY(fp_motion_create(owner, model, &start));
  FP_ARRAY(scope, curvature_rate, model->plates->value_count);
  if (problem->initial_velocity.callback) {
    FP_TRY(fp_locate(
        problem,
        fp_interpolate(model->velocity, problem->initial_velocity, 0, NULL, 0, start->velocity),
        "the fluid's initial velocity"));
    FP_TRY(constrain(model->velocity, start->velocity));
  }
  FP_TRY(fp_dynamics_prescribe(dynamics, 0, start->velocity));
  FP_TRY(start_plates(problem, FSIPLATE_FIELD_DISPLACEMENT, FSIPLATE_FIELD_CURVATURE,
                      start->displacement, start->curvature));
  FP_TRY(start_plates(problem, FSIPLATE_FIELD_PLATE_VELOCITY, FSIPLATE_FIELD_CURVATURE_RATE,
                      start->plate_velocity, curvature_rate));
  *motion = start;
  return step > 0 ? project(dynamics, step, curvature_rate, start) : FSIPLATE_OK;
}
