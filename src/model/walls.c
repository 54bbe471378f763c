#include "model/walls.h"

/* l² is this share of the square of a thin cell's height. */
static const double grad_div_share = 1;

/* In a gas ∇·u is not zero, and the term adds (k l)² to the mass of a wave of number k. So l is
 * kept short enough for that to be less than this, at the frequency that the layers are for. */
static const double acoustic_error = 1e-4;

static fsiplate_status add_faces(void *owner, const fp_patch *patch, fp_walls *walls) {
  FP_RESIZE(owner, walls->faces, (int64_t)walls->count + patch->face_count);
  for (fp_index f = 0; f < patch->face_count; f++)
    walls->faces[walls->count++] = patch->faces[f];
  return FSIPLATE_OK;
}

fsiplate_status fp_list_walls(void *owner, const fsiplate_problem *problem, fp_walls *walls) {
  const fsiplate_mesh *mesh = problem->mesh;
  *walls = (fp_walls){0};
  for (int i = 0; i < problem->plate_count; i++) {
    FP_TRY(add_faces(owner, problem->plates[i].patch, walls));
    if (problem->plates[i].front)
      FP_TRY(add_faces(owner, problem->plates[i].front, walls));
  }
  walls->on_plates = walls->count;
  for (int i = 0; i < problem->boundary_count; i++)
    if (problem->boundaries[i].kind == FSIPLATE_BOUNDARY_VELOCITY)
      FP_TRY(add_faces(owner, problem->boundaries[i].patch, walls));
  FP_RESIZE(owner, walls->faces, (int64_t)walls->count + mesh->boundary_count);
  for (fp_index f = 0; f < mesh->boundary_count; f++)
    if (!problem->claims[f])
      walls->faces[walls->count++] = mesh->boundary[f];
  return FSIPLATE_OK;
}

fp_grad_div fp_choose_grad_div(const fsiplate_problem *problem) {
  const double depth = problem->layer_depth, weight = 2 * grad_div_share;
  if (depth == 0)
    return (fp_grad_div){0};
  const double frequency = 2 * problem->viscosity / (problem->density * depth * depth);
  const double wave_square = frequency * frequency * problem->density * problem->compressibility;
  return (fp_grad_div){weight, weight * wave_square / acoustic_error};
}
