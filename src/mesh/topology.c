/* Edges and faces: which cells share them. */
#include "mesh/build.h"
#include "mesh/match.h"

/* For each edge of each cell, the first slot (cell * edges + edge) that has the same ends. */
static fsiplate_status match_edges(void *owner, const fsiplate_mesh *mesh, fp_index **first) {
  const int edges = mesh->cell_nodes - mesh->dimension - 1;
  fp_pairs pairs;
  FP_TRY(fp_pairs_create(owner, mesh->cell_count * edges, mesh->vertex_count, mesh->vertex_count,
                         &pairs));
  for (fp_index cell = mesh->cell_count - 1; cell >= 0; cell--) {
    for (int edge = edges - 1; edge >= 0; edge--) {
      const fp_index a = fp_mesh_cell(mesh, cell)[fp_edge_corners[edge][0]];
      const fp_index b = fp_mesh_cell(mesh, cell)[fp_edge_corners[edge][1]];
      fp_pairs_set(&pairs, cell * edges + edge, FP_MIN(a, b), FP_MAX(a, b));
    }
  }
  return fp_pairs_match(owner, &pairs, first);
}

fsiplate_status fp_mesh_connect_edges(fsiplate_mesh *mesh) {
  FP_SCOPE(scope, mesh);
  const int corners = mesh->dimension + 1;
  const int edges = mesh->cell_nodes - corners;
  fp_index *first;
  FP_TRY(match_edges(scope, mesh, &first));

  int64_t edge_count = 0;
  for (fp_index slot = 0; slot < mesh->cell_count * edges; slot++)
    edge_count += first[slot] == slot;
  FP_REQUIRE(mesh, mesh->vertex_count + edge_count <= FP_MAX_NODES,
             "the mesh has more vertices and edges than the limit of %d", FP_MAX_NODES);
  FP_ARRAY(mesh, mesh->edges, edge_count);

  fp_index *node_of_slot = first; /* takes over slot by slot */
  mesh->node_count = mesh->vertex_count;
  for (fp_index cell = 0; cell < mesh->cell_count; cell++) {
    fp_index *nodes = mesh->cells + (int64_t)cell * mesh->cell_nodes;
    for (int edge = 0; edge < edges; edge++) {
      const fp_index slot = cell * edges + edge;
      if (first[slot] == slot) {
        fp_index *ends = mesh->edges[mesh->node_count - mesh->vertex_count];
        ends[0] = nodes[fp_edge_corners[edge][0]];
        ends[1] = nodes[fp_edge_corners[edge][1]];
        fp_sort_vertices(2, ends);
        node_of_slot[slot] = mesh->node_count++;
      } else {
        node_of_slot[slot] = node_of_slot[first[slot]];
      }
      nodes[corners + edge] = node_of_slot[slot];
    }
  }
  return FSIPLATE_OK;
}

/* A face of a tetrahedron is known by its highest vertex and the edge across from that. */
static void name_face(const fp_index *nodes, int corner, fp_index *edge, fp_index *vertex) {
  const int *face = fp_face_nodes[corner];
  int highest = nodes[face[1]] > nodes[face[0]];
  highest = nodes[face[2]] > nodes[face[highest]] ? 2 : highest;
  *vertex = nodes[face[highest]];
  *edge = nodes[face[3 + (highest + 1) % 3]];
}

/* For each face of each cell, the first slot (cell * corners + corner) that is the same face. */
static fsiplate_status match_faces(void *owner, const fsiplate_mesh *mesh, fp_index **first) {
  const int corners = mesh->dimension + 1;
  fp_pairs pairs;
  FP_TRY(fp_pairs_create(owner, mesh->cell_count * corners, mesh->node_count, mesh->vertex_count,
                         &pairs));
  for (fp_index cell = mesh->cell_count - 1; cell >= 0; cell--) {
    const fp_index *nodes = fp_mesh_cell(mesh, cell);
    for (int corner = corners - 1; corner >= 0; corner--) {
      fp_index edge;
      fp_index vertex = 0;
      if (mesh->dimension == 3)
        name_face(nodes, corner, &edge, &vertex);
      else
        edge = nodes[3 + (corner + 1) % 3];
      fp_pairs_set(&pairs, cell * corners + corner, edge, vertex);
    }
  }
  return fp_pairs_match(owner, &pairs, first);
}

static fp_face face_in_slot(const fsiplate_mesh *mesh, fp_index slot) {
  return mesh->dimension == 3 ? (fp_face){slot / 4, slot % 4} : (fp_face){slot / 3, slot % 3};
}

/* Whether a face's vertices ascend, up to a rotation, when it is seen from outside its cell. */
static bool ascends(const fsiplate_mesh *mesh, fp_face face) {
  const fp_index a = fp_mesh_face_node(mesh, face, 0);
  const fp_index b = fp_mesh_face_node(mesh, face, 1);
  const fp_index c = fp_mesh_face_node(mesh, face, 2);
  return (a < b) + (b < c) + (c < a) == 2;
}

static fsiplate_status refuse_contact(const fsiplate_mesh *mesh, fp_mesh_source *source,
                                      fp_face face, fp_face other, bool is_repeat) {
  const fp_index a = mesh->cell_ids[face.cell];
  const fp_index b = mesh->cell_ids[other.cell];
  char fault[128];
  if (is_repeat)
    fp_format(mesh, fault, sizeof fault, "repeats cell %d; list each cell once", FP_MIN(a, b));
  else
    fp_format(mesh, fault, sizeof fault,
              "shares %s with cell %d and a third cell; at most two may meet there",
              mesh->dimension == 3 ? "a face" : "an edge", FP_MIN(a, b));
  return fp_mesh_refuse_cell(mesh, source, FP_MAX(a, b), fault);
}

/* Marks the faces that two cells share, and checks that they do so properly. */
static fsiplate_status mark_shared(fsiplate_mesh *mesh, fp_mesh_source *source,
                                   const fp_index *first, bool *is_shared) {
  fp_index folds = 0;
  const double *fold_place = NULL;
  for (fp_index slot = 0; slot < mesh->cell_count * (mesh->dimension + 1); slot++) {
    if (first[slot] == slot)
      continue;
    const fp_face face = face_in_slot(mesh, slot);
    const fp_face other = face_in_slot(mesh, first[slot]);
    const fp_index apex = fp_mesh_cell(mesh, face.cell)[face.corner];
    const bool is_repeat = apex == fp_mesh_cell(mesh, other.cell)[other.corner];
    if (is_repeat || is_shared[first[slot]])
      return refuse_contact(mesh, source, face, other, is_repeat);
    is_shared[slot] = is_shared[first[slot]] = true;
    if (mesh->dimension == 3 && ascends(mesh, face) == ascends(mesh, other)) {
      folds++;
      fold_place = mesh->points[apex];
    }
  }
  mesh->is_tangled = fold_place != NULL;
  if (fold_place)
    fp_warn(mesh,
            "the mesh is tangled: at %d faces, one near (%g, %g, %g), both tetrahedra lie on the "
            "same side and so overlap; mesh that part again",
            folds, fold_place[0], fold_place[1], fold_place[2]);
  return FSIPLATE_OK;
}

fsiplate_status fp_mesh_connect_faces(fsiplate_mesh *mesh, fp_mesh_source *source) {
  FP_SCOPE(scope, mesh);
  const fp_index slots = mesh->cell_count * (mesh->dimension + 1);
  fp_index *first;
  bool *is_shared;
  FP_TRY(match_faces(scope, mesh, &first));
  FP_ARRAY(scope, is_shared, slots);
  FP_TRY(mark_shared(mesh, source, first, is_shared));

  fp_index count = 0;
  for (fp_index slot = 0; slot < slots; slot++)
    count += !is_shared[slot];
  FP_ARRAY(mesh, mesh->boundary, count);
  for (fp_index slot = 0; slot < slots; slot++)
    if (!is_shared[slot])
      mesh->boundary[mesh->boundary_count++] = face_in_slot(mesh, slot);
  return FSIPLATE_OK;
}

fp_index fp_mesh_find_boundary(const fsiplate_mesh *mesh, fp_face face) {
  fp_index low = 0;
  fp_index high = mesh->boundary_count;
  while (low < high) {
    const fp_index middle = low + (high - low) / 2;
    const fp_face found = mesh->boundary[middle];
    if (found.cell == face.cell && found.corner == face.corner)
      return middle;
    if (found.cell < face.cell || (found.cell == face.cell && found.corner < face.corner))
      low = middle + 1;
    else
      high = middle;
  }
  return -1;
}
