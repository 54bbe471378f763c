/* Matrices of bilinear forms, with a row for each unknown of a test space and a column for each
 * of a trial space. */
#ifndef FP_FEM_ASSEMBLY_H
#define FP_FEM_ASSEMBLY_H

#include "fem/grad_div.h"
#include "fem/space.h"

/* The coefficients of the terms, for a trial function u and a test function v. */
typedef struct {
  double mass;           /* (u, v) */
  fp_grad_div grad_div;  /* a part of that, for vectors in the fluid */
  double laplace;        /* (∇u, ∇v) */
  double viscous;        /* 2 (D(u), D(v)), for vectors */
  double divergence;     /* (∇·u, v), for a vector u and a scalar v; it stands alone */
  const double *weights; /* a factor for each cell, or NULL; a cell with 0 is left out */
  const fp_index
      *groups; /* of each node, or NULL; only nodes of one group are coupled, and −1 is none */
} fp_form;

/* Both spaces have the same cells. */
fsiplate_status fp_assemble(void *owner, const fsiplate_space *test, const fsiplate_space *trial,
                            fp_form form, fp_sparse **matrix);

/* The matrices of single cells, for a vector space whose unknowns each lie at one node, in the
 * nodes' order. A matrix is by rows that are `stride` apart, and has its lower triangle at least.
 */
typedef struct fp_cell_assembler fp_cell_assembler;
fsiplate_status fp_cell_assembler_create(void *owner, const fsiplate_space *space, fp_form form,
                                         fp_cell_assembler **cells);
int fp_cell_unknowns(const fp_cell_assembler *self, fp_index cell, fp_index *unknowns);
void fp_cell_matrix(const fp_cell_assembler *self, fp_index cell, int stride, double *matrix);

/* The diagonals of the mass and viscous terms, for a vector space whose unknowns each lie at one
 * node. */
fsiplate_status fp_assemble_diagonals(const fsiplate_space *space, fp_grad_div grad_div,
                                      double *mass, double *viscous);

/* (u, v) for spaces on two triangulations of the same plates, or on one. It is exact, as it
 * integrates over the intersections of the triangles. */
fsiplate_status fp_assemble_overlap(void *owner, const fsiplate_space *test,
                                    const fsiplate_space *trial, fp_sparse **matrix);

#endif
