/* The frames of the fluid and of each plate. */
#include "base/point.h"
#include "fem/field.h"
#include "mesh/slit.h"
#include "output/output.h"

#include <string.h>

/* The fields at the plates' nodes. */
static const struct {
  fsiplate_field field;
  const char *name;
} nodal[] = {{FSIPLATE_FIELD_DISPLACEMENT, "displacement"},
             {FSIPLATE_FIELD_PLATE_VELOCITY, "plate_velocity"},
             {FSIPLATE_FIELD_CURVATURE, "curvature"},
             {FSIPLATE_FIELD_MOMENT, "moment"},
             {FSIPLATE_FIELD_STRESS, "stress"},
             {FSIPLATE_FIELD_SIDE_PRESSURES, "side_pressures"}};

enum { NODAL = FP_COUNT(nodal), MAX_ARRAYS = 2 * FP_MAX_FIELDS, NAME_SIZE = 32 };

/* A file under construction. */
typedef struct {
  void *owner;
  const fp_frame *frame;
  fp_vtk_piece piece;
  fp_vtk_array arrays[MAX_ARRAYS];
  char names[MAX_ARRAYS][NAME_SIZE];
} sheet;

/* Gives the zeroed values of a new array, for one part of the frame. */
static fsiplate_status add_array(sheet *self, int part, const char *name, int components,
                                 double **values) {
  const int index = self->piece.array_count++;
  const char *suffix = self->frame->part_count == 1 ? "" : part == 0 ? "_real" : "_imag";
  fp_format(self->owner, self->names[index], NAME_SIZE, "%s%s", name, suffix);
  FP_ARRAY(self->owner, *values, (int64_t)components * self->piece.point_count);
  self->arrays[index] = (fp_vtk_array){self->names[index], components, *values};
  return FSIPLATE_OK;
}

static fsiplate_status write_sheet(sheet *self, const char *stem) {
  const fp_frame *frame = self->frame;
  char whole[FP_STEM_SIZE];
  fp_format(self->owner, whole, sizeof whole, "%s%s", frame->prefix, stem);
  self->piece.arrays = self->arrays;
  self->piece.note_name = frame->note_name;
  self->piece.note_count = frame->note_count;
  self->piece.notes = frame->notes;
  return fp_series_add(frame->parts[0]->problem, frame->folder, whole, frame->number, frame->time,
                       frame->cut, &self->piece);
}

/* A linear field is on the slit mesh, and a quadratic one on the whole. */
static fsiplate_status add_fluid_array(sheet *self, const fsiplate_mesh *mesh, int part,
                                       const fp_field *field) {
  const fsiplate_state *state = self->frame->parts[part];
  const double *own = fp_field_values(field, state->motion, state->stress);
  const int64_t width = field->space->components;
  double *values;
  FP_TRY(add_array(self, part, field->title, (int)width, &values));
  for (fp_index node = 0; node < mesh->node_count; node++) {
    fp_index ends[2] = {node, node};
    if (field->space->element.degree == 2)
      ends[0] = ends[1] = fp_mesh_origin(mesh, node);
    else if (node >= mesh->vertex_count)
      memcpy(ends, mesh->edges[node - mesh->vertex_count], sizeof ends);
    for (int c = 0; c < width; c++)
      values[width * node + c] = (own[width * ends[0] + c] + own[width * ends[1] + c]) / 2;
  }
  return FSIPLATE_OK;
}

static fsiplate_status write_fluid(const fp_frame *frame) {
  FP_SCOPE(scope, frame->parts[0]);
  const fsiplate_mesh *mesh = frame->parts[0]->problem->model->pressure->mesh; /* so p can jump */
  sheet self = {scope, frame,
                .piece = {.point_count = mesh->node_count,
                          .points = *mesh->points,
                          .cell_count = mesh->cell_count,
                          .cell_nodes = mesh->cell_nodes,
                          .cells = mesh->cells}};
  for (int part = 0; part < frame->part_count; part++)
    FP_FOR_EACH_FIELD (field, frame->parts[0]->problem->model)
      if (field->title)
        FP_TRY(add_fluid_array(&self, mesh, part, field));
  return write_sheet(&self, "fluid");
}

static bool has_field(const fp_frame *frame, const fp_plate *plate, fsiplate_field field) {
  if (field == FSIPLATE_FIELD_STRESS)
    return frame->part_count == 1 && fp_plate_has(plate, FSIPLATE_PLATE_THICKNESS);
  return field != FSIPLATE_FIELD_SIDE_PRESSURES || plate->front;
}

/* `fields` are those of all plates, which this finds when they are first needed. */
static fsiplate_status add_plate_arrays(void *owner, sheet *self, int index, int part,
                                        const double *fields[NODAL]) {
  const fsiplate_state *state = self->frame->parts[part];
  const fp_model *model = state->problem->model;
  const fp_plate *plate = &state->problem->plates[index];
  const fp_plate_view *view = &self->frame->plates[index];
  double *deflection, *traction, *values;
  FP_TRY(add_array(self, part, "deflection", 3, &deflection));
  FP_TRY(add_array(self, part, "traction", 3, &traction));
  for (int64_t i = 0; i < view->node_count; i++) {
    const fp_place *place = &view->traction_places[i];
    fp_add3(state->motion->displacement[view->nodes[i]], plate->normal, deflection + 3 * i);
    if (place->cell >= 0)
      fp_field_value(model->traction, state->stress->traction, place->cell, place->lambda,
                     traction + 3 * i);
  }
  for (int k = 0; k < NODAL; k++) {
    const int64_t width = fp_model_space(model, nodal[k].field)->components;
    if (!has_field(self->frame, plate, nodal[k].field))
      continue;
    if (!fields[k])
      FP_TRY(fp_state_field(owner, state, nodal[k].field, &fields[k]));
    FP_TRY(add_array(self, part, nodal[k].name, (int)width, &values));
    for (int64_t i = 0; i < view->node_count; i++)
      memcpy(values + width * i, fields[k] + width * view->nodes[i], width * sizeof *values);
  }
  return FSIPLATE_OK;
}

fsiplate_status fp_frame_write(const fp_frame *frame) {
  const fsiplate_problem *problem = frame->parts[0]->problem;
  FP_ACTIVITY(problem, OUTPUT);
  FP_SCOPE(scope, problem);
  const double *fields[2][NODAL] = {{NULL}};
  FP_TRY(write_fluid(frame));
  for (int index = 0; index < problem->plate_count; index++) {
    FP_SCOPE(arrays, problem);
    const fp_plate_view *view = &frame->plates[index];
    sheet self = {arrays, frame,
                  .piece = {.point_count = view->node_count,
                            .points = *view->points,
                            .cell_count = view->cell_count,
                            .cell_nodes = 6,
                            .cells = view->cells}};
    for (int part = 0; part < frame->part_count; part++)
      FP_TRY(add_plate_arrays(scope, &self, index, part, fields[part]));
    FP_TRY(write_sheet(&self, view->stem));
  }
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_output_write_fields(fsiplate_output *output) {
  FP_REQUIRE_HANDLE(output);
  const fsiplate_state *state = output->stepper->state;
  return fp_frame_write(&(fp_frame){.folder = output->folder,
                                    .prefix = "",
                                    .plates = output->plates,
                                    .part_count = 1,
                                    .parts = &state,
                                    .number = state->steps,
                                    .time = state->time,
                                    .cut = fp_output_cut(state),
                                    .note_name = "TimeValue",
                                    .note_count = 1,
                                    .notes = &state->time});
}
