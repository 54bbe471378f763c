/* The Stokes operator on Taylor–Hood spaces, without a matrix. */
#ifndef FP_FEM_KERNEL_H
#define FP_FEM_KERNEL_H

#include "fem/grad_div.h"
#include "fem/space.h"
#include "linalg/operator.h"

typedef struct fp_kernel fp_kernel;

/* force = (mass M + viscous K) u + coupling Pᵀ p,   source = coupling P u,
 * where M is (u, v) with any grad-div, K is 2 (D(u), D(v)) and P is (∇·u, q). */
typedef struct {
  double mass, viscous, coupling;
  fp_grad_div grad_div;
} fp_stokes;

/* Lays out the cells for the unknowns of a quadratic vector space and a linear scalar one, whose
 * mesh may be slit. It shares the cells' geometry with `sibling`, another kernel on the mesh,
 * unless that is NULL. */
fsiplate_status fp_kernel_create(void *owner, const fsiplate_space *velocity,
                                 const fsiplate_space *pressure, const fp_kernel *sibling,
                                 fp_kernel **kernel);

/* Computes one of four things, by which arrays are not NULL: force from u, force from p, source
 * from u, or force and any source from both. The result is the same for any number of threads. */
void fp_kernel_apply(fp_kernel *kernel, fp_stokes stokes, const double *u, const double *p,
                     double *force, double *source);

/* viscous uᵀK u, in half the time of the product. `shares` gets each pressure's part of it. Their
 * space must leave out no vertex. */
double fp_kernel_dissipation(fp_kernel *kernel, double viscous, const double *u, double *shares);

typedef enum {
  FP_KERNEL_VELOCITY,
  FP_KERNEL_GRADIENT,
  FP_KERNEL_DIVERGENCE,
  FP_KERNEL_STOKES,
  FP_KERNEL_DISSIPATION,
  /* mass Σ D M⁻¹ D, for the mass matrix M of each cell and its diagonal D */
  FP_KERNEL_CELL_INVERSES
} fp_kernel_term;

/* A term as an operator. The velocity is followed by `padding` further unknowns, on
 * which it is zero, and, in the Stokes operator, then by the pressure. */
fsiplate_status fp_kernel_operator(void *owner, fp_kernel *kernel, fp_kernel_term term,
                                   fp_stokes stokes, fp_index padding, fsiplate_operator **op);

#endif
