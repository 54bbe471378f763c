/* The normals of the smooth walls that facets stand for. A mean of the facets' normals is off by
 * O(h) on an irregular mesh and beside a crease, and a gap that is found from it would be wrong by
 * a fixed fraction. But along any chord (n_i + n_j)·(x_j − x_i) = O(h³), and it is zero on a
 * cylinder or a sphere. So the means are corrected to meet that by least squares. */
#include "base/point.h"
#include "mesh/outline.h"
#include "mesh/surface.h"

#include <string.h>

/* Jacobi's method, whose eigenvalues lie from 0 to 2. It does not depend on the numbering. On a
 * pipe of 13 faces from Gmsh, these sweeps leave 1% of a gap. */
enum { SWEEPS = 40 };
static const double damping = 0.7;

/* A normal is at right angles to a crease's tangent. That outweighs the chords, so that a wall
 * follows its rim with no groove. */
static const double crease_weight = 100;

/* Keeps a normal as it is in a direction that hardly any edge has. */
static const double inertia = 1e-2;

/* The facets round a vertex that no crease separates. They share a normal. */
typedef struct {
  double normal[3];
  double axes[2][3];              /* at right angles to it */
  double matrix[2][2], defect[2]; /* the normal equations for its tilt toward those */
  bool is_tip;
} fan;

typedef struct {
  const fp_surface *surface;
  fp_index *corners; /* sets of 3 × facet + corner */
  fan *fans;         /* at the roots of those */
} fitter;

static fp_index corner_at(const fitter *self, fp_index facet, fp_index vertex) {
  const fp_index *vertices = self->surface->facets[facet].vertices;
  return 3 * facet + (vertices[1] == vertex) + 2 * (vertices[2] == vertex);
}

static fan *fan_at(const fitter *self, fp_index facet, fp_index vertex) {
  return &self->fans[fp_find_root(self->corners, corner_at(self, facet, vertex))];
}

static double side_of(const double normal[3], const double other[3]) {
  return fp_dot3(normal, other) < 0 ? -1 : 1;
}

static void join_fans(const fitter *self) {
  for (fp_index e = 0; e < self->surface->edge_count; e++) {
    const fp_surface_edge *edge = &self->surface->edges[e];
    for (int end = 0; end < 2 && !edge->is_crease; end++)
      fp_join_sets(self->corners, corner_at(self, edge->facets[0], edge->ends[end]),
                   corner_at(self, edge->facets[1], edge->ends[end]));
  }
}

/* Max's (1999), with which the mean is exact on a sphere, and on a swept cylinder. */
static double weigh_corner(const fp_surface *surface, const fp_facet *facet, int corner) {
  return sin(fp_facet_angle(surface, facet, corner)) /
         fp_mesh_edge_length(surface->mesh, surface->edges[facet->edges[corner]].node) /
         fp_mesh_edge_length(surface->mesh, surface->edges[facet->edges[(corner + 2) % 3]].node);
}

/* At a tip no normal is near all the facets'. */
static void average_facets(const fitter *self) {
  const fp_index count = 3 * self->surface->facet_count;
  for (fp_index i = 0; i < count; i++) {
    const fp_facet *facet = &self->surface->facets[i / 3];
    double *sum = self->fans[fp_find_root(self->corners, i)].normal;
    fp_add3(side_of(sum, facet->normal) * weigh_corner(self->surface, facet, i % 3), facet->normal,
            sum);
  }
  for (fp_index i = 0; i < count; i++) {
    fan *at = &self->fans[fp_find_root(self->corners, i)];
    fp_normalize3(at->normal);
    at->is_tip |=
        fabs(fp_dot3(at->normal, self->surface->facets[i / 3].normal)) < cos(FP_SHARP_TURN);
  }
  for (fp_index i = 0; i < count; i++)
    if (self->fans[i].is_tip)
      memset(self->fans[i].normal, 0, sizeof self->fans[i].normal);
}

/* Asks that normal·direction + rest = 0. */
static void add_equation(fan *self, double weight, const double direction[3], double rest) {
  const double row[2] = {fp_dot3(self->axes[0], direction), fp_dot3(self->axes[1], direction)};
  for (int i = 0; i < 2; i++) {
    self->defect[i] -= weight * row[i] * (fp_dot3(self->normal, direction) + rest);
    for (int j = 0; j < 2; j++)
      self->matrix[i][j] += weight * row[i] * row[j];
  }
}

static void add_facet(const fitter *self, fp_index f, fp_end_vectors *tangents) {
  for (int k = 0; k < 3; k++) {
    const fp_index e = self->surface->facets[f].edges[k];
    const fp_surface_edge *edge = &self->surface->edges[e];
    fan *ends[2] = {fan_at(self, f, edge->ends[0]), fan_at(self, f, edge->ends[1])};
    const double side = side_of(ends[0]->normal, ends[1]->normal);
    double chord[3];
    fp_edge_direction(self->surface, edge, 0, chord);
    for (int end = 0; end < 2; end++)
      if (edge->is_crease)
        add_equation(ends[end], crease_weight, tangents[e][end], 0);
      else
        add_equation(ends[end], 1, chord, side * fp_dot3(ends[1 - end]->normal, chord));
  }
}

static void tilt(fan *self) {
  const double a = self->matrix[0][0] + inertia, b = self->matrix[0][1];
  const double c = self->matrix[1][1] + inertia, factor = damping / (a * c - b * b);
  fp_add3(factor * (c * self->defect[0] - b * self->defect[1]), self->axes[0], self->normal);
  fp_add3(factor * (a * self->defect[1] - b * self->defect[0]), self->axes[1], self->normal);
  fp_normalize3(self->normal);
}

static void sweep(const fitter *self, fp_end_vectors *tangents, bool only_at_creases) {
  const fp_surface *surface = self->surface;
  for (fp_index i = 0; i < 3 * surface->facet_count; i++) {
    fan *at = &self->fans[i];
    if (self->corners[i] == i)
      fp_tangents3(at->normal, at->axes[0], at->axes[1]);
    memset(at->matrix, 0, sizeof at->matrix);
    memset(at->defect, 0, sizeof at->defect);
  }
  for (fp_index f = 0; f < surface->facet_count; f++)
    if (!surface->facets[f].is_flat)
      add_facet(self, f, tangents);
  for (fp_index i = 0; i < 3 * surface->facet_count; i++)
    if (self->corners[i] == i &&
        (!only_at_creases || surface->creases_at[surface->facets[i / 3].vertices[i % 3]] > 0))
      tilt(&self->fans[i]);
}

fsiplate_status fp_fit_normals(const fp_surface *surface, fp_end_vectors *vectors) {
  FP_SCOPE(scope, surface->mesh);
  fitter self = {.surface = surface};
  FP_TRY(fp_sets_create(scope, 3 * surface->facet_count, &self.corners));
  FP_ARRAY(scope, self.fans, (int64_t)3 * surface->facet_count);
  join_fans(&self);
  average_facets(&self);
  /* The means beside creases are the worst. They are mended first, lest their errors spread. */
  for (int i = 0; i < SWEEPS; i++)
    sweep(&self, vectors, i < SWEEPS / 4);
  for (fp_index e = 0; e < surface->edge_count; e++) {
    const fp_surface_edge *edge = &surface->edges[e];
    for (int end = 0; end < 2 && !edge->is_crease; end++) {
      const double *normal = fan_at(&self, edge->facets[0], edge->ends[end])->normal;
      fp_add3(side_of(normal, surface->facets[edge->facets[0]].normal), normal, vectors[e][end]);
    }
  }
  return FSIPLATE_OK;
}
