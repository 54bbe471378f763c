/* The natural modes of the plates. */
#ifndef FP_ANALYSIS_MODES_MODES_H
#define FP_ANALYSIS_MODES_MODES_H

#include "fsiplate/modes.h"
#include "linalg/eigen.h"
#include "model/model.h"

struct fsiplate_modes {
  fp_object object;
  fsiplate_problem *problem;
  fp_index count;
  double *frequencies; /* angular, ascending */
  double *shapes;      /* the values of the displacement space, mode after mode */
};

/* The mass that an inviscid fluid adds, on the unknowns of the displacement. */
fsiplate_status fp_added_mass(void *owner, const fsiplate_problem *problem,
                              fsiplate_operator **added_mass);

/* The modes of frequency zero, on the unknowns of the displacement. */
typedef struct {
  int count;
  double *const *shapes;
} fp_rigid_modes;

/* Takes a pencil of the mass and the pinned plates' compliance to that of the other modes. */
fsiplate_status fp_constrain_pencil(void *owner, const fp_model *model, bool keeps_volumes,
                                    fp_eigenproblem *pencil, fp_rigid_modes *rigid);

#endif
