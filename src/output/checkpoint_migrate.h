/* Checkpoints of release 1.1.0 on meshes that refinement and layers now make otherwise. The old
 * mesh is made again, the file is read on it as strictly as any, and the fields are interpolated.
 */
#ifndef FP_OUTPUT_CHECKPOINT_MIGRATE_H
#define FP_OUTPUT_CHECKPOINT_MIGRATE_H

#include "analysis/state.h"

/* The problem, with its model, on the mesh that 1.1.0 made by the same steps. `points` has the
 * checkpoint's vertices, for each id of the problem's mesh. */
fsiplate_status fp_make_former_problem(void *owner, const fsiplate_problem *problem,
                                       const double (*points)[3], fsiplate_problem **former);

/* Moves `draft` from the former problem to today's, where it then satisfies the constraints. Its
 * change of energy is booked as work, and given in a warning. */
fsiplate_status fp_migrate_state(void *owner, fsiplate_problem *problem, fsiplate_state *draft);

#endif
