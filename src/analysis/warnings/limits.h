/* Warnings of results that the model, or its mesh, cannot vouch for. Each warns unless `warned` is
 * set, and then sets it. */
#ifndef FP_ANALYSIS_WARNINGS_LIMITS_H
#define FP_ANALYSIS_WARNINGS_LIMITS_H

#include "analysis/state.h"

typedef struct {
  bool has_warned;
  double extent, *displacement; /* of the mesh; ∫ u dt, since the flow may have been fast */
  double path, checked_path; /* ∫ max |u| dt, now and when the Reynolds number was last found */
} fp_convection;

typedef struct {
  bool has_warned;
  double *cleared; /* for each of the plates' triangles, a distance within which there is no wall */
  uint8_t *walls;  /* for each cell, a bit for each face that is one */
} fp_clearance;

/* What is known of the linear model's range, in the states so far. It starts zeroed. */
typedef struct {
  char when[48];                           /* the state at hand is: "at time 2" */
  bool deflection, pieces[FP_MAX_PHYSICS]; /* are warned of */
  fp_convection convection;
  fp_clearance clearance;
} fp_limits;

/* These two warn of a state that is too far from rest for linear equations. They keep arrays with
 * `owner`, and all parts call them together. The first is for the state after a `step`, which is
 * infinite for a steady one, and the second for the amplitudes at an angular frequency. */
fsiplate_status fp_watch_state(void *owner, const fsiplate_state *state, double step,
                               fp_limits *limits);
fsiplate_status fp_watch_oscillation(void *owner, const fsiplate_state *amplitudes,
                                     double frequency, fp_limits *limits);

/* Parts of those: for a large Reynolds number, and a deflection that is large beside the gap. */
fsiplate_status fp_watch_convection(void *owner, const fsiplate_state *state, double step,
                                    fp_limits *limits);
fsiplate_status fp_watch_clearance(void *owner, const fsiplate_state *state, fp_limits *limits);

/* Of cells at the walls that are too thick for the Stokes layer of an angular frequency. All parts
 * call it together. */
fsiplate_status fp_warn_of_thick_cells(const fsiplate_problem *problem, double frequency,
                                       bool *warned);

/* Of a mode of quality factor Q, of which the state is the real part, whose damping is less than
 * the rounding errors of the plates' stiffness allow. All parts call it together. */
fsiplate_status fp_warn_of_lost_damping(const fsiplate_state *mode, double quality, bool *warned);

#endif
