/* response.csv. All parts of a problem read its columns, and the first writes it. */
#include "base/file.h"
#include "fsiplate/output.h"
#include "output/amplitudes.h"
#include "output/folder.h"
#include "output/readings.h"
#include "output/table.h"

#include <string.h>

/* The prefixes of the real and the imaginary part's columns. */
#define PARTS(key) "re_" key "_", "im_" key "_"

enum { LEADING_COLUMNS = 2 }; /* the frequency and the error */

typedef struct {
  void *owner;
  const fsiplate_response *response;
  int count; /* of complex outputs, each with two columns and a row of its values in the terms */
  fp_column *columns;
  double *rows;
  int64_t frequency_count;
  const double *frequencies;
} table;

static fsiplate_status add_columns(table *self, fp_reading wanted, const char *const *prefixes,
                                   const char *name) {
  const int first = LEADING_COLUMNS + 2 * self->count;
  FP_TRY(fp_response_read(self->owner, self->response, wanted, self->count, &self->rows));
  FP_RESIZE(self->owner, self->columns, first + 2 * wanted.components);
  for (int i = 0; i < 2 * wanted.components; i++)
    self->columns[first + i] = (fp_column){.prefix = prefixes[i], .name = name};
  self->count += wanted.components;
  return FSIPLATE_OK;
}

static bool is_listed(const fsiplate_problem *problem, fsiplate_field field) {
  bool has_thickness = false, has_two_sides = false;
  for (const fp_plate *plate = problem->plates; plate < problem->plates + problem->plate_count;
       plate++) {
    has_thickness |= fp_plate_has(plate, FSIPLATE_PLATE_THICKNESS);
    has_two_sides |= plate->front != NULL;
  }
  return (field != FSIPLATE_FIELD_MOMENT || has_thickness) &&
         (field != FSIPLATE_FIELD_SIDE_PRESSURES || has_two_sides);
}

/* A point off the plates has no columns for their fields. */
static fsiplate_status add_probe(table *self, const fp_probe *probe) {
  static const struct {
    fsiplate_field field;
    const char *prefixes[6];
  } readings[] = {
      {FSIPLATE_FIELD_VELOCITY, {PARTS("u_x"), PARTS("u_y"), PARTS("u_z")}},
      {FSIPLATE_FIELD_PRESSURE, {PARTS("p")}},
      {FSIPLATE_FIELD_DISPLACEMENT, {PARTS("w")}},
      {FSIPLATE_FIELD_MOMENT, {PARTS("moment_11"), PARTS("moment_22"), PARTS("moment_12")}},
      {FSIPLATE_FIELD_SIDE_PRESSURES, {PARTS("p_behind"), PARTS("p_front")}}};
  const fsiplate_problem *problem = self->response->problem;
  for (int i = 0; i < FP_COUNT(readings); i++) {
    const fsiplate_space *space = fp_model_space(problem->model, readings[i].field);
    const fp_reading wanted = {space->components, .field = readings[i].field,
                               .point = probe->point};
    fp_spot spot;
    FP_TRY(fp_find_spot(problem, space, probe->point, &spot));
    if (spot.holders > 0 && is_listed(problem, wanted.field))
      FP_TRY(add_columns(self, wanted, readings[i].prefixes, probe->name));
  }
  return FSIPLATE_OK;
}

static fsiplate_status add_patch(table *self, const char *patch, int components) {
  static const char *const flux[] = {PARTS("flux")};
  static const char *const force[] = {PARTS("force_x"), PARTS("force_y"), PARTS("force_z")};
  return add_columns(self, (fp_reading){components, .patch = patch}, components == 1 ? flux : force,
                     patch);
}

static fsiplate_status add_boundaries(table *self, int components) {
  const fsiplate_problem *problem = self->response->problem;
  for (int i = 0; i < problem->boundary_count; i++)
    if (problem->boundaries[i].kind != FSIPLATE_BOUNDARY_SHARED)
      FP_TRY(add_patch(self, problem->boundaries[i].name, components));
  return FSIPLATE_OK;
}

static fsiplate_status read_columns(table *self) {
  const fsiplate_response *response = self->response;
  FP_ARRAY(self->owner, self->columns, LEADING_COLUMNS);
  self->columns[0] = (fp_column){.prefix = "frequency", .name = ""};
  self->columns[1] = (fp_column){.prefix = "error", .name = ""};
  for (int i = 0; i < response->probe_count; i++)
    FP_TRY(add_probe(self, &response->probes[i]));
  FP_TRY(add_boundaries(self, 1));
  FP_TRY(add_boundaries(self, 3));
  for (int i = 0; i < response->problem->plate_count; i++)
    FP_TRY(add_patch(self, response->problem->plates[i].name, 3));
  return FSIPLATE_OK;
}

static fsiplate_status write_rows(const void *data, FILE *stream) {
  const table *self = data;
  const fsiplate_response *response = self->response;
  const char *titles;
  double *amplitudes, error;
  FP_ARRAY(self->owner, amplitudes, (int64_t)2 * self->count);
  FP_TRY(fp_table_format_titles(self->owner, LEADING_COLUMNS + 2 * self->count, self->columns,
                                &titles));
  fputs(titles, stream);
  for (int64_t k = 0; k < self->frequency_count; k++) {
    if (fp_is_interrupted(response))
      return FP_FAIL(response, FSIPLATE_ERROR_CANCELLED, "interrupted while writing the table");
    FP_TRY(fp_response_evaluate(response, self->frequencies[k], self->count, self->rows, amplitudes,
                                &error));
    fprintf(stream, "%.17g,%.2g", self->frequencies[k], error);
    for (int i = 0; i < 2 * self->count; i++)
      fprintf(stream, ",%.17g", amplitudes[i]);
    fputc('\n', stream);
  }
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_response_write_table(const fsiplate_response *response,
                                              const char *directory, int64_t length,
                                              const double *frequencies) {
  FP_REQUIRE_HANDLE(response);
  FP_REQUIRE_POINTER(response, directory);
  FP_REQUIRE(response, length > 0 && frequencies, "%s: there are no frequencies", __func__);
  for (int64_t k = 0; k < length; k++)
    FP_TRY(fp_check_frequency(response, frequencies[k]));
  FP_ACTIVITY(response, OUTPUT);
  FP_SCOPE(scope, response);
  table self = {scope, response, .frequency_count = length, .frequencies = frequencies};
  const char *path;
  FP_TRY(read_columns(&self));
  if (response->problem->partition->index != 0)
    return FSIPLATE_OK;
  FP_TRY(fp_folder_create(response, directory));
  FP_TRY(fp_folder_path(scope, directory, "response.csv", &path));
  return fp_file_replace(response, path, false, write_rows, &self);
}

/* The new one is added first, so that a failure keeps the old. */
fsiplate_status fsiplate_response_set_table_probe(fsiplate_response *response, const char *name,
                                                  const double point[3]) {
  FP_REQUIRE_HANDLE(response);
  FP_REQUIRE_POINTER(response, name);
  FP_ACTIVITY(response, OUTPUT);
  const int before = response->probe_count;
  if (point)
    FP_TRY(fp_probes_add(response, response->problem, name, point, &response->probe_count,
                         &response->probes));
  int kept = 0;
  for (int i = 0; i < response->probe_count; i++)
    if (i < before && strcmp(response->probes[i].name, name) == 0)
      fp_drop(response, response->probes[i].name);
    else
      response->probes[kept++] = response->probes[i];
  response->probe_count = kept;
  return FSIPLATE_OK;
}
