#include "mesh/surface.h"

#include "base/point.h"
#include "mesh/build.h"
#include "mesh/outline.h"

double fp_edge_direction(const fp_surface *surface, const fp_surface_edge *edge, int end,
                         double direction[3]) {
  const fsiplate_mesh *mesh = surface->mesh;
  fp_subtract3(mesh->points[edge->ends[1 - end]], mesh->points[edge->ends[end]], direction);
  return fp_normalize3(direction);
}

double fp_facet_angle(const fp_surface *surface, const fp_facet *facet, int corner) {
  double(*points)[3] = surface->mesh->points;
  return fp_corner_angle3(points[facet->vertices[corner]],
                          points[facet->vertices[(corner + 1) % 3]],
                          points[facet->vertices[(corner + 2) % 3]]);
}

/* It does not use the normals, as those of interior facets may point to either side. */
static double measure_turn(const fp_surface *self, const fp_surface_edge *edge) {
  const fsiplate_mesh *mesh = self->mesh;
  double along[3], across[2][3];
  fp_edge_direction(self, edge, 0, along);
  for (int i = 0; i < 2; i++) {
    const fp_index *vertices = self->facets[edge->facets[i]].vertices;
    int apex = 0;
    while (vertices[apex] == edge->ends[0] || vertices[apex] == edge->ends[1])
      apex++;
    fp_subtract3(mesh->points[vertices[apex]], mesh->points[edge->node], across[i]);
    fp_add3(-fp_dot3(across[i], along), along, across[i]);
  }
  return FP_PI - fp_angle3(across[0], across[1]);
}

/* 4 × cell + corner, and the same from both sides. */
static int64_t face_key(const fsiplate_mesh *mesh, fp_face face) {
  const fp_face twin =
      fp_mesh_find_boundary(mesh, face) < 0 ? fp_mesh_other_side(mesh, face) : face;
  return FP_MIN((int64_t)4 * face.cell + face.corner, (int64_t)4 * twin.cell + twin.corner);
}

typedef FP_LIST(fp_entry) face_list;

/* Gives the faces of the boundary and of each patch, so that the listings of one face are
 * adjacent. The value is 1 for a planar patch. */
static fsiplate_status list_faces(void *owner, const fsiplate_mesh *mesh, face_list *faces) {
  for (fp_index f = 0; f < mesh->boundary_count; f++)
    FP_APPEND(owner, *faces, (fp_entry){face_key(mesh, mesh->boundary[f]), 0});
  for (int i = 0; i < mesh->patch_count; i++) {
    const fp_patch *patch = mesh->patches[i];
    for (fp_index f = 0; f < patch->face_count; f++)
      FP_APPEND(owner, *faces,
                (fp_entry){face_key(mesh, patch->faces[f]), patch->shape == FSIPLATE_PATCH_PLANAR});
  }
  return fp_entries_sort(owner, faces->count, faces->items);
}

/* `places` has for each node 1 + the place of its edge, or 0 if that is yet to be met. */
static void add_facet(fp_surface *self, fp_face face, fp_index *places) {
  fp_facet *facet = &self->facets[self->facet_count];
  fp_mesh_face_geometry(self->mesh, face, facet->normal);
  for (int k = 0; k < 3; k++) {
    const fp_index node = fp_mesh_face_node(self->mesh, face, 3 + k);
    const fp_index *ends = self->mesh->edges[node - self->mesh->vertex_count];
    if (places[node] == 0) {
      self->edges[self->edge_count] = (fp_surface_edge){.node = node, .ends = {ends[0], ends[1]}};
      places[node] = ++self->edge_count;
    }
    facet->vertices[k] = fp_mesh_face_node(self->mesh, face, k);
    facet->edges[k] = places[node] - 1;
    fp_surface_edge *edge = &self->edges[facet->edges[k]];
    if (edge->facet_count < 2)
      edge->facets[edge->facet_count] = self->facet_count;
    edge->facet_count++;
  }
  self->facet_count++;
}

static fsiplate_status connect_facets(void *owner, fp_surface *self, fp_index *places) {
  FP_SCOPE(scope, owner);
  face_list list = {0};
  FP_TRY(list_faces(scope, self->mesh, &list));
  FP_ARRAY(owner, self->facets, list.count);
  FP_ARRAY(owner, self->edges, 3 * list.count);
  const fp_entry *faces = list.items;
  for (int64_t i = 0; i < list.count; i++) {
    if (i == 0 || faces[i].key != faces[i - 1].key)
      add_facet(self, (fp_face){(fp_index)(faces[i].key / 4), (int)(faces[i].key % 4)}, places);
    self->facets[self->facet_count - 1].is_flat |= faces[i].value;
  }
  return FSIPLATE_OK;
}

static void add_crease(const fp_surface *self, fp_surface_edge *edge) {
  for (int end = 0; end < 2 && !edge->is_crease; end++)
    self->creases_at[edge->ends[end]]++;
  edge->is_crease = true;
}

static fsiplate_status crease_outline(const fp_surface *self, const fp_patch *patch,
                                      const fp_index *places) {
  FP_SCOPE(scope, self->mesh);
  fp_outline outline;
  FP_TRY(fp_find_outline(scope, self->mesh, patch, &outline));
  for (fp_index i = 0; i < outline.count; i++)
    add_crease(self, &self->edges[places[outline.edges[i].node] - 1]);
  return FSIPLATE_OK;
}

static bool is_on_curve(const fsiplate_mesh *mesh, const fp_index ends[2]) {
  for (int64_t i = 0; i < mesh->curve_count; i++)
    if (fp_curve_has(&mesh->curves[i], mesh->vertex_ids[ends[0]], mesh->vertex_ids[ends[1]]))
      return true;
  return false;
}

/* A sharp edge that nothing continues is an accident of a coarse mesh, and no crease. */
static fsiplate_status crease_sharp_edges(const fp_surface *self) {
  FP_SCOPE(scope, self->mesh);
  fp_surface_edge *const last = self->edges + self->edge_count;
  int *sharp_at;
  FP_ARRAY(scope, sharp_at, self->mesh->vertex_count);
  for (fp_surface_edge *edge = self->edges; edge < last; edge++) {
    if (edge->facet_count == 2)
      edge->turn = measure_turn(self, edge);
    if (edge->facet_count != 2 || is_on_curve(self->mesh, edge->ends))
      add_crease(self, edge);
    for (int end = 0; end < 2; end++)
      sharp_at[edge->ends[end]] += edge->is_crease || edge->turn > FP_SHARP_TURN;
  }
  for (fp_surface_edge *edge = self->edges; edge < last; edge++)
    if (edge->turn > FP_SHARP_TURN && sharp_at[edge->ends[0]] > 1 && sharp_at[edge->ends[1]] > 1)
      add_crease(self, edge);
  return FSIPLATE_OK;
}

/* Facets that lie in one plane may be one strip of a swept cylinder. They are a flat wall if they
 * surround a vertex or, in a wall that is one cell high, if they fill the angle π at a vertex. */
static fsiplate_status mark_flat_vertices(const fp_surface *self, fp_index *planes, bool *is_flat) {
  FP_SCOPE(scope, self->mesh);
  fp_entry *corners; /* from a plane and a vertex to 3 × facet + corner */
  const int64_t count = (int64_t)3 * self->facet_count;
  FP_ARRAY(scope, corners, count);
  for (int64_t i = 0; i < count; i++) {
    const int64_t plane = fp_find_root(planes, (fp_index)(i / 3));
    corners[i] = (fp_entry){plane << 32 | self->facets[i / 3].vertices[i % 3], i};
  }
  FP_TRY(fp_entries_sort(scope, count, corners));
  for (int64_t i = 0; i < count;) {
    const int64_t key = corners[i].key;
    double angle = 0;
    bool is_low = true, is_bent = false;
    for (; i < count && corners[i].key == key; i++) {
      const fp_facet *facet = &self->facets[corners[i].value / 3];
      const int corner = (int)(corners[i].value % 3);
      angle += fp_facet_angle(self, facet, corner);
      for (int k = 0; k < 3; k++) {
        const fp_surface_edge *edge = &self->edges[facet->edges[k]];
        is_low &= self->creases_at[facet->vertices[k]] > 0;
        is_bent |= k != (corner + 1) % 3 && !edge->is_crease && edge->turn > FP_STRAIGHT_TURN;
      }
    }
    is_flat[key >> 32] |= !is_bent && angle > (is_low ? FP_PI : 2 * FP_PI) - FP_STRAIGHT_TURN;
  }
  return FSIPLATE_OK;
}

static fsiplate_status crease_flat_walls(const fp_surface *self) {
  FP_SCOPE(scope, self->mesh);
  fp_surface_edge *const last = self->edges + self->edge_count;
  fp_index *planes;
  bool *is_flat; /* of a plane, by its root */
  FP_TRY(fp_sets_create(scope, self->facet_count, &planes));
  FP_ARRAY(scope, is_flat, self->facet_count);
  for (const fp_surface_edge *edge = self->edges; edge < last; edge++)
    if (!edge->is_crease && edge->turn <= FP_STRAIGHT_TURN)
      fp_join_sets(planes, edge->facets[0], edge->facets[1]);
  FP_TRY(mark_flat_vertices(self, planes, is_flat));
  for (fp_surface_edge *edge = self->edges; edge < last; edge++) {
    if (edge->is_crease || self->facets[edge->facets[0]].is_flat)
      continue;
    const fp_index first = fp_find_root(planes, edge->facets[0]);
    const fp_index second = fp_find_root(planes, edge->facets[1]);
    if (first != second && (is_flat[first] || is_flat[second]))
      add_crease(self, edge);
  }
  for (fp_index f = 0; f < self->facet_count; f++)
    self->facets[f].is_flat |= is_flat[fp_find_root(planes, f)];
  return FSIPLATE_OK;
}

fsiplate_status fp_find_surface(void *owner, const fsiplate_mesh *mesh, fp_surface *surface) {
  FP_SCOPE(scope, owner);
  fp_index *places;
  *surface = (fp_surface){.mesh = mesh};
  FP_ARRAY(scope, places, mesh->node_count);
  FP_ARRAY(owner, surface->creases_at, mesh->vertex_count);
  FP_TRY(connect_facets(owner, surface, places));
  for (int i = 0; i < mesh->patch_count; i++)
    FP_TRY(crease_outline(surface, mesh->patches[i], places));
  FP_TRY(crease_sharp_edges(surface));
  return crease_flat_walls(surface);
}
