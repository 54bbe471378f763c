#include "analysis/state.h"

fsiplate_status fp_motion_create(void *owner, const fp_model *model, fp_motion **motion) {
  const int64_t plate_values = model->plates->nodes->value_count;
  fp_motion *self;
  FP_OBJECT(owner, self);
  self->size = model->velocity->value_count + plate_values + model->plates->value_count;
  FP_ARRAY(self, self->all, self->size);
  self->velocity = self->all;
  self->plate_velocity = self->velocity + model->velocity->value_count;
  self->displacement = self->plate_velocity + plate_values;
  *motion = self;
  return FSIPLATE_OK;
}

fsiplate_status fp_stress_create(void *owner, const fp_model *model, fp_stress **stress) {
  fp_stress *self;
  FP_OBJECT(owner, self);
  self->size = (int64_t)model->pressure->value_count + model->traction->value_count;
  FP_ARRAY(self, self->all, self->size);
  self->pressure = self->all;
  self->traction = self->pressure + model->pressure->value_count;
  *stress = self;
  return FSIPLATE_OK;
}

fsiplate_status fp_state_create(void *owner, const fsiplate_state *draft, fsiplate_state **state) {
  fsiplate_state *self;
  FP_OBJECT(owner, self);
  const fp_object object = self->object;
  *self = *draft;
  self->object = object;
  const void *const held[] = {self->problem, self->motion, self->earlier, self->stress,
                              self->stage_stress};
  for (int i = 0; i < FP_COUNT(held); i++)
    FP_TRY(fp_keep(self, held[i]));
  *state = self;
  return FSIPLATE_OK;
}

fsiplate_status fp_state_field(const fsiplate_state *state, fsiplate_field field,
                               const double **values) {
  FP_REQUIRE(state, field != FSIPLATE_FIELD_CURVATURE_RATE,
             "the rate of curvature is an initial value only");
  fp_plate_field derived[FP_PLATE_FIELDS];
  fp_plates_derive_fields(state->problem->model->plates, state->motion->displacement, derived);
  const double *const fields[FP_FIELDS] = {
      [FSIPLATE_FIELD_VELOCITY] = state->motion->velocity,
      [FSIPLATE_FIELD_PRESSURE] = state->stress->pressure,
      [FSIPLATE_FIELD_DISPLACEMENT] = state->motion->displacement,
      [FSIPLATE_FIELD_CURVATURE] = derived[FP_PLATE_CURVATURE].values,
      [FSIPLATE_FIELD_PLATE_VELOCITY] = state->motion->plate_velocity,
      [FSIPLATE_FIELD_TRACTION] = state->stress->traction,
  };
  *values = fields[field];
  return FSIPLATE_OK;
}

void fsiplate_state_destroy(fsiplate_state *state) {
  fp_release(state);
}
