/* The equations of motion, on the values of the fields. Every scheme is made of one kind of stage:
 * the implicit step y − τ y' = ŷ from some known motion ŷ. */
#ifndef FP_TIME_DYNAMICS_H
#define FP_TIME_DYNAMICS_H

#include "model/loads.h"
#include "solver/solver.h"
#include "time/stepper.h"

struct fp_dynamics {
  fp_object object;
  const fsiplate_problem *problem;
  fsiplate_solver *solver;
  fp_kernel *kernel;
  fp_sparse *inertia;           /* m M + J K */
  fp_sparse *tension, *bending; /* N K and D K */
  fp_sparse *rigidity;          /* D M */
  bool prescribed;              /* some boundary has a velocity that is not zero */
  fp_loads *loads;              /* of the last stage */
  /* Work arrays: on the values of u, of the plates and of p, and on the unknowns of w and all. */
  double *fluid_side, *momentum, *fluid_work, *plate_work, *source;
  double *displacement, *right_side, *solution;
};

fsiplate_status fp_dynamics_create(void *owner, fsiplate_solver *solver, fp_dynamics **dynamics);

/* Sets the values of u on the velocity boundaries, and leaves the others. */
fsiplate_status fp_dynamics_prescribe(const fp_dynamics *dynamics, double time, double *velocity);

/* Solves a step's system for loads on the values, and overwrites the fluid's. `motion` brings the
 * prescribed velocities, with zero elsewhere, and ŵ as its displacement. It takes u, ẇ and, as its
 * curvature, ż. */
fsiplate_status fp_dynamics_solve(fp_dynamics *dynamics, double step, double *fluid_load,
                                  const double *plate_load, fp_motion *motion, fp_stress *stress);

/* Takes a stress from the gauge pressures of the last loads to absolute ones. */
void fp_dynamics_add_ambient(fp_dynamics *dynamics, fp_stress *stress);

/* A stage, with the terms of its energy balance: change = power − dissipation. */
typedef struct {
  fp_motion *motion; /* brings the prescribed velocities, with zero elsewhere */
  fp_stress *stress;
  double power;       /* of the loads and the boundaries */
  double dissipation; /* by viscosity */
  double change;      /* ⟨y − ŷ, y⟩/τ in the product whose square is twice the energy */
  double energy;      /* of y */
} fp_stage;

fsiplate_status fp_dynamics_stage(fp_dynamics *dynamics, double time, double step,
                                  const fp_motion *known, fp_stage *stage);

fsiplate_status fp_dynamics_energy(fp_dynamics *dynamics, const fp_motion *motion, double *energy);

/* uᵀ (mass M + viscous K) u, over this part of the problem. */
double fp_dynamics_fluid_square(fp_dynamics *dynamics, fp_stokes stokes, const double *u);

/* The angular frequency at which the shape of a step's motion would vibrate: its Rayleigh quotient.
 */
fsiplate_status fp_dynamics_frequency(fp_dynamics *dynamics, const fp_motion *before,
                                      const fp_motion *after, double step, double *frequency);

/* The motion at time 0, as it is given. */
fsiplate_status fp_initial_motion(void *owner, fp_dynamics *dynamics, fp_motion **motion);

/* Adds M_z⁻¹ K_z w to a z that is zero. */
fsiplate_status fp_find_curvature(const fsiplate_problem *problem, const double *w, double *z);

#endif
