/* Where time and memory went. */
#include "base/context.h"

#include <omp.h>

static void switch_activity(fsiplate_context *context, int activity) {
  const double now = omp_get_wtime();
  context->usage[context->activity].seconds += now - context->activity_start;
  context->activity_start = now;
  context->activity = activity;
}

fp_activity fp_activity_begin(fsiplate_context *context, int activity) {
  const fp_activity begun = {context, context->activity};
  switch_activity(context, activity);
  return begun;
}

void fp_activity_end(const fp_activity *activity) {
  switch_activity(activity->context, activity->outer);
}

void fp_account(fsiplate_context *context, int activity, int64_t bytes) {
  context->bytes += bytes;
  context->usage[activity].bytes += bytes;
  if (context->usage[activity].bytes > context->usage[activity].peak_bytes)
    context->usage[activity].peak_bytes = context->usage[activity].bytes;
}

fsiplate_status fsiplate_context_get_usage(const fsiplate_context *context,
                                           fsiplate_activity activity, double *seconds,
                                           int64_t *bytes) {
  FP_REQUIRE_HANDLE(context);
  FP_REQUIRE_ENUM(context, activity, FSIPLATE_ACTIVITY_OUTPUT);
  FP_REQUIRE_POINTER(context, seconds);
  FP_REQUIRE_POINTER(context, bytes);
  *seconds = context->usage[activity].seconds;
  *bytes = context->usage[activity].peak_bytes;
  return FSIPLATE_OK;
}
