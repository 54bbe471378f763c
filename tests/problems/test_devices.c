/* The devices of devices.tsv, at default settings. Its values are the exact solution of each
 * discrete problem after 20 steps from rest, from another program, and the peaks their largest
 * magnitudes. */
#include "support/devices.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { STEPS = 20, FIGURES = 4, ROWS = 60 };

typedef struct {
  device device;
  double values[FIGURES], peaks[FIGURES]; /* norm_u, norm_w, norm_p, flux_left */
} table_row;

static double next_real(char **rest) {
  return strtod(strtok_r(NULL, "\t", rest), NULL);
}

static bool next_is(char **rest, const char *word) {
  return strcmp(strtok_r(NULL, "\t", rest), word) == 0;
}

static table_row parse_row(char *line) {
  table_row row = {.device = {.cells = {6, 5, 3}, .chamber_count = 1}};
  device *self = &row.device;
  device_chamber *chamber = self->chambers;
  char *rest = NULL;
  self->length = strtod(strtok_r(line, "\t", &rest), NULL);
  double *const reals[] = {&self->width,
                           &self->gap,
                           &self->density,
                           &self->viscosity,
                           &chamber->lid.young,
                           &chamber->lid.poisson,
                           &chamber->lid.thickness,
                           &chamber->lid.density};
  for (int i = 0; i < FP_COUNT(reals); i++)
    *reals[i] = next_real(&rest);
  chamber->lid.edge = next_is(&rest, "clamped") ? FSIPLATE_EDGE_CLAMPED : FSIPLATE_EDGE_HINGED;
  const char layout = *strtok_r(NULL, "\t", &rest);
  chamber->layout = layout == 'p' ? PORT : layout == 't' ? THROUGH : SEALED;
  chamber->is_sine = next_is(&rest, "sine");
  chamber->amplitude = next_real(&rest);
  chamber->ambient = next_real(&rest);
  self->step = next_real(&rest);
  for (int i = 0; i < 2 * FIGURES; i++)
    (i < FIGURES ? row.values : row.peaks)[i % FIGURES] = next_real(&rest);
  return row;
}

static double error_of_row(const table_row *row, fsiplate_method method) {
  const simulation run = simulate(device_problem(&row->device, false), method,
                                  FSIPLATE_SCHEME_EULER, row->device.step, STEPS);
  const double values[FIGURES] = {QUANTITY(run, NORM_U), QUANTITY(run, NORM_W),
                                  QUANTITY(run, NORM_P), flux_through(run, "left")};
  double worst = 0;
  for (int i = 0; i < FIGURES; i++) {
    assert_true(isfinite(values[i]));
    if (values[i] != row->values[i])
      worst = fmax(worst, fabs(values[i] - row->values[i]) / row->peaks[i]);
  }
  assert_int_equal(warnings_with("rounding") + warnings_with("does not close"), 0);
  return worst;
}

static void check_table(fsiplate_method method, int stride) {
  FILE *file = fopen("tests/problems/devices.tsv", "r");
  char lines[ROWS + 1][512];
  assert_non_null(file);
  for (int i = 0; i <= ROWS; i++)
    assert_non_null(fgets(lines[i], sizeof lines[i], file));
  fclose(file);
  int close = 0;
  double worst = 0;
  for (int i = 1; i <= ROWS; i += stride) {
    const table_row row = parse_row(lines[i]);
    case_close(NULL);
    case_open(NULL);
    const double error = error_of_row(&row, method);
    close += error <= 1e-5;
    worst = fmax(worst, error);
  }
  print_message("%d of %d within 1e-5, the worst at %.1e\n", close, ROWS / stride, worst);
  assert_small(worst, 1e-3);
  assert_true(10 * close >= 9 * (ROWS / stride));
}

static void test_the_default_method(void **state) {
  (void)state;
  check_table(FSIPLATE_METHOD_AUTO, exhaustive() ? 1 : 12);
}

static void test_the_schur_method(void **state) {
  (void)state;
  check_table(FSIPLATE_METHOD_SCHUR, getenv("FSIPLATE_DRAWS") ? 1 : exhaustive() ? 4 : 60);
}

int main(void) {
  const struct CMUnitTest tests[] = {CASE(test_the_default_method), CASE(test_the_schur_method)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
