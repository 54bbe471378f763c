/* The surfaces of a mesh of tetrahedra, which are its boundary and its interior patches, and the
 * creases that divide them into flat and smooth walls. */
#ifndef FP_MESH_SURFACE_H
#define FP_MESH_SURFACE_H

#include "mesh/mesh.h"

typedef struct {
  fp_index vertices[3];
  fp_index edges[3]; /* each from one corner to the next, by its place in the surface */
  double normal[3];  /* outward, or to either side of an interior facet */
  bool is_flat;      /* it is part of a flat wall */
} fp_facet;

typedef struct {
  fp_index node; /* in its middle */
  fp_index ends[2];
  int facet_count;
  fp_index facets[2]; /* the first two */
  double turn;        /* the angle between the normals of those */
  bool is_crease;     /* any other edge has just two facets */
} fp_surface_edge;

typedef struct {
  const fsiplate_mesh *mesh;
  fp_index facet_count, edge_count;
  fp_facet *facets;
  fp_surface_edge *edges;
  int *creases_at; /* how many end at each vertex */
} fp_surface;

/* A crease is an edge where the surface ends, branches or turns sharply, where a patch or a flat
 * wall ends, or that is on a tagged curve. */
fsiplate_status fp_find_surface(void *owner, const fsiplate_mesh *mesh, fp_surface *surface);

/* The unit vector along an edge, away from one of its ends. Returns the edge's length. */
double fp_edge_direction(const fp_surface *surface, const fp_surface_edge *edge, int end,
                         double direction[3]);

/* A facet's angle at a corner. */
double fp_facet_angle(const fp_surface *surface, const fp_facet *facet, int corner);

/* The smooth shape at the two ends of each edge, by unit vectors. On a crease they are its
 * tangents, which point into the edge. Elsewhere they are the wall's normals, both to one side,
 * or zero at the tip of a cone. */
typedef double fp_end_vectors[2][3];

/* Sets those of the creases. */
fsiplate_status fp_fit_tangents(const fp_surface *surface, fp_end_vectors *vectors);

/* Given those, sets the others. */
fsiplate_status fp_fit_normals(const fp_surface *surface, fp_end_vectors *vectors);

#endif
