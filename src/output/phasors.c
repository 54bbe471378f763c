/* The complex fields of resonances and of a response, as series for ParaView. */
#include "analysis/frequency/resonances.h"
#include "analysis/frequency/response.h"
#include "output/folder.h"
#include "output/output.h"

static fsiplate_status open_series(void *owner, const fsiplate_problem *problem, fp_frame *frame) {
  fp_plate_view *views;
  FP_TRY(fp_plate_views_create(owner, problem, &views));
  frame->plates = views;
  frame->part_count = 2;
  return fp_folder_create(owner, frame->folder);
}

/* The first frame replaces all that a series had. */
static fsiplate_status write_phasor(fp_frame frame, int64_t index, double time, fp_phasor phasor) {
  const fsiplate_problem *problem = phasor.parts[0]->problem;
  if (fp_is_interrupted(problem))
    return FP_FAIL(problem, FSIPLATE_ERROR_CANCELLED, "interrupted while writing the fields");
  frame.number = index + 1;
  frame.time = time;
  frame.cut = index == 0 ? -INFINITY : INFINITY;
  frame.parts = phasor.parts;
  return fp_frame_write(&frame);
}

fsiplate_status fsiplate_resonances_write(const fsiplate_resonances *resonances,
                                          const char *directory) {
  FP_REQUIRE_HANDLE(resonances);
  FP_REQUIRE_POINTER(resonances, directory);
  FP_SCOPE(scope, resonances);
  fp_frame frame = {directory, "resonance_", .note_name = "pole", .note_count = 2};
  FP_TRY(open_series(scope, resonances->problem, &frame));
  for (int k = 0; k < resonances->count; k++) {
    frame.notes = (const double *)&resonances->poles[k];
    FP_TRY(write_phasor(frame, k, k + 1, resonances->shapes[k]));
  }
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_response_write(const fsiplate_response *response, const char *directory,
                                        int64_t length, const double *frequencies) {
  FP_REQUIRE_HANDLE(response);
  FP_REQUIRE_POINTER(response, directory);
  FP_REQUIRE(response, length > 0 && frequencies, "%s: there are no frequencies", __func__);
  for (int64_t k = 0; k < length; k++)
    FP_REQUIRE(response, isfinite(frequencies[k]) && frequencies[k] > (k ? frequencies[k - 1] : 0),
               "the frequencies of the fields must be finite, above 0 and ascending, but one is %g",
               frequencies[k]);
  FP_SCOPE(scope, response);
  fp_frame frame = {directory, "response_", .note_name = "frequency", .note_count = 1};
  FP_TRY(open_series(scope, response->problem, &frame));
  for (int64_t k = 0; k < length; k++) {
    FP_SCOPE(fields, response);
    fp_phasor phasor;
    FP_TRY(fp_response_phasor(fields, response, frequencies[k], &phasor));
    frame.notes = &frequencies[k];
    FP_TRY(write_phasor(frame, k, frequencies[k], phasor));
  }
  return FSIPLATE_OK;
}
