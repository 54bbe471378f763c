/* The natural modes of the plates. */
#ifndef FP_SOLVER_MODES_H
#define FP_SOLVER_MODES_H

#include "fsiplate/modes.h"
#include "linalg/operator.h"
#include "model/model.h"

struct fsiplate_modes {
  fp_object object;
  fsiplate_problem *problem;
  fp_index count;
  double *frequencies; /* angular, ascending */
  double *shapes;      /* the values of the displacement space, mode after mode */
};

/* What an inviscid fluid does to the plates. Both act on the unknowns of the displacement. */
typedef struct {
  fsiplate_operator *added_mass;
  fp_sparse *volumes; /* a row for each sealed cavity: the change in its volume */
} fp_fluid_reaction;

fsiplate_status fp_fluid_reaction_create(void *owner, const fsiplate_problem *problem,
                                         fp_fluid_reaction *reaction);

#endif
