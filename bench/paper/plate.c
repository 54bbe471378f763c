#include "experiments.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define PICTURE_COLUMNS "multiplier\tdensity\tx\ty\tw\tw_dot\tu_n"

/* Samples along the edge of a cell: enough to show a quadratic. */
enum { SAMPLES_PER_CELL = 4 };

static double *allocate(const run *self, int64_t length) {
  double *array = calloc(length, sizeof *array);
  if (!array)
    run_check(self, FSIPLATE_ERROR_MEMORY);
  return array;
}

/* A new array of a field's components at the points. */
static double *sample(const run *self, fsiplate_field field, int64_t count, const double *points) {
  const int64_t length = run_count(self, field, FSIPLATE_SPACE_VALUES);
  const int64_t samples_length = count * run_count(self, field, FSIPLATE_SPACE_COMPONENTS);
  double *values = allocate(self, length), *samples = allocate(self, samples_length);
  fsiplate_space *space;
  run_check(self, fsiplate_problem_get_space(self->problem, field, &space));
  run_check(self, fsiplate_stepper_get_field(self->stepper, field, length, values));
  run_check(self, fsiplate_space_evaluate(space, length, values, 3 * count, points, samples_length,
                                          samples));
  fsiplate_space_destroy(space);
  free(values);
  return samples;
}

/* Prints w, ẇ and u·n on a square grid, row after row along x. */
static void print_picture(const run *self, int cells, fsiplate_multiplier multiplier,
                          double density) {
  const int64_t intervals = SAMPLES_PER_CELL * cells, side = intervals + 1, count = side * side;
  double *points = allocate(self, 3 * count);
  for (int64_t row = 0; row < side; row++)
    for (int64_t column = 0; column < side; column++) {
      double *point = points + 3 * (side * row + column);
      point[0] = (double)column / (double)intervals;
      point[1] = (double)row / (double)intervals;
      point[2] = self->height + self->slope * point[0];
    }
  double *w = sample(self, FSIPLATE_FIELD_DISPLACEMENT, count, points);
  double *w_dot = sample(self, FSIPLATE_FIELD_PLATE_VELOCITY, count, points);
  double *u = sample(self, FSIPLATE_FIELD_VELOCITY, count, points);
  for (int64_t i = 0; i < count; i++) {
    const double u_n = (u[3 * i + 2] - self->slope * u[3 * i]) / hypot(1, self->slope);
    printf("%s\t%g\t%g\t%g\t%.9e\t%.17g\t%.17g\n", multiplier_names[multiplier], density,
           points[3 * i], points[3 * i + 1], w[i], w_dot[i], u_n);
  }
  free(points);
  free(w);
  free(w_dot);
  free(u);
}

void experiment_interface(const settings *chosen) {
  manufactured solution = manufactured_paper();
  puts(PICTURE_COLUMNS);
  for (fsiplate_multiplier multiplier = 0; multiplier < COUNT(multiplier_names); multiplier++) {
    progress("%s multiplier", multiplier_names[multiplier]);
    run self = run_manufactured(&solution, chosen->cells, multiplier);
    run_to_end(&self);
    print_picture(&self, chosen->cells, multiplier, solution.plate_density);
    run_destroy(&self);
  }
}

static void print_history(run *self, fsiplate_multiplier multiplier, double density) {
  const fsiplate_quantity columns[] = {
      FSIPLATE_QUANTITY_TIME,        FSIPLATE_QUANTITY_ENERGY,   FSIPLATE_QUANTITY_VISCOUS_LOSS,
      FSIPLATE_QUANTITY_SCHEME_LOSS, FSIPLATE_QUANTITY_MISMATCH, FSIPLATE_QUANTITY_NORM_W};
  run_start(self);
  for (int step = 0; step <= self->steps; step++) {
    if (step > 0)
      run_check(self, fsiplate_stepper_advance(self->stepper));
    printf("%s\t%g", multiplier_names[multiplier], density);
    for (size_t i = 0; i < COUNT(columns); i++)
      printf("\t%.9g", run_quantity(self, columns[i]));
    putchar('\n');
  }
}

/* Each run prints two tables: its history, and its plate at the end. */
void experiment_slanted(const settings *chosen) {
  for (fsiplate_multiplier multiplier = 0; multiplier < COUNT(multiplier_names); multiplier++)
    for (size_t i = 0; i < COUNT(slanted_densities); i++) {
      const double density = slanted_densities[i];
      progress("%s multiplier, plate density %g", multiplier_names[multiplier], density);
      run self = run_slanted(density, chosen->cells, multiplier);
      puts("multiplier\tdensity\ttime\tenergy\tviscous_loss\tscheme_loss\tmismatch\tnorm_w");
      print_history(&self, multiplier, density);
      puts("\n" PICTURE_COLUMNS);
      print_picture(&self, chosen->cells, multiplier, density);
      putchar('\n');
      run_destroy(&self);
    }
}
