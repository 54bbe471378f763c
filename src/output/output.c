#include "output/output.h"

#include "output/folder.h"

#include <math.h>

fsiplate_status fsiplate_output_create(fsiplate_stepper *stepper, const char *directory,
                                       fsiplate_output **output) {
  FP_REQUIRE_HANDLE(stepper);
  FP_REQUIRE_POINTER(stepper, directory);
  FP_REQUIRE_POINTER(stepper, output);
  FP_ACTIVITY(stepper, OUTPUT);
  FP_SCOPE(scope, stepper);
  fsiplate_output *self;
  FP_OBJECT(scope, self);
  FP_TRY(fp_keep(self, stepper));
  self->stepper = stepper;
  self->history_time = INFINITY;
  FP_TRY(fp_copy_text(self, directory, &self->folder));
  FP_TRY(fp_folder_path(self, directory, "history.csv", &self->history_path));
  FP_TRY(fp_plate_views_create(self, stepper->problem, &self->plates));
  FP_TRY(fp_folder_create(self, directory));
  *output = fp_retain(self);
  return FSIPLATE_OK;
}

void fsiplate_output_destroy(fsiplate_output *output) {
  fp_release(output);
}
