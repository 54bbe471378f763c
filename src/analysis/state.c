#include "analysis/state.h"

#include "mesh/slit.h"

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

fsiplate_status fp_state_of(void *owner, const fsiplate_problem *problem, const fp_motion *motion,
                            const fp_stress *stress, const fsiplate_state **state) {
  const fsiplate_state draft = fp_state_draft(problem, motion, stress);
  fsiplate_state *created;
  FP_TRY(fp_state_create(owner, &draft, &created));
  *state = created;
  return FSIPLATE_OK;
}

static void find_side_pressures(const fsiplate_state *state, double (*pressures)[FP_SIDES]) {
  const fp_interface *interface = state->problem->model->interface;
  const fp_plate_mesh *surface = interface->surface;
  const fsiplate_space *nodes = surface->nodes;
  for (fp_index cell = 0; cell < nodes->mesh->cell_count; cell++)
    for (int side = 0; side < FP_SIDES && surface->fluid_cells[cell][side] >= 0; side++) {
      const fp_index *own = fp_mesh_cell(nodes->mesh, cell);
      double corners[3];
      for (int k = 0; k < 3; k++)
        corners[k] = state->stress->pressure[fp_mesh_copy_in(
            interface->slit_mesh, surface->fluid_cells[cell][side], surface->fluid_nodes[own[k]])];
      for (int a = 0; a < 6; a++)
        pressures[own[a]][side] =
            (corners[nodes->element.ends[a][0]] + corners[nodes->element.ends[a][1]]) / 2;
    }
}

static fsiplate_status derive_field(const fsiplate_state *state, fsiplate_field field,
                                    double *values) {
  const fp_plates *plates = state->problem->model->plates;
  switch (field) {
  case FSIPLATE_FIELD_CURVATURE:
    return fp_plates_find_curvature(plates, state->motion->displacement, values);
  case FSIPLATE_FIELD_MOMENT:
    return fp_plates_find_moments(plates, state->motion->displacement, state->stress->actuation,
                                  values);
  case FSIPLATE_FIELD_STRESS:
    return fp_plates_find_stress(plates, state->motion->displacement, state->stress->actuation,
                                 values);
  case FSIPLATE_FIELD_SIDE_PRESSURES:
    find_side_pressures(state, (double(*)[FP_SIDES])values);
    return FSIPLATE_OK;
  default:
    return FP_FAIL(state, FSIPLATE_ERROR_INPUT, "the rate of curvature is an initial value only");
  }
}

fsiplate_status fp_state_field(void *owner, const fsiplate_state *state, fsiplate_field field,
                               const double **values) {
  for (int i = 0; i < FP_COUNT(fp_public_fields); i++)
    if (fp_public_fields[i] == field) {
      *values = fp_field_values(&state->problem->model->fields[i], state->motion, state->stress);
      return FSIPLATE_OK;
    }
  double *derived;
  FP_ARRAY(owner, derived, fp_model_space(state->problem->model, field)->value_count);
  *values = derived;
  return derive_field(state, field, derived);
}

void fsiplate_state_destroy(fsiplate_state *state) {
  fp_release(state);
}
