/* Calling the host's functions, at nodes and at quadrature points. */
#include "fem/function.h"

#include "base/point.h"
#include "linalg/vector.h"

#include <string.h>

enum { BATCH_POINTS = 16384 };

int fsiplate_field_constant(void *user, double time, int64_t count, const double *points,
                            int64_t components, double *values) {
  (void)time, (void)points;
  const double *constants = user;
  if (!constants)
    return 1;
  for (int64_t i = 0; i < count * components; i++)
    values[i] = constants[i % components];
  return FSIPLATE_UNIFORM;
}

static fsiplate_status call_host(const void *object, fp_function function, double time,
                                 int64_t count, const double *points, int components,
                                 double *values, bool *is_uniform) {
  *is_uniform = true;
  if (count == 0)
    return FSIPLATE_OK;
  memset(values, 0, count * components * sizeof *values);
  if (!function.callback)
    return FSIPLATE_OK;
  fp_context(object)->is_hosts_message = false;
  const int code = function.callback(function.user, time, count, points, components, values);
  *is_uniform = code == FSIPLATE_UNIFORM;
  if (code != 0 && !*is_uniform && fp_context(object)->is_hosts_message)
    return FSIPLATE_ERROR_CALLBACK;
  if (code != 0 && !*is_uniform)
    return FP_FAIL(object, FSIPLATE_ERROR_CALLBACK, "the function failed with code %d at time %g",
                   code, time);
  const int64_t bad = fp_find_not_finite(count * components, values);
  if (bad >= 0) {
    const double *point = points + 3 * (bad / components);
    return FP_FAIL(object, FSIPLATE_ERROR_CALLBACK,
                   "the function gave %g, which is not finite, at (%g, %g, %g) and time %g",
                   values[bad], point[0], point[1], point[2], time);
  }
  return FSIPLATE_OK;
}

fsiplate_status fp_function_sample(const void *object, fp_function function, double time,
                                   int64_t count, const double *points, int components,
                                   double *values) {
  return call_host(object, function, time, count, points, components, values, &(bool){false});
}

fsiplate_status fp_function_probe(const void *object, fp_function function, double time,
                                  const double point[3], int components, double *values,
                                  bool *is_uniform) {
  return call_host(object, function, time, 1, point, components, values, is_uniform);
}

fsiplate_status fp_interpolate(const fsiplate_space *space, fp_function function, double time,
                               const fp_index *labels, fp_index label, double *values) {
  FP_SCOPE(scope, space);
  const int64_t width = space->components;
  const int capacity = FP_MIN(BATCH_POINTS, space->node_count);
  fp_index *nodes;
  double(*points)[3], *samples;
  FP_ARRAY(scope, nodes, capacity);
  FP_ARRAY(scope, points, capacity);
  FP_ARRAY(scope, samples, capacity * width);
  for (fp_index node = 0; node < space->node_count;) {
    int count = 0;
    for (; node < space->node_count && count < capacity; node++)
      if (!labels || labels[node] == label) {
        memcpy(points[count], space->mesh->points[node], sizeof points[count]);
        nodes[count++] = node;
      }
    FP_TRY(fp_function_sample(space, function, time, count, *points, space->components, samples));
    for (int i = 0; i < count; i++)
      memcpy(values + nodes[i] * width, samples + i * width, width * sizeof *values);
  }
  return FSIPLATE_OK;
}

static void place_points(const fsiplate_mesh *mesh, fp_index cell, const fp_rule *rule,
                         double (*points)[3]) {
  const fp_index *corners = fp_mesh_cell(mesh, cell);
  for (int q = 0; q < rule->count; q++) {
    double point[3] = {0};
    for (int i = 0; i <= mesh->dimension; i++)
      fp_add3(rule->points[q][i], mesh->points[corners[i]], point);
    memcpy(points[q], point, sizeof point);
  }
}

fsiplate_status fp_sample_cells(const fsiplate_space *space, const fp_rule *rule,
                                fp_function function, double time, int components,
                                fp_cell_visitor visit, void *data) {
  FP_SCOPE(scope, space);
  const fsiplate_mesh *mesh = space->mesh;
  const int64_t capacity = FP_MIN(BATCH_POINTS / rule->count, mesh->cell_count);
  double(*points)[3], *samples;
  FP_ARRAY(scope, points, capacity * rule->count);
  FP_ARRAY(scope, samples, capacity * rule->count * components);
  for (int64_t first = 0; first < mesh->cell_count; first += capacity) {
    const int64_t count = FP_MIN(capacity, mesh->cell_count - first);
    for (int64_t i = 0; i < count; i++)
      place_points(mesh, (fp_index)(first + i), rule, points + i * rule->count);
    FP_TRY(fp_function_sample(space, function, time, count * rule->count, *points, components,
                              samples));
    for (int64_t i = 0; i < count; i++)
      visit(data, (fp_index)(first + i), samples + i * rule->count * components);
  }
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_space_interpolate(const fsiplate_space *space, fsiplate_field_fn function,
                                           void *user, double time, int64_t length,
                                           double *values) {
  FP_REQUIRE_HANDLE(space);
  FP_REQUIRE_POINTER(space, function);
  FP_REQUIRE_ARRAY(space, values, length, space->value_count);
  FP_SCOPE(scope, space);
  double *result;
  FP_ARRAY(scope, result, length);
  FP_TRY(fp_interpolate(space, (fp_function){function, user}, time, NULL, 0, result));
  fp_copy(space, length, result, values);
  return FSIPLATE_OK;
}
