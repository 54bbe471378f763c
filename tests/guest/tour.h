/* Whole small runs through the public interface, to be repeated under hard conditions and compared
 * with an easy one. A tour asserts nothing itself, so it can run on any thread. */
#ifndef TESTS_GUEST_TOUR_H
#define TESTS_GUEST_TOUR_H

#include "support/check.h"

enum { TOUR_ROOM = 128 };

typedef struct tour {
  /* The conditions. */
  int64_t cells, threads;
  fsiplate_method method;
  fsiplate_preconditioner preconditioner;
  fsiplate_scheme scheme;
  fsiplate_multiplier multiplier;
  bool sealed;        /* no inlet, outlet or slip wall */
  bool plate_mesh;    /* the plate has triangles of its own */
  bool inner_plate;   /* a second plate parts the fluid */
  const char *folder; /* for the files */
  int repeats;        /* how many calls may run out of memory, and be made again */
  int (*hook)(void *user, double *value); /* sees each call of a field's function; may be NULL */
  void *user;

  fsiplate_context *context;
  fsiplate_mesh *mesh;
  fsiplate_problem *problem;
  fsiplate_solver *solver;
  fsiplate_gmres *gmres;
  fsiplate_stepper *stepper;

  /* Every handle that is still the tour's, the results, and what went wrong. */
  struct {
    void *handle;
    void (*destroy)(void *handle);
  } held[TOUR_ROOM];
  double figures[TOUR_ROOM];
  int held_count, figure_count;
  char failure[4096];
} tour;

typedef fsiplate_status (*tour_fn)(tour *self);

/* Each of these starts from a tour that holds nothing. */
fsiplate_status tour_describe(tour *self); /* up to a problem */
fsiplate_status tour_model(tour *self);    /* on to a solver that is not prepared */
fsiplate_status tour_start(tour *self);    /* on to a stepper */
fsiplate_status tour_run(tour *self);      /* on through its steps */
fsiplate_status tour_write(tour *self);    /* on through result files and a checkpoint */
fsiplate_status tour_parts(tour *self);
fsiplate_status tour_spectra(tour *self);
fsiplate_status tour_layers(tour *self);
fsiplate_status tour_analyses(tour *self); /* steady state, resonances and response, in a gas */

/* Takes a step, and notes its figures. */
fsiplate_status tour_step(tour *self);

/* Destroys the handles in an order that `seed` picks, all but `spared`, which may be NULL. */
void tour_end(tour *self, uint64_t seed, const void *spared);

/* Takes a tour that must succeed, and ends it. */
tour tour_take(tour_fn route, tour conditions);

void assert_same_figures(const tour *actual, const tour *expected, double relative);

#endif
