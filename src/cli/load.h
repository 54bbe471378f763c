/* A case's mesh, problem and solver, with the figures that the reports give of them. */
#ifndef CLI_LOAD_H
#define CLI_LOAD_H

#include "case.h"

/* The corners of a mesh's bounding box. */
bool cli_measure_bounds(cli_session *session, const fsiplate_mesh *mesh, double low[3],
                        double high[3]);

/* Whether a patch is inside the fluid. */
bool cli_is_interior(const fsiplate_mesh *mesh, const char *patch);

/* The whole mesh of the case. The caller destroys it, even if this fails, so that it need not
 * outlast a distribution. */
bool cli_create_mesh(cli_session *session, cli_case *settings, fsiplate_mesh **mesh);

/* The problem on that mesh, or on one with the case's layers. The caller destroys it too. */
bool cli_create_problem(cli_session *session, cli_case *settings, fsiplate_mesh *mesh,
                        fsiplate_problem **problem);

/* The mesh and then the problem, which the session holds. */
bool cli_load_problem(cli_session *session, cli_case *settings, fsiplate_problem **problem);

/* A solver with the case's options, not yet prepared. The session holds it. */
bool cli_create_solver(cli_session *session, const cli_case *settings, fsiplate_problem *problem,
                       fsiplate_solver **solver);

#endif
