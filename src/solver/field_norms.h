/* How accurate a solution is: the norm of the last correction to each field, beside that field's
 * own. Each cavity and each plate is judged on its own, by the largest magnitude of an unknown.
 * Once a solve has ended, the errors are those that rounding has left, or 0 if it met its
 * tolerance. */
#ifndef FP_SOLVER_FIELD_NORMS_H
#define FP_SOLVER_FIELD_NORMS_H

#include "solver/levels.h"

typedef enum {
  FP_NORM_VELOCITY,       /* u in a cavity */
  FP_NORM_PRESSURE,       /* p in a cavity */
  FP_NORM_PLATE_VELOCITY, /* ẇ of a plate */
  FP_NORM_DISPLACEMENT,   /* w = ŵ + τ ẇ of a plate */
  FP_NORM_KINDS
} fp_norm_kind;

/* Rounding errors get a warning from this fraction of a field. */
#define FP_NOTICEABLE_ROUNDING 1e-4

/* One field in one place. */
typedef struct {
  double error, size;
} fp_field_norm;

typedef struct {
  fp_object object;
  const fsiplate_problem *problem;
  fp_index starts[FP_NORM_KINDS + 1]; /* of each field's norms */
  fp_field_norm *each;
  double *least_errors; /* of each norm, in this solve */
  FP_LIST(struct fp_norm_run) runs;
} fp_field_norms;

fsiplate_status fp_norms_create(void *owner, const fsiplate_problem *problem,
                                fp_field_norms **norms);

/* Takes the norms. `displacement` is ŵ on its unknowns, or NULL for zero. */
fsiplate_status fp_norms_measure(fp_field_norms *self, double step, const double *displacement,
                                 fp_with_levels correction, fp_with_levels solution);

/* The largest ratio of an error to its size, in one field and in all. */
double fp_norms_worst_in(const fp_field_norms *self, fp_norm_kind field);
double fp_norms_worst(const fp_field_norms *self);

/* Whether some error is under half the least that it has been since the `first` such call. */
bool fp_norms_improve(fp_field_norms *self, bool first);

/* Given that the errors are those of the difference of two corrections, whether that explains each
 * of the `errors` that is above `tolerance` of its size. The norms are left with the larger of
 * both. */
bool fp_norms_explain(fp_field_norms *self, const fp_field_norm *errors, double tolerance);

/* Warns of each field that has a noticeable error, unless it is `warned` of.
 * `peaks` has for each norm a size that counts if it is larger, or is NULL. */
void fp_norms_warn(const fp_field_norms *self, double tolerance, const double *peaks,
                   bool warned[FP_NORM_KINDS]);

#endif
