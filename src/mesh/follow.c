/* Long edges of a thin cell lie close together. Their middles are joined by springs, and
 * each is held by one of stiffness 1. Conjugate gradients find the moves of least energy. */
#include "mesh/follow.h"

#include "base/point.h"

#include <string.h>

/* Of the residual. Stopping early is safe, as the caller checks the cells. */
static const double tolerance = 1e-8;
enum { MAX_ITERATIONS = 500 };

typedef struct {
  fp_index nodes[2];
  double stiffness;
} spring;

typedef double vector[3];

typedef struct {
  const fp_surface *surface;
  fp_index node_count;
  FP_LIST(spring) springs;
  double *diagonal;
} network;

/* The stiffness goes with the square of the aspect ratio, so that a move dies away over about an
 * edge's length, however thin the layers are. Ordinary cells have no springs. */
static fsiplate_status join_nodes(void *owner, network *self) {
  const fsiplate_mesh *mesh = self->surface->mesh;
  FP_ARRAY(owner, self->diagonal, mesh->node_count);
  for (fp_index cell = 0; cell < mesh->cell_count; cell++) {
    const fp_index *nodes = fp_mesh_cell(mesh, cell) + 4;
    double lengths[6];
    for (int e = 0; e < 6; e++)
      lengths[e] = fp_mesh_edge_length(mesh, nodes[e]);
    for (int a = 0; a < 6; a++)
      for (int b = 0; b < a; b++) {
        const double apart = fp_distance3(mesh->points[nodes[a]], mesh->points[nodes[b]]);
        const double aspect = fmin(lengths[a], lengths[b]) / (2 * apart);
        const double stiffness = aspect * aspect - FP_THIN_ASPECT * FP_THIN_ASPECT;
        if (stiffness <= 0)
          continue;
        FP_APPEND(owner, self->springs, (spring){{nodes[a], nodes[b]}, stiffness});
        self->diagonal[nodes[a]] += stiffness;
        self->diagonal[nodes[b]] += stiffness;
      }
  }
  return FSIPLATE_OK;
}

/* Keeps the part of each force in which its node is free to move. */
static void constrain(const fp_surface *surface, vector *forces) {
  for (fp_index e = 0; e < surface->edge_count; e++) {
    const fp_surface_edge *edge = &surface->edges[e];
    double *force = forces[edge->node];
    if (edge->is_crease) {
      memset(force, 0, sizeof(vector));
      continue;
    }
    const double *other = surface->facets[edge->facets[1]].normal;
    vector normal;
    memcpy(normal, surface->facets[edge->facets[0]].normal, sizeof normal);
    fp_add3(copysign(1, fp_dot3(normal, other)), other, normal);
    fp_normalize3(normal);
    fp_add3(-fp_dot3(force, normal), normal, force);
  }
}

/* The forces that some moves cause, where each node is also held with the stiffness `hold`. */
static void pull(const network *self, double hold, vector *moves, vector *forces) {
  for (fp_index node = 0; node < self->node_count; node++)
    for (int c = 0; c < 3; c++)
      forces[node][c] = -hold * moves[node][c];
  for (int64_t i = 0; i < self->springs.count; i++) {
    const spring *link = &self->springs.items[i];
    vector stretch;
    fp_subtract3(moves[link->nodes[1]], moves[link->nodes[0]], stretch);
    fp_add3(link->stiffness, stretch, forces[link->nodes[0]]);
    fp_add3(-link->stiffness, stretch, forces[link->nodes[1]]);
  }
  constrain(self->surface, forces);
}

/* r·D⁻¹r, with Jacobi's preconditioner D. */
static double measure(const network *self, vector *residual) {
  double sum = 0;
  for (fp_index node = 0; node < self->node_count; node++)
    sum += fp_dot3(residual[node], residual[node]) / (1 + self->diagonal[node]);
  return sum;
}

fsiplate_status fp_follow_walls(const fp_surface *surface, double (*moves)[3]) {
  FP_SCOPE(scope, surface->mesh);
  network self = {.surface = surface, .node_count = surface->mesh->node_count};
  vector *residual, *direction, *forces;
  FP_TRY(join_nodes(scope, &self));
  FP_ARRAY(scope, residual, self.node_count);
  FP_ARRAY(scope, direction, self.node_count);
  FP_ARRAY(scope, forces, self.node_count);
  pull(&self, 0, moves, residual);
  double size = measure(&self, residual), last = size;
  const double goal = tolerance * tolerance * size;
  for (int i = 0; i < MAX_ITERATIONS && size > goal; i++) {
    for (fp_index node = 0; node < self.node_count; node++)
      for (int c = 0; c < 3; c++)
        direction[node][c] =
            residual[node][c] / (1 + self.diagonal[node]) + size / last * direction[node][c];
    pull(&self, 1, direction, forces);
    double work = 0;
    for (fp_index node = 0; node < self.node_count; node++)
      work -= fp_dot3(direction[node], forces[node]);
    for (fp_index node = 0; node < self.node_count; node++) {
      fp_add3(size / work, direction[node], moves[node]);
      fp_add3(size / work, forces[node], residual[node]);
    }
    last = size;
    size = measure(&self, residual);
  }
  return FSIPLATE_OK;
}
