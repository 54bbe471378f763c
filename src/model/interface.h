/* The map between the plates and the fluid: which faces of the fluid each plate has, on which of
 * its sides, and the matrices that couple the two. A plate's normal n points out of the fluid
 * behind it.
 */
#ifndef FP_MODEL_INTERFACE_H
#define FP_MODEL_INTERFACE_H

#include "model/problem.h"
#include "plate/plates.h"

typedef struct {
  fp_object object;
  const fp_plates *plates;
  /* The fluid's faces behind the plates. It is the plates' mesh unless one has triangles of its
   * own.
   */
  const fp_plate_mesh *surface;
  fp_sparse *overlap; /* the mass matrix from the plates' nodes to the surface's, or NULL if same */
  /* The fluid's mesh, cut open along the plates and baffles inside it. The pressure lives on it. */
  const fsiplate_mesh *slit_mesh;
} fp_interface;

/* Creates the plates too. */
fsiplate_status fp_interface_create(void *owner, const fsiplate_problem *problem,
                                    fp_interface **interface);

/* The node of the surface that each node of the plates is, or overlaps most. */
fsiplate_status fp_interface_match_nodes(const fp_interface *interface, fp_index *surface_nodes);

/* A space on the fluid as seen from one side of the surface, with the same unknowns. It is zero
 * where that side is dry. */
fsiplate_status fp_interface_trace(void *owner, const fp_interface *interface,
                                   const fsiplate_space *fluid, int side,
                                   const fsiplate_space **trace);

/* ⟨q, η⟩ for each unknown of w, and a q in a scalar space on one side. */
fsiplate_status fp_interface_overlap(void *owner, const fp_interface *interface,
                                     const fsiplate_space *fluid, int side, fp_sparse **overlap);

/* The load of a pressure q: that behind, less that in front. */
fsiplate_status fp_interface_coupling(void *owner, const fp_interface *interface,
                                      const fsiplate_space *fluid, fp_sparse **coupling);

/* For each node of the surface at which the fluid is held, how often each edge node that moves lies
 * in a triangle with it. The traction at such a node is their mean, as in mortar methods. Its space
 * then holds the constants, so g does not ring near the rim, and ∫ u·n = ∫ ẇ on any plate mesh. */
fsiplate_status fp_interface_rim_ties(void *owner, const fp_interface *interface, fp_sparse **ties);

#endif
