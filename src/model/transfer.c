/* A description, taken to a finer mesh that has the same patches and curves. */
#include "model/problem.h"

static fsiplate_status transfer_plate(fsiplate_problem *copy, const fp_plate *given) {
  FP_TRY(fsiplate_problem_add_plate(copy, given->name));
  if (given->front)
    FP_TRY(fsiplate_problem_set_plate_normal(copy, given->name, given->patch->normal));
  fp_plate *plate = &copy->plates[copy->plate_count - 1];
  const fp_plate placed = *plate;
  *plate = *given;
  plate->name = placed.name;
  plate->patch = placed.patch;
  plate->front = placed.front;
  return fp_keep(copy, plate->mesh);
}

static fsiplate_status transfer_parts(fsiplate_problem *copy, const fsiplate_problem *problem) {
  for (int i = 0; i < problem->plate_count; i++)
    FP_TRY(transfer_plate(copy, &problem->plates[i]));
  for (int i = 0; i < problem->boundary_count; i++) {
    const fp_boundary *boundary = &problem->boundaries[i];
    FP_TRY(fsiplate_problem_add_boundary(
        copy, boundary->name, boundary->is_flow_rate ? FSIPLATE_BOUNDARY_FLOW_RATE : boundary->kind,
        boundary->data.callback, boundary->data.user));
  }
  for (int i = 0; i < problem->piece_count; i++) {
    const fp_rim_piece *piece = &problem->pieces[i];
    FP_TRY(fsiplate_problem_add_edge(copy, piece->name, piece->edge, piece->where.callback,
                                     piece->where.user));
  }
  for (int i = 0; i < problem->force_count; i++) {
    const fp_point_force *force = &problem->forces[i];
    FP_TRY(fsiplate_problem_add_point_force(copy, force->point, force->value.callback,
                                            force->value.user));
  }
  return FSIPLATE_OK;
}

fsiplate_status fp_problem_transfer(void *owner, const fsiplate_problem *problem,
                                    const fsiplate_mesh *mesh, fsiplate_problem **copy) {
  FP_TRY(fp_problem_create(owner, mesh, problem->density, problem->viscosity, copy));
  for (int i = 0; i < problem->physics_count; i++)
    fp_problem_set_physics(*copy, problem->physics[i], true);
  (*copy)->compressibility = problem->compressibility;
  (*copy)->layer_depth = problem->layer_depth;
  (*copy)->has_declared_layers = problem->has_declared_layers;
  (*copy)->force = problem->force;
  (*copy)->initial_velocity = problem->initial_velocity;
  (*copy)->multiplier = problem->multiplier;
  FP_TRY(fp_keep(*copy, (*copy)->attachment = problem->attachment));
  return transfer_parts(*copy, problem);
}
