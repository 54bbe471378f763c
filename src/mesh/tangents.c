/* The tangents of the curves that creases stand for. They are exact on a circle. */
#include "base/point.h"
#include "mesh/outline.h"
#include "mesh/surface.h"

#include <string.h>

/* Meshers change their size gradually along a curve. A step beyond this is the end of one. */
static const double largest_step = 4 * FP_TIE_MARGIN;

/* A vertex at which just two creases end. */
typedef struct {
  int count;
  fp_index neighbours[2];
  double directions[2][3], lengths[2]; /* to those */
} joint;

/* π for a vertex that is no joint. */
static double turn_at(const joint *self) {
  return self->count == 2 ? FP_PI - fp_angle3(self->directions[0], self->directions[1]) : FP_PI;
}

/* Whether a curve passes through the vertex. The end of a straight line is a corner. */
static bool is_smooth(const joint *joints, fp_index vertex) {
  const joint *self = &joints[vertex];
  bool smooth = turn_at(self) < FP_SHARP_TURN;
  for (int i = 0; i < 2 && smooth; i++)
    smooth = fp_turns_are_curve(turn_at(self), turn_at(&joints[self->neighbours[i]])) &&
             self->lengths[i] < largest_step * self->lengths[1 - i];
  return smooth;
}

/* That of the circle through the vertex and both neighbours, toward one of them. */
static void find_tangent(const joint *self, fp_index toward, double tangent[3]) {
  const int ahead = self->neighbours[1] == toward;
  for (int c = 0; c < 3; c++)
    tangent[c] = self->lengths[1 - ahead] * self->directions[ahead][c] -
                 self->lengths[ahead] * self->directions[1 - ahead][c];
  fp_normalize3(tangent);
}

static void fit_edge(const fp_surface *surface, const joint *joints, const fp_surface_edge *edge,
                     fp_end_vectors tangents) {
  for (int end = 0; end < 2; end++) {
    const fp_index near = edge->ends[end], far = edge->ends[1 - end];
    double chord[3];
    fp_edge_direction(surface, edge, end, chord);
    if (is_smooth(joints, near)) {
      find_tangent(&joints[near], far, tangents[end]);
    } else if (is_smooth(joints, far)) { /* the mirror image of the other end's */
      find_tangent(&joints[far], near, tangents[end]);
      fp_add3(-2 * fp_dot3(tangents[end], chord), chord, tangents[end]);
    } else {
      memcpy(tangents[end], chord, sizeof chord);
    }
  }
}

fsiplate_status fp_fit_tangents(const fp_surface *surface, fp_end_vectors *vectors) {
  FP_SCOPE(scope, surface->mesh);
  joint *joints;
  FP_ARRAY(scope, joints, surface->mesh->vertex_count);
  for (fp_index e = 0; e < surface->edge_count; e++) {
    const fp_surface_edge *edge = &surface->edges[e];
    for (int end = 0; end < 2 && edge->is_crease; end++) {
      if (surface->creases_at[edge->ends[end]] != 2)
        continue;
      joint *at = &joints[edge->ends[end]];
      const int i = at->count++;
      at->neighbours[i] = edge->ends[1 - end];
      at->lengths[i] = fp_edge_direction(surface, edge, end, at->directions[i]);
    }
  }
  for (fp_index e = 0; e < surface->edge_count; e++)
    if (surface->edges[e].is_crease)
      fit_edge(surface, joints, &surface->edges[e], vectors[e]);
  return FSIPLATE_OK;
}
