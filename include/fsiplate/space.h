/** @file
 * Finite element spaces.
 *
 * A field has two forms. Its **values** are its Cartesian components at every node, node after
 * node. Its **unknowns** are the degrees of freedom that the boundary conditions leave free, and
 * are what operators act on. Nodes are the vertices, in the order of their mesh, and then, in a
 * quadratic space, the midpoints of the edges. A space on the plates covers all of them.
 */
#ifndef FSIPLATE_SPACE_H
#define FSIPLATE_SPACE_H

#include "operator.h"

#ifdef __cplusplus
extern "C" {
#endif

/** A continuous linear or quadratic space, from fsiplate_problem_get_space(). */
typedef struct fsiplate_space fsiplate_space;

/** What a space can count. */
typedef enum fsiplate_space_count {
  FSIPLATE_SPACE_NODES = 0,      /**< Nodes. */
  FSIPLATE_SPACE_COMPONENTS = 1, /**< Values at one node: 1, 2 or 3. */
  FSIPLATE_SPACE_VALUES = 2,     /**< Nodes times components. */
  FSIPLATE_SPACE_UNKNOWNS = 3,   /**< Free degrees of freedom. */
  FSIPLATE_SPACE_CELLS = 4,      /**< Tetrahedra or triangles. */
  FSIPLATE_SPACE_CELL_NODES = 5  /**< Nodes of one cell: 4 or 10, 3 or 6. */
} fsiplate_space_count;

/** A function of place and time. `points` holds x, y, z for `count` points; it writes
 * `components` values for each, point after point. Returns 0 or FSIPLATE_UNIFORM, or anything
 * else to fail. */
typedef int (*fsiplate_field_fn)(void *user, double time, int64_t count, const double *points,
                                 int64_t components, double *values);

/** What a fsiplate_field_fn may return in place of 0. */
typedef enum fsiplate_promise {
  /** At this time the function has the same values at every point, also at those that it was not
   * asked for. A load is then sampled at far fewer points. */
  FSIPLATE_UNIFORM = 1970170214
} fsiplate_promise;

/** A fsiplate_field_fn for data that are the same everywhere. `user` points at the host's reals,
 * one for each component. They are not copied: they must last as long as the function can be
 * called, and the host may change them between steps. It returns FSIPLATE_UNIFORM, or fails
 * if `user` is a null pointer. */
FSIPLATE_API int fsiplate_field_constant(void *user, double time, int64_t count,
                                         const double *points, int64_t components, double *values);

/** Gives up the caller's reference to a space. */
FSIPLATE_API void fsiplate_space_destroy(fsiplate_space *space);

/** Counts something in the space. */
FSIPLATE_API fsiplate_status fsiplate_space_get_count(const fsiplate_space *space,
                                                      fsiplate_space_count what, int64_t *count);

/** Copies out x, y, z for each node. */
FSIPLATE_API fsiplate_status fsiplate_space_get_coordinates(const fsiplate_space *space,
                                                            int64_t length, double *coordinates);

/** Copies out the nodes of each cell in VTK's order: the corners, then the edges 01, 12, 02 and,
 * in a tetrahedron, 03, 13, 23. */
FSIPLATE_API fsiplate_status fsiplate_space_get_cells(const fsiplate_space *space, int64_t length,
                                                      int64_t *nodes);

/** Copies out the plate of each node, counted in the order in which the plates were added. In a
 * space on the fluid, all are -1. */
FSIPLATE_API fsiplate_status fsiplate_space_get_plates(const fsiplate_space *space, int64_t length,
                                                       int64_t *plates);

/** Copies out, for each unknown, the position of its value: node × components + component. On a
 * slip or pressure boundary a node's unknowns are along directions of its own, which
 * fsiplate_space_get_expansion() shows, and the component only counts them. */
FSIPLATE_API fsiplate_status fsiplate_space_get_unknowns(const fsiplate_space *space,
                                                         int64_t length, int64_t *positions);

/** Gives the assembled operator that takes unknowns to values, with zero where they are fixed. */
FSIPLATE_API fsiplate_status fsiplate_space_get_expansion(const fsiplate_space *space,
                                                          fsiplate_operator **expansion);

/** Takes a field's values to its unknowns, dropping what is fixed. */
FSIPLATE_API fsiplate_status fsiplate_space_restrict(const fsiplate_space *space,
                                                     int64_t values_length, const double *values,
                                                     int64_t unknowns_length, double *unknowns);

/** Sets the values to those of `function` at the nodes. */
FSIPLATE_API fsiplate_status fsiplate_space_interpolate(const fsiplate_space *space,
                                                        fsiplate_field_fn function, void *user,
                                                        double time, int64_t length,
                                                        double *values);

/** Sets `load`, an entry for each unknown, to the integral of `function` against its basis
 * function. */
FSIPLATE_API fsiplate_status fsiplate_space_assemble_load(const fsiplate_space *space,
                                                          fsiplate_field_fn function, void *user,
                                                          double time, int64_t length,
                                                          double *load);

/** Evaluates a field at points (x, y, z each), giving its components for each. A point outside the
 * space's cells is an error. */
FSIPLATE_API fsiplate_status fsiplate_space_evaluate(const fsiplate_space *space,
                                                     int64_t values_length, const double *values,
                                                     int64_t points_length, const double *points,
                                                     int64_t results_length, double *results);

/** Gives the L2 norm of a field minus `exact`; with NULL for `exact`, the field's own norm. */
FSIPLATE_API fsiplate_status fsiplate_space_measure_l2_error(const fsiplate_space *space,
                                                             int64_t length, const double *values,
                                                             fsiplate_field_fn exact, void *user,
                                                             double time, double *error);

/** Gives the L2 norm of a field's gradient minus `gradient`, which may be NULL, and which writes
 * ∂x, ∂y, ∂z for each component. On a plate, only the part in its plane counts. */
FSIPLATE_API fsiplate_status fsiplate_space_measure_h1_error(const fsiplate_space *space,
                                                             int64_t length, const double *values,
                                                             fsiplate_field_fn gradient, void *user,
                                                             double time, double *error);

#ifdef __cplusplus
}
#endif

#endif
