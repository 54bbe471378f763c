/* The steps that meet an end. */
#include "fsiplate/stepper.h"
#include "model/operators.h"

#include <math.h>

static const double max_steps = 1e12;

/* A remainder below this fraction of a step is spread over the others. */
static const double sliver = 1e-3;

fsiplate_status fsiplate_solver_plan_steps(const fsiplate_solver *solver, double start, double end,
                                           double step, int64_t *count, double *size) {
  FP_REQUIRE_HANDLE(solver);
  FP_REQUIRE_POINTER(solver, count);
  FP_REQUIRE_POINTER(solver, size);
  FP_REQUIRE(solver, start >= 0 && isfinite(start) && isfinite(end),
             "the start must be 0 or later, and both it and the end finite, not %g and %g", start,
             end);
  const double steps = (end - start) / step;
  FP_REQUIRE(solver, !(steps > max_steps), "end / step is %g, but a run may have at most %g steps",
             steps, max_steps);
  FP_TRY(fp_check_step(solver, step));
  const double rounding = fmin(1e-9 * fabs(end) / step, sliver);
  FP_REQUIRE(solver, steps >= -rounding, "end is %g, but the run is already at t = %g; raise 'end'",
             end, start);
  const double whole = steps <= rounding ? 0 : fmax(1, ceil(steps - sliver));
  *count = (int64_t)whole;
  *size = fabs(steps - whole) <= rounding ? step : (end - start) / whole;
  return FSIPLATE_OK;
}
