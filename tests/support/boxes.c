/* The meshes of cases.h. */
#include "cases.h"
#include "mesh/mesh.h"

#include <string.h>

static const double rotation[3][3] = {
    {-2.0 / 7, 3.0 / 7, 6.0 / 7}, {6.0 / 7, -2.0 / 7, 3.0 / 7}, {3.0 / 7, 6.0 / 7, -2.0 / 7}};
static const double shift[3] = {0.3, -2, 1.1};
static bool turned;

void turn_from_box(double vector[3], bool is_point) {
  const double given[3] = {vector[0], vector[1], vector[2]};
  for (int c = 0; c < 3 && turned; c++)
    vector[c] = fp_dot3(rotation[c], given) + is_point * shift[c];
}

void turn_to_box(double vector[3], bool is_point) {
  double result[3] = {0};
  if (!turned)
    return;
  for (int c = 0; c < 3; c++)
    fp_add3(vector[c] - is_point * shift[c], rotation[c], result);
  memcpy(vector, result, sizeof result);
}

void bend_to_disc(double point[3]) {
  const double x = 2 * point[0] - 1, y = 2 * point[1] - 1;
  const bool sideways = fabs(x) >= fabs(y);
  const double radius = sideways ? x : y;
  const double angle = radius == 0 ? 0 : FP_PI / 4 * (sideways ? y / x : 2 - x / y);
  point[0] = radius * cos(angle);
  point[1] = radius * sin(angle);
}

/* The vertices of a box, and its cells so far. */
typedef struct {
  box_shape shape;
  int64_t vertex_count, *ids; /* the id of each point of the grid */
  int (*places)[3];           /* the point of the grid that each id is */
  double (*points)[3];
  int64_t length, *cells;
} grid;

static int64_t id_at(const grid *self, int i, int j, int k) {
  return self->ids[i + (self->shape.cells[0] + 1) * (j + (self->shape.cells[1] + 1) * k)];
}

static void place_vertex(box_shape *shape, const int at[3], double point[3]) {
  for (int c = 0; c < 3; c++) {
    const bool inside = at[c] > 0 && at[c] < shape->cells[c];
    point[c] =
        (at[c] + inside * shape->jitter * random_real(&shape->seed, -1, 1)) / shape->cells[c];
    point[c] *=
        (shape->size[c] > 0 ? shape->size[c] : 1) + (c == 2 ? point[0] * tan(shape->tilt) : 0);
  }
  if (shape->bends)
    shape->bends(point);
  turn_from_box(point, true);
}

static grid lay_grid(box_shape shape) {
  const int64_t width = shape.cells[0] + 1, depth = shape.cells[1] + 1;
  grid self = {.shape = shape, .vertex_count = width * depth * (shape.cells[2] + 1)};
  uint64_t seed = 7;
  turned = shape.turned;
  self.ids = items(self.vertex_count, sizeof *self.ids);
  self.places = items(self.vertex_count, sizeof *self.places);
  self.points = items(self.vertex_count, sizeof *self.points);
  self.cells = items(24 * self.vertex_count, sizeof *self.cells);
  for (int64_t i = 0; i < self.vertex_count; i++) {
    const int64_t other = turned ? random_below(&seed, i + 1) : i;
    self.ids[i] = self.ids[other];
    self.ids[other] = i;
  }
  for (int64_t i = 0; i < self.vertex_count; i++) {
    const int at[3] = {(int)(i % width), (int)(i / width % depth), (int)(i / width / depth)};
    memcpy(self.places[self.ids[i]], at, sizeof at);
    place_vertex(&shape, at, self.points[self.ids[i]]);
  }
  return self;
}

/* A brick's corners are numbered by their bits. With five cells, every other one is mirrored. */
static void add_brick(grid *self, int i, int j, int k) {
  static const int six[6][4] = {{0, 1, 3, 7}, {0, 1, 5, 7}, {0, 2, 3, 7},
                                {0, 2, 6, 7}, {0, 4, 5, 7}, {0, 4, 6, 7}};
  static const int five[5][4] = {
      {0, 1, 2, 4}, {3, 1, 2, 7}, {5, 1, 4, 7}, {6, 2, 4, 7}, {1, 2, 4, 7}};
  const box_shape *shape = &self->shape;
  const double centre[3] = {(i + 0.5) / shape->cells[0], (j + 0.5) / shape->cells[1],
                            (k + 0.5) / shape->cells[2]};
  if (shape->keeps && !shape->keeps(centre))
    return;
  for (int cell = 0; cell < (shape->five ? 5 : 6); cell++)
    for (int a = 0; a < 4; a++) {
      const int bits = shape->five ? five[cell][a] ^ ((i + j + k) % 2) : six[cell][a];
      self->cells[self->length++] = id_at(self, i + bits % 2, j + bits / 2 % 2, k + bits / 4);
    }
}

static const char *name_face(const grid *self, const int64_t ids[3], bool is_inside) {
  static const char *const sides[3][2] = {{"left", "right"}, {"front", "back"}, {"bottom", "top"}};
  const char *side = "inner";
  double centre[3];
  for (int c = 0; c < 3; c++) {
    const int sum = self->places[ids[0]][c] + self->places[ids[1]][c] + self->places[ids[2]][c];
    centre[c] = sum / 3.0 / self->shape.cells[c];
    if (sum == 0 || sum == 3 * self->shape.cells[c])
      side = sides[c][sum > 0];
  }
  if (is_inside)
    return self->shape.inside(centre);
  return self->shape.names ? self->shape.names(centre, side) : side;
}

static void add_patches(const grid *self, fsiplate_mesh *mesh) {
  const fp_index most = self->shape.inside ? 4 * mesh->cell_count : 0;
  int64_t(*faces)[3] = items(mesh->boundary_count + most, sizeof *faces);
  int64_t(*chosen)[3] = items(mesh->boundary_count + most, sizeof *chosen);
  const char **names = items(mesh->boundary_count + most, sizeof *names);
  fp_index total = 0;
  for (fp_index f = -mesh->boundary_count; f < most; f++) {
    const fp_face face = f < 0 ? mesh->boundary[mesh->boundary_count + f] : (fp_face){f / 4, f % 4};
    if (f >= 0 && fp_mesh_find_boundary(mesh, face) >= 0)
      continue;
    for (int a = 0; a < 3; a++)
      faces[total][a] = mesh->vertex_ids[fp_mesh_face_node(mesh, face, a)];
    names[total] = name_face(self, faces[total], f >= 0);
    total++;
  }
  for (fp_index first = 0; first < total; first++) {
    const char *name = names[first];
    int64_t count = 0;
    for (fp_index f = first; name && f < total; f++)
      if (names[f] && strcmp(names[f], name) == 0) {
        memcpy(chosen[count++], faces[f], sizeof *faces);
        names[f] = NULL;
      }
    if (name)
      must(fsiplate_mesh_add_patch(mesh, mesh->patch_count + 1, name, 3 * count, *chosen));
  }
}

static fsiplate_mesh *create_mesh(const grid *self, int dimension) {
  fsiplate_mesh *mesh;
  must(fsiplate_mesh_create(case_context, dimension, 3 * self->vertex_count, *self->points,
                            self->length, self->cells, &mesh));
  return own(mesh);
}

fsiplate_mesh *box_mesh(box_shape shape) {
  grid self = lay_grid(shape);
  for (int k = 0; k < shape.cells[2]; k++)
    for (int j = 0; j < shape.cells[1]; j++)
      for (int i = 0; i < shape.cells[0]; i++)
        add_brick(&self, i, j, k);
  fsiplate_mesh *mesh = create_mesh(&self, 3);
  add_patches(&self, mesh);
  return mesh;
}

fsiplate_mesh *lid_mesh(box_shape shape) {
  static const int corners[6] = {0, 1, 2, 1, 2, 3}; /* the two triangles face opposite ways */
  shape.cells[2] = 1;
  grid self = lay_grid(shape);
  for (int j = 0; j < shape.cells[1]; j++)
    for (int i = 0; i < shape.cells[0]; i++)
      for (int a = 0; a < FP_COUNT(corners); a++)
        self.cells[self.length++] = id_at(&self, i + corners[a] % 2, j + corners[a] / 2, 1);
  return create_mesh(&self, 2);
}
