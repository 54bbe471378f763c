/* The box generator. The vertex (i, j, k) has the id i + (nx + 1) (j + (ny + 1) k). */
#include "base/point.h"
#include "mesh/build.h"

/* The patches, from tag 1: each is where the position along an axis is least or greatest. */
static const struct {
  const char *name;
  int axis;
  bool is_greatest;
} sides[6] = {{"front", 1, false}, {"right", 0, true},   {"back", 1, true},
              {"left", 0, false},  {"bottom", 2, false}, {"top", 2, true}};

/* Each tetrahedron of a brick follows its edges from (0,0,0) to (1,1,1), in one order of axes. */
static const int paths[6][3] = {{0, 1, 2}, {0, 2, 1}, {1, 0, 2}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}};

typedef struct {
  fp_index bricks[3];
  fp_index stride[3]; /* from a vertex id to the next along each axis */
  fp_index vertex_count, cell_count;
} grid;

static fp_index position(const grid *self, fp_index id, int axis) {
  return id / self->stride[axis] % (self->bricks[axis] + 1);
}

static fsiplate_status make_grid(const void *object, const int64_t cells[3], grid *self) {
  double cell_count = 6;
  double node_count = 1;
  for (int axis = 0; axis < 3; axis++) {
    FP_REQUIRE(object, cells[axis] >= 1, "the box needs at least 1 cell along %c, not %lld",
               "xyz"[axis], (long long)cells[axis]);
    cell_count *= (double)cells[axis];
    node_count *= 2 * (double)cells[axis] + 1;
  }
  FP_REQUIRE(object, cell_count <= FP_MAX_CELLS && node_count <= FP_MAX_NODES,
             "a box of %.3g tetrahedra and %.3g nodes is beyond the limits of %d and %d",
             cell_count, node_count, FP_MAX_CELLS, FP_MAX_NODES);
  *self = (grid){.vertex_count = 1, .cell_count = (fp_index)cell_count};
  for (int axis = 0; axis < 3; axis++) {
    self->bricks[axis] = (fp_index)cells[axis];
    self->stride[axis] = self->vertex_count;
    self->vertex_count *= self->bricks[axis] + 1;
  }
  return FSIPLATE_OK;
}

static fsiplate_status check_shape(const void *object, const double size[3], const double origin[3],
                                   double tilt) {
  for (int axis = 0; axis < 3; axis++) {
    FP_REQUIRE(object, isfinite(size[axis]) && size[axis] > 0,
               "the size of the box along %c must be finite and above 0, not %g", "xyz"[axis],
               size[axis]);
    FP_REQUIRE(object, isfinite(origin[axis]), "the origin of the box must be finite, not %g",
               origin[axis]);
  }
  FP_REQUIRE(object, fabs(tilt) < FP_PI / 2,
             "the tilt of the box is in radians, and must be between -pi/2 and pi/2, not %g", tilt);
  FP_REQUIRE(object, size[2] + size[0] * tan(tilt) > 0,
             "with a tilt of %g the top of the box meets its bottom; tilt it less", tilt);
  return FSIPLATE_OK;
}

static void place_vertices(const grid *self, const double size[3], const double origin[3],
                           double tilt, double *coordinates) {
  const double slope = tan(tilt);
  for (fp_index id = 0; id < self->vertex_count; id++) {
    double fraction[3];
    for (int axis = 0; axis < 3; axis++)
      fraction[axis] = (double)position(self, id, axis) / self->bricks[axis];
    double *point = coordinates + 3 * (int64_t)id;
    point[0] = origin[0] + fraction[0] * size[0];
    point[1] = origin[1] + fraction[1] * size[1];
    point[2] = origin[2] + fraction[2] * (size[2] + fraction[0] * size[0] * slope);
  }
}

static void cut_bricks(const grid *self, fp_index *corners) {
  for (fp_index id = 0; id < self->vertex_count; id++) {
    if (position(self, id, 0) == self->bricks[0] || position(self, id, 1) == self->bricks[1] ||
        position(self, id, 2) == self->bricks[2])
      continue;
    for (int path = 0; path < 6; path++, corners += 4) {
      corners[0] = id;
      for (int step = 0; step < 3; step++)
        corners[step + 1] = corners[step] + self->stride[paths[path][step]];
    }
  }
}

static bool is_on_side(const grid *self, const fsiplate_mesh *mesh, fp_face face, int side) {
  const int axis = sides[side].axis;
  for (int corner = 0; corner < 3; corner++) {
    const fp_index id = mesh->vertex_ids[fp_mesh_face_node(mesh, face, corner)];
    if (position(self, id, axis) != (sides[side].is_greatest ? self->bricks[axis] : 0))
      return false;
  }
  return true;
}

static fsiplate_status add_sides(const grid *self, fsiplate_mesh *mesh) {
  FP_SCOPE(scope, mesh);
  fp_face *faces;
  FP_ARRAY(scope, faces, mesh->boundary_count);
  for (int side = 0; side < FP_COUNT(sides); side++) {
    fp_index count = 0;
    for (fp_index i = 0; i < mesh->boundary_count; i++)
      if (is_on_side(self, mesh, mesh->boundary[i], side))
        faces[count++] = mesh->boundary[i];
    FP_TRY(fp_mesh_insert_patch(mesh, side + 1, sides[side].name, count, faces));
  }
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_mesh_create_box(fsiplate_context *context, const int64_t cells[3],
                                         const double size[3], const double origin[3], double tilt,
                                         fsiplate_mesh **mesh) {
  FP_REQUIRE_HANDLE(context);
  FP_REQUIRE_POINTER(context, cells);
  FP_REQUIRE_POINTER(context, size);
  FP_REQUIRE_POINTER(context, origin);
  FP_REQUIRE_POINTER(context, mesh);
  grid box;
  FP_TRY(make_grid(context, cells, &box));
  FP_TRY(check_shape(context, size, origin, tilt));

  FP_ACTIVITY(context, MESH);
  FP_SCOPE(scope, context);
  double *coordinates;
  fp_index *corners;
  FP_ARRAY(scope, coordinates, 3 * (int64_t)box.vertex_count);
  FP_ARRAY(scope, corners, 4 * (int64_t)box.cell_count);
  place_vertices(&box, size, origin, tilt, coordinates);
  cut_bricks(&box, corners);

  fsiplate_mesh *self;
  FP_TRY(fp_mesh_build(scope, 3, box.vertex_count, coordinates, box.cell_count, corners, &self));
  FP_TRY(add_sides(&box, self));
  *mesh = fp_retain(self);
  return FSIPLATE_OK;
}
