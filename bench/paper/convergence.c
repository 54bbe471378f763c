#include "experiments.h"

#include <stdio.h>

#define ERROR_COLUMNS "u_l2\tu_h1\tp_l2\tw_l2\tw_h1\tz_l2\tz_h1"

static void finish_row(run *self, manufactured *solution) {
  manufactured_errors errors;
  run_to_end(self);
  run_check(self, manufactured_measure_errors(solution, self->problem, self->stepper, &errors));
  printf("%.6e\t%.6e\t%.6e\t%.6e\t%.6e\t%.6e\t%.6e\n", errors.u.l2, errors.u.h1, errors.p.l2,
         errors.w.l2, errors.w.h1, errors.z.l2, errors.z.h1);
  run_destroy(self);
}

static void refine_space(const char *name, manufactured solution, int cells) {
  for (fsiplate_multiplier multiplier = 0; multiplier < COUNT(multiplier_names); multiplier++) {
    progress("%s solution, %s multiplier", name, multiplier_names[multiplier]);
    run self = run_manufactured(&solution, cells, multiplier);
    printf("%d\t%s\t%s\t", cells, name, multiplier_names[multiplier]);
    finish_row(&self, &solution);
  }
}

void experiment_space(const settings *chosen) {
  puts("n\tsolution\tmultiplier\t" ERROR_COLUMNS);
  refine_space("paper", manufactured_paper(), chosen->cells);
  refine_space("tilted", manufactured_tilted(), chosen->cells);
}

void experiment_time(const settings *chosen) {
  manufactured solution = manufactured_paper();
  solution.plate_density = 1e5;
  puts("n\tsteps\t" ERROR_COLUMNS);
  for (int steps = 2; steps <= 64; steps *= 2) {
    progress("%d steps", steps);
    run self = run_manufactured(&solution, chosen->cells, FSIPLATE_MULTIPLIER_TRACE);
    self.step = 1.0 / steps;
    self.steps = steps;
    printf("%d\t%d\t", chosen->cells, steps);
    finish_row(&self, &solution);
  }
}
