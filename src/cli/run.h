/* An analysis with its results, and the time loop. */
#ifndef CLI_RUN_H
#define CLI_RUN_H

#include "case.h"
#include "progress.h"

/* What a probe reads. */
typedef struct {
  double velocity[3], pressure;
  bool on_plate;
  double displacement, plate_velocity, side_pressures[2], moment[3], stress;
} cli_reading;

enum { CLI_QUANTITIES = FSIPLATE_QUANTITY_MAX_STRESS + 1 };

typedef struct {
  fsiplate_method method;
  int64_t unknowns; /* of this part; a distributed host puts the whole problem's here */
  double seconds_setup, seconds_steps;
  bool interrupted;
  const char *checkpoint; /* the one that holds the last state, or NULL */
  double quantities[CLI_QUANTITIES];
  double *fluxes;      /* for each boundary */
  double (*forces)[3]; /* for each boundary, and then for each plate */
  double *loads;       /* for each plate */
  cli_reading *readings;

  /* Of resonances and of a response: */
  int64_t solves, iterations;
  int64_t pole_count;
  double *poles; /* the real and the imaginary part of each */
  struct cli_curves *curves;
} cli_results;

typedef struct {
  /* Given by the host. */
  cli_session *session;
  const cli_case *settings;
  fsiplate_problem *problem;
  fsiplate_solver *solver;
  fsiplate_combine_fn combine; /* NULL unless the problem is one part of several */
  void *user;                  /* for `combine` */

  /* Made by the run, and held by the session. */
  fsiplate_stepper *stepper;
  fsiplate_output *output;
  cli_progress progress;
  cli_results results;
} cli_run;

/* Steps to the end of the case, or until SIGINT or SIGTERM, and fills in the results. */
bool cli_run_case(cli_run *run);

void cli_hold_stepper(cli_run *run);

/* Fills in the quantities, fluxes, forces and readings of the current state. */
bool cli_measure(cli_run *run);

/* Refuses a probe that lies outside the fluid, before any work is spent. */
bool cli_check_probes(const cli_run *run);

#endif
