/* Which layers a problem needs. Rough solves on its own mesh show along which walls the fluid is
 * fast, and only those get any. */
#include "analysis/dynamics.h"
#include "analysis/layers/layers.h"
#include "analysis/modes/modes.h"
#include "analysis/scales.h"
#include "fem/field.h"
#include "model/walls.h"

#include <stdlib.h>

/* The walls that are left out dissipate at most this fraction of what all do, in each flow. */
static const double neglected_fraction = 3e-3;

/* If layers below this fraction of the model's size cannot be cut, the mesh is not to blame. */
static const double absurd_fraction = 1e-6;

/* Of the rough solves. Like all constants here, it is fixed by the checkpoints of 1.1.0. */
static const double rough_tolerance = 1e-3;

/* Standing waves sweep every wall. They need a wave number times the fluid's extent above this. */
static const double acoustic_size = 1;

/* A copy of the problem to try things on. */
typedef struct {
  fsiplate_problem *problem;
  fp_dynamics *dynamics;
  fp_walls walls;
  bool *is_swept;
} survey;

static fsiplate_status open_survey(void *owner, const fsiplate_problem *problem, survey *self) {
  fsiplate_solver *solver;
  FP_TRY(fp_problem_transfer(owner, problem, problem->mesh, &self->problem));
  /* A checkpoint needs the same layers again, so these solves stay as they were in 1.1. */
  self->problem->has_declared_layers = true;
  FP_TRY(fp_solver_create(owner, self->problem, &solver));
  solver->choice = FSIPLATE_METHOD_COUPLED;
  FP_TRY(fp_dynamics_create(owner, solver, FP_STEPPING, &self->dynamics));
  self->dynamics->tolerance = rough_tolerance;
  FP_ARRAY(owner, self->is_swept, problem->mesh->cell_count);
  return fp_list_walls(owner, self->problem, &self->walls);
}

/* A thin layer dissipates as the square of the speed of the flow along the wall, outside it. */
static double measure_slip(const fsiplate_space *space, const double *u, fp_face face) {
  double normal[3], inside[3], on_wall[3], centre[4] = {1.0 / 3, 1.0 / 3, 1.0 / 3, 1.0 / 3};
  const double area = fp_mesh_face_geometry(space->mesh, face, normal);
  centre[face.corner] = 0;
  fp_field_value(space, u, face.cell, centre, on_wall);
  fp_field_value(space, u, face.cell, (const double[]){0.25, 0.25, 0.25, 0.25}, inside);
  fp_add3(-1, on_wall, inside);
  fp_add3(-fp_dot3(inside, normal), normal, inside);
  return area * fp_dot3(inside, inside);
}

typedef struct {
  double loss, density; /* in all, and for each area */
  fp_index cell;
} wall_loss;

static int by_density(const void *first, const void *second) {
  const double a = ((const wall_loss *)first)->density, b = ((const wall_loss *)second)->density;
  return (a > b) - (a < b);
}

static fsiplate_status mark_swept_walls(const survey *self, const double *u) {
  FP_SCOPE(scope, self->problem);
  wall_loss *losses;
  double total = 0, neglected = 0;
  FP_ARRAY(scope, losses, self->walls.count);
  for (fp_index f = 0; f < self->walls.count; f++) {
    const fp_face face = self->walls.faces[f];
    double normal[3];
    const double loss = measure_slip(self->problem->model->velocity, u, face);
    losses[f] = (wall_loss){loss, loss / fp_mesh_face_geometry(self->problem->mesh, face, normal),
                            face.cell};
    total += loss;
  }
  qsort(losses, self->walls.count, sizeof *losses, by_density);
  for (fp_index f = 0; f < self->walls.count; f++) {
    neglected += losses[f].loss;
    self->is_swept[losses[f].cell] |=
        neglected >= neglected_fraction * total; /* all, if nothing moves */
  }
  return FSIPLATE_OK;
}

/* The flow of a stage from rest, under the problem's own loads. */
static fsiplate_status survey_drive(const survey *self, double frequency) {
  FP_SCOPE(scope, self->problem);
  fp_motion *rest;
  fp_balance stage;
  FP_TRY(fp_motion_create(scope, self->problem->model, &rest));
  FP_TRY(fp_stage_open(scope, self->problem, 0, &stage));
  FP_TRY(fp_dynamics_stage(self->dynamics, 0, 1 / frequency, rest, &stage));
  return mark_swept_walls(self, stage.motion->velocity);
}

/* The flow of a stage in which the plates are let go from a shape. */
static fsiplate_status survey_shape(const survey *self, double frequency, const double *shape) {
  FP_SCOPE(scope, self->problem);
  const fp_model *model = self->problem->model;
  fp_motion *bent, *motion;
  fp_stress *stress;
  FP_TRY(fp_motion_create(scope, model, &bent));
  FP_TRY(fp_motion_create(scope, model, &motion));
  FP_TRY(fp_stress_create(scope, model, &stress));
  FP_TRY(fp_apply(model->plates->extension, shape, bent->displacement));
  FP_TRY(fp_dynamics_respond(self->dynamics, 1 / frequency, bent, NULL, motion, stress));
  return mark_swept_walls(self, motion->velocity);
}

/* For angular frequencies from `lowest` to `highest`. */
static fsiplate_status make_plan(const survey *self, double lowest, double highest,
                                 fp_layer_plan *plan) {
  const fsiplate_problem *problem = self->problem;
  double extent;
  FP_TRY(fp_measure_extent(problem, &extent));
  const double wave_number = highest * sqrt(problem->density * problem->compressibility);
  *plan = (fp_layer_plan){fp_stokes_depth(problem, highest), fp_stokes_depth(problem, lowest),
                          .is_swept = wave_number * extent > acoustic_size ? NULL : self->is_swept};
  return FSIPLATE_OK;
}

/* The warnings about a mesh that is about to be replaced would mislead, so there are none. */
static fsiplate_status plan_for_modes(void *owner, const fsiplate_problem *problem, int64_t count,
                                      fp_layer_plan *plan) {
  FP_SILENCE(problem);
  survey self;
  fsiplate_modes *modes;
  FP_TRY(open_survey(owner, problem, &self));
  const fp_plates *plates = self.problem->model->plates;
  FP_TRY(fp_modes_create(owner, self.problem, FSIPLATE_MEDIUM_WET, count, true, &modes));
  const double lowest = modes->frequencies[0], highest = modes->frequencies[count - 1];
  FP_TRY(make_plan(&self, lowest, highest, plan));
  for (int64_t k = 0; k < count && plan->is_swept && problem->viscosity > 0; k++)
    FP_TRY(survey_shape(&self, sqrt(lowest * highest),
                        modes->shapes + k * plates->nodes->value_count));
  return FSIPLATE_OK;
}

static fsiplate_status plan_for_range(void *owner, const fsiplate_problem *problem, double lowest,
                                      double highest, fp_layer_plan *plan) {
  FP_SILENCE(problem);
  survey self;
  FP_TRY(open_survey(owner, problem, &self));
  FP_TRY(make_plan(&self, lowest, highest, plan));
  const int decades = (int)ceil(log10(highest / lowest));
  for (int k = 0; k <= decades && plan->is_swept && problem->viscosity > 0; k++)
    FP_TRY(survey_drive(&self, fmin(lowest * pow(10, k), highest)));
  return FSIPLATE_OK;
}

fsiplate_status fp_cut_layers_on_request(const fsiplate_problem *problem, fp_layer_request request,
                                         fsiplate_problem **layered) {
  FP_SCOPE(scope, problem);
  fp_layer_plan plan = {.thinnest = request.depth, .thickest = request.depth};
  if (request.to > 0)
    FP_TRY(plan_for_range(scope, problem, 2 * FP_PI * request.from, 2 * FP_PI * request.to, &plan));
  else if (request.depth == 0)
    FP_TRY(plan_for_modes(scope, problem, request.modes, &plan));
  plan.request = request;
  return fp_cut_layers(problem, plan, layered);
}

#define REQUIRE_WHOLE(problem, layered)                                                  \
  do {                                                                                   \
    FP_REQUIRE_HANDLE(problem);                                                          \
    FP_REQUIRE_POINTER(problem, layered);                                                \
    FP_REQUIRE(problem, !fp_is_distributed((problem)->partition),                        \
               "%s: cut the layers into the whole mesh, and distribute that", __func__); \
  } while (0)

fsiplate_status fsiplate_problem_cut_layers(const fsiplate_problem *problem, double depth,
                                            fsiplate_problem **layered) {
  REQUIRE_WHOLE(problem, layered);
  FP_REQUIRE(problem, isnormal(depth) && depth > 0,
             "the depth of a Stokes layer must be finite and above 0, not %g", depth);
  double extent;
  FP_TRY(fp_measure_extent(problem, &extent));
  const fsiplate_status status =
      fp_cut_layers_on_request(problem, (fp_layer_request){.depth = depth}, layered);
  FP_REQUIRE(problem, status != FSIPLATE_ERROR_INPUT || depth >= absurd_fraction * extent,
             "a Stokes layer of depth %g is absurdly thin for a model of size %.3g, and cannot be "
             "cut; check its unit",
             depth, extent);
  if (status == FSIPLATE_OK && depth > extent)
    fp_warn(problem,
            "a Stokes layer of depth %g is absurdly deep for a model of size %.3g, so it resolves "
            "nothing; check its unit",
            depth, extent);
  return status;
}

fsiplate_status fsiplate_problem_cut_layers_for_modes(const fsiplate_problem *problem,
                                                      int64_t count, fsiplate_problem **layered) {
  REQUIRE_WHOLE(problem, layered);
  return fp_cut_layers_on_request(problem, (fp_layer_request){.modes = count}, layered);
}

fsiplate_status fsiplate_problem_cut_layers_for_range(const fsiplate_problem *problem, double from,
                                                      double to, fsiplate_problem **layered) {
  REQUIRE_WHOLE(problem, layered);
  FP_TRY(fp_check_range(problem, from, to));
  return fp_cut_layers_on_request(problem, (fp_layer_request){.from = from, .to = to}, layered);
}

fsiplate_status fsiplate_problem_get_layers(const fsiplate_problem *problem, int64_t *count,
                                            double *depth) {
  FP_REQUIRE_HANDLE(problem);
  FP_REQUIRE_POINTER(problem, count);
  FP_REQUIRE_POINTER(problem, depth);
  *count = problem->layer_count;
  *depth = problem->layer_depth;
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_problem_set_layer_depth(fsiplate_problem *problem, double depth) {
  FP_REQUIRE_OPEN(problem);
  FP_REQUIRE(problem, depth == 0 || (isnormal(depth * depth) && depth > 0),
             "the depth of a Stokes layer must be finite and not negative, not %g", depth);
  problem->layer_depth = depth;
  problem->has_declared_layers = true;
  return FSIPLATE_OK;
}
