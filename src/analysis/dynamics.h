/* The equations of motion: the implicit stages of model/physics.h, and their energy balance. */
#ifndef FP_ANALYSIS_DYNAMICS_H
#define FP_ANALYSIS_DYNAMICS_H

#include "analysis/state.h"
#include "model/loads.h"
#include "model/right_side.h"
#include "solver/solver.h"

/* What the stages are for, which tells how to solve them. */
typedef enum {
  FP_STEPPING, /* each solution is a guess at the next */
  FP_RELAXING, /* the same, but so long that closed cavities must keep their volume exactly */
  FP_SAMPLING  /* no solution is like another */
} fp_purpose;

typedef struct {
  fp_object object;
  const fsiplate_problem *problem;
  fsiplate_solver *solver;
  fp_purpose purpose;
  double tolerance;      /* of a solve, or 0 for the solver's own */
  fp_loads *loads;       /* of the last stage */
  double kinetic_energy; /* of that stage */
  int64_t solves, iterations;
  double *peaks;              /* of each of the solver's norms, in all stages so far */
  bool warned[FP_NORM_KINDS]; /* of rounding errors */

  fp_motion *momenta, *sides, *work;            /* of fp_stage */
  double *sources;                              /* work arrays on the cavities, */
  double *displacement, *right_side, *solution; /* on the unknowns of w, and on all */
} fp_dynamics;

fsiplate_status fp_dynamics_create(void *owner, fsiplate_solver *solver, fp_purpose purpose,
                                   fp_dynamics **dynamics);

/* E y, so that yᵀE y is twice the energy. */
void fp_weigh_motion(const fsiplate_problem *problem, const fp_motion *motion, fp_motion *weighed);

/* Has a motion keep that, if it does not yet. Schemes then combine it, and need no product. */
fsiplate_status fp_keep_weighed(const fsiplate_problem *problem, const fp_motion *motion);

/* These three add the solution of a stage to `motion` and `stress`, which bring the prescribed
 * velocities and are zero elsewhere. The first solves for the dynamics' `sides`. */
fsiplate_status fp_dynamics_solve(fp_dynamics *dynamics, double step, fp_motion *motion,
                                  fp_stress *stress);

/* From `known`, under `loads` or under none for NULL. The stress lacks the ambient pressure. */
fsiplate_status fp_dynamics_respond(fp_dynamics *dynamics, double step, const fp_motion *known,
                                    const fp_loads *loads, fp_motion *motion, fp_stress *stress);

/* For the velocities that fit the constraints and come nearest to the `given` ones, in the norm of
 * the stage's own operator, as far as `guess` has them right. The other fields stay as given. */
fsiplate_status fp_dynamics_project(fp_dynamics *dynamics, double step, const fp_motion *given,
                                    const fp_motion *guess, fp_motion *motion, fp_stress *stress);

/* A stage's result, with the terms of its energy balance: change = power − Σ dissipations. */
typedef struct {
  fp_motion *motion;
  fp_stress *stress;
  double power;                        /* of the loads and the boundaries */
  double dissipations[FP_MAX_PHYSICS]; /* of each piece of physics */
  double change;                       /* (y − ŷ)ᵀE y/τ */
  double energy;                       /* of y */
} fp_balance;

/* One with the velocity boundaries as they are at `time`, and all else zero. */
fsiplate_status fp_stage_open(void *owner, const fsiplate_problem *problem, double time,
                              fp_balance *stage);

/* Solves it, under the loads at `time`. */
fsiplate_status fp_dynamics_stage(fp_dynamics *dynamics, double time, double step,
                                  const fp_motion *known, fp_balance *stage);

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
