/* The discrete problem at a complex s, by a direct solve with UMFPACK that is refined in extended
 * precision. Each sealed cavity's level takes the place of one pressure. */
#ifndef TESTS_SUPPORT_HARMONIC_H
#define TESTS_SUPPORT_HARMONIC_H

#include "cases.h"

#include <complex.h>

typedef struct harmonic harmonic;

harmonic *harmonic_start(fsiplate_problem *problem);

/* Solves for the loads and boundary data at time 0, as amplitudes of e^{st}. */
void harmonic_solve(harmonic *self, double complex s);

/* The root mean square of u, p or w less the last solution's, relative to that of the
 * solution's. */
double harmonic_gap(const harmonic *self, fsiplate_field field, const double *pairs);

/* The pole that the secant method comes to from one that is near. */
double complex harmonic_pole(harmonic *self, double complex near);

/* All poles with Im s > 0 and |s| from 1e-4 to 1e5 times `shift`, by ascending Im s. They come from
 * a dense eigensolver, so the mesh must be small. */
double complex *harmonic_spectrum(harmonic *self, double shift, int *count);

#endif
