/* The frames of the fluid and of each plate. */
#include "base/point.h"
#include "fem/field.h"
#include "mesh/slit.h"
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
  const fsiplate_mesh *mesh = state->problem->model->pressure->mesh; /* so that p can jump */
  double *pressure, *velocity;
  FP_ARRAY(scope, velocity, (int64_t)3 * mesh->node_count);
  for (fp_index node = 0; node < mesh->node_count; node++)
    fp_add3(1, state->motion->velocity + (int64_t)3 * fp_mesh_origin(mesh, node),
            velocity + (int64_t)3 * node);
  FP_ARRAY(scope, pressure, mesh->node_count);
  memcpy(pressure, state->stress->pressure, mesh->vertex_count * sizeof *pressure);
  for (fp_index node = mesh->vertex_count; node < mesh->node_count; node++) {
    const fp_index *ends = mesh->edges[node - mesh->vertex_count];
    pressure[node] = (pressure[ends[0]] + pressure[ends[1]]) / 2;
  }
  const fp_vtk_array arrays[] = {{"velocity", 3, velocity}, {"pressure", 1, pressure}};
  return add_frame(output, "fluid",
                   (fp_vtk_piece){.point_count = mesh->node_count,
                                  .points = *mesh->points,
                                  .cell_count = mesh->cell_count,
                                  .cell_nodes = mesh->cell_nodes,
                                  .cells = mesh->cells,
                                  .array_count = FP_COUNT(arrays),
                                  .arrays = arrays});
}

/* The fields at the plates' nodes. The last is written for plates inside the fluid. */
static const struct {
  fsiplate_field field;
  const char *name;
} nodal[] = {{FSIPLATE_FIELD_DISPLACEMENT, "displacement"},
             {FSIPLATE_FIELD_PLATE_VELOCITY, "plate_velocity"},
             {FSIPLATE_FIELD_CURVATURE, "curvature"},
             {FSIPLATE_FIELD_MOMENT, "moment"},
             {FSIPLATE_FIELD_STRESS, "stress"},
             {FSIPLATE_FIELD_SIDE_PRESSURES, "side_pressures"}};

enum { NODAL = FP_COUNT(nodal) };

/* A field of all plates, at the nodes of one. */
static fsiplate_status cut_out(void *owner, const fp_plate_view *view, fp_vtk_array *array) {
  const int64_t width = array->components;
  double *values;
  FP_ARRAY(owner, values, width * view->node_count);
  for (fp_index i = 0; i < view->node_count; i++)
    memcpy(values + width * i, array->values + width * view->nodes[i], width * sizeof *values);
  array->values = values;
  return FSIPLATE_OK;
}

static fsiplate_status write_plate(const fsiplate_output *output, int index,
                                   const fp_vtk_array fields[NODAL]) {
  FP_SCOPE(scope, output);
  const fsiplate_state *state = output->stepper->state;
  const fp_plate *plate = &state->problem->plates[index];
  const fp_plate_view *view = &output->plates[index];
  double *deflection, *traction;
  FP_ARRAY(scope, deflection, 3 * view->node_count);
  FP_ARRAY(scope, traction, 3 * view->node_count);
  for (fp_index i = 0; i < view->node_count; i++) {
    const fp_place *place = &view->traction_places[i];
    fp_add3(state->motion->displacement[view->nodes[i]], plate->normal, deflection + 3 * i);
    if (place->cell >= 0)
      fp_field_value(state->problem->model->traction, state->stress->traction, place->cell,
                     place->lambda, traction + 3 * i);
  }
  fp_vtk_array arrays[2 + NODAL] = {{"deflection", 3, deflection}, {"traction", 3, traction}};
  int count = 2;
  for (int i = 0; i < NODAL - !plate->front; i++)
    if (nodal[i].field != FSIPLATE_FIELD_STRESS || fp_plate_has(plate, FSIPLATE_PLATE_THICKNESS)) {
      arrays[count] = fields[i];
      FP_TRY(cut_out(scope, view, &arrays[count++]));
    }
  return add_frame(output, view->stem,
                   (fp_vtk_piece){.point_count = view->node_count,
                                  .points = *view->points,
                                  .cell_count = view->cell_count,
                                  .cell_nodes = 6,
                                  .cells = view->cells,
                                  .array_count = count,
                                  .arrays = arrays});
}

fsiplate_status fsiplate_output_write_fields(fsiplate_output *output) {
  FP_REQUIRE_HANDLE(output);
  FP_ACTIVITY(output, OUTPUT);
  FP_SCOPE(scope, output);
  const fsiplate_state *state = output->stepper->state;
  fp_vtk_array fields[NODAL];
  for (int i = 0; i < NODAL; i++) {
    fields[i].name = nodal[i].name;
    fields[i].components = fp_model_space(state->problem->model, nodal[i].field)->components;
    FP_TRY(fp_state_field(scope, state, nodal[i].field, &fields[i].values));
  }
  FP_TRY(write_fluid(output));
  for (int plate = 0; plate < state->problem->plate_count; plate++)
    FP_TRY(write_plate(output, plate, fields));
  return FSIPLATE_OK;
}
