/* The output handle. */
#ifndef FP_OUTPUT_OUTPUT_H
#define FP_OUTPUT_OUTPUT_H

#include "analysis/time/stepper.h"
#include "fsiplate/output.h"
#include "output/readings.h"
#include "output/series.h"

/* A point, by its cell and barycentric coordinates. The cell is -1 if there is none. */
typedef struct {
  fp_index cell;
  double lambda[4];
} fp_place;

/* One plate, cut out of the mesh of all plates. */
typedef struct {
  char stem[FP_STEM_SIZE];
  fp_index node_count, cell_count;
  fp_index *nodes; /* in the mesh of all plates */
  double (*points)[3];
  fp_index *cells;
  fp_place *traction_places; /* of each node, in the mesh of the traction */
} fp_plate_view;

struct fsiplate_output {
  fp_object object;
  const fsiplate_stepper *stepper;
  const char *folder, *history_path;
  fp_plate_view *plates;
  int probe_count;
  fp_probe *probes;
  double history_time; /* of the last row; infinite before the first */
};

/* One for each plate. */
fsiplate_status fp_plate_views_create(void *owner, const fsiplate_problem *problem,
                                      fp_plate_view **views);

/* What to add to the series of the fluid and of each plate (series.h). */
typedef struct {
  const char *folder, *prefix; /* the second comes before each series' stem */
  const fp_plate_view *plates;
  int part_count; /* 1, or 2 for a real and an imaginary part */
  const fsiplate_state *const *parts;
  int64_t number;
  double time, cut;
  const char *note_name;
  int note_count;
  const double *notes;
} fp_frame;

fsiplate_status fp_frame_write(const fp_frame *frame);

/* What was written for a time below this is earlier than the state, and not the same but for
 * rounding. Nothing is earlier than a state with no steps behind it, such as a steady one. */
static inline double fp_output_cut(const fsiplate_state *state) {
  return state->steps == 0 ? 0 : state->time - 1e-6 * state->last_step;
}

#endif
