/* The host's data, which last as long as a problem and its copies. */
#include "model/problem.h"

typedef struct {
  fp_object object;
  fsiplate_release_fn release;
  void *user;
} attachment;

static void release_data(void *object) {
  const attachment *self = object;
  self->release(self->user);
}

fsiplate_status fsiplate_problem_attach(fsiplate_problem *problem, fsiplate_release_fn release,
                                        void *user) {
  FP_REQUIRE_HANDLE(problem);
  FP_REQUIRE_POINTER(problem, release);
  FP_SCOPE(scope, problem);
  attachment *self;
  FP_OBJECT(scope, self);
  FP_TRY(fp_keep(self, problem->attachment));
  FP_TRY(fp_keep(problem, self));
  self->release = release;
  self->user = user;
  self->object.finalize = release_data;
  problem->attachment = &self->object;
  return FSIPLATE_OK;
}
