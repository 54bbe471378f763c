/* Backward Euler from rest by a direct solve of the whole assembled system, refined in extended
 * precision: the exact solution of the discrete problem, for solvers to be compared with. Each
 * sealed cavity's level takes the place of one pressure. Give open cavities gauge pressures. */
#ifndef TESTS_SUPPORT_EXACT_H
#define TESTS_SUPPORT_EXACT_H

#include "cases.h"

typedef struct exact_run exact_run;

exact_run *exact_start(fsiplate_problem *problem, double step);
void exact_advance(exact_run *run);

/* The values of u, p or w. */
const double *exact_values(const exact_run *run, fsiplate_field field);

/* The solution for any right side, as fsiplate_solver_solve() should give it. */
double *exact_solve(const exact_run *run, const double *right_side);

#endif
