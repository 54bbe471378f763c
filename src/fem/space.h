/* A finite element space: an element on a mesh, and the matrix E that takes its unknowns to its
 * values. Every constraint is in E: a fixed value has an empty row, a slip node has two columns
 * along the wall, a tied value has a row of weights. */
#ifndef FP_FEM_SPACE_H
#define FP_FEM_SPACE_H

#include "fem/element.h"
#include "fsiplate/space.h"
#include "linalg/sparse.h"
#include "mesh/mesh.h"

/* The plate that each cell and node of a mesh of triangles belongs to. */
typedef struct {
  fp_object object;
  fp_index *of_cell, *of_node;
} fp_regions;

struct fsiplate_space {
  fp_object object;
  const fsiplate_mesh *mesh; /* a cell's nodes are the first element.nodes of the mesh's */
  const fp_regions *regions; /* NULL in the fluid */
  fp_element element;
  int components;
  fp_index node_count, value_count, unknown_count;
  const fp_sparse *expansion;   /* E */
  const fp_sparse *contraction; /* Eᵀ, which takes a load on the values to one on the unknowns */
  /* The value that each unknown is, or, along other directions, stands for. NULL in a space that
   * is only a means of assembly. */
  const fp_index *positions;
};

/* The space in which every value is an unknown. */
fsiplate_status fp_space_create(void *owner, const fsiplate_mesh *mesh, const fp_regions *regions,
                                int degree, int components, const fsiplate_space **space);

/* The space with the mesh and element of `like` and other unknowns. `positions` is copied. */
fsiplate_status fp_space_constrain(void *owner, const fsiplate_space *like,
                                   const fp_sparse *expansion, const fp_index *positions,
                                   const fsiplate_space **space);

/* The same, where the unknowns are the values of the nodes that are `free`. Each row of `ties`,
 * which may be NULL, gives another node as a sum of free ones. The remaining nodes are zero. */
fsiplate_status fp_space_select(void *owner, const fsiplate_space *like, const bool *free,
                                const fp_sparse *ties, const fsiplate_space **space);

/* The subspace whose basis is the columns of `basis`, given in the unknowns of `space`. */
fsiplate_status fp_space_span(void *owner, const fsiplate_space *space, const fp_sparse *basis,
                              const fsiplate_space **subspace);

/* Takes values to the nearest that the space holds, where it has no ties. */
fsiplate_status fp_space_apply_constraints(const fsiplate_space *space, double *values);

/* In a quadratic space, the square matrix that interpolates linearly between the vertices. */
fsiplate_status fp_space_interpolate_vertices(void *owner, const fsiplate_space *space,
                                              fp_sparse **interpolation);

/* Weights for fp_form: 1 for each cell that touches one of the `chosen` unknowns, else 0. */
fsiplate_status fp_space_cells_around(void *owner, const fsiplate_space *space, const bool *chosen,
                                      const double **weights);

static inline fp_index fp_space_node_of(const fsiplate_space *space, fp_index unknown) {
  return space->positions[unknown] / space->components;
}

/* Whether no unknown moves a node. */
static inline bool fp_space_is_fixed(const fsiplate_space *space, fp_index node) {
  const int64_t *starts = space->expansion->starts + (int64_t)space->components * node;
  return starts[space->components] == starts[0];
}

/* The direction of an unknown of a vector space, at its own node. */
static inline void fp_space_direction(const fsiplate_space *space, fp_index unknown,
                                      double direction[3]) {
  const fp_sparse *basis = space->contraction;
  direction[0] = direction[1] = direction[2] = 0;
  for (int64_t k = basis->starts[unknown]; k < basis->starts[unknown + 1]; k++)
    if (basis->indices[k] / 3 == space->positions[unknown] / 3)
      direction[basis->indices[k] % 3] = basis->values[k];
}

/* Copies where each unknown lies. */
void fp_space_locate_unknowns(const fsiplate_space *space, double (*points)[3]);

#endif
