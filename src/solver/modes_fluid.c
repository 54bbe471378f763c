/* The added mass of an inviscid fluid. Its velocity is ∇φ, with Δφ = 0, ∂φ/∂n = ẇ on the plates,
 * φ = 0 on open boundaries and no flux elsewhere. In quadratic elements that is L φ = C ẇ, so the
 * kinetic energy ½ ρ φᵀL φ is that of the mass ρ CᵀL⁻¹C. */
#include "linalg/factor.h"
#include "solver/modes.h"

static fp_index cavity_of(const fsiplate_problem *problem, fp_index node) {
  const fsiplate_mesh *mesh = problem->mesh;
  const fp_index vertex =
      node < mesh->vertex_count ? node : mesh->edges[node - mesh->vertex_count][0];
  return problem->model->vertex_cavities[vertex];
}

/* Fixes φ on the open boundaries, and marks their cavities. */
static void fix_openings(const fsiplate_problem *problem, bool *free, bool *open) {
  for (int i = 0; i < problem->boundary_count; i++) {
    const fp_boundary *boundary = &problem->boundaries[i];
    for (fp_index f = 0; f < boundary->patch->face_count && fp_boundary_is_open(boundary); f++)
      for (int a = 0; a < 6; a++) {
        const fp_index node = fp_mesh_face_node(problem->mesh, boundary->patch->faces[f], a);
        free[node] = false;
        open[cavity_of(problem, node)] = true;
      }
  }
}

/* Finds the nodes at which φ is unknown. In a sealed cavity only its gradient matters, so one node
 * is fixed there. Column k of `sealed` is 1 at the nodes of the k-th such cavity. */
static fsiplate_status constrain_potential(void *owner, const fsiplate_problem *problem, bool *free,
                                           fp_sparse **sealed) {
  FP_SCOPE(scope, problem);
  const fp_index node_count = problem->mesh->node_count;
  bool *open;
  fp_index *numbers, *picks, count = 0; /* sealed cavities are numbered from 1 */
  FP_ARRAY(scope, open, problem->model->cavity_count);
  FP_ARRAY(scope, numbers, problem->model->cavity_count);
  FP_ARRAY(scope, picks, node_count);
  for (fp_index node = 0; node < node_count; node++)
    free[node] = true;
  fix_openings(problem, free, open);
  for (fp_index node = 0; node < node_count; node++) {
    const fp_index cavity = cavity_of(problem, node);
    if (!open[cavity] && numbers[cavity] == 0) {
      numbers[cavity] = ++count;
      free[node] = false;
    }
    picks[node] = numbers[cavity] - 1;
  }
  return fp_sparse_selection(owner, node_count, count, picks, sealed);
}

/* ⟨φ, w⟩ on the plates, for each unknown of a scalar space on the fluid. */
static fsiplate_status assemble_flux(void *owner, const fp_model *model,
                                     const fsiplate_space *space, fp_sparse **flux) {
  FP_SCOPE(scope, owner);
  fsiplate_space *trace;
  FP_TRY(fp_model_trace(scope, model, space, &trace));
  return fp_assemble_overlap(owner, trace, model->displacement, flux);
}

fsiplate_status fp_fluid_reaction_create(void *owner, const fsiplate_problem *problem,
                                         fp_fluid_reaction *reaction) {
  FP_SCOPE(scope, problem);
  bool *free;
  fp_sparse *sealed, *laplacian, *flux, *load;
  fsiplate_space *quadratic, *potential, *constants;
  fsiplate_operator *inverse;
  FP_ARRAY(scope, free, problem->mesh->node_count);
  FP_TRY(constrain_potential(scope, problem, free, &sealed));
  FP_TRY(fp_space_create(scope, problem->mesh, NULL, 2, 1, &quadratic));
  FP_TRY(fp_space_select(scope, quadratic, free, NULL, &potential));
  FP_TRY(fp_space_constrain(scope, quadratic, sealed, NULL, &constants));
  FP_TRY(assemble_flux(owner, problem->model, constants, &reaction->volumes));

  FP_TRY(assemble_flux(scope, problem->model, potential, &flux));
  FP_TRY(fp_sparse_transpose(scope, flux, &load));
  FP_TRY(fp_assemble(scope, potential, potential, (fp_form){.laplace = 1 / problem->density},
                     &laplacian));
  FP_TRY(fp_cholesky(scope, laplacian, &inverse));
  return fp_operator_congruence(owner, load, inverse, &reaction->added_mass);
}
