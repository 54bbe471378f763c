/* How accurate a solution is: the last correction to each field, beside that field's own size.
 * Each cavity and each plate is judged on its own, by the largest magnitude of an unknown. */
#ifndef FP_SOLVER_ACCURACY_H
#define FP_SOLVER_ACCURACY_H

#include "model/model.h"

typedef enum {
  FP_GAUGE_VELOCITY,       /* u in a cavity */
  FP_GAUGE_PRESSURE,       /* p in a cavity */
  FP_GAUGE_PLATE_VELOCITY, /* ẇ of a plate */
  FP_GAUGE_DISPLACEMENT,   /* w = ŵ + τ ẇ of a plate */
  FP_GAUGE_FIELDS
} fp_gauge_field;

/* Rounding errors get a warning from this share of a field. */
#define FP_NOTICEABLE_ROUNDING 1e-4

/* One field in one place. */
typedef struct {
  double error, size;
} fp_gauge;

typedef struct {
  fp_object object;
  const fsiplate_problem *problem;
  fp_index starts[FP_GAUGE_FIELDS + 1]; /* of each field's gauges */
  fp_gauge *gauges;
  double *least_errors; /* of each gauge, in this solve */
  fp_index run_count;
  struct fp_gauge_run *runs;
} fp_accuracy;

/* A solution of the whole system or a correction to one, with the cavities' levels apart. */
typedef struct {
  const double *unknowns, *levels;
} fp_gauged;

fsiplate_status fp_accuracy_create(void *owner, const fsiplate_problem *problem,
                                   fp_accuracy **accuracy);

/* Reads the gauges. `displacement` is ŵ on its unknowns, or NULL for zero. */
fsiplate_status fp_accuracy_measure(fp_accuracy *self, double step, const double *displacement,
                                    fp_gauged correction, fp_gauged solution);

/* The largest ratio of an error to its size, in one field and in all. */
double fp_accuracy_worst_in(const fp_accuracy *self, fp_gauge_field field);
double fp_accuracy_worst(const fp_accuracy *self);

/* Whether some error is under half the least that it has been since the `first` such call. */
bool fp_accuracy_improves(fp_accuracy *self, bool first);

/* Given that the gauges read the difference of two corrections, whether that explains each of the
 * `errors` that is above `tolerance` of its size. The gauges are left with the larger of both. */
bool fp_accuracy_explains(fp_accuracy *self, const fp_gauge *errors, double tolerance);

/* Warns of each field that has an error above `share` of its size, unless it is `warned` of.
 * `peaks` has for each gauge a size that counts if it is larger, or is NULL. */
void fp_accuracy_warn(const fp_accuracy *self, double share, const double *peaks,
                      bool warned[FP_GAUGE_FIELDS]);

#endif
