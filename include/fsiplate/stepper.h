/** @file
 * Time stepping, what can be read off a run, and saving and restoring it.
 */
#ifndef FSIPLATE_STEPPER_H
#define FSIPLATE_STEPPER_H

#include "solver.h"

#ifdef __cplusplus
extern "C" {
#endif

/** Advances a problem in time, a step at each call. */
typedef struct fsiplate_stepper fsiplate_stepper;

/** All that a stepper needs to go on from one moment. It never changes. */
typedef struct fsiplate_state fsiplate_state;

/** The time schemes. */
typedef enum fsiplate_scheme {
  FSIPLATE_SCHEME_EULER = 0,   /**< Backward Euler, the paper's: first order, strongly damped. */
  FSIPLATE_SCHEME_BDF2 = 1,    /**< Second order; damps what the step cannot resolve. */
  FSIPLATE_SCHEME_MIDPOINT = 2 /**< Second order; loses no energy of its own. */
} fsiplate_scheme;

/** Figures of the current state. The budget closes to the solver's tolerance:
 * energy = initial energy + work − viscous loss − scheme loss. */
typedef enum fsiplate_quantity {
  FSIPLATE_QUANTITY_TIME = 0,           /**< The time. */
  FSIPLATE_QUANTITY_STEP_SIZE = 1,      /**< The size of the next step. */
  FSIPLATE_QUANTITY_STEPS = 2,          /**< Steps taken since time 0. */
  FSIPLATE_QUANTITY_ITERATIONS = 3,     /**< GMRES iterations of all those steps. */
  FSIPLATE_QUANTITY_ENERGY = 4,         /**< Kinetic and elastic energy of fluid and plates. */
  FSIPLATE_QUANTITY_INITIAL_ENERGY = 5, /**< The energy at time 0. */
  FSIPLATE_QUANTITY_WORK = 6,           /**< Work done so far by loads and boundaries. */
  FSIPLATE_QUANTITY_VISCOUS_LOSS = 7,   /**< Energy lost so far to viscosity. */
  FSIPLATE_QUANTITY_SCHEME_LOSS = 8,    /**< Energy lost so far to the time scheme. */
  FSIPLATE_QUANTITY_NORM_U = 9,         /**< The L2 norm of u. */
  FSIPLATE_QUANTITY_NORM_P = 10,        /**< The L2 norm of p. */
  FSIPLATE_QUANTITY_NORM_W = 11,        /**< The L2 norm of w. */
  FSIPLATE_QUANTITY_MAX_W = 12,         /**< The largest magnitude of w at a node. */
  FSIPLATE_QUANTITY_VOLUME_CHANGE = 13, /**< The integral of w. */
  FSIPLATE_QUANTITY_MISMATCH = 14, /**< ‖u·n − ẇ‖ / ‖ẇ‖ on the plates; 0 while ẇ = 0. */
  FSIPLATE_QUANTITY_MAX_STRESS = 15 /**< The largest value of FSIPLATE_FIELD_STRESS. */
} fsiplate_quantity;

/** Creates a stepper at time 0, from the initial values of the solver's problem, and prepares the
 * solver. A second-order scheme also solves for the nearest initial velocities that satisfy the
 * constraints. Pressure and traction are zero until the first step. */
FSIPLATE_API fsiplate_status fsiplate_stepper_create(fsiplate_solver *solver,
                                                     fsiplate_scheme scheme, double step,
                                                     fsiplate_stepper **stepper);

/** Creates a stepper in the steady state for the loads and boundary data at `time` ≥ 0, which is
 * its own time too. Its energy budget and its counts start there. Closed cavities keep the volume,
 * or the gas, that they have at time 0. A problem that has no steady state is refused. `scheme` and
 * `step` are for any steps that follow. It leaves the solver as it found it: see
 * fsiplate_solver_prepare(). */
FSIPLATE_API fsiplate_status fsiplate_stepper_create_steady(fsiplate_solver *solver,
                                                            fsiplate_scheme scheme, double step,
                                                            double time,
                                                            fsiplate_stepper **stepper);

/** Gives up the caller's reference to a stepper. */
FSIPLATE_API void fsiplate_stepper_destroy(fsiplate_stepper *stepper);

/** Sets the size of the steps to come. The solver is prepared anew for each new size. */
FSIPLATE_API fsiplate_status fsiplate_stepper_set_step(fsiplate_stepper *stepper, double step);

/** Divides the time from `start` ≥ 0 to `end` into the fewest equal steps that are no more than a
 * thousandth longer than `step`. `size` is `step` itself if that fits but for rounding. Equal steps
 * need one preparation of the solver, and leave no sliver of a step to spoil the pressure. It
 * changes nothing: give `size` to a new stepper, or to fsiplate_stepper_set_step(). */
FSIPLATE_API fsiplate_status fsiplate_solver_plan_steps(const fsiplate_solver *solver, double start,
                                                        double end, double step, int64_t *count,
                                                        double *size);

/** Takes one step. A stepper warns once each of a deflection, a compression or a Reynolds number
 * that is too large, of a field that is lost in rounding errors, of an energy budget that does not
 * close, of a time scheme that damps far more than viscosity does, and of cells that are too thick
 * for the Stokes layer. */
FSIPLATE_API fsiplate_status fsiplate_stepper_advance(fsiplate_stepper *stepper);

/** Copies out the values of a field, as its space lays them out. */
FSIPLATE_API fsiplate_status fsiplate_stepper_get_field(const fsiplate_stepper *stepper,
                                                        fsiplate_field field, int64_t length,
                                                        double *values);

/** Gives the components of a field, other than ż, at a point. `found` is 1, or 0 if the point is
 * outside the fluid, or for a plate's field off the plates, by more than rounding. The values are
 * then 0. A point on a curved wall or rim, which the mesh's facets cut off, is taken at the nearest
 * point of the mesh. On a plate inside the fluid, p is that behind it. All parts of a distributed
 * problem call it with the same point. */
FSIPLATE_API fsiplate_status fsiplate_stepper_get_probe(const fsiplate_stepper *stepper,
                                                        fsiplate_field field, const double point[3],
                                                        int64_t *found, int64_t length,
                                                        double *values);

/** Gives a figure of the current state. */
FSIPLATE_API fsiplate_status fsiplate_stepper_get_quantity(const fsiplate_stepper *stepper,
                                                           fsiplate_quantity quantity,
                                                           double *value);

/** Gives the flow rate ∫ u·n out through a patch of the boundary, or along a plate's n. */
FSIPLATE_API fsiplate_status fsiplate_stepper_get_flux(const fsiplate_stepper *stepper,
                                                       const char *patch, double *flux);

/** Gives the force −∫ σn that the fluid puts on a patch of the boundary, or on both sides
 * of a plate or baffle inside it. */
FSIPLATE_API fsiplate_status fsiplate_stepper_get_force(const fsiplate_stepper *stepper,
                                                        const char *patch, double force[3]);

/** Gives the total load on the plate on `patch` at the current time, as the library integrates it:
 * ∫ q and the point forces. */
FSIPLATE_API fsiplate_status fsiplate_stepper_get_plate_load(const fsiplate_stepper *stepper,
                                                             const char *patch, double *load);

/** Gives the current state, without copying it. */
FSIPLATE_API fsiplate_status fsiplate_stepper_get_state(const fsiplate_stepper *stepper,
                                                        fsiplate_state **state);

/** Goes back, or forward, to a state of the same problem. The scheme and the step size stay the
 * stepper's own. Under a second-order scheme this may ask for the boundary velocities at the
 * state's time: if a checkpoint's velocities do not match those, the next step begins with an
 * impulse that makes them match. */
FSIPLATE_API fsiplate_status fsiplate_stepper_set_state(fsiplate_stepper *stepper,
                                                        fsiplate_state *state);

/** Gives up the caller's reference to a state. */
FSIPLATE_API void fsiplate_state_destroy(fsiplate_state *state);

/** As fsiplate_stepper_get_field(), for a state that was kept or read. It needs no solver. */
FSIPLATE_API fsiplate_status fsiplate_state_get_field(const fsiplate_state *state,
                                                      fsiplate_field field, int64_t length,
                                                      double *values);

/** Likewise for a figure, such as the time or a term of the budget. The size of the next step is a
 * stepper's own, and is refused. */
FSIPLATE_API fsiplate_status fsiplate_state_get_quantity(const fsiplate_state *state,
                                                         fsiplate_quantity quantity, double *value);

/** Writes a checkpoint. A file at `path` is replaced only once the new one is whole and on disk. */
FSIPLATE_API fsiplate_status fsiplate_state_write(const fsiplate_state *state, const char *path);

/** Reads a checkpoint. One that is damaged, or from other meshes, plates or spaces, is refused. */
FSIPLATE_API fsiplate_status fsiplate_state_read(fsiplate_problem *problem, const char *path,
                                                 fsiplate_state **state);

#ifdef __cplusplus
}
#endif

#endif
