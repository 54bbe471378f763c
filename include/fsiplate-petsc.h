/** @file
 * libfsiplate-petsc: a problem distributed over the ranks of an MPI communicator, solved by PETSc.
 *
 * It gives each rank a problem on its own cells, and a solver. From there on the host uses
 * fsiplate.h as on one process, with the same calls in the same order on every rank, and passes
 * the status of each through fsiplate_petsc_agree(). Fields are the rank's own. Quantities, fluxes,
 * forces, the output and checkpoints are those of the whole problem.
 *
 * The rules of fsiplate.h hold. Every function but the getters is collective, and fails on all
 * ranks or on none. The handle must outlast every use of its problem and solver.
 */
#ifndef FSIPLATE_PETSC_H
#define FSIPLATE_PETSC_H

#include <fsiplate.h>
#include <mpi.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The ranks that share one problem, and PETSc's objects for it. */
typedef struct fsiplate_petsc fsiplate_petsc;

/** Creates a handle on a copy of `comm`. `context` must last while it is used. PETSc's options
 * reach it under `prefix`, or "fsiplate_" for NULL. If MPI or PETSc is not yet initialised, this
 * does it, and destroying the handle finalises it; a host with several handles initialises both
 * itself. A failure leaves no message. */
FSIPLATE_API fsiplate_status fsiplate_petsc_create(fsiplate_context *context, MPI_Comm comm,
                                                   const char *prefix, fsiplate_petsc **petsc);

/** Destroys a handle, before the host finalises PETSc or MPI. */
FSIPLATE_API void fsiplate_petsc_destroy(fsiplate_petsc *petsc);

/** Takes each rank's status of one call, and gives the same to all: that of the rank that failed
 * first, or FSIPLATE_OK. A rank that has failed must come here next, as that releases the others.
 * `message` is for a failure of the host's own; with NULL it is the context's. */
FSIPLATE_API fsiplate_status fsiplate_petsc_agree(fsiplate_petsc *petsc, fsiplate_status status,
                                                  const char *message);

/** The cause of the last failure, the same on all ranks, or "". The handle owns the text. */
FSIPLATE_API const char *fsiplate_petsc_get_message(const fsiplate_petsc *petsc);

/** Partitions `whole`, which rank 0 gives and may then destroy; other ranks pass NULL. Each rank
 * gets a mesh of its own cells, with every patch that lies on the boundary, and a problem on it as
 * from fsiplate_problem_create(). A handle has one problem. */
FSIPLATE_API fsiplate_status fsiplate_petsc_distribute(fsiplate_petsc *petsc,
                                                       const fsiplate_mesh *whole, double density,
                                                       double viscosity, fsiplate_mesh **mesh,
                                                       fsiplate_problem **problem);

/** The same for a host that has partitioned its mesh. `mesh` has this rank's cells, no ghosts, and
 * the same patches on all ranks, empty or not; it gains one, named "(cut)". `global_ids` has a
 * number below 2³¹ for each vertex that the mesh was created from, the same on all ranks. */
FSIPLATE_API fsiplate_status fsiplate_petsc_join(fsiplate_petsc *petsc, fsiplate_mesh *mesh,
                                                 int64_t length, const int64_t *global_ids,
                                                 double density, double viscosity,
                                                 fsiplate_problem **problem);

/** Creates the one solver of the handle's problem, once that is described. */
FSIPLATE_API fsiplate_status fsiplate_petsc_create_solver(fsiplate_petsc *petsc,
                                                          fsiplate_problem *problem,
                                                          fsiplate_solver **solver);

/** Sets the Krylov method's relative tolerance, above 0 and below 1. The default is 1e-8. Like the
 * next two, it holds from when the solver is next prepared, and PETSc's options override it. */
FSIPLATE_API fsiplate_status fsiplate_petsc_set_tolerance(fsiplate_petsc *petsc, double tolerance);

/** Sets the iteration limit of one solve. The default is 10000. */
FSIPLATE_API fsiplate_status fsiplate_petsc_set_max_iterations(fsiplate_petsc *petsc,
                                                               int64_t iterations);

/** Sets the iterations between restarts, at most 10000. The default is 200. */
FSIPLATE_API fsiplate_status fsiplate_petsc_set_restart(fsiplate_petsc *petsc, int64_t iterations);

/** Gives what fsiplate_solver_get_size() would for the whole problem, or 0 until the solver has
 * been prepared. */
FSIPLATE_API fsiplate_status fsiplate_petsc_get_size(const fsiplate_petsc *petsc,
                                                     int64_t *unknowns);

/** The fsiplate_combine_fn of the problem, whose `user` is the handle. Unlike a bare reduction, it
 * returns if another rank has failed; fsiplate_petsc_agree() then tells why. */
FSIPLATE_API int fsiplate_petsc_combine(void *user, fsiplate_combine how, int64_t length,
                                        double *values);

#ifdef __cplusplus
}
#endif

#endif
