/* The fluid's domain does not move, so a deflection must be small beside the gap to the next wall.
 * Each triangle looks for that wall only as far as its deflection makes necessary. */
#include "analysis/warnings/limits.h"
#include "mesh/search.h"
#include "model/walls.h"

/* A gap's resistance to flow goes with its inverse cube, so this fraction changes it by over a
 * third.
 */
static const double largest_fraction = 0.1;

/* A triangle looks this many times as far as it has to, so that it seldom looks again. */
static const double foresight = 4;

/* A ray along an edge must hit one of its faces, whatever the rounding. */
static const double edge_slack = 1e-6;

typedef struct {
  double start[3], direction[3];
  double least; /* within this, a face is the plate's own */
  double reach; /* shrinks to the nearest wall */
} ray;

/* Only a face by which the ray leaves the fluid counts. */
static void trace_cell(const fsiplate_mesh *mesh, fp_index cell, uint8_t walls, ray *self) {
  double gradients[4][3], lambda[4], rates[4];
  fp_mesh_geometry(mesh, cell, gradients);
  fp_mesh_barycentric(mesh, cell, self->start, lambda);
  for (int k = 0; k < 4; k++)
    rates[k] = fp_dot3(gradients[k], self->direction);
  for (int corner = 0; corner < 4; corner++) {
    if (!(walls >> corner & 1) || rates[corner] >= 0)
      continue;
    const double distance = -lambda[corner] / rates[corner];
    bool is_hit = distance > self->least && distance < self->reach;
    for (int k = 0; k < 4; k++)
      is_hit &= lambda[k] + distance * rates[k] > -edge_slack;
    self->reach = is_hit ? distance : self->reach;
  }
}

/* The distance from a triangle's centre to a wall on either wet side, or `reach` if that is less.
 */
static double find_gap(const fsiplate_problem *problem, const uint8_t *walls, fp_index triangle,
                       double reach) {
  const fp_plates *plates = problem->model->plates;
  const fp_index *nodes = fp_mesh_cell(plates->nodes->mesh, triangle);
  const fp_plate *plate = fp_plate_at(plates->mesh, nodes[3]);
  for (int side = FP_BEHIND; side <= (plate->front ? FP_FRONT : FP_BEHIND); side++) {
    ray self = {.least = plate->patch->tolerance, .reach = reach};
    for (int k = 0; k < 3; k++)
      fp_add3(1.0 / 3, plates->nodes->mesh->points[nodes[k]], self.start);
    fp_add3(side == FP_BEHIND ? -1 : 1, plate->normal, self.direction);
    fp_bounds path = fp_point_bounds(self.start, 0);
    double end[3] = {self.start[0], self.start[1], self.start[2]};
    fp_add3(reach, self.direction, end);
    fp_enclose(&path, end);
    for (fp_search near = fp_search_begin(problem->mesh, path); fp_search_next(&near);)
      if (walls[near.cell] != 0)
        trace_cell(problem->mesh, near.cell, walls[near.cell], &self);
    reach = self.reach;
  }
  return reach;
}

static fsiplate_status prepare(void *owner, const fsiplate_problem *problem, fp_clearance *self) {
  FP_SCOPE(scope, owner);
  fp_walls walls;
  FP_TRY(fp_list_walls(scope, problem, &walls));
  FP_ARRAY(owner, self->cleared, problem->model->plates->nodes->mesh->cell_count);
  FP_ARRAY(owner, self->walls, problem->mesh->cell_count);
  for (const fp_face *face = walls.faces; face < walls.faces + walls.count; face++)
    self->walls[face->cell] |= (uint8_t)(1 << face->corner);
  return FSIPLATE_OK;
}

fsiplate_status fp_watch_clearance(void *owner, const fsiplate_state *state, fp_limits *limits) {
  fp_clearance *self = &limits->clearance;
  const fp_plates *plates = state->problem->model->plates;
  const fsiplate_mesh *mesh = plates->nodes->mesh;
  if (self->has_warned || mesh->cell_count == 0)
    return FSIPLATE_OK;
  if (!self->walls)
    FP_TRY(prepare(owner, state->problem, self));
  double worst = 0, its_gap = 0;
  const fp_plate *plate = NULL;
  for (fp_index triangle = 0; triangle < mesh->cell_count; triangle++) {
    const fp_index *nodes = fp_mesh_cell(mesh, triangle);
    double w = 0;
    for (int a = 0; a < 6; a++)
      w = FP_MAX(w, fabs(state->motion->displacement[nodes[a]]));
    if (w <= largest_fraction * self->cleared[triangle])
      continue;
    const double gap =
        find_gap(state->problem, self->walls, triangle, foresight * w / largest_fraction);
    self->cleared[triangle] = gap;
    if (w > fmax(largest_fraction, worst) * gap) {
      worst = w / gap;
      its_gap = gap;
      plate = fp_plate_at(plates->mesh, nodes[3]);
    }
  }
  self->has_warned = plate != NULL;
  if (plate)
    fp_warn(state,
            "%s the deflection of plate \"%s\" is %.2g, or %.0f%% of the gap of %.2g to the "
            "next wall, but the model keeps the gap fixed and holds only up to about %.0f%%; lower "
            "the load, or check the mesh's scale",
            limits->when, plate->name, worst * its_gap, 100 * worst, its_gap,
            100 * largest_fraction);
  return FSIPLATE_OK;
}
