/* From arrays of vertices and cells to a checked and renumbered mesh. */
#include "mesh/build.h"

#include "base/point.h"

#include <float.h>

/* Within these bounds, no product of lengths that the library forms leaves the range of double. */
static const double largest_coordinate = 1e30, smallest_cell = 1e-30;

/* A cell is flat if its least height is below this fraction of its longest edge. */
static const double flatness = 1e-10;

typedef enum { CELL_POSITIVE, CELL_INVERTED, CELL_FLAT, CELL_TINY } cell_state;

static void get_corner(const fp_mesh_source *source, fp_index cell, int corner, double point[3]) {
  const int64_t vertex = source->cells[(int64_t)cell * (source->dimension + 1) + corner];
  for (int axis = 0; axis < 3; axis++)
    point[axis] = source->scale * source->coordinates[3 * vertex + axis];
}

fsiplate_status fp_mesh_refuse_cell(const void *object, fp_mesh_source *source, fp_index cell,
                                    const char *fault) {
  double centroid[3] = {0};
  for (int corner = 0; corner <= source->dimension; corner++) {
    double point[3];
    get_corner(source, cell, corner, point);
    fp_add3(1 / (source->scale * (source->dimension + 1)), point, centroid);
  }
  source->culprit = cell;
  return FP_FAIL(object, FSIPLATE_ERROR_INPUT, "cell %d (from 0), the %s at (%g, %g, %g), %s", cell,
                 source->dimension == 3 ? "tetrahedron" : "triangle", centroid[0], centroid[1],
                 centroid[2], fault);
}

static fsiplate_status check_vertices(const void *object, fp_mesh_source *source) {
  const int corners = source->dimension + 1;
  for (int64_t i = 0; i < (int64_t)source->cell_count * corners; i++)
    FP_REQUIRE(object, source->cells[i] >= 0 && source->cells[i] < source->vertex_count,
               "cell %lld has vertex %d, but there are %d vertices, numbered from 0",
               (long long)(i / corners), source->cells[i], source->vertex_count);
  for (int64_t i = 0; i < 3 * (int64_t)source->vertex_count; i++) {
    const double value = source->coordinates[i];
    FP_REQUIRE(object, fmax(1, source->scale) * fabs(value) <= largest_coordinate,
               "vertex %lld (from 0) has %c = %g; coordinates must be finite, and at most %g in "
               "size before and after scaling",
               (long long)(i / 3), "xyz"[i % 3], value, largest_coordinate);
  }
  return FSIPLATE_OK;
}

/* The length of a x b. */
static double span(const double a[3], const double b[3]) {
  double product[3];
  fp_cross3(a, b, product);
  return fp_length3(product);
}

static cell_state classify_cell(const fp_mesh_source *source, fp_index cell) {
  double points[4][3] = {{0}};
  for (int corner = 0; corner <= source->dimension; corner++)
    get_corner(source, cell, corner, points[corner]);
  double edges[6][3] = {{0}};
  double longest_squared = 0;
  for (int i = 0; i < (source->dimension == 3 ? 6 : 3); i++) {
    fp_subtract3(points[fp_edge_corners[i][1]], points[fp_edge_corners[i][0]], edges[i]);
    longest_squared = FP_MAX(longest_squared, fp_dot3(edges[i], edges[i]));
  }
  const double longest = sqrt(longest_squared);
  if (longest > 0 && longest < smallest_cell)
    return CELL_TINY;

  /* Far from the origin, rounding alone lifts a corner off the plane of the others. */
  const double least_height = flatness * longest + 4 * DBL_EPSILON * fp_length3(points[0]);
  double normal[3];
  fp_cross3(edges[0], edges[2], normal);
  if (source->dimension == 2)
    return fp_length3(normal) > least_height * longest ? CELL_POSITIVE : CELL_FLAT;

  /* The least height is the determinant over twice the largest face, which is below longest^2. */
  const double determinant = fp_dot3(normal, edges[3]);
  if (fabs(determinant) <= least_height * longest_squared) {
    const double base = fmax(fmax(fp_length3(normal), span(edges[0], edges[3])),
                             fmax(span(edges[2], edges[3]), span(edges[1], edges[4])));
    const double noise = 16 * DBL_EPSILON * longest * longest_squared;
    if (fabs(determinant) <= least_height * base + noise)
      return CELL_FLAT;
  }
  return determinant > 0 ? CELL_POSITIVE : CELL_INVERTED;
}

static fsiplate_status check_cells(const void *object, fp_mesh_source *source, uint8_t *states) {
  FP_PARALLEL_FOR(object, source->cell_count)
  for (fp_index cell = 0; cell < source->cell_count; cell++)
    states[cell] = (uint8_t)classify_cell(source, cell);

  for (fp_index cell = 0; cell < source->cell_count; cell++) {
    if (states[cell] == CELL_FLAT)
      return fp_mesh_refuse_cell(object, source, cell,
                                 "is flat (degenerate); mesh that part again, or remove slivers");
    if (states[cell] == CELL_TINY)
      return fp_mesh_refuse_cell(object, source, cell, "is too small; use another unit of length");
  }
  return FSIPLATE_OK;
}

/* Sets the corners of the ordered cells, and numbers each vertex when it is first reached. */
static fsiplate_status number_vertices(fsiplate_mesh *mesh, const fp_mesh_source *source,
                                       const uint8_t *states) {
  static const int source_corner[2][4] = {{0, 1, 2, 3}, {0, 1, 3, 2}};
  const int corners = mesh->dimension + 1;
  FP_ARRAY(mesh, mesh->cells, (int64_t)mesh->cell_count * mesh->cell_nodes);
  FP_ARRAY(mesh, mesh->vertex_of_id, mesh->id_count);
  for (fp_index id = 0; id < mesh->id_count; id++)
    mesh->vertex_of_id[id] = -1;

  for (fp_index cell = 0; cell < mesh->cell_count; cell++) {
    const fp_index *ids = source->cells + (int64_t)mesh->cell_ids[cell] * corners;
    const bool is_inverted = states[mesh->cell_ids[cell]] == CELL_INVERTED;
    for (int corner = 0; corner < corners; corner++) {
      fp_index *vertex = &mesh->vertex_of_id[ids[source_corner[is_inverted][corner]]];
      if (*vertex < 0)
        *vertex = mesh->vertex_count++;
      mesh->cells[(int64_t)cell * mesh->cell_nodes + corner] = *vertex;
    }
  }

  FP_ARRAY(mesh, mesh->vertex_ids, mesh->vertex_count);
  for (fp_index id = 0; id < mesh->id_count; id++)
    if (mesh->vertex_of_id[id] >= 0)
      mesh->vertex_ids[mesh->vertex_of_id[id]] = id;
  return FSIPLATE_OK;
}

static fsiplate_status place_nodes(fsiplate_mesh *mesh, const fp_mesh_source *source) {
  FP_ARRAY(mesh, mesh->points, mesh->node_count);
  for (fp_index vertex = 0; vertex < mesh->vertex_count; vertex++)
    fp_add3(source->scale, source->coordinates + 3 * (int64_t)mesh->vertex_ids[vertex],
            mesh->points[vertex]);

  FP_PARALLEL_FOR(mesh, mesh->node_count)
  for (fp_index node = mesh->vertex_count; node < mesh->node_count; node++) {
    const fp_index *ends = mesh->edges[node - mesh->vertex_count];
    for (int axis = 0; axis < 3; axis++)
      mesh->points[node][axis] = (mesh->points[ends[0]][axis] + mesh->points[ends[1]][axis]) / 2;
  }
  return FSIPLATE_OK;
}

fsiplate_status fp_mesh_build_from(void *owner, fp_mesh_source *source, fsiplate_mesh **mesh) {
  FP_ACTIVITY(owner, MESH);
  FP_SCOPE(scope, owner);
  source->culprit = -1;
  FP_REQUIRE(owner, source->cell_count <= FP_MAX_CELLS && source->vertex_count <= FP_MAX_NODES,
             "the mesh is beyond the limits of %d cells and %d nodes", FP_MAX_CELLS, FP_MAX_NODES);
  FP_TRY(check_vertices(owner, source));
  uint8_t *states;
  FP_ARRAY(scope, states, source->cell_count);
  FP_TRY(check_cells(owner, source, states));

  fsiplate_mesh *self;
  FP_OBJECT(scope, self);
  self->dimension = source->dimension;
  self->cell_nodes = source->dimension == 3 ? 10 : 6;
  self->cell_count = source->cell_count;
  self->id_count = source->vertex_count;
  self->rounding = fp_mesh_detect_rounding(source);
  FP_ARRAY(self, self->cell_ids, self->cell_count);
  FP_TRY(fp_mesh_order_cells(self, source, self->cell_ids));
  FP_TRY(number_vertices(self, source, states));
  FP_TRY(fp_mesh_connect_edges(self));
  FP_TRY(place_nodes(self, source));
  FP_TRY(fp_mesh_connect_faces(self, source));
  FP_TRY(fp_mesh_build_tree(self));
  FP_TRY(fp_mesh_find_bodies(self));
  FP_TRY(fp_keep(owner, self));
  *mesh = self;
  return FSIPLATE_OK;
}

fsiplate_status fp_mesh_build(void *owner, int dimension, fp_index vertex_count,
                              const double *coordinates, fp_index cell_count, const fp_index *cells,
                              fsiplate_mesh **mesh) {
  fp_mesh_source source = {.dimension = dimension,
                           .vertex_count = vertex_count,
                           .cell_count = cell_count,
                           .coordinates = coordinates,
                           .cells = cells,
                           .scale = 1};
  return fp_mesh_build_from(owner, &source, mesh);
}
