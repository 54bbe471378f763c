/* A mesh from the host's arrays, and what the host can ask of any mesh. */
#include "mesh/build.h"

#include <string.h>

fsiplate_status fsiplate_mesh_create(fsiplate_context *context, int64_t dimension,
                                     int64_t coordinates_length, const double *coordinates,
                                     int64_t cells_length, const int64_t *cells,
                                     fsiplate_mesh **mesh) {
  FP_REQUIRE_HANDLE(context);
  FP_REQUIRE_POINTER(context, coordinates);
  FP_REQUIRE_POINTER(context, cells);
  FP_REQUIRE_POINTER(context, mesh);
  FP_REQUIRE(context, dimension == 2 || dimension == 3,
             "the dimension must be 3 for tetrahedra or 2 for triangles, not %lld",
             (long long)dimension);
  FP_REQUIRE(context, coordinates_length > 0 && coordinates_length % 3 == 0,
             "%s: coordinates has length %lld, but needs a positive multiple of 3", __func__,
             (long long)coordinates_length);
  const int corners = (int)dimension + 1;
  FP_REQUIRE(context, cells_length > 0 && cells_length % corners == 0,
             "%s: cells has length %lld, but needs a positive multiple of %d", __func__,
             (long long)cells_length, corners);
  const int64_t vertex_count = coordinates_length / 3;
  const int64_t cell_count = cells_length / corners;
  FP_REQUIRE(context, cell_count <= FP_MAX_CELLS && vertex_count <= FP_MAX_NODES,
             "the mesh is beyond the limits of %d cells and %d nodes", FP_MAX_CELLS, FP_MAX_NODES);

  FP_ACTIVITY(context, MESH);
  FP_SCOPE(scope, context);
  fp_index *vertices;
  FP_ARRAY(scope, vertices, cells_length);
  for (int64_t i = 0; i < cells_length; i++) {
    FP_REQUIRE(context, cells[i] >= 0 && cells[i] < vertex_count,
               "cell %lld has vertex %lld, but there are %lld vertices, numbered from 0",
               (long long)(i / corners), (long long)cells[i], (long long)vertex_count);
    vertices[i] = (fp_index)cells[i];
  }
  fsiplate_mesh *self;
  FP_TRY(fp_mesh_build(scope, (int)dimension, (fp_index)vertex_count, coordinates,
                       (fp_index)cell_count, vertices, &self));
  fp_mesh_warn_of_contact(self, __func__, 1);
  *mesh = fp_retain(self);
  return FSIPLATE_OK;
}

void fsiplate_mesh_destroy(fsiplate_mesh *mesh) {
  fp_release(mesh);
}

fsiplate_status fsiplate_mesh_get_context(const fsiplate_mesh *mesh, fsiplate_context **context) {
  FP_REQUIRE_HANDLE(mesh);
  FP_REQUIRE_POINTER(mesh, context);
  *context = fp_retain(fp_context(mesh));
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_mesh_get_count(const fsiplate_mesh *mesh, fsiplate_mesh_count what,
                                        int64_t *count) {
  FP_REQUIRE_HANDLE(mesh);
  FP_REQUIRE_ENUM(mesh, what, FSIPLATE_MESH_BODIES);
  FP_REQUIRE_POINTER(mesh, count);
  const int64_t counts[] = {
      [FSIPLATE_MESH_VERTICES] = mesh->vertex_count,
      [FSIPLATE_MESH_CELLS] = mesh->cell_count,
      [FSIPLATE_MESH_CELL_VERTICES] = mesh->dimension + 1,
      [FSIPLATE_MESH_BOUNDARY_FACES] = mesh->boundary_count,
      [FSIPLATE_MESH_PATCHES] = mesh->patch_count,
      [FSIPLATE_MESH_CURVES] = mesh->curve_count,
      [FSIPLATE_MESH_TAGGED_VOLUMES] = mesh->volumes ? mesh->volumes->count : 0,
      [FSIPLATE_MESH_BODIES] = mesh->body_count,
  };
  *count = counts[what];
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_mesh_get_volume(const fsiplate_mesh *mesh, double *volume) {
  FP_REQUIRE_HANDLE(mesh);
  FP_REQUIRE_POINTER(mesh, volume);
  double sum = 0;
  double lost = 0; /* Kahan's correction: equal cells would all round the same way */
  for (fp_index cell = 0; cell < mesh->cell_count; cell++) {
    const double term = fp_mesh_cell_size(mesh, cell) + lost;
    const double next = sum + term;
    lost = term - (next - sum);
    sum = next;
  }
  *volume = sum;
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_mesh_get_coordinates(const fsiplate_mesh *mesh, int64_t length,
                                              double *coordinates) {
  FP_REQUIRE_HANDLE(mesh);
  FP_REQUIRE_ARRAY(mesh, coordinates, length, 3 * (int64_t)mesh->vertex_count);
  if (length > 0)
    memcpy(coordinates, mesh->points, (size_t)length * sizeof *coordinates);
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_mesh_get_cells(const fsiplate_mesh *mesh, int64_t length, int64_t *cells) {
  FP_REQUIRE_HANDLE(mesh);
  const int corners = mesh->dimension + 1;
  FP_REQUIRE_ARRAY(mesh, cells, length, corners * (int64_t)mesh->cell_count);
  for (int64_t i = 0; i < length; i++)
    cells[i] = fp_mesh_cell(mesh, (fp_index)(i / corners))[i % corners];
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_mesh_get_vertex_ids(const fsiplate_mesh *mesh, int64_t length,
                                             int64_t *ids) {
  FP_REQUIRE_HANDLE(mesh);
  FP_REQUIRE_ARRAY(mesh, ids, length, mesh->vertex_count);
  for (int64_t i = 0; i < length; i++)
    ids[i] = mesh->vertex_ids[i];
  return FSIPLATE_OK;
}
