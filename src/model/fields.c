#include "linalg/vector.h"
#include "model/model.h"

#include <math.h>

void fp_model_add_field(fp_model *model, fp_field field) {
  field.size = field.size > 0 || !field.space ? field.size : field.space->value_count;
  model->fields[model->field_count++] = field;
  int64_t end = 0;
  for (fp_storage storage = FP_KINETIC; storage <= FP_STRESS; storage++) {
    end = storage == FP_STRESS ? 0 : end;
    for (fp_field *each = model->fields; each < model->fields + model->field_count; each++)
      if (each->storage == storage) {
        each->start = end;
        end += each->size;
      }
    model->storage_ends[storage] = end;
  }
}

fsiplate_status fp_motion_create(void *owner, const fp_model *model, fp_motion **motion) {
  fp_motion *self;
  FP_OBJECT(owner, self);
  self->kinetic_size = model->storage_ends[FP_KINETIC];
  self->size = model->storage_ends[FP_POTENTIAL];
  FP_ARRAY(self, self->all, self->size);
  self->velocity = self->all + model->fields[FP_U].start;
  self->plate_velocity = self->all + model->fields[FP_W_RATE].start;
  self->displacement = self->all + model->fields[FP_X].start;
  *motion = self;
  return FSIPLATE_OK;
}

fsiplate_status fp_stress_create(void *owner, const fp_model *model, fp_stress **stress) {
  fp_stress *self;
  FP_OBJECT(owner, self);
  self->size = model->storage_ends[FP_STRESS];
  FP_ARRAY(self, self->all, self->size);
  self->pressure = self->all + model->fields[FP_P].start;
  self->traction = self->all + model->fields[FP_G].start;
  self->actuation = self->all + model->fields[FP_ACTUATION].start;
  *stress = self;
  return FSIPLATE_OK;
}

void fp_gather_sides(const fp_model *model, const fp_motion *sides, double *right_side) {
  fp_zero(model, model->offsets.size, right_side);
  FP_FOR_EACH_FIELD (field, model)
    if (field->load_rows)
      fp_sparse_apply_add(field->load_rows, 1, sides->all + field->start,
                          right_side + field->unknowns);
}

void fp_add_solution(const fp_model *model, double step, const double *solution, fp_motion *motion,
                     fp_stress *stress) {
  FP_FOR_EACH_FIELD (field, model)
    if (field->expansion)
      fp_sparse_apply_add(field->expansion, pow(step, field->power), solution + field->unknowns,
                          fp_field_values(field, motion, stress));
}
