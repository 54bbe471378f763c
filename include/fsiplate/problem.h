/** @file
 * The description of the fluid, its boundaries and its plates, and the spaces and operators that
 * follow from it.
 *
 *     ρ ∂u/∂t − ∇·σ = f,   ∇·u = 0,   σ = μ (∇u + ∇uᵀ) − p I      in the fluid
 *     m ẅ − J Δẅ − N Δw − D Δz = q − n·σn,   z = −Δw,   u = ẇ n   on a plate
 *
 * A gas has ∂p/∂t + K ∇·u = 0 in place of ∇·u = 0.
 *
 * n points out of the fluid. A plate inside the fluid feels the stress of both sides, and its n
 * points from the fluid behind it into that in front. Any consistent units will do. The first call
 * that needs the spaces (a space, an operator, loads, a solver, modes or a checkpoint) fixes the
 * description, even if it then fails; later changes are refused. Loads and boundary data are asked
 * for anew at every stage of every step, repeated ones too, so a host can change what its callbacks
 * return at any time.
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
  FSIPLATE_FIELD_VELOCITY = 0,     /**< u: quadratic, three components, in the fluid. */
  FSIPLATE_FIELD_PRESSURE = 1,     /**< p: linear, in the fluid. */
  FSIPLATE_FIELD_DISPLACEMENT = 2, /**< w: quadratic, on the plates. */
  FSIPLATE_FIELD_CURVATURE = 3,    /**< z = −Δw: as w, but free on a clamped edge. The Kirchhoff
                                      element has its values, but no unknowns. */
  FSIPLATE_FIELD_PLATE_VELOCITY = 4, /**< ẇ, in the space of w. */
  FSIPLATE_FIELD_CURVATURE_RATE = 5, /**< ż, in the space of z; an initial value only. */
  /** g = σn behind a plate, less σn of any fluid in front: three components, on its faces. */
  FSIPLATE_FIELD_TRACTION = 6,
  /** The bending moments M₁₁, M₂₂ and M₁₂ in the plate's axes, at the nodes of w. Like the next
   * two, it is found from the other fields, and has no part in a solution. */
  FSIPLATE_FIELD_MOMENT = 7,
  FSIPLATE_FIELD_STRESS = 8, /**< The largest principal bending stress; 0 with no thickness. */
  FSIPLATE_FIELD_SIDE_PRESSURES = 9 /**< Two components: p behind and in front; 0 on a dry side. */
} fsiplate_field;

/** What is given on a patch of the boundary. A face that no patch claims is a wall. Where two kinds
 * meet, walls and plates come first, then velocities, in the order in which they were added. A
 * velocity boundary with no function is a wall. */
typedef enum fsiplate_boundary {
  /** u: three components. Its flow rate is the integral of the data, even if they are not zero at a
   * wall's rim. */
  FSIPLATE_BOUNDARY_VELOCITY = 0,
  FSIPLATE_BOUNDARY_TRACTION = 1, /**< σn: three components. */
  FSIPLATE_BOUNDARY_SLIP = 2,     /**< No flow through it and no shear: also a plane of symmetry. */
  FSIPLATE_BOUNDARY_PRESSURE = 3, /**< −n·σn, one component, with no flow along it. */
  FSIPLATE_BOUNDARY_SHARED = 4,   /**< No boundary: another part goes on here (partition.h). */
  /** A velocity boundary with the profile of a long duct of its shape. The data are the volume per
   * time into the fluid: one component, which is asked for at the one point (0, 0, 0).
   * fsiplate_stepper_get_flux() counts outward, and so has the opposite sign. */
  FSIPLATE_BOUNDARY_FLOW_RATE = 5
} fsiplate_boundary;

/** The constants of a plate. */
typedef enum fsiplate_plate_constant {
  FSIPLATE_PLATE_DENSITY = 0, /**< m, the mass per area: given, or else ρ_s h. */
  FSIPLATE_PLATE_RIGIDITY = 1, /**< D, along the axis: given, or else E h³/(12 (1 − ν² E₂/E)). */
  FSIPLATE_PLATE_ROTARY_INERTIA = 2, /**< J; the default is ρ_s h³/12, or else 0. */
  /** N, the in-plane force per length; the default is 0. It may be negative, short of buckling. */
  FSIPLATE_PLATE_TENSION = 3,
  FSIPLATE_PLATE_POISSON = 4,          /**< ν, for a stress along the axis. */
  FSIPLATE_PLATE_YOUNG = 5,            /**< E, along the axis. */
  FSIPLATE_PLATE_THICKNESS = 6,        /**< h. */
  FSIPLATE_PLATE_MATERIAL_DENSITY = 7, /**< ρ_s, the mass per volume. */
  FSIPLATE_PLATE_YOUNG_ACROSS = 8,     /**< E₂, across the axis. It needs G. */
  FSIPLATE_PLATE_SHEAR_MODULUS =
      9 /**< G. It makes the material orthotropic, with E₂ = E by default. */
} fsiplate_plate_constant;

/** How a plate's rim is held. */
typedef enum fsiplate_edge {
  /** w = 0 and no moment, which the split element takes as Δw = 0; the default. */
  FSIPLATE_EDGE_HINGED = 0,
  FSIPLATE_EDGE_CLAMPED = 1, /**< w = 0, and no slope across the rim. */
  FSIPLATE_EDGE_FREE = 2,    /**< No moment and no force. It must not run along a wall. */
  FSIPLATE_EDGE_SYMMETRY = 3 /**< No slope and no force: where a slip boundary cuts the plate. */
} fsiplate_edge;

/** The elements for bending. Each has extra unknowns after those of w. */
typedef enum fsiplate_element {
  FSIPLATE_ELEMENT_AUTO = 0, /**< The split, unless the plate needs what that lacks; the default. */
  /** The paper's, with z = −Δw. It has one isotropic cross-section, no compression, no actuator,
   * and one hinged or clamped edge. */
  FSIPLATE_ELEMENT_SPLIT = 1,
  /** Hellan–Herrmann–Johnson, with slopes on the edges in place of the unknowns of z. A free or
   * hinged edge needs Poisson's ratio. It cannot be used with a plate's own mesh, the P1 multiplier
   * or a distributed problem. */
  FSIPLATE_ELEMENT_KIRCHHOFF = 2
} fsiplate_element;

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
  /** W_p = [m M_p, (J + τ²N) M_p + τ²D K_p; −τ K_p, τ M_p], on the unknowns of w and then z.
   * For the Kirchhoff element it is M + τ²K, of _PLATE_INERTIA and _PLATE_ELASTICITY. */
  FSIPLATE_PART_PLATE_STEP = 8,
  FSIPLATE_PART_CURVATURE_MASS = 9,       /**< M_z = (z, φ): M_p unless an edge is clamped. */
  FSIPLATE_PART_CURVATURE_STIFFNESS = 10, /**< K_z = (∇w, ∇φ), so that M_z z = K_z w. */
  FSIPLATE_PART_PRESSURE_MASS = 11,       /**< (p, q). */
  FSIPLATE_PART_FLUID_STEP_KERNEL = 12,   /**< W_f, matrix-free. */
  FSIPLATE_PART_DIVERGENCE_KERNEL = 13,   /**< P, matrix-free. */
  FSIPLATE_PART_GRADIENT_KERNEL = 14,     /**< Pᵀ, matrix-free. */
  /** The plates' mass with their constants, M = [m M_p + J K_p, 0; 0, 0], on w and then the
   * elements' extra unknowns. */
  FSIPLATE_PART_PLATE_INERTIA = 15,
  /** Their stiffness K, which gives the elastic force. For the split it is [N K_p, D K_zᵀ; 0, 0].
   */
  FSIPLATE_PART_PLATE_ELASTICITY = 16
} fsiplate_part;

/** Frees what a host has attached to a problem. It may destroy handles, and call nothing else. */
typedef void (*fsiplate_release_fn)(void *user);

/** Creates a problem on a mesh of tetrahedra, for a fluid of `density` ρ > 0 and dynamic
 * `viscosity` μ ≥ 0, at rest between walls. */
FSIPLATE_API fsiplate_status fsiplate_problem_create(fsiplate_mesh *mesh, double density,
                                                     double viscosity, fsiplate_problem **problem);

/** Gives up the caller's reference to a problem. */
FSIPLATE_API void fsiplate_problem_destroy(fsiplate_problem *problem);

/** Ties the data of callbacks to the problem's life: `release` is called once, when the problem is
 * gone, and so are all that need it and all that layers.h makes of it from now on. A problem takes
 * any number of these. If this fails, `release` is not called. */
FSIPLATE_API fsiplate_status fsiplate_problem_attach(fsiplate_problem *problem,
                                                     fsiplate_release_fn release, void *user);

/** Gives a new reference to the problem's mesh. */
FSIPLATE_API fsiplate_status fsiplate_problem_get_mesh(const fsiplate_problem *problem,
                                                       fsiplate_mesh **mesh);

/** Gives the fluid's density and viscosity. */
FSIPLATE_API fsiplate_status fsiplate_problem_get_fluid(const fsiplate_problem *problem,
                                                        double *density, double *viscosity);

/** Makes the fluid a gas, or a compressible liquid, of bulk modulus K > 0. The default, infinity,
 * is incompressible. A gas starts at p = 0, so its pressures and loads are gauge pressures. */
FSIPLATE_API fsiplate_status fsiplate_problem_set_bulk_modulus(fsiplate_problem *problem,
                                                               double modulus);

/** Sets the body force f per volume, three components, or none with NULL. */
FSIPLATE_API fsiplate_status fsiplate_problem_set_force(fsiplate_problem *problem,
                                                        fsiplate_field_fn force, void *user);

/** Puts a boundary condition on a patch. With NULL for `function` its data are zero; a slip or
 * shared boundary takes no other. A patch inside the fluid can be a velocity boundary: a baffle. */
FSIPLATE_API fsiplate_status fsiplate_problem_add_boundary(fsiplate_problem *problem,
                                                           const char *patch,
                                                           fsiplate_boundary kind,
                                                           fsiplate_field_fn function, void *user);

/** Puts a plate on a planar patch, on the boundary or inside the fluid. Its density and rigidity,
 * or its material, must follow. */
FSIPLATE_API fsiplate_status fsiplate_problem_add_plate(fsiplate_problem *problem,
                                                        const char *patch);

/** Sets a constant of the plate on `patch`. D, E, E₂, G and h must be above 0; m, J and ρ_s may be
 * 0; N may have either sign; and −1 < ν ≤ 0.5. An m, J or D that is set takes precedence over the
 * material. */
FSIPLATE_API fsiplate_status fsiplate_problem_set_plate_constant(fsiplate_problem *problem,
                                                                 const char *patch,
                                                                 fsiplate_plate_constant constant,
                                                                 double value);

/** Makes a constant a function of place, with one component. It is called with time 0 at the
 * centres of the plate's triangles when the description is fixed, and again for each problem that
 * layers.h makes or solves. */
FSIPLATE_API fsiplate_status fsiplate_problem_vary_plate_constant(fsiplate_problem *problem,
                                                                  const char *patch,
                                                                  fsiplate_plate_constant constant,
                                                                  fsiplate_field_fn function,
                                                                  void *user);

/** Gives a constant of the plate on `patch`, as it was set or follows from the material. One that
 * varies is refused, and so is any but m, D, J and N that has not been set. */
FSIPLATE_API fsiplate_status fsiplate_problem_get_plate_constant(const fsiplate_problem *problem,
                                                                 const char *patch,
                                                                 fsiplate_plate_constant constant,
                                                                 double *value);

/** Sets E, ν, h and ρ_s, and discards any m, J and D that were set. Then m = ρ_s h, J = ρ_s h³/12
 * and D = E h³/(12 (1 − ν²)), unless E₂ has been set: that and G are kept. */
FSIPLATE_API fsiplate_status fsiplate_problem_set_plate_material(fsiplate_problem *problem,
                                                                 const char *patch, double young,
                                                                 double poisson, double thickness,
                                                                 double density);

/** Sets the plate's first axis, which is projected on its plane. The second is n × that. The
 * default is the x axis, or the y axis if the plate is within 37° of facing along x. */
FSIPLATE_API fsiplate_status fsiplate_problem_set_plate_axis(fsiplate_problem *problem,
                                                             const char *patch,
                                                             const double axis[3]);

/** Chooses the side of a plate inside the fluid to which n points. By default the largest component
 * of n is positive. On the boundary, n must point out of the fluid. */
FSIPLATE_API fsiplate_status fsiplate_problem_set_plate_normal(fsiplate_problem *problem,
                                                               const char *patch,
                                                               const double normal[3]);

/** Chooses the element of the plate on `patch`. */
FSIPLATE_API fsiplate_status fsiplate_problem_set_plate_element(fsiplate_problem *problem,
                                                                const char *patch,
                                                                fsiplate_element element);

/** Sets how a piece of the plates' rims is held. With NULL for `where`, the text in `name` is a
 * tagged curve or else a patch, and the piece is where that meets a rim. Otherwise that text only
 * labels the piece, which is the rim's edges at whose middles `where`, with one component, is not
 * 0. A piece that is empty or overlaps another is refused, at the latest when the description is
 * fixed. */
FSIPLATE_API fsiplate_status fsiplate_problem_add_edge(fsiplate_problem *problem, const char *name,
                                                       fsiplate_edge edge, fsiplate_field_fn where,
                                                       void *user);

/** Sets how the plate on `patch` is held, wherever no piece claims its rim. */
FSIPLATE_API fsiplate_status fsiplate_problem_set_plate_edge(fsiplate_problem *problem,
                                                             const char *patch, fsiplate_edge edge);

/** Sets the load q per area along n, one component, or none with NULL. Outside a plate the
 * pressure is zero. So with absolute pressures, give the one outside as a negative load. */
FSIPLATE_API fsiplate_status fsiplate_problem_set_plate_load(fsiplate_problem *problem,
                                                             const char *patch,
                                                             fsiplate_field_fn load, void *user);

/** Sets an actuator's bending moment per length, one component, or none with NULL. It is the same
 * in all directions, and a positive one bends a free plate so that −Δw > 0. */
FSIPLATE_API fsiplate_status fsiplate_problem_set_plate_moment(fsiplate_problem *problem,
                                                               const char *patch,
                                                               fsiplate_field_fn moment,
                                                               void *user);

/** Adds a force along n at a point of a plate. `force` has one component, and is called for that
 * point. A point on no plate is refused when the description is fixed. */
FSIPLATE_API fsiplate_status fsiplate_problem_add_point_force(fsiplate_problem *problem,
                                                              const double point[3],
                                                              fsiplate_field_fn force, void *user);

/** Gives the plate triangles of its own, which must cover the same region as the patch. */
FSIPLATE_API fsiplate_status fsiplate_problem_set_plate_mesh(fsiplate_problem *problem,
                                                             const char *patch,
                                                             fsiplate_mesh *triangles);

/** Sets a field at time 0, or zero with NULL for `function`. `patch` names the plate, and is NULL
 * for the fluid's velocity. Give a plate w or z, and ẇ or ż: the other of each pair follows from
 * M_z z = K_z w, so giving both is an error. The Kirchhoff element takes w and ẇ only. Pressure and
 * traction have no initial value. */
FSIPLATE_API fsiplate_status fsiplate_problem_set_initial(fsiplate_problem *problem,
                                                          const char *patch, fsiplate_field field,
                                                          fsiplate_field_fn function, void *user);

/** Chooses the space of the traction. */
FSIPLATE_API fsiplate_status fsiplate_problem_set_multiplier(fsiplate_problem *problem,
                                                             fsiplate_multiplier multiplier);

/** Gives the space of a field. That of p has a node for each side of a plate or baffle inside the
 * fluid; the further ones follow the mesh's vertices. */
FSIPLATE_API fsiplate_status fsiplate_problem_get_space(fsiplate_problem *problem,
                                                        fsiplate_field field,
                                                        fsiplate_space **space);

/** Sets `found` to 1 if a probe of a field would find a point, and else to 0. `distance` may be
 * NULL; it takes how far the point is outside the fluid's mesh. It fixes the description. All parts
 * of a distributed problem call it with the same point. */
FSIPLATE_API fsiplate_status fsiplate_problem_find_point(fsiplate_problem *problem,
                                                         fsiplate_field field,
                                                         const double point[3], int64_t *found,
                                                         double *distance);

/** Builds an operator. `step` is τ > 0 for W_f and W_p, and is ignored for the others. */
FSIPLATE_API fsiplate_status fsiplate_problem_create_operator(fsiplate_problem *problem,
                                                              fsiplate_part part, double step,
                                                              fsiplate_operator **op);

#ifdef __cplusplus
}
#endif

#endif
