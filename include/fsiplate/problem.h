/** @file
 * The description of the fluid, its boundaries and its plates, and the spaces and operators that
 * follow from it.
 *
 *     ρ ∂u/∂t − ∇·σ = f,   ∇·u = 0,   σ = μ (∇u + ∇uᵀ) − p I      in the fluid
 *     m ẅ − J Δẅ − N Δw − D Δz = q − n·σn,   z = −Δw,   u = ẇ n   on a plate
 *
 * n points out of the fluid. Any consistent units will do. The first call that needs the spaces
 * (a space, an operator, loads, a solver, modes or a checkpoint) fixes the description, even if it
 * then fails; later changes are refused. Loads and boundary data are asked for anew at every stage
 * of every step, repeated ones too, so a host can change what its callbacks return at any time.
 */
#ifndef FSIPLATE_PROBLEM_H
#define FSIPLATE_PROBLEM_H

#include "mesh.h"
#include "space.h"

#ifdef __cplusplus
extern "C" {
#endif

/** A fluid on a mesh, with its boundaries, plates, loads and initial values. */
typedef struct fsiplate_problem fsiplate_problem;

/** The fields of the model. */
typedef enum fsiplate_field {
  FSIPLATE_FIELD_VELOCITY = 0,       /**< u: quadratic, three components, in the fluid. */
  FSIPLATE_FIELD_PRESSURE = 1,       /**< p: linear, in the fluid. */
  FSIPLATE_FIELD_DISPLACEMENT = 2,   /**< w: quadratic, on the plates. */
  FSIPLATE_FIELD_CURVATURE = 3,      /**< z = −Δw: as w, but free on a clamped edge. */
  FSIPLATE_FIELD_PLATE_VELOCITY = 4, /**< ẇ, in the space of w. */
  FSIPLATE_FIELD_CURVATURE_RATE = 5, /**< ż, in the space of z; an initial value only. */
  FSIPLATE_FIELD_TRACTION = 6        /**< g = σn: three components, on the fluid's plate faces. */
} fsiplate_field;

/** What is given on a patch of the boundary. A face that no patch claims is a wall. Where two
 * kinds meet, walls and plates come first, then velocities, in the order in which they were added.
 */
typedef enum fsiplate_boundary {
  FSIPLATE_BOUNDARY_VELOCITY = 0, /**< u: three components. */
  FSIPLATE_BOUNDARY_TRACTION = 1, /**< σn: three components. */
  FSIPLATE_BOUNDARY_SLIP = 2,     /**< No flow through it and no shear: also a plane of symmetry. */
  FSIPLATE_BOUNDARY_PRESSURE = 3, /**< −n·σn, one component, with no flow along it. */
  FSIPLATE_BOUNDARY_SHARED = 4    /**< No boundary: another part goes on here (partition.h). */
} fsiplate_boundary;

/** The constants of a plate. */
typedef enum fsiplate_plate_constant {
  FSIPLATE_PLATE_DENSITY = 0,        /**< m, the mass per area. It must be set, and may be 0. */
  FSIPLATE_PLATE_RIGIDITY = 1,       /**< D. It must be set, and be above 0. */
  FSIPLATE_PLATE_ROTARY_INERTIA = 2, /**< J; the default is 0. */
  FSIPLATE_PLATE_TENSION = 3         /**< N, the in-plane force per length; the default is 0. */
} fsiplate_plate_constant;

/** How a plate is held, all along its rim. */
typedef enum fsiplate_edge {
  FSIPLATE_EDGE_HINGED = 0, /**< w = Δw = 0; the default. */
  FSIPLATE_EDGE_CLAMPED = 1 /**< w = ∂w/∂ν = 0. */
} fsiplate_edge;

/** The space of the traction g, which enforces u = ẇ n. */
typedef enum fsiplate_multiplier {
  FSIPLATE_MULTIPLIER_TRACE = 0, /**< Quadratic, an unknown for each free node of u; the default. */
  FSIPLATE_MULTIPLIER_P1 = 1     /**< Linear, as in the paper; u = ẇ n then holds only weakly. */
} fsiplate_multiplier;

/** The operators of the discrete problem, with the paper's symbols; τ is the time step. They act
 * on unknowns, so they take prescribed velocities to be zero, and are assembled unless they say
 * otherwise. */
typedef enum fsiplate_part {
  FSIPLATE_PART_FLUID_MASS = 0,      /**< M_f = ρ (u, v). */
  FSIPLATE_PART_FLUID_STIFFNESS = 1, /**< K_f = 2μ (D(u), D(v)). */
  FSIPLATE_PART_FLUID_STEP = 2,      /**< W_f = M_f + τ K_f. */
  FSIPLATE_PART_DIVERGENCE = 3,      /**< P = (∇·u, q). */
  FSIPLATE_PART_TRACE = 4,           /**< T = ⟨u, λ⟩. */
  FSIPLATE_PART_PLATE_TRACE = 5,     /**< V = ⟨w n, λ⟩. */
  FSIPLATE_PART_PLATE_MASS = 6,      /**< M_p = (w, η), with no constant. */
  FSIPLATE_PART_PLATE_STIFFNESS = 7, /**< K_p = (∇w, ∇η), with no constant. */
  /** W_p = [m M_p, (J + τ²N) M_p + τ²D K_p; −τ K_p, τ M_p], on the unknowns of w and then z. */
  FSIPLATE_PART_PLATE_STEP = 8,
  FSIPLATE_PART_CURVATURE_MASS = 9,       /**< M_z = (z, φ): M_p unless an edge is clamped. */
  FSIPLATE_PART_CURVATURE_STIFFNESS = 10, /**< K_z = (∇w, ∇φ), so that M_z z = K_z w. */
  FSIPLATE_PART_PRESSURE_MASS = 11,       /**< (p, q). */
  FSIPLATE_PART_FLUID_STEP_KERNEL = 12,   /**< W_f, matrix-free. */
  FSIPLATE_PART_DIVERGENCE_KERNEL = 13,   /**< P, matrix-free. */
  FSIPLATE_PART_GRADIENT_KERNEL = 14,     /**< Pᵀ, matrix-free. */
  /** The plates' mass with their constants, M = [m M_p + J K_p, 0; 0, 0], on w and then z. */
  FSIPLATE_PART_PLATE_INERTIA = 15,
  /** Their stiffness, K = [N K_p, D K_zᵀ; 0, 0]: the elastic force, if z is consistent with w. */
  FSIPLATE_PART_PLATE_ELASTICITY = 16
} fsiplate_part;

/** Creates a problem on a mesh of tetrahedra, for a fluid of `density` ρ > 0 and dynamic
 * `viscosity` μ ≥ 0, at rest between walls. */
FSIPLATE_API fsiplate_status fsiplate_problem_create(fsiplate_mesh *mesh, double density,
                                                     double viscosity, fsiplate_problem **problem);

/** Gives up the caller's reference to a problem. */
FSIPLATE_API void fsiplate_problem_destroy(fsiplate_problem *problem);

/** Gives the fluid's density and viscosity. */
FSIPLATE_API fsiplate_status fsiplate_problem_get_fluid(const fsiplate_problem *problem,
                                                        double *density, double *viscosity);

/** Sets the body force f per volume, three components, or none with NULL. */
FSIPLATE_API fsiplate_status fsiplate_problem_set_force(fsiplate_problem *problem,
                                                        fsiplate_field_fn force, void *user);

/** Puts a boundary condition on a patch. With NULL for `function` its data are zero; a slip or
 * shared boundary takes no other. */
FSIPLATE_API fsiplate_status fsiplate_problem_add_boundary(fsiplate_problem *problem,
                                                           const char *patch,
                                                           fsiplate_boundary kind,
                                                           fsiplate_field_fn function, void *user);

/** Puts a plate on a planar patch. Its density and rigidity, or its material, must follow. */
FSIPLATE_API fsiplate_status fsiplate_problem_add_plate(fsiplate_problem *problem,
                                                        const char *patch);

/** Sets a constant of the plate on `patch`. None may be negative. */
FSIPLATE_API fsiplate_status fsiplate_problem_set_plate_constant(fsiplate_problem *problem,
                                                                 const char *patch,
                                                                 fsiplate_plate_constant constant,
                                                                 double value);

/** Gives a constant of the plate on `patch`, as it was set or follows from the material. */
FSIPLATE_API fsiplate_status fsiplate_problem_get_plate_constant(const fsiplate_problem *problem,
                                                                 const char *patch,
                                                                 fsiplate_plate_constant constant,
                                                                 double *value);

/** Sets m = ρ h, J = ρ h³/12 and D = E h³/(12 (1 − ν²)) from Young's modulus E, Poisson's ratio ν,
 * the thickness h and the material's density ρ. */
FSIPLATE_API fsiplate_status fsiplate_problem_set_plate_material(fsiplate_problem *problem,
                                                                 const char *patch, double young,
                                                                 double poisson, double thickness,
                                                                 double density);

/** Sets how the plate on `patch` is held. */
FSIPLATE_API fsiplate_status fsiplate_problem_set_plate_edge(fsiplate_problem *problem,
                                                             const char *patch, fsiplate_edge edge);

/** Sets the load q per area along n, one component, or none with NULL. Outside a plate the
 * pressure is zero. So with absolute pressures, give the one outside as a negative load. */
FSIPLATE_API fsiplate_status fsiplate_problem_set_plate_load(fsiplate_problem *problem,
                                                             const char *patch,
                                                             fsiplate_field_fn load, void *user);

/** Gives the plate triangles of its own, which must cover the same region as the patch. */
FSIPLATE_API fsiplate_status fsiplate_problem_set_plate_mesh(fsiplate_problem *problem,
                                                             const char *patch,
                                                             fsiplate_mesh *triangles);

/** Sets a field at time 0, or zero with NULL for `function`. `patch` names the plate, and is NULL
 * for the fluid's velocity. Give a plate w or z, and ẇ or ż: the other of each pair follows from
 * M_z z = K_z w, so giving both is an error. Pressure and traction have no initial value. */
FSIPLATE_API fsiplate_status fsiplate_problem_set_initial(fsiplate_problem *problem,
                                                          const char *patch, fsiplate_field field,
                                                          fsiplate_field_fn function, void *user);

/** Chooses the space of the traction. */
FSIPLATE_API fsiplate_status fsiplate_problem_set_multiplier(fsiplate_problem *problem,
                                                             fsiplate_multiplier multiplier);

/** Gives the space of a field. */
FSIPLATE_API fsiplate_status fsiplate_problem_get_space(fsiplate_problem *problem,
                                                        fsiplate_field field,
                                                        fsiplate_space **space);

/** Builds an operator. `step` is τ > 0 for W_f and W_p, and is ignored for the others. */
FSIPLATE_API fsiplate_status fsiplate_problem_create_operator(fsiplate_problem *problem,
                                                              fsiplate_part part, double step,
                                                              fsiplate_operator **op);

#ifdef __cplusplus
}
#endif

#endif
