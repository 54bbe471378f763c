#include "fem/field.h"

#include "base/point.h"
#include "fem/function.h"
#include "linalg/vector.h"

#include <string.h>

void fp_field_value(const fsiplate_space *space, const double *values, fp_index cell,
                    const double lambda[4], double *value) {
  const fp_index *nodes = fp_mesh_cell(space->mesh, cell);
  double basis[FP_MAX_CELL_NODES];
  fp_element_values(&space->element, lambda, basis);
  for (int c = 0; c < space->components; c++) {
    value[c] = 0;
    for (int a = 0; a < space->element.nodes; a++)
      value[c] += basis[a] * values[nodes[a] * space->components + c];
  }
}

void fp_field_gradient(const fsiplate_space *space, const double *values, fp_index cell,
                       const double lambda[4], double gradient[][3]) {
  const fp_index *nodes = fp_mesh_cell(space->mesh, cell);
  double lambda_gradients[4][3], basis[FP_MAX_CELL_NODES][3];
  fp_mesh_geometry(space->mesh, cell, lambda_gradients);
  fp_element_gradients(&space->element, lambda, (const double *)lambda_gradients, basis);
  memset(gradient, 0, space->components * sizeof *gradient);
  for (int c = 0; c < space->components; c++)
    for (int a = 0; a < space->element.nodes; a++)
      fp_add3(values[nodes[a] * space->components + c], basis[a], gradient[c]);
}

fsiplate_status fsiplate_space_evaluate(const fsiplate_space *space, int64_t values_length,
                                        const double *values, int64_t points_length,
                                        const double *points, int64_t results_length,
                                        double *results) {
  FP_REQUIRE_HANDLE(space);
  FP_REQUIRE_ARRAY(space, values, values_length, space->value_count);
  FP_REQUIRE(space, points_length >= 0 && points_length % 3 == 0,
             "%s: points has length %lld, but needs three entries for each point", __func__,
             (long long)points_length);
  const int64_t count = points_length / 3;
  FP_REQUIRE_ARRAY(space, points, points_length, 3 * count);
  FP_REQUIRE_ARRAY(space, results, results_length, count * space->components);
  FP_SCOPE(scope, space);
  double *found;
  FP_ARRAY(scope, found, results_length);
  for (int64_t i = 0; i < count; i++) {
    const double *point = points + 3 * i;
    double lambda[4];
    const fp_index cell =
        fp_find_not_finite(3, point) < 0 ? fp_mesh_locate(space->mesh, point, lambda) : -1;
    FP_REQUIRE(space, cell >= 0, "the point (%g, %g, %g) is outside the %s", point[0], point[1],
               point[2], space->regions ? "plates" : "fluid");
    fp_field_value(space, values, cell, lambda, found + i * space->components);
  }
  fp_copy(space, results_length, found, results);
  return FSIPLATE_OK;
}

typedef struct {
  const fsiplate_space *space;
  const double *values;
  double means[FP_MAX_CELL_NODES][FP_MAX_CELL_NODES]; /* of φ_a φ_b */
} square_sum;

static void add_square(const void *data, int64_t cell, double *sum) {
  const square_sum *self = data;
  const fp_index *nodes = fp_mesh_cell(self->space->mesh, (fp_index)cell);
  double mean = 0;
  for (int a = 0; a < self->space->element.nodes; a++) {
    double row = self->means[a][a] * self->values[nodes[a]];
    for (int b = 0; b < a; b++)
      row += 2 * self->means[a][b] * self->values[nodes[b]];
    mean += row * self->values[nodes[a]];
  }
  *sum += mean * fp_mesh_cell_size(self->space->mesh, (fp_index)cell);
}

double fp_field_square(const fsiplate_space *space, const double *values) {
  square_sum terms = {.space = space, .values = values};
  fp_rule rule;
  fp_rule_create(space->mesh->dimension, 4, &rule);
  for (int q = 0; q < rule.count; q++) {
    double basis[FP_MAX_CELL_NODES];
    fp_element_values(&space->element, rule.points[q], basis);
    for (int a = 0; a < space->element.nodes; a++)
      for (int b = 0; b <= a; b++)
        terms.means[a][b] += rule.weights[q] * basis[a] * basis[b];
  }
  double square = 0;
  fp_sum_terms(space, space->mesh->cell_count, add_square, &terms, 1, &square);
  return square;
}

typedef struct {
  const fsiplate_space *space;
  const double *values;
  fp_rule rule;
  double square;
} error_sum;

static void add_value_error(void *data, fp_index cell, const double *exact) {
  error_sum *self = data;
  double gradients[4][3], value[3];
  const double size = fp_mesh_geometry(self->space->mesh, cell, gradients);
  for (int q = 0; q < self->rule.count; q++) {
    fp_field_value(self->space, self->values, cell, self->rule.points[q], value);
    for (int c = 0; c < self->space->components; c++) {
      const double error = value[c] - *exact++;
      self->square += size * self->rule.weights[q] * error * error;
    }
  }
}

static void add_gradient_error(void *data, fp_index cell, const double *exact) {
  error_sum *self = data;
  double gradients[4][3], gradient[3][3], normal[3] = {0};
  const double size = fp_mesh_geometry(self->space->mesh, cell, gradients);
  if (self->space->mesh->dimension == 2) {
    fp_cross3(gradients[0], gradients[1], normal);
    fp_normalize3(normal);
  }
  for (int q = 0; q < self->rule.count; q++) {
    fp_field_gradient(self->space, self->values, cell, self->rule.points[q], gradient);
    for (int c = 0; c < self->space->components; c++, exact += 3) {
      double error[3];
      fp_subtract3(gradient[c], exact, error);
      fp_add3(-fp_dot3(error, normal), normal, error);
      self->square += size * self->rule.weights[q] * fp_dot3(error, error);
    }
  }
}

static fsiplate_status measure_error(const fsiplate_space *space, const double *values,
                                     fp_function exact, double time, int components,
                                     fp_cell_visitor add, double *error) {
  error_sum sum = {.space = space, .values = values};
  /* The square of a gradient's error is two degrees lower than that of a value's. */
  const bool lower = add == add_gradient_error || !exact.callback;
  fp_rule_create(space->mesh->dimension, lower ? 5 : 7, &sum.rule);
  FP_TRY(fp_sample_cells(space, &sum.rule, exact, time, components, add, &sum));
  *error = sqrt(sum.square);
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_space_measure_l2_error(const fsiplate_space *space, int64_t length,
                                                const double *values, fsiplate_field_fn exact,
                                                void *user, double time, double *error) {
  FP_REQUIRE_HANDLE(space);
  FP_REQUIRE_ARRAY(space, values, length, space->value_count);
  FP_REQUIRE_POINTER(space, error);
  return measure_error(space, values, (fp_function){exact, user}, time, space->components,
                       add_value_error, error);
}

fsiplate_status fsiplate_space_measure_h1_error(const fsiplate_space *space, int64_t length,
                                                const double *values, fsiplate_field_fn gradient,
                                                void *user, double time, double *error) {
  FP_REQUIRE_HANDLE(space);
  FP_REQUIRE_ARRAY(space, values, length, space->value_count);
  FP_REQUIRE_POINTER(space, error);
  return measure_error(space, values, (fp_function){gradient, user}, time, 3 * space->components,
                       add_gradient_error, error);
}
