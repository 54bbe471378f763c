/* The equations of motion, on the values of the fields. Every scheme is made of one kind of stage:
 * the implicit step y − τ y' = ŷ from some known motion ŷ. */
#ifndef FP_TIME_DYNAMICS_H
#define FP_TIME_DYNAMICS_H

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
  /* Work arrays: on the values of u, of the plates and of p, and on all unknowns. */
  double *fluid_load, *fluid_side, *momentum, *fluid_work, *plate_load, *plate_work, *source;
  double *right_side, *solution;
};

fsiplate_status fp_dynamics_create(void *owner, fsiplate_solver *solver, fp_dynamics **dynamics);

/* Sets the values of u on the velocity boundaries, and leaves the others. */
fsiplate_status fp_dynamics_prescribe(const fp_dynamics *dynamics, double time, double *velocity);

/* Solves a step's system for loads on the values, which it overwrites. `motion` brings the
 * prescribed velocities, with zero elsewhere, and takes u, ẇ and, as its curvature, ż. */
fsiplate_status fp_dynamics_solve(fp_dynamics *dynamics, double step, double *fluid_load,
                                  const double *plate_load, fp_motion *motion, fp_stress *stress);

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

/* Refuses a net inflow into a cavity that cannot take it, and spreads the little that comes from
 * interpolation. `source` is the load on the pressure's values. */
fsiplate_status fp_balance_inflow(const fp_dynamics *dynamics, const double *velocity,
                                  double *source);

/* Takes the mean off the pressure wherever it floats. */
fsiplate_status fp_level_pressure(const fp_dynamics *dynamics, double *pressure);

/* The motion at time 0. With `step` above 0, its velocities are made to satisfy the constraints. */
fsiplate_status fp_initial_motion(void *owner, fp_dynamics *dynamics, double step,
                                  fp_motion **motion);

#endif
