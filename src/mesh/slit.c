#include "mesh/slit.h"

#include "base/point.h"
#include "mesh/build.h"
#include "mesh/match.h"

#include <stdlib.h>
#include <string.h>

static fsiplate_status create_patch(void *owner, const fp_patch *like, int64_t capacity,
                                    fp_patch **patch) {
  FP_ARRAY(owner, *patch, 1);
  FP_ARRAY(owner, (*patch)->faces, capacity);
  (*patch)->tag = like->tag;
  (*patch)->name = like->name;
  return FSIPLATE_OK;
}

fsiplate_status fp_patch_both_sides(void *owner, const fsiplate_mesh *mesh, const fp_patch *patch,
                                    const fp_patch **both) {
  fp_patch *self;
  FP_TRY(create_patch(owner, patch, (int64_t)2 * patch->face_count, &self));
  for (fp_index f = 0; f < patch->face_count; f++) {
    const fp_face twin = fp_mesh_other_side(mesh, patch->faces[f]);
    self->faces[self->face_count++] = patch->faces[f];
    if (twin.cell >= 0)
      self->faces[self->face_count++] = twin;
  }
  self->shape = patch->shape;
  *both = self;
  return FSIPLATE_OK;
}

fsiplate_status fp_patch_two_sides(void *owner, const fsiplate_mesh *mesh, const fp_patch *patch,
                                   const fp_patch *sides[2]) {
  fp_patch *found[2];
  double direction[3], normal[3];
  for (int side = 0; side < 2; side++) {
    FP_TRY(create_patch(owner, patch, patch->face_count, &found[side]));
    found[side]->face_count = patch->face_count;
  }
  fp_mesh_face_geometry(mesh, patch->faces[0], direction);
  const double sign = direction[fp_nearest_axis3(direction)];
  for (fp_index f = 0; f < patch->face_count; f++) {
    fp_mesh_face_geometry(mesh, patch->faces[f], normal);
    const int side = sign * fp_dot3(normal, direction) < 0;
    found[side]->faces[f] = patch->faces[f];
    found[1 - side]->faces[f] = fp_mesh_other_side(mesh, patch->faces[f]);
    FP_REQUIRE(mesh, found[1 - side]->faces[f].cell >= 0,
               "it lies partly inside the fluid and partly on its boundary; give each part a patch "
               "of its own");
  }
  for (int side = 0; side < 2; side++) {
    fp_mesh_measure_patch(mesh, found[side]);
    sides[side] = found[side];
  }
  return FSIPLATE_OK;
}

/* A cell that has a node on a cut. */
typedef struct {
  fp_index ids[4]; /* of its corners, ascending */
  fp_index cell;
} touching_cell;

static int compare_cells(const void *first, const void *second) {
  const fp_index *a = ((const touching_cell *)first)->ids,
                 *b = ((const touching_cell *)second)->ids;
  int k = 0;
  while (k < 3 && a[k] == b[k])
    k++;
  return (a[k] > b[k]) - (a[k] < b[k]);
}

/* An incidence is a node of a touching cell: 10 × the cell's position, plus the node's place in it.
 * A fan is a set of incidences of one node. */
typedef struct {
  const fsiplate_mesh *mesh;
  const uint8_t *cuts;
  bool *on_cut; /* of each node */
  fp_index count;
  touching_cell *cells;
  fp_index *positions; /* of each cell among those */
  fp_index *fans;      /* for fp_find_root */
} slitter;

static fsiplate_status list_cells(void *owner, slitter *self) {
  const fsiplate_mesh *mesh = self->mesh;
  FP_ARRAY(owner, self->on_cut, mesh->node_count);
  FP_ARRAY(owner, self->cells, mesh->cell_count);
  FP_ARRAY(owner, self->positions, mesh->cell_count);
  for (fp_index cell = 0; cell < mesh->cell_count; cell++)
    for (int corner = 0; corner < 4; corner++)
      for (int a = 0; a < 6 && self->cuts[cell] >> corner & 1; a++)
        self->on_cut[fp_mesh_face_node(mesh, (fp_face){cell, corner}, a)] = true;
  for (fp_index cell = 0; cell < mesh->cell_count; cell++) {
    touching_cell touching = {.cell = cell};
    bool touches = false;
    for (int k = 0; k < 4; k++) {
      touches |= self->on_cut[fp_mesh_cell(mesh, cell)[k]];
      touching.ids[k] = mesh->vertex_ids[fp_mesh_cell(mesh, cell)[k]];
    }
    fp_sort_vertices(4, touching.ids);
    if (touches)
      self->cells[self->count++] = touching;
  }
  qsort(self->cells, self->count, sizeof *self->cells, compare_cells);
  for (fp_index i = 0; i < self->count; i++)
    self->positions[self->cells[i].cell] = i;
  return FSIPLATE_OK;
}

static void join_across(const slitter *self, fp_face face) {
  const fp_face twin = fp_mesh_other_side(self->mesh, face);
  for (int a = 0; a < 6 && twin.cell >= 0; a++)
    for (int b = 0; b < 6; b++) {
      const fp_index node = fp_mesh_face_node(self->mesh, face, a);
      if (self->on_cut[node] && node == fp_mesh_face_node(self->mesh, twin, b))
        fp_join_sets(self->fans, 10 * self->positions[face.cell] + fp_face_nodes[face.corner][a],
                     10 * self->positions[twin.cell] + fp_face_nodes[twin.corner][b]);
    }
}

static fsiplate_status find_fans(void *owner, slitter *self) {
  FP_TRY(fp_sets_create(owner, 10 * self->count, &self->fans));
  for (fp_index i = 0; i < self->count; i++)
    for (int corner = 0; corner < 4; corner++)
      if (!(self->cuts[self->cells[i].cell] >> corner & 1))
        join_across(self, (fp_face){self->cells[i].cell, corner});
  return FSIPLATE_OK;
}

/* Gives new numbers, from `*next` on, to the further fans of the nodes in the places from `first`
 * to `end` of the cells. A fan's root is its first incidence, so it is met before the others. */
static void number_copies(const slitter *self, int first, int end, bool *is_taken,
                          fsiplate_mesh *slit, fp_index *next) {
  for (fp_index i = 0; i < 10 * self->count; i++) {
    const int64_t place = (int64_t)10 * self->cells[i / 10].cell + i % 10;
    const fp_index node = self->mesh->cells[place], root = fp_find_root(self->fans, i);
    if (i % 10 < first || i % 10 >= end || !self->on_cut[node])
      continue;
    if (root != i)
      slit->cells[place] = slit->cells[(int64_t)10 * self->cells[root / 10].cell + root % 10];
    else if (is_taken[node])
      slit->cells[place] = (*next)++;
    is_taken[node] = true;
  }
}

static fsiplate_status number_nodes(const slitter *self, fsiplate_mesh *slit) {
  FP_SCOPE(scope, slit);
  const fsiplate_mesh *mesh = self->mesh;
  const int64_t length = (int64_t)10 * mesh->cell_count;
  bool *is_taken;
  FP_ARRAY(scope, is_taken, mesh->node_count);
  FP_ARRAY(slit, slit->cells, length);
  memcpy(slit->cells, mesh->cells, length * sizeof *slit->cells);
  slit->vertex_count = mesh->vertex_count;
  number_copies(self, 0, 4, is_taken, slit, &slit->vertex_count);
  const fp_index shift = slit->vertex_count - mesh->vertex_count;
  for (int64_t k = 0; k < length; k++)
    slit->cells[k] += k % 10 < 4 ? 0 : shift;
  slit->node_count = mesh->node_count + shift;
  number_copies(self, 4, 10, is_taken, slit, &slit->node_count);
  return FSIPLATE_OK;
}

static fsiplate_status describe_nodes(const fsiplate_mesh *mesh, fsiplate_mesh *slit) {
  FP_ARRAY(slit, slit->origins, slit->node_count);
  FP_ARRAY(slit, slit->points, slit->node_count);
  FP_ARRAY(slit, slit->edges, slit->node_count - slit->vertex_count);
  FP_ARRAY(slit, slit->vertex_ids, slit->vertex_count);
  for (fp_index cell = 0; cell < mesh->cell_count; cell++) {
    const fp_index *nodes = fp_mesh_cell(slit, cell), *origins = fp_mesh_cell(mesh, cell);
    for (int a = 0; a < 10; a++) {
      slit->origins[nodes[a]] = origins[a];
      memcpy(slit->points[nodes[a]], mesh->points[origins[a]], sizeof *slit->points);
    }
    for (int k = 0; k < 4; k++)
      slit->vertex_ids[nodes[k]] = mesh->vertex_ids[origins[k]];
    for (int edge = 0; edge < 6; edge++)
      for (int end = 0; end < 2; end++)
        slit->edges[nodes[4 + edge] - slit->vertex_count][end] = nodes[fp_edge_corners[edge][end]];
  }
  return FSIPLATE_OK;
}

fsiplate_status fp_mesh_slit(void *owner, const fsiplate_mesh *mesh, const uint8_t *cuts,
                             const fsiplate_mesh **slit) {
  FP_SCOPE(scope, owner);
  slitter plan = {.mesh = mesh, .cuts = cuts};
  FP_TRY(list_cells(scope, &plan));
  FP_TRY(find_fans(scope, &plan));
  fsiplate_mesh *self;
  FP_OBJECT(owner, self);
  FP_TRY(fp_keep(self, mesh));
  self->dimension = mesh->dimension;
  self->cell_nodes = mesh->cell_nodes;
  self->cell_count = mesh->cell_count;
  self->tree = mesh->tree;
  *slit = self;
  FP_TRY(number_nodes(&plan, self));
  return describe_nodes(mesh, self);
}
