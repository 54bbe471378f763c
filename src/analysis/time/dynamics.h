/* The equations of motion, on the values of the fields. Every scheme is made of one kind of stage:
 * the implicit step y − τ y' = ŷ from some known motion ŷ. */
#ifndef FP_ANALYSIS_TIME_DYNAMICS_H
#define FP_ANALYSIS_TIME_DYNAMICS_H

#include "analysis/time/stepper.h"
#include "model/loads.h"
#include "model/right_side.h"
#include "solver/solver.h"

struct fp_dynamics {
  fp_object object;
  const fsiplate_problem *problem;
  fsiplate_solver *solver;
  fp_loads *loads; /* of the last stage */
  double *rates;   /* the values of ẋ in the last solve */
  /* Work arrays: on the values of u, of the plates and of p, and on the unknowns of w and all. */
  double *fluid_side, *momentum, *fluid_work, *plate_side, *plate_work, *source;
  double *displacement, *right_side, *solution;
};

fsiplate_status fp_dynamics_create(void *owner, fsiplate_solver *solver, fp_dynamics **dynamics);

/* Solves a step's system for the forces in `fluid_side` and `plate_side`. `motion` brings the
 * prescribed velocities, with zero elsewhere, and x̂ as its displacement. It takes u, ẇ and
 * x = x̂ + τ ẋ. */
fsiplate_status fp_dynamics_solve(fp_dynamics *dynamics, double step, fp_motion *motion,
                                  fp_stress *stress);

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

/* The angular frequency at which the shape of a step's motion would vibrate: its Rayleigh quotient.
 */
fsiplate_status fp_dynamics_frequency(fp_dynamics *dynamics, const fp_motion *before,
                                      const fp_motion *after, double step, double *frequency);

#endif
