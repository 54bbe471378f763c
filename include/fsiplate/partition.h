/** @file
 * A problem as one part of a larger one, for hosts that distribute the cells. libfsiplate-petsc is
 * such a host, and an MPI program that uses it needs nothing from here.
 *
 * Each part has a mesh of its own cells, with the same patch tags, empty or not, and the same
 * description; the faces along which it was cut are a FSIPLATE_BOUNDARY_SHARED. Operators and right
 * sides are then the part's share of a sum over all parts, and the host solves that sum, as the
 * FSIPLATE_BLOCK_REDUCED of the coupled method. All parts make the same calls in the same order.
 * Fields are the part's own; figures, the history and checkpoints are those of the whole problem.
 *
 * The reduced system is [A −Pᵀ; P 0], where A is W_f with the plates added. It is scaled so that
 * the Euclidean norm of its solution is the same in any units.
 */
#ifndef FSIPLATE_PARTITION_H
#define FSIPLATE_PARTITION_H

#include "stepper.h"

#ifdef __cplusplus
extern "C" {
#endif

/** How values are combined across the parts. */
typedef enum fsiplate_combine {
  FSIPLATE_COMBINE_NODES = 0, /**< As many values for each velocity node: sum where it is shared. */
  FSIPLATE_COMBINE_SUM = 1,   /**< Sum each value over all parts. */
  FSIPLATE_COMBINE_MAX = 2    /**< Take the largest of each value over all parts. */
} fsiplate_combine;

/** What a host builds its solver from. Each has a row and a column for every unknown of the part's
 * reduced system, and is assembled unless it says otherwise. "Fluid" is u off the plates. All
 * but the first two are approximations for a preconditioner, and later versions may improve them.
 */
typedef enum fsiplate_share {
  /** The reduced operator, with one pressure held if nothing else sets their level. */
  FSIPLATE_SHARE_SYSTEM = 0,
  FSIPLATE_SHARE_FLUID_KERNEL = 1, /**< W_f alone, matrix-free. */
  /** The diagonal of the fluid's block, the plates' whole block, and for the pressure the
   * Laplacian that its Schur complement is like for smooth pressures, between rigid plates.
   */
  FSIPLATE_SHARE_BLOCKS = 2,
  /** The mass matrix that the Schur complement is like where viscosity dominates; empty if μ = 0.
   */
  FSIPLATE_SHARE_PRESSURE_MASS = 3,
  /** W_f for linear elements, with its components uncoupled, on the fluid at the vertices. It is
   * empty, in all parts, if inertia dominates so that no coarse level is needed. */
  FSIPLATE_SHARE_COARSE = 4,
  /** Takes the fluid at the vertices to all the fluid. Its rows are whole, and are not summed. */
  FSIPLATE_SHARE_PROLONGATION = 5
} fsiplate_share;

/** Combines values in place, with the same result in every part, to the last bit. It may run in
 * the C locale. Returns 0, or anything else to fail. */
typedef int (*fsiplate_combine_fn)(void *user, fsiplate_combine how, int64_t length,
                                   double *values);

/** Declares that the problem is number `part`, from 0, of the `parts` of a larger one. Only then
 * can an empty patch take a plate or a boundary. `vertex_ids` has the id in the whole mesh, below
 * 2³¹, of each vertex in the order of fsiplate_mesh_get_coordinates(). Part 0 writes the files that
 * the parts have in common.
 */
FSIPLATE_API fsiplate_status fsiplate_problem_set_partition(fsiplate_problem *problem, int64_t part,
                                                            int64_t parts, int64_t length,
                                                            const int64_t *vertex_ids,
                                                            fsiplate_combine_fn combine,
                                                            void *user);

/** Builds an operator of a part's solver that is prepared, or is calling its factory. */
FSIPLATE_API fsiplate_status fsiplate_solver_create_share(fsiplate_solver *solver,
                                                          fsiplate_share share,
                                                          fsiplate_operator **op);

/** Copies out three numbers for each unknown of such a solver's reduced system, which name it in
 * every part that has it: its fsiplate_field (u, ẇ, ż or p), its node in the velocity space, and
 * its component, or for ẇ and ż its plate. */
FSIPLATE_API fsiplate_status fsiplate_solver_get_labels(const fsiplate_solver *solver,
                                                        int64_t length, int64_t *labels);

/** Adds the iterations of a host's solve of the reduced block to those that a stepper counts. */
FSIPLATE_API fsiplate_status fsiplate_solver_add_iterations(fsiplate_solver *solver,
                                                            int64_t iterations);

#ifdef __cplusplus
}
#endif

#endif
