/* The added mass of an inviscid fluid. Its velocity is ∇φ, with Δφ = 0, ∂φ/∂n = ẇ on the plates,
 * φ = 0 on open boundaries and no flux elsewhere. In quadratic elements that is L φ = C ẇ, so the
 * kinetic energy ½ ρ φᵀL φ is that of the mass ρ CᵀL⁻¹C. Like the pressure, φ jumps across a plate
 * or baffle. */
#include "analysis/modes/modes.h"
#include "linalg/factor.h"

/* Finds the nodes at which φ is unknown. In a closed cavity only its gradient matters, so it is
 * fixed at the anchor. */
static void find_free_nodes(const fsiplate_problem *problem, bool *free) {
  const fp_cavities *cavities = problem->model->cavities;
  const fsiplate_mesh *mesh = problem->model->pressure->mesh;
  for (fp_index node = 0; node < mesh->node_count; node++)
    free[node] = true;
  for (int i = 0; i < problem->boundary_count; i++) {
    const fp_boundary *boundary = &problem->boundaries[i];
    for (fp_index f = 0; f < boundary->patch->face_count && fp_boundary_is_open(boundary); f++)
      for (int a = 0; a < 6; a++) {
        const fp_face face = boundary->patch->faces[f];
        free[fp_mesh_face_node(mesh, face, a)] = !cavities->open[cavities->of_cell[face.cell]];
      }
  }
  for (fp_index c = 0; c < cavities->count; c++)
    if (!cavities->open[c])
      free[problem->model->pressure->positions[cavities->anchors[c]]] = false;
}

fsiplate_status fp_added_mass(void *owner, const fsiplate_problem *problem,
                              fsiplate_operator **added_mass) {
  FP_SCOPE(scope, problem);
  bool *free;
  fp_sparse *laplacian, *load;
  fsiplate_space *quadratic, *potential;
  fsiplate_operator *inverse;
  FP_ARRAY(scope, free, problem->model->pressure->mesh->node_count);
  find_free_nodes(problem, free);
  FP_TRY(fp_space_create(scope, problem->model->pressure->mesh, NULL, 2, 1, &quadratic));
  FP_TRY(fp_space_select(scope, quadratic, free, NULL, &potential));
  FP_TRY(fp_interface_coupling(scope, problem->model->interface, potential, &load));
  FP_TRY(fp_assemble(scope, potential, potential, (fp_form){.laplace = 1 / problem->density},
                     &laplacian));
  FP_TRY(fp_cholesky(scope, laplacian, &inverse));
  return fp_operator_congruence(owner, load, inverse, added_mass);
}
