/* The frames of the fluid and of each plate. */
#include "base/point.h"
#include "fem/field.h"
#include "output/output.h"

#include <string.h>

static fsiplate_status add_frame(const fsiplate_output *output, const char *stem,
                                 fp_vtk_piece piece) {
  const fsiplate_state *state = output->stepper->state;
  piece.note_name = "TimeValue";
  piece.note_count = 1;
  piece.notes = &state->time;
  return fp_series_add(state->problem, output->folder, stem, state->steps, state->time,
                       fp_output_cut(state), &piece);
}

static fsiplate_status write_fluid(const fsiplate_output *output) {
  FP_SCOPE(scope, output);
  const fsiplate_state *state = output->stepper->state;
  const fsiplate_mesh *mesh = state->problem->mesh;
  double *pressure;
  FP_ARRAY(scope, pressure, mesh->node_count);
  memcpy(pressure, state->stress->pressure, mesh->vertex_count * sizeof *pressure);
  for (fp_index node = mesh->vertex_count; node < mesh->node_count; node++) {
    const fp_index *ends = mesh->edges[node - mesh->vertex_count];
    pressure[node] = (pressure[ends[0]] + pressure[ends[1]]) / 2;
  }
  const fp_vtk_array arrays[] = {{"velocity", 3, state->motion->velocity},
                                 {"pressure", 1, pressure}};
  return add_frame(output, "fluid",
                   (fp_vtk_piece){.point_count = mesh->node_count,
                                  .points = *mesh->points,
                                  .cell_count = mesh->cell_count,
                                  .cell_nodes = mesh->cell_nodes,
                                  .cells = mesh->cells,
                                  .array_count = FP_COUNT(arrays),
                                  .arrays = arrays});
}

/* A field of all plates, at the nodes of one. */
static fsiplate_status cut_out(void *owner, const fp_plate_view *view, fp_plate_field field,
                               fp_vtk_array *array) {
  const int64_t width = field.components;
  double *values;
  FP_ARRAY(owner, values, width * view->node_count);
  for (fp_index i = 0; i < view->node_count; i++)
    memcpy(values + width * i, field.values + width * view->nodes[i], width * sizeof *values);
  *array = (fp_vtk_array){field.name, field.components, values};
  return FSIPLATE_OK;
}

static fsiplate_status write_plate(const fsiplate_output *output, int plate) {
  FP_SCOPE(scope, output);
  const fsiplate_state *state = output->stepper->state;
  const fsiplate_problem *problem = state->problem;
  const fp_motion *motion = state->motion;
  const fp_plate_view *view = &output->plates[plate];
  double *deflection, *traction;
  FP_ARRAY(scope, deflection, 3 * view->node_count);
  FP_ARRAY(scope, traction, 3 * view->node_count);
  for (fp_index i = 0; i < view->node_count; i++) {
    const fp_place *place = &view->traction_places[i];
    fp_add3(motion->displacement[view->nodes[i]], problem->plates[plate].normal,
            deflection + 3 * i);
    if (place->cell >= 0)
      fp_field_value(problem->model->traction, state->stress->traction, place->cell, place->lambda,
                     traction + 3 * i);
  }
  enum {
    DISPLACEMENT,
    DEFLECTION,
    VELOCITY,
    DERIVED,
    TRACTION = DERIVED + FP_PLATE_FIELDS,
    ARRAYS
  };
  fp_vtk_array arrays[ARRAYS] = {
      [DEFLECTION] = {"deflection", 3, deflection}, [TRACTION] = {"traction", 3, traction}};
  fp_plate_field derived[FP_PLATE_FIELDS];
  fp_plates_derive_fields(problem->model->plates, motion->displacement, derived);
  FP_TRY(cut_out(scope, view, (fp_plate_field){"displacement", 1, motion->displacement},
                 &arrays[DISPLACEMENT]));
  FP_TRY(cut_out(scope, view, (fp_plate_field){"plate_velocity", 1, motion->plate_velocity},
                 &arrays[VELOCITY]));
  for (int i = 0; i < FP_PLATE_FIELDS; i++)
    FP_TRY(cut_out(scope, view, derived[i], &arrays[DERIVED + i]));
  return add_frame(output, view->stem,
                   (fp_vtk_piece){.point_count = view->node_count,
                                  .points = *view->points,
                                  .cell_count = view->cell_count,
                                  .cell_nodes = 6,
                                  .cells = view->cells,
                                  .array_count = FP_COUNT(arrays),
                                  .arrays = arrays});
}

fsiplate_status fsiplate_output_write_fields(fsiplate_output *output) {
  FP_REQUIRE_HANDLE(output);
  FP_ACTIVITY(output, OUTPUT);
  FP_TRY(write_fluid(output));
  for (int plate = 0; plate < output->stepper->problem->plate_count; plate++)
    FP_TRY(write_plate(output, plate));
  return FSIPLATE_OK;
}
