#include "output/amplitudes.h"

#include "output/readings.h"

static fsiplate_status read_term(const fsiplate_state *term, fp_reading wanted, double values[3]) {
  if (wanted.patch)
    return (wanted.components == 1 ? fp_read_flux : fp_read_force)(term, wanted.patch, values);
  bool found;
  FP_TRY(fp_read_probe(term, wanted.field, wanted.point, &found, values));
  FP_REQUIRE(term, found,
             "the probe at (%g, %g, %g) is outside the fluid, or for a plate's field on no plate",
             wanted.point[0], wanted.point[1], wanted.point[2]);
  return FSIPLATE_OK;
}

fsiplate_status fp_response_read(void *owner, const fsiplate_response *response, fp_reading wanted,
                                 int count, double **rows) {
  const int64_t terms = fp_term_count(response);
  FP_RESIZE(owner, *rows, (count + wanted.components) * terms);
  for (int64_t j = 0; j < terms; j++) {
    double values[3] = {0};
    FP_TRY(read_term(response->terms[j], wanted, values));
    for (int c = 0; c < wanted.components; c++)
      (*rows)[(count + c) * terms + j] = values[c];
  }
  return FSIPLATE_OK;
}

static fsiplate_status add_output(fsiplate_response *self, fp_reading wanted, int64_t *first) {
  FP_ACTIVITY(self, OUTPUT);
  FP_TRY(fp_response_read(self, self, wanted, self->output_count, &self->outputs));
  *first = self->output_count;
  self->output_count += wanted.components;
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_response_add_probe(fsiplate_response *response, fsiplate_field field,
                                            const double point[3], int64_t *first) {
  FP_REQUIRE_HANDLE(response);
  FP_TRY(fp_check_linear_field(response, field));
  FP_REQUIRE_POINTER(response, point);
  FP_REQUIRE_POINTER(response, first);
  const int components = fp_model_space(response->problem->model, field)->components;
  return add_output(response, (fp_reading){components, .field = field, .point = point}, first);
}

fsiplate_status fsiplate_response_add_flux(fsiplate_response *response, const char *patch,
                                           int64_t *first) {
  FP_REQUIRE_HANDLE(response);
  FP_REQUIRE_POINTER(response, patch);
  FP_REQUIRE_POINTER(response, first);
  return add_output(response, (fp_reading){.components = 1, .patch = patch}, first);
}

fsiplate_status fsiplate_response_add_force(fsiplate_response *response, const char *patch,
                                            int64_t *first) {
  FP_REQUIRE_HANDLE(response);
  FP_REQUIRE_POINTER(response, patch);
  FP_REQUIRE_POINTER(response, first);
  return add_output(response, (fp_reading){.components = 3, .patch = patch}, first);
}
