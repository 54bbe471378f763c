/* The connected bodies of a mesh, and places where they should have been joined. */
#include "mesh/build.h"
#include "mesh/search.h"

/* A face is probed this share of its width beyond itself, and of its cell's height within. */
static const double beyond = 1e-4, within = 1e-3;

fsiplate_status fp_mesh_number_bodies(const fsiplate_mesh *mesh, fp_index *of_vertex,
                                      fp_index *count) {
  FP_SCOPE(scope, mesh);
  fp_index *sets;
  FP_TRY(fp_sets_create(scope, mesh->vertex_count, &sets));
  for (fp_index edge = 0; edge < mesh->node_count - mesh->vertex_count; edge++)
    fp_join_sets(sets, mesh->edges[edge][0], mesh->edges[edge][1]);
  *count = 0;
  for (fp_index vertex = 0; vertex < mesh->vertex_count; vertex++) {
    const fp_index root = fp_find_root(sets, vertex);
    of_vertex[vertex] = root == vertex ? (*count)++ : of_vertex[root];
  }
  return FSIPLATE_OK;
}

fsiplate_status fp_mesh_find_bodies(fsiplate_mesh *mesh) {
  FP_SCOPE(scope, mesh);
  fp_index *numbers;
  FP_ARRAY(scope, numbers, mesh->vertex_count);
  FP_TRY(fp_mesh_number_bodies(mesh, numbers, &mesh->body_count));
  FP_ARRAY(mesh, mesh->bodies, mesh->body_count);
  for (fp_index cell = 0; cell < mesh->cell_count; cell++) {
    const fp_index *corners = fp_mesh_cell(mesh, cell);
    fp_body *body = &mesh->bodies[numbers[corners[0]]];
    const double size = fp_mesh_cell_size(mesh, cell);
    body->cells++;
    body->size += size;
    for (int k = 0; k <= mesh->dimension; k++)
      fp_add3(size / (mesh->dimension + 1), mesh->points[corners[k]], body->moment);
  }
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_mesh_get_body(const fsiplate_mesh *mesh, int64_t index, int64_t *cells,
                                       double *volume, double centroid[3]) {
  FP_REQUIRE_HANDLE(mesh);
  FP_REQUIRE(mesh, index >= 0 && index < mesh->body_count,
             "there is no body at index %lld: the mesh has %d, numbered from 0", (long long)index,
             mesh->body_count);
  const fp_body *body = &mesh->bodies[index];
  if (cells)
    *cells = body->cells;
  if (volume)
    *volume = body->size;
  for (int axis = 0; axis < 3 && centroid; axis++)
    centroid[axis] = body->moment[axis] / body->size;
  return FSIPLATE_OK;
}

static bool is_in_other_cell(const fsiplate_mesh *mesh, fp_index own, const double point[3]) {
  for (fp_search near = fp_search_begin(mesh, fp_point_bounds(point, 0)); fp_search_next(&near);) {
    double lambda[4];
    fp_mesh_barycentric(mesh, near.cell, point, lambda);
    if (near.cell != own && fmin(fmin(lambda[0], lambda[1]), fmin(lambda[2], lambda[3])) > -1e-9)
      return true;
  }
  return false;
}

static bool meets_other_cell(const fsiplate_mesh *mesh, fp_face face) {
  double outside[3] = {0}, inside[3] = {0}, normal[3];
  const double area = fp_mesh_face_geometry(mesh, face, normal);
  for (int k = 0; k < 3; k++)
    fp_add3(1.0 / 3, fp_mesh_face_point(mesh, face, k), outside);
  fp_add3(1 - within, outside, inside);
  fp_add3(within, mesh->points[fp_mesh_cell(mesh, face.cell)[face.corner]], inside);
  fp_add3(beyond * sqrt(area), normal, outside);
  return is_in_other_cell(mesh, face.cell, outside) || is_in_other_cell(mesh, face.cell, inside);
}

void fp_mesh_warn_of_contact(const fsiplate_mesh *mesh, const char *source, double scale) {
  fp_index count = 0, first = mesh->boundary_count;
  if (mesh->dimension == 2 || mesh->is_tangled)
    return;
#pragma omp parallel for num_threads(fp_threads(mesh)) if (mesh->boundary_count > 4000) \
    reduction(+ : count) reduction(min : first)
  for (fp_index f = 0; f < mesh->boundary_count; f++)
    if (meets_other_cell(mesh, mesh->boundary[f])) {
      count++;
      first = FP_MIN(first, f);
    }
  if (count == 0)
    return;
  const double *point = mesh->points[fp_mesh_face_node(mesh, mesh->boundary[first], 0)];
  fp_warn(mesh,
          "%s: parts of the mesh touch or overlap, but do not conform: at %d faces, one near (%g, "
          "%g, %g), they do not share their nodes, so a wall is between them; in Gmsh, join the "
          "volumes with BooleanFragments",
          source, count, point[0] / scale, point[1] / scale, point[2] / scale);
}
