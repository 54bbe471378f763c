/** @file
 * Thin cells for the Stokes layer.
 *
 * At the angular frequency ω, viscosity acts within about δ = √(2μ/(ρω)) of a wall or plate. That
 * is often far less than a cell, and the damping is then wrong by a large factor.
 *
 * The first three calls each give a new problem, with the description and callbacks of `problem`,
 * on a copy of its mesh. That has layers along the plates and walls, and is graded toward rims
 * inside the fluid and toward the plates' re-entrant corners. Patches, curves and the ids of the
 * old vertices are kept. `problem` is not changed, and the new description can still be.
 * A part of a distributed problem is refused: cut the whole mesh first.
 */
#ifndef FSIPLATE_LAYERS_H
#define FSIPLATE_LAYERS_H

#include "problem.h"

#ifdef __cplusplus
extern "C" {
#endif

/** Cuts layers for δ = `depth` along all walls. */
FSIPLATE_API fsiplate_status fsiplate_problem_cut_layers(const fsiplate_problem *problem,
                                                         double depth, fsiplate_problem **layered);

/** Cuts layers for the `count` lowest wet modes, along the walls where their flow is fast. It
 * takes a few rough solves on the given mesh, which only the context's interrupt handler can
 * cancel. */
FSIPLATE_API fsiplate_status fsiplate_problem_cut_layers_for_modes(const fsiplate_problem *problem,
                                                                   int64_t count,
                                                                   fsiplate_problem **layered);

/** Likewise for the frequencies 0 < `from` ≤ `to`, in cycles per time, and the flow that the loads
 * and boundary data at time 0 drive. If there is none, all walls get layers. */
FSIPLATE_API fsiplate_status fsiplate_problem_cut_layers_for_range(const fsiplate_problem *problem,
                                                                   double from, double to,
                                                                   fsiplate_problem **layered);

/** Gives the number of layers that were cut to make this problem, which is 0 if the cells were thin
 * enough already, and the δ of fsiplate_problem_set_layer_depth(), or 0. */
FSIPLATE_API fsiplate_status fsiplate_problem_get_layers(const fsiplate_problem *problem,
                                                         int64_t *count, double *depth);

/** Declares that the mesh has layers for δ = `depth`, or none with 0. The default is the least δ
 * that the last of the calls above has cut the mesh for, or has found layers for. With layers, the
 * fluid's mass M_f gains a term in (∇·u, ∇·v) that is zero for the exact solution. Without that
 * they would dissipate too much. A liquid needs no such call, as its layers are known by the cells'
 * shape. A gas needs the depth, and gets a warning without it. */
FSIPLATE_API fsiplate_status fsiplate_problem_set_layer_depth(fsiplate_problem *problem,
                                                              double depth);

#ifdef __cplusplus
}
#endif

#endif
