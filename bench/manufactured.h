/* Manufactured solutions: a sealed unit cube under a hinged plate, loaded so that the exact fields
 * are known. In the cube's own coordinates, with x, y in [0, 1] and s in [−1, 0],
 *
 *     u = ζ e⁻ᵗ (F(x) h(y) g′(s), 0, −f(x) h(y) g(s))       F′ = f,  g = (1 + cos πs)/2
 *     w = ζ e⁻ᵗ f(x) h(y)
 *     p = P e⁻ᵗ (1 + cos πx cos πy) (1 + g(s))
 *
 * On the plate, s = 0, the normal traction n·σn is −p. */
#ifndef BENCH_MANUFACTURED_H
#define BENCH_MANUFACTURED_H

#include <fsiplate.h>

/* first · sin(k x) + second · sin(2k x), with k = half_waves · π. */
typedef struct manufactured_profile {
  int half_waves; /* 1 or 2; along x it must be 2, so that the volume stays the same */
  double first, second;
} manufactured_profile;

/* The constants may be changed before the problem is created: the loads follow them. */
typedef struct manufactured {
  double fluid_density, viscosity, plate_density, rotary_inertia, rigidity;
  double amplitude, pressure; /* ζ and P */
  manufactured_profile along_x, along_y;
  double axes[3][3]; /* the directions of x, y and s in space; the last is the plate's normal */
} manufactured;

/* Norms of the error in one field. The H1 norm includes the L2 norm. */
typedef struct manufactured_error {
  double l2, h1;
} manufactured_error;

typedef struct manufactured_errors {
  manufactured_error u, p, w, z;
} manufactured_errors;

/* The paper's: a level plate, all constants 1, and no pressure or normal traction. */
manufactured manufactured_paper(void);

/* A plate that is tilted against all three axes, with a pressure, and no two constants alike. */
manufactured manufactured_tilted(void);

/* Creates the problem on `cells`³ bricks, with its plate on "top", its loads, and its start from
 * u, z and ż. `solution` must outlive the problem. The multiplier is still open. */
fsiplate_status manufactured_create_problem(fsiplate_context *context, manufactured *solution,
                                            int64_t cells, fsiplate_problem **problem);

/* Compares the stepper's fields with the exact ones at its time. */
fsiplate_status manufactured_measure_errors(manufactured *solution, fsiplate_problem *problem,
                                            const fsiplate_stepper *stepper,
                                            manufactured_errors *errors);

/* The exact u, p, w and z, as fsiplate_field_fn with a manufactured for `user`. */
int manufactured_velocity(void *user, double time, int64_t count, const double *points,
                          int64_t components, double *values);
int manufactured_pressure(void *user, double time, int64_t count, const double *points,
                          int64_t components, double *values);
int manufactured_displacement(void *user, double time, int64_t count, const double *points,
                              int64_t components, double *values);
int manufactured_curvature(void *user, double time, int64_t count, const double *points,
                           int64_t components, double *values);

#endif
