/* One cycle of GMRES: the Arnoldi process on A, M⁻¹A or A M⁻¹, and its least-squares problem. */
#ifndef FP_LINALG_KRYLOV_GMRES_CYCLE_H
#define FP_LINALG_KRYLOV_GMRES_CYCLE_H

#include "linalg/krylov/gmres.h"

typedef struct fp_arnoldi {
  fp_object object;
  int capacity, steps; /* the most iterations of a cycle, and those that this one has taken */
  bool exhausted;      /* no further step is possible */

  /* V, orthogonal in the weighted product. Its vectors are left at the lengths that they come
   * with, which saves a pass over each. The caller puts the residual in the first. */
  double **basis, *lengths;
  double *losses;          /* for each vector, a bound on its cosine with the earlier ones */
  double **preconditioned; /* M⁻¹V, on the flexible side only */
  double *iterate, *scratch;

  /* The Hessenberg matrix, made triangular by Givens rotations and packed by columns, and the
   * right side ‖r‖ e₁ under the same rotations. */
  double *triangle, *cosines, *sines, *right_side;
  double *factors;
} fp_arnoldi;

/* Makes gmres->arnoldi. The cycle is shortened where it would take over a third of the memory
 * that is left. */
fsiplate_status fp_arnoldi_create(fsiplate_gmres *gmres);

/* y = A x and y = M⁻¹x, each booked under its activity. */
fsiplate_status fp_gmres_multiply(const fsiplate_gmres *gmres, const double *x, double *y);
fsiplate_status fp_gmres_precondition(const fsiplate_gmres *gmres, const double *x, double *y);

/* Starts from the residual in basis[0], whose norm is given. */
void fp_arnoldi_start(const fsiplate_gmres *gmres, double norm);

/* Takes one iteration, and gives the norm that the residual would have after it. */
fsiplate_status fp_arnoldi_step(const fsiplate_gmres *gmres, double *estimate);

/* Subtracts the residual that the cycle has reached from y. It comes from the Arnoldi relation, so
 * it costs no product. */
void fp_arnoldi_subtract_residual(const fsiplate_gmres *gmres, double *y);

/* Points at the cycle's correction, which lies in its workspace. This spends the basis. */
fsiplate_status fp_arnoldi_finish(const fsiplate_gmres *gmres, const double **correction);

#endif
