/* What a bending element gives to plates.c. */
#ifndef FP_PLATE_ELEMENT_H
#define FP_PLATE_ELEMENT_H

#include "plate/plates.h"

/* An element's extra fields and its bending stiffness. */
typedef struct {
  const fp_sparse *expansion; /* from its extra unknowns to its extra values */
  const fp_index *nodes;      /* at which each of those unknowns lies */
  const fp_sparse *stiffness; /* on the values of w, and then on those */
  /* Its rows define the extra fields, and are negative definite. Each unknown of w must then be
   * eliminated after the extra one at its node. */
  bool is_mixed;
} fp_bending;

/* The paper's split, Δ²w = −Δz with z = −Δw. It also gives the plates their curvature space. */
fsiplate_status fp_split_create(void *owner, fp_plates *plates, fp_bending *bending);

/* A coefficient that differs from plate to plate: a sum of each one's constants, with these
 * factors, and of `plain`. */
typedef struct {
  double density, rigidity, rotary_inertia, tension, plain;
} fp_plate_mix;

/* mass (w, η) + laplace (∇w, ∇η), between two spaces on the plates. */
fsiplate_status fp_plate_matrix(void *owner, const fp_plates *plates, const fsiplate_space *test,
                                const fsiplate_space *trial, fp_plate_mix mass,
                                fp_plate_mix laplace, fp_sparse **matrix);

/* Warns where the split is not the engineer's plate. */
fsiplate_status fp_split_warn_of_hinges(const fp_plate_mesh *mesh);

#endif
