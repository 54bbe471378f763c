/* The natural modes of the plates. */
#ifndef FP_ANALYSIS_MODES_MODES_H
#define FP_ANALYSIS_MODES_MODES_H

#include "fsiplate/modes.h"
#include "linalg/krylov/eigen.h"
#include "model/model.h"

struct fsiplate_modes {
  fp_object object;
  fsiplate_problem *problem;
  fp_index count;
  double *frequencies; /* angular, ascending */
  double *shapes;      /* the values of the displacement space, mode after mode */
};

/* With `skips_rigid`, the modes of frequency zero are left out. */
fsiplate_status fp_modes_create(void *owner, fsiplate_problem *problem, fsiplate_medium medium,
                                int64_t count, bool skips_rigid, fsiplate_modes **modes);

/* A pencil has the unknowns of w. A gas adds its condensation p/K at each vertex, times this
 * length, so that all are lengths. */
static inline double fp_condensation_scale(const fp_model *model) {
  return model->cavities->cell_widths[0];
}

/* Adds those unknowns to the plates' pencil. */
fsiplate_status fp_add_gas(void *owner, const fsiplate_problem *problem, fp_eigenproblem *pencil);

/* The mass that an inviscid fluid adds. */
fsiplate_status fp_added_mass(void *owner, const fsiplate_problem *problem,
                              fsiplate_operator **added_mass);

/* A row for each cavity: the volume that it must keep, or nothing if it is open. */
fsiplate_status fp_kept_volumes(void *owner, const fp_model *model, fp_index size,
                                fp_sparse **volumes);

/* The modes of frequency zero, on the pencil's unknowns. */
typedef struct {
  int count;
  double *const *shapes;
} fp_rigid_modes;

/* Takes a pencil of the mass and the pinned plates' compliance to that of the other modes.
 * `volumes` is NULL for dry plates. */
fsiplate_status fp_constrain_pencil(void *owner, const fp_plates *plates, const fp_sparse *volumes,
                                    fp_eigenproblem *pencil, fp_rigid_modes *rigid);

#endif
