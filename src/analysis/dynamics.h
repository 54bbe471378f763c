/* The equations of motion, on the values of the fields. Every analysis is made of one kind of
 * stage: the implicit step y − τ y' = ŷ from some known motion ŷ. */
#ifndef FP_ANALYSIS_DYNAMICS_H
#define FP_ANALYSIS_DYNAMICS_H

#include "analysis/state.h"
#include "model/loads.h"
#include "model/right_side.h"
#include "solver/solver.h"

typedef struct {
  fp_object object;
  const fsiplate_problem *problem;
  fsiplate_solver *solver;
  fp_loads *loads;       /* of the last stage */
  double kinetic_energy; /* of that stage */
  double *rates;         /* the values of ẋ in the last solve */
  bool is_novel;         /* as in fp_request */
  double tolerance;      /* of a solve, or 0 for the solver's own */
  bool ignores_inflow;   /* the velocity boundaries are taken to bring none into a closed cavity */
  int64_t solves, iterations;
  double *peaks;                /* of each of the solver's gauges, in all stages so far */
  bool warned[FP_GAUGE_FIELDS]; /* of rounding errors */

  /* The right side of a solve: on the values of u, of the plates, and of the p of a gas. */
  double *fluid_side, *plate_side, *gas_side;
  fp_motion *momenta; /* E ŷ of the last stage */
  fp_motion *work;
  double *source, *sources; /* work arrays on the values of p, and the cavities */
  double *displacement, *right_side, *solution; /* and on the unknowns of w, and on all */
} fp_dynamics;

fsiplate_status fp_dynamics_create(void *owner, fsiplate_solver *solver, fp_dynamics **dynamics);

/* E y = (M_f u, M ẇ, K x, M_q p/K), so that yᵀE y is twice the energy. */
void fp_weigh_motion(const fsiplate_problem *problem, const fp_motion *motion, fp_motion *weighed);

/* Solves a step's system for the three sides. `motion` brings the prescribed velocities, with zero
 * elsewhere, and x̂ as its displacement. It takes u, ẇ, x = x̂ + τ ẋ and the gas's p. */
fsiplate_status fp_dynamics_solve(fp_dynamics *dynamics, double step, fp_motion *motion,
                                  fp_stress *stress);

/* A stage from `known`, under `loads` or under none for NULL. `motion` brings the prescribed
 * velocities. The stress is left without the ambient pressure. */
fsiplate_status fp_dynamics_respond(fp_dynamics *dynamics, double step, const fp_motion *known,
                                    const fp_loads *loads, fp_motion *motion, fp_stress *stress);

/* A stage, with the terms of its energy balance: change = power − dissipation. */
typedef struct {
  fp_motion *motion; /* brings the prescribed velocities, with zero elsewhere */
  fp_stress *stress;
  double power;       /* of the loads and the boundaries */
  double dissipation; /* by viscosity */
  double change;      /* (y − ŷ)ᵀE y/τ */
  double energy;      /* of y */
} fp_stage;

/* One with the velocity boundaries as they are at `time`, and all else zero. */
fsiplate_status fp_stage_open(void *owner, const fsiplate_problem *problem, double time,
                              fp_stage *stage);

fsiplate_status fp_dynamics_stage(fp_dynamics *dynamics, double time, double step,
                                  const fp_motion *known, fp_stage *stage);

typedef struct {
  double kinetic, potential, dissipation;
} fp_energies;

fsiplate_status fp_dynamics_energies(fp_dynamics *dynamics, const fp_motion *motion,
                                     fp_energies *energies);

/* The first two of those, in sum. */
fsiplate_status fp_dynamics_energy(fp_dynamics *dynamics, const fp_motion *motion, double *energy);

/* Warns, once for each field, if rounding errors have spoiled it in the last stage. One that has
 * died away is judged by the size that it once had. */
void fp_dynamics_warn_of_rounding(fp_dynamics *dynamics);

/* Tells the solver's monitor how an analysis is getting on, and fails if that cancels it. */
fsiplate_status fp_dynamics_report(const fp_dynamics *dynamics, double error);

#endif
