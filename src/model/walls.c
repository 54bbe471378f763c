#include "model/walls.h"

/* l² is this share of the square of a thin cell's height. */
static const double grad_div_share = 1;

/* In a gas ∇·u is not zero, and the term adds (k l)² to the mass of a wave of number k. So l is
 * kept short enough for that to be less than this, at the frequency that the layers are for. */
static const double acoustic_error = 1e-4;

/* A cell at a wall is part of a boundary layer if it is this many times thinner than its own width
 * and than the cells of the bulk. A mesh has layers if such cells cover this much of its plates or
 * of its other walls, which the slivers of a plain mesh never do. */
static const double layer_thinness = 3, layered_fraction = 0.25;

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

/* The mean of the cells' least heights, by volume. */
static fsiplate_status measure_bulk(const fsiplate_problem *problem, double *height) {
  double sums[2] = {0};
  for (fp_index cell = 0; cell < problem->mesh->cell_count; cell++) {
    double gradients[4][3];
    const double size = fp_mesh_geometry(problem->mesh, cell, gradients);
    sums[0] += size * sqrt(2 / fp_steepness(gradients));
    sums[1] += size;
  }
  FP_TRY(fp_partition_sum(problem->partition, FP_COUNT(sums), sums));
  *height = sums[0] / sums[1];
  return FSIPLATE_OK;
}

fsiplate_status fp_find_own_layers(const fsiplate_problem *problem, bool *found) {
  FP_SCOPE(scope, problem);
  fp_walls walls;
  double bulk, areas[2][2] = {{0}}; /* of the plates and of the other walls: all, and with layers */
  *found = false;
  if (problem->has_declared_layers || problem->viscosity == 0)
    return FSIPLATE_OK;
  FP_TRY(measure_bulk(problem, &bulk));
  FP_TRY(fp_list_walls(scope, problem, &walls));
  for (fp_index f = 0; f < walls.count; f++) {
    double normal[3], *own = areas[f >= walls.on_plates];
    const double area = fp_mesh_face_geometry(problem->mesh, walls.faces[f], normal);
    const double height = 3 * fp_mesh_cell_size(problem->mesh, walls.faces[f].cell) / area;
    own[0] += area;
    own[1] += layer_thinness * height < fmin(sqrt(area), bulk) ? area : 0;
  }
  FP_TRY(fp_partition_sum(problem->partition, 4, *areas));
  *found =
      areas[0][1] > layered_fraction * areas[0][0] || areas[1][1] > layered_fraction * areas[1][0];
  return FSIPLATE_OK;
}

/* A gas needs the depth, which tells the frequency. */
fsiplate_status fp_choose_grad_div(const fsiplate_problem *problem, fp_grad_div *term) {
  const double depth = problem->layer_depth, weight = 2 * grad_div_share;
  bool has_layers = depth > 0;
  if (!has_layers && !fp_is_gas(problem))
    FP_TRY(fp_find_own_layers(problem, &has_layers));
  const double frequency =
      depth > 0 ? 2 * problem->viscosity / (problem->density * depth * depth) : 0;
  const double wave_square = frequency * frequency * problem->density * problem->compressibility;
  *term =
      has_layers ? (fp_grad_div){weight, weight * wave_square / acoustic_error} : (fp_grad_div){0};
  return FSIPLATE_OK;
}
