/* What the files of this folder share: the layout of the plates' values, and the bending elements.
 */
#ifndef FP_PLATE_ELEMENT_H
#define FP_PLATE_ELEMENT_H

#include "plate/plates.h"

/* The values are these fields, one after another, each with a value at every node. */
enum {
  FP_SLOT_W,
  FP_SLOT_Z,     /* the split's −Δw */
  FP_SLOT_SLOPE, /* Kirchhoff's θ at the two ends of an edge, the one with the lower id first */
  FP_SLOT_BULGE = FP_SLOT_SLOPE + 2, /* what the middle of a curved hinged edge may add to w */
};

static inline fp_index fp_plate_value(const fp_plates *plates, int slot, fp_index node) {
  return slot * plates->nodes->node_count + node;
}

/* Each element marks which of its values are `free`, on the plates that have it, and gives their
 * bending stiffness on all values. */

/* The paper's split, Δ²w = −Δz with z = −Δw. It also gives the plates their curvature space. Its
 * rows define z, and are negative definite. */
fsiplate_status fp_split_create(void *owner, fp_plates *plates, bool *free, fp_sparse **stiffness);

/* With `of_split` it takes the other plates, whose moments are found with it. */
fsiplate_status fp_kirchhoff_create(void *owner, const fp_plates *plates, bool of_split, bool *free,
                                    fp_sparse **stiffness);

/* Takes the values to Kirchhoff's curvature: (κ₁₁, κ₂₂, 2κ₁₂) at each corner of each cell. */
fsiplate_status fp_kirchhoff_curvature(void *owner, const fp_plates *plates, fp_sparse **curvature);

/* The operator that takes the values of w to all values. Those that are `free`, other than w, are
 * such that `stiffness` puts no force on them. */
fsiplate_status fp_plate_extension(void *owner, const fp_plates *plates, const fp_sparse *stiffness,
                                   const bool *free, fsiplate_operator **extension);

/* A coefficient that differs from cell to cell: a sum of its constants, with these factors, and of
 * `plain`. */
typedef struct {
  double density, rigidity, rotary_inertia, tension, plain;
} fp_plate_mix;

/* mass (w, η) + laplace (∇w, ∇η), between two spaces on the plates: on those with one element, or
 * on all for FSIPLATE_ELEMENT_AUTO. */
fsiplate_status fp_plate_matrix(void *owner, const fp_plates *plates, fsiplate_element element,
                                const fsiplate_space *test, const fsiplate_space *trial,
                                const fp_plate_mix mixes[2], fp_sparse **matrix);

/* Marks the middles of the hinged edges that stand for a curve. */
fsiplate_status fp_find_curved_hinges(const fp_plate_mesh *mesh, bool *curved);

/* Warns where an element on this mesh is not the engineer's hinged plate. */
fsiplate_status fp_warn_of_hinges(const fp_plate_mesh *mesh);

/* Finds the rigid motions, and refuses a plate that buckles or that nothing resists. */
fsiplate_status fp_plates_check_support(fp_plates *plates);

#endif
