/* Loads on the faces of a patch and on plates. A plate's triangles are split where the load jumps
 * or has a narrow peak, which one quadrature rule would get wrong or miss. */
#include "base/point.h"
#include "fem/function.h"

#include <float.h>
#include <string.h>

enum {
  DEGREE = 7,
  UNIFORM_DEGREE = 2,
  /* A triangle is probed on a lattice with this many steps along each edge. */
  STEPS = 8,
  LATTICE = (STEPS + 1) * (STEPS + 2) / 2,
  /* It is halved this many times at most, which leaves about 1e-3 of a pin's force in error, */
  MAX_DEPTH = 6,
  /* or until a load that is rough everywhere has made this many more triangles. */
  MAX_PIECES = 40000,
};

/* A triangle is rough where a fourth difference is this share of the load's range. A sine is not,
 * with a wavelength above 1.4 cells. */
static const double rough_share = 0.05;

/* The lattice keeps this far inside, so that a jump along an edge of the mesh does not count. */
static const double inset = 1e-3;

static void point_of(const struct fp_triangle *triangle, const double own[3], double lambda[4]) {
  lambda[0] = lambda[1] = lambda[2] = lambda[3] = 0;
  for (int k = 0; k < 3; k++)
    fp_add3(own[k], triangle->corners[k], lambda);
}

/* Calls the host for `count` points, given by barycentric coordinates, in each of some triangles.
 */
static fsiplate_status sample(const fp_surface_load *self, fp_index first, int count,
                              const double *lambdas, double *samples) {
  FP_SCOPE(scope, self);
  const int64_t total = (int64_t)(self->count - first) * count;
  double(*points)[3];
  FP_ARRAY(scope, points, total);
  for (fp_index t = first; t < self->count; t++) {
    const struct fp_triangle *triangle = &self->triangles[t];
    double corners[3][3] = {{0}};
    for (int k = 0; k < 9; k++)
      fp_add3(triangle->corners[k / 3][k % 3], self->mesh->points[triangle->nodes[k % 3]],
              corners[k / 3]);
    for (int64_t q = 0; q < count; q++)
      for (int k = 0; k < 3; k++)
        fp_add3(lambdas[4 * q + k], corners[k], points[(int64_t)(t - first) * count + q]);
  }
  return fp_function_sample(self, self->function, self->time, total, *points, self->components,
                            samples);
}

static int lattice_index(int i, int j) {
  return j * (2 * STEPS + 3 - j) / 2 + i;
}

static double roughness(const double samples[LATTICE]) {
  static const int moves[3][2] = {{1, 0}, {0, 1}, {-1, 1}};
  static const double stencil[5] = {1, -4, 6, -4, 1};
  double most = 0;
  for (int j = 0; j + 4 <= STEPS; j++)
    for (int i = 0; i + j + 4 <= STEPS; i++)
      for (int m = 0; m < 3; m++) {
        double difference = 0;
        for (int k = 0; k < 5; k++)
          difference +=
              stencil[k] *
              samples[lattice_index(i + (m == 2 ? 4 : 0) + k * moves[m][0], j + k * moves[m][1])];
        most = FP_MAX(most, fabs(difference));
      }
  return most;
}

/* Appends the four quarters of a triangle, and leaves it with no area. */
static void split(fp_surface_load *self, fp_index t) {
  static const double quarters[4][3][3] = {{{1, 0, 0}, {0.5, 0.5, 0}, {0.5, 0, 0.5}},
                                           {{0.5, 0.5, 0}, {0, 1, 0}, {0, 0.5, 0.5}},
                                           {{0.5, 0, 0.5}, {0, 0.5, 0.5}, {0, 0, 1}},
                                           {{0.5, 0.5, 0}, {0, 0.5, 0.5}, {0.5, 0, 0.5}}};
  struct fp_triangle *whole = &self->triangles[t];
  for (int i = 0; i < 4; i++) {
    struct fp_triangle *quarter = &self->triangles[self->count++];
    *quarter = *whole;
    quarter->area /= 4;
    quarter->is_piece = true;
    for (int k = 0; k < 3; k++) {
      double lambda[4];
      point_of(whole, quarters[i][k], lambda);
      memcpy(quarter->corners[k], lambda, sizeof quarter->corners[k]);
    }
  }
  whole->area = 0;
}

/* Splits the rough ones among the triangles from `first` on. `range` has the load's extremes. */
static fsiplate_status split_rough(fp_surface_load *self, fp_index first, double range[2]) {
  FP_SCOPE(scope, self);
  const fp_index end = self->count;
  double lattice[LATTICE][4] = {{0}}, (*samples)[LATTICE];
  for (int j = 0; j <= STEPS; j++)
    for (int i = 0; i + j <= STEPS; i++)
      for (int k = 0; k < 3; k++)
        lattice[lattice_index(i, j)][k] = inset + (1 - 3 * inset) *
                                                      (k == 0   ? STEPS - i - j
                                                       : k == 1 ? i
                                                                : j) /
                                                      STEPS;
  FP_ARRAY(scope, samples, end - first);
  FP_TRY(sample(self, first, LATTICE, *lattice, *samples));
  for (fp_index t = 0; t < end - first; t++)
    for (int k = 0; k < LATTICE; k++) {
      range[0] = FP_MIN(range[0], samples[t][k]);
      range[1] = FP_MAX(range[1], samples[t][k]);
    }
  const double rounding = 1e3 * DBL_EPSILON * fmax(-range[0], range[1]);
  const double limit = rough_share * (range[1] - range[0]) + rounding;
  bool *is_rough;
  int64_t count = end;
  FP_ARRAY(scope, is_rough, end);
  for (fp_index t = first; t < end; t++) {
    is_rough[t] = roughness(samples[t - first]) > limit;
    count += is_rough[t] ? 4 : 0;
  }
  if (count > end)
    FP_RESIZE(self, self->triangles, count);
  for (fp_index t = first; t < end; t++)
    if (is_rough[t])
      split(self, t);
  return FSIPLATE_OK;
}

static fsiplate_status refine(fp_surface_load *self) {
  const fp_index limit = self->count + MAX_PIECES;
  double range[2] = {DBL_MAX, -DBL_MAX};
  fp_index first = 0;
  for (int depth = 0; depth < MAX_DEPTH && first < self->count && self->count < limit; depth++) {
    const fp_index end = self->count;
    FP_TRY(split_rough(self, first, range));
    first = end;
  }
  fp_index kept = 0;
  for (fp_index t = 0; t < self->count; t++)
    if (self->triangles[t].area > 0)
      self->triangles[kept++] = self->triangles[t];
  self->count = kept;
  return FSIPLATE_OK;
}

static fsiplate_status create_load(void *owner, const fsiplate_mesh *mesh, fp_index capacity,
                                   fp_function function, int components, double time,
                                   fp_surface_load **load) {
  fp_surface_load *self;
  FP_OBJECT(owner, self);
  FP_ARRAY(self, self->triangles, capacity);
  for (fp_index t = 0; t < capacity; t++)
    for (int k = 0; k < 3; k++)
      self->triangles[t].corners[k][k] = 1;
  self->mesh = mesh;
  self->function = function;
  self->components = components;
  self->time = time;
  *load = self;
  return FSIPLATE_OK;
}

static fsiplate_status take_samples(fp_surface_load *self, bool may_split) {
  const fp_element triangle = fp_element_create(2, 2);
  double centre[3] = {0}, value[3] = {0};
  bool is_uniform = true;
  for (int k = 0; k < 3 && self->count > 0; k++)
    fp_add3(1.0 / 3, self->mesh->points[self->triangles[0].nodes[k]], centre);
  if (self->count > 0)
    FP_TRY(fp_function_probe(self, self->function, self->time, centre, self->components, value,
                             &is_uniform));
  if (may_split && !is_uniform)
    FP_TRY(refine(self));
  fp_rule_create(2, is_uniform ? UNIFORM_DEGREE : DEGREE, &self->rule);
  for (int q = 0; q < self->rule.count; q++)
    fp_element_values(&triangle, self->rule.points[q], self->basis[q]);
  const int64_t points = (int64_t)self->count * self->rule.count;
  FP_ARRAY(self, self->samples, points * self->components);
  if (!is_uniform)
    return sample(self, 0, self->rule.count, *self->rule.points, self->samples);
  for (int c = 0; c < self->components; c++)
    for (int64_t q = 0; q < points; q++)
      self->samples[q * self->components + c] = value[c];
  return FSIPLATE_OK;
}

fsiplate_status fp_sample_patch(void *owner, const fsiplate_mesh *mesh, const fp_patch *patch,
                                fp_function function, int components, double time,
                                fp_surface_load **load) {
  FP_TRY(create_load(owner, mesh, patch->face_count, function, components, time, load));
  fp_surface_load *self = *load;
  for (fp_index f = 0; f < patch->face_count; f++) {
    struct fp_triangle *triangle = &self->triangles[self->count++];
    triangle->cell = patch->faces[f].cell;
    triangle->area = fp_mesh_face_geometry(mesh, patch->faces[f], triangle->normal);
    for (int a = 0; a < 6; a++)
      triangle->nodes[a] = fp_mesh_face_node(mesh, patch->faces[f], a);
  }
  return take_samples(self, false);
}

fsiplate_status fp_sample_region(void *owner, const fsiplate_space *space, fp_index region,
                                 fp_function function, double time, fp_surface_load **load) {
  const fsiplate_mesh *mesh = space->mesh;
  fp_index count = 0;
  for (fp_index cell = 0; cell < mesh->cell_count; cell++)
    count += space->regions->of_cell[cell] == region;
  FP_TRY(create_load(owner, mesh, count, function, 1, time, load));
  fp_surface_load *self = *load;
  for (fp_index cell = 0; cell < mesh->cell_count; cell++)
    if (space->regions->of_cell[cell] == region) {
      struct fp_triangle *triangle = &self->triangles[self->count++];
      triangle->cell = cell;
      triangle->area = fp_mesh_cell_size(mesh, cell);
      memcpy(triangle->nodes, fp_mesh_cell(mesh, cell), sizeof triangle->nodes);
    }
  return take_samples(self, true);
}

void fp_surface_moments(const fp_surface_load *load, fp_index t, int component, double moments[6]) {
  const struct fp_triangle *triangle = &load->triangles[t];
  const fp_element element = triangle->is_piece ? fp_element_create(2, 2) : (fp_element){0};
  memset(moments, 0, 6 * sizeof *moments);
  for (int q = 0; q < load->rule.count; q++) {
    const double *basis = load->basis[q];
    double lambda[4], own[6];
    if (triangle->is_piece) {
      point_of(triangle, load->rule.points[q], lambda);
      fp_element_values(&element, lambda, own);
      basis = own;
    }
    const double weight = triangle->area * load->rule.weights[q];
    for (int a = 0; a < 6; a++)
      moments[a] += weight * basis[a] * fp_surface_sample(load, t, q)[component];
  }
}

void fp_surface_integrate(const fp_surface_load *load, double factor, int components,
                          double *values) {
  for (fp_index t = 0; t < load->count; t++) {
    const struct fp_triangle *triangle = &load->triangles[t];
    const bool is_normal = load->components != components;
    double moments[6];
    for (int c = 0; c < components; c++) {
      if (c == 0 || !is_normal)
        fp_surface_moments(load, t, c, moments);
      for (int a = 0; a < 6; a++)
        values[components * triangle->nodes[a] + c] +=
            factor * moments[a] * (is_normal ? triangle->normal[c] : 1);
    }
  }
}
