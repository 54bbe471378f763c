/* Flow rates, forces and loads on patches. */
#include "analysis/time/stepper.h"
#include "base/point.h"
#include "fem/field.h"
#include "linalg/vector.h"
#include "model/loads.h"
#include "output/readings.h"

/* The faces that have the fluid behind them: for a baffle those of both sides. */
static fsiplate_status find_faces(const fsiplate_problem *problem, const char *name,
                                  const fp_patch **faces) {
  FP_TRY(fp_mesh_find_patch(problem->mesh, name, faces));
  const fp_plate *plate = fp_problem_plate_on(problem, *faces);
  const fp_boundary *boundary = fp_problem_boundary_on(problem, *faces);
  FP_REQUIRE(
      problem, plate || boundary || (*faces)->shape != FSIPLATE_PATCH_INTERIOR,
      "patch \"%s\" has interior faces, and is neither a plate nor a baffle; choose one that "
      "bounds the fluid",
      name);
  if (plate || boundary)
    *faces = plate ? plate->patch : boundary->patch;
  return FSIPLATE_OK;
}

typedef struct {
  const fsiplate_state *state;
  const fp_face *faces;
} reading;

static void add_face_flux(const void *data, int64_t f, double *flux) {
  const reading *self = data;
  const fsiplate_mesh *mesh = self->state->problem->mesh;
  double normal[3];
  const double area = fp_mesh_face_geometry(mesh, self->faces[f], normal);
  for (int a = 3; a < 6; a++) {
    const int64_t node = fp_mesh_face_node(mesh, self->faces[f], a);
    *flux += area / 3 * fp_dot3(self->state->motion->velocity + 3 * node, normal);
  }
}

fsiplate_status fp_read_flux(const fsiplate_state *state, const char *patch, double *flux) {
  const fp_patch *found;
  FP_TRY(find_faces(state->problem, patch, &found));
  double sum = 0;
  fp_sum_terms(state, found->face_count, add_face_flux, &(reading){state, found->faces}, 1, &sum);
  FP_TRY(fp_partition_sum(state->problem->partition, 1, &sum));
  *flux = sum;
  return FSIPLATE_OK;
}

/* The stress is linear on a face, so its value at the centre gives its integral. */
static void add_face_force(const void *data, int64_t f, double *force) {
  const fsiplate_state *state = ((const reading *)data)->state;
  const fp_face face = ((const reading *)data)->faces[f];
  const fsiplate_problem *problem = state->problem;
  double centre[4] = {1.0 / 3, 1.0 / 3, 1.0 / 3, 1.0 / 3}, normal[3], gradient[3][3], pressure;
  centre[face.corner] = 0;
  const double area = fp_mesh_face_geometry(problem->mesh, face, normal);
  fp_field_value(problem->model->pressure, state->stress->pressure, face.cell, centre, &pressure);
  fp_field_gradient(problem->model->velocity, state->motion->velocity, face.cell, centre, gradient);
  fp_add3(area * pressure, normal, force);
  for (int c = 0; c < 3; c++) {
    force[c] -= area * problem->viscosity * fp_dot3(gradient[c], normal);
    fp_add3(-area * problem->viscosity * normal[c], gradient[c], force);
  }
}

/* Inside the fluid the stress is singular at a free edge, and the multiplier has it far better. The
 * mean of a quadratic on a triangle is that at the middles of the edges. */
static void add_reaction(const fsiplate_state *state, const fp_plate *plate, double force[3]) {
  const fsiplate_space *g = state->problem->model->traction;
  for (fp_index cell = 0; cell < g->mesh->cell_count; cell++) {
    const double area = fp_mesh_cell_size(g->mesh, cell);
    for (int a = 3; a < 6 && &state->problem->plates[g->regions->of_cell[cell]] == plate; a++)
      fp_add3(-area / 3, state->stress->traction + (int64_t)3 * fp_mesh_cell(g->mesh, cell)[a],
              force);
  }
}

fsiplate_status fp_read_force(const fsiplate_state *state, const char *patch, double force[3]) {
  const fp_patch *found;
  FP_TRY(find_faces(state->problem, patch, &found));
  double sum[3] = {0};
  const fp_plate *plate = fp_problem_plate_on(state->problem, found);
  if (plate && plate->front)
    add_reaction(state, plate, sum);
  else
    fp_sum_terms(state, found->face_count, add_face_force, &(reading){state, found->faces}, 3, sum);
  FP_TRY(fp_partition_sum(state->problem->partition, 3, sum));
  for (int c = 0; c < 3; c++)
    force[c] = sum[c];
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_stepper_get_flux(const fsiplate_stepper *stepper, const char *patch,
                                          double *flux) {
  FP_REQUIRE_HANDLE(stepper);
  FP_REQUIRE_POINTER(stepper, patch);
  FP_REQUIRE_POINTER(stepper, flux);
  return fp_read_flux(stepper->state, patch, flux);
}

fsiplate_status fsiplate_stepper_get_force(const fsiplate_stepper *stepper, const char *patch,
                                           double force[3]) {
  FP_REQUIRE_HANDLE(stepper);
  FP_REQUIRE_POINTER(stepper, patch);
  FP_REQUIRE_POINTER(stepper, force);
  return fp_read_force(stepper->state, patch, force);
}

fsiplate_status fsiplate_stepper_get_plate_load(const fsiplate_stepper *stepper, const char *patch,
                                                double *load) {
  FP_REQUIRE_HANDLE(stepper);
  FP_REQUIRE_POINTER(stepper, patch);
  FP_REQUIRE_POINTER(stepper, load);
  FP_ACTIVITY(stepper, OUTPUT);
  fp_plate *plate;
  double total;
  FP_TRY(fp_problem_find_plate(stepper->problem, patch, &plate));
  FP_TRY(fp_total_load(stepper->problem, (int)(plate - stepper->problem->plates),
                       stepper->state->time, &total));
  *load = total;
  return FSIPLATE_OK;
}
