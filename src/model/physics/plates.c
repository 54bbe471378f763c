/* The plates:  M ẍ + K x = q − Vᵀ g. A stage solves for ẋ, with x = x̂ + τ ẋ. */
#include "linalg/vector.h"
#include "model/loads.h"
#include "model/operators.h"

static fsiplate_status declare(const fsiplate_problem *problem, fp_model *model) {
  (void)problem;
  const fp_plates *plates = model->plates;
  const fsiplate_space *w = plates->displacement;
  fp_model_add_field(model, (fp_field){FP_KINETIC, w, .expansion = w->expansion,
                                       .unknowns = model->offsets.plates});
  fp_model_add_field(model,
                     (fp_field){FP_POTENTIAL, w, plates->value_count,
                                .expansion = plates->expansion, .load_rows = plates->load_rows,
                                .unknowns = model->offsets.plates, .power = 1});
  fp_model_add_field(model, (fp_field){FP_STRESS, .size = plates->actuation_count});
  return FSIPLATE_OK;
}

static fsiplate_status add_terms(const fp_piece *self, double step, fp_terms *terms) {
  return fp_plates_assemble(terms, self->problem->model->plates, 1, step * step, &terms->plates);
}

/* M ẇ + τ (q − K x̂) */
static void load(const fp_piece *self, const fp_stage *stage) {
  const fp_plates *plates = self->problem->model->plates;
  double *side = stage->sides->displacement;
  fp_scale(plates, plates->value_count, -stage->step, stage->momenta->displacement, side);
  if (stage->loads) {
    fp_axpby(plates, plates->value_count, stage->step, stage->loads->plates, 1, side, side);
    fp_copy(plates, plates->actuation_count, stage->loads->actuation, stage->stress->actuation);
  }
  fp_axpby(plates, self->field->size, 1, side, 1, stage->momenta->plate_velocity, side);
  fp_copy(plates, plates->value_count, stage->known->displacement, stage->motion->displacement);
}

/* (M + τ²K) ẇ */
static fsiplate_status hold(const fp_piece *self, const fp_stage *stage, const fp_motion *guess) {
  (void)guess;
  const fp_plates *plates = self->problem->model->plates;
  double *side = stage->sides->displacement;
  FP_TRY(fp_apply(plates->extension, stage->known->plate_velocity, stage->work->displacement));
  fp_sparse_apply(plates->stiffness, stage->work->displacement, side);
  fp_scale(plates, plates->value_count, stage->step * stage->step, side, side);
  fp_axpby(plates, self->field->size, 1, side, 1, stage->momenta->plate_velocity, side);
  return FSIPLATE_OK;
}

static void weigh(const fp_piece *self, const fp_motion *motion, fp_motion *weighed) {
  const fp_plates *plates = self->problem->model->plates;
  fp_sparse_apply(plates->mass, motion->plate_velocity, weighed->plate_velocity);
  fp_sparse_apply(plates->stiffness, motion->displacement, weighed->displacement);
}

static double power(const fp_piece *self, const fp_stage *stage) {
  const fp_plates *plates = self->problem->model->plates;
  double *rates = stage->work->displacement;
  fp_sparse_apply(plates->expansion, stage->solution + self->field->unknowns, rates);
  return fp_dot(plates, plates->value_count, stage->loads->plates, rates);
}

const fp_physics fp_plate_physics = {"the plates", NULL, declare, add_terms,
                                     load,         hold, weigh,   .power = power};
