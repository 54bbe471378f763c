/* What should precondition a system: multigrid, a factor of its own, or that of a nearby step. The
 * choice follows from counts alone, never from a clock or the number of threads, so that runs
 * repeat. Costs are in seconds of the slow machine in docs/performance.md; only their ratios
 * matter. */
#include "solver/direct/direct.h"

#include <math.h>

/* Of a factorization's operations, and of the entries that it stores and a substitution reads. */
static const double flop = 5.8e-11, stored_entry = 1.9e-8, read_entry = 7.2e-10;

/* For each unknown: the analysis, and what a pass does besides its substitution. */
static const double analysis = 6e-6, pass_work = 8e-8;

/* For each unknown, the multigrid's set-up and one iteration; and how many of those a solve takes
 * from zero, and in a long run. Measured on the slanted box, the pump, and the gap and cantilever.
 */
typedef struct {
  double setup, iteration, cold, warm;
} multigrid_cost;

static const multigrid_cost multigrid_costs[] = {[FP_INERTIAL] = {5e-6, 1.25e-7, 32, 8},
                                                 [FP_MIXED] = {5e-6, 2e-7, 32, 11},
                                                 [FP_VISCOUS] = {1.2e-5, 5e-7, 35, 12}};
static const double cold_substitutions = 2, warm_substitutions = 1.2;

/* The frequency analyses solve to few digits, in this fraction of the iterations. */
static const double rough_fraction = 0.4;

/* A factor preconditions the steps within this ratio of its own, as the first of BDF2, in so many
 * iterations. */
static const double nearby_ratio = 2.5, nearby_iterations = 20;

/* Where nothing is known, a system is taken to serve so many solves. One that is only a scheme's
 * start serves two. Iterations settle after some. */
enum { UNKNOWN_SOLVES = 4, STARTING_SOLVES = 2, SETTLING_SOLVES = 8 };

/* With its fronts, a factor takes so many bytes for an entry. It may have this fraction of the
 * memory. */
static const double entry_bytes = 7, memory_fraction = 0.6;

bool fp_direct_fits(const fp_direct *self) {
  const fsiplate_context *context = fp_context(self);
  return entry_bytes * self->size.entries <
         memory_fraction * (double)(context->memory_limit - context->bytes);
}

static double factor_cost(const fp_direct *self) {
  return flop * self->size.flops + stored_entry * self->size.entries +
         (self->symbolic ? 0 : analysis * self->method->layout.size);
}

static double substitution_cost(const fp_direct *self) {
  return read_entry * self->size.entries + pass_work * self->method->layout.size;
}

static multigrid_cost find_multigrid_cost(const fp_direct *self, fp_regime regime) {
  const bool has_layers = self->method->base.problem->grad_div.weight > 0;
  multigrid_cost cost = multigrid_costs[has_layers ? FP_VISCOUS : regime];
  cost.setup *= self->method->layout.size;
  cost.iteration *= self->method->layout.size;
  return cost;
}

/* The first solves of a run start from zero, as do all that are unlike each other. */
static double count_passes(fp_outlook outlook, double cold, double warm) {
  const double first = outlook.are_alike ? fmin((double)outlook.solves, 3) : (double)outlook.solves;
  return first * cold + ((double)outlook.solves - first) * warm;
}

static bool is_nearby(double step, double other) {
  return step < nearby_ratio * other && other < nearby_ratio * step;
}

/* The best for some solves, of a factor of their own, one `at_hand`, and multigrid. */
static double choose(const fp_direct *self, fp_regime regime, fp_outlook outlook, double at_hand) {
  const multigrid_cost cost = find_multigrid_cost(self, regime);
  const double own =
      (at_hand == outlook.step ? 0 : factor_cost(self)) +
      count_passes(outlook, cold_substitutions, warm_substitutions) * substitution_cost(self);
  const double borrowed = is_nearby(outlook.step, at_hand)
                              ? count_passes(outlook, nearby_iterations, nearby_iterations / 2) *
                                    substitution_cost(self)
                              : INFINITY;
  const double multigrid =
      fp_direct_is_demanded(self)
          ? INFINITY
          : cost.setup + count_passes(outlook, (outlook.are_alike ? 1 : rough_fraction) * cost.cold,
                                      cost.warm) *
                             cost.iteration;
  if (multigrid < fmin(own, borrowed))
    return 0;
  return own <= borrowed ? outlook.step : at_hand;
}

fsiplate_status fp_direct_choose(fp_direct *self, const fsiplate_solver *solver,
                                 const fp_system *system, double *step) {
  fp_regime regime;
  *step = 0;
  if (!self->vertex_ranks)
    FP_TRY(fp_direct_dissect(self));
  const bool has_room = self->last || fp_direct_is_demanded(self) || fp_direct_fits(self);
  if (self->has_failed || !has_room)
    return FSIPLATE_OK;
  FP_TRY(fp_find_regime(solver->problem, system->terms->coefficients, &regime));
  fp_outlook outlook = solver->outlook;
  outlook.solves = outlook.solves > 0 ? outlook.solves : UNKNOWN_SOLVES;
  outlook.step = outlook.step > 0 ? outlook.step : solver->step;
  *step = choose(self, regime, outlook, self->last ? self->last->step : 0);
  if (outlook.step != solver->step)
    *step = choose(self, regime, (fp_outlook){solver->step, STARTING_SOLVES, true}, *step);
  if (self->overdue_step == solver->step)
    *step = solver->step;
  return FSIPLATE_OK;
}

/* If the solves to come are not known, they are taken to cost as much as those so far. That is at
 * most twice as slow as to have known. */
bool fp_direct_is_overdue(const fp_direct *self, const fsiplate_solver *solver) {
  const fp_system *system = solver->system;
  const fp_outlook outlook = solver->outlook;
  const bool is_start = outlook.step > 0 && outlook.step != solver->step;
  if (is_start || system->is_exact || self->has_failed || (!self->last && !fp_direct_fits(self)))
    return false;
  const multigrid_cost cost = find_multigrid_cost(self, system->regime);
  const double each =
      system->kind == FSIPLATE_METHOD_DIRECT ? substitution_cost(self) : cost.iteration;
  const double own =
      (outlook.are_alike ? warm_substitutions : cold_substitutions) * substitution_cost(self);
  if (outlook.solves == 0)
    return (double)system->unexpected_iterations * each - (double)system->unexpected_solves * own >
           factor_cost(self);
  const double iterations =
      fmin(system->recent_iterations, system->solves < SETTLING_SOLVES ? cost.warm : INFINITY);
  return (double)outlook.solves * (iterations * each - own) > factor_cost(self);
}
