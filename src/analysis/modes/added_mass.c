/* The added mass of an inviscid fluid. Its displacement is ∇φ, with ∂φ/∂n = w on the plates, φ = 0
 * on open boundaries and no flux elsewhere. −Δφ is the condensation s = p/K of a gas, and else
 * zero. In quadratic elements that is L φ = C (w, s), so the kinetic energy is that of the mass ρ
 * CᵀL⁻¹C. Like the pressure, φ jumps across a plate or baffle. */
#include "analysis/modes/modes.h"
#include "linalg/krylov/gmres.h"
#include "linalg/multigrid/multigrid.h"

/* The shapes are found to about 1e-9, which needs products that are more accurate. Half or twice
 * any of these moves the frequencies by 3e-10 at most. */
static const double tolerance = 1e-12;
static const fp_smoothing smoothing = {.degree = 2, .range = 8};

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

/* The levels are the quadratic elements, the linear ones, and aggregates of those. */
static fsiplate_status create_cycle(void *owner, const fsiplate_space *potential,
                                    const fp_sparse *laplacian, fsiplate_operator **cycle) {
  FP_SCOPE(scope, owner);
  fp_index vertices = 0;
  while (vertices < laplacian->rows &&
         potential->positions[vertices] < potential->mesh->vertex_count)
    vertices++;
  fp_level *finest;
  fp_sparse *interpolation, *linear;
  FP_TRY(fp_level_create(scope, laplacian->rows, &finest));
  FP_TRY(fp_space_interpolate_vertices(scope, potential, &interpolation));
  interpolation->columns = vertices; /* whose unknowns come first */
  FP_TRY(fp_level_coarsen(scope, finest, interpolation, &finest->coarser));
  FP_TRY(fp_sparse_galerkin(scope, interpolation, laplacian, interpolation, &linear));
  finest->matrix.first = laplacian;
  finest->coarser->matrix.first = linear;
  FP_TRY(fp_level_aggregate(finest->coarser));
  return fp_multigrid(owner, finest, (fp_level_terms){.first = 1}, smoothing, cycle);
}

static fsiplate_status invert_laplacian(void *owner, const fsiplate_space *potential,
                                        double density, fsiplate_operator **inverse) {
  FP_SCOPE(scope, owner);
  fp_sparse *laplacian;
  fsiplate_operator *product, *cycle;
  fsiplate_gmres *gmres;
  FP_TRY(fp_assemble(scope, potential, potential, (fp_form){.laplace = 1 / density}, &laplacian));
  FP_TRY(fp_operator_from_matrix(scope, laplacian, &product));
  FP_TRY(create_cycle(scope, potential, laplacian, &cycle));
  FP_TRY(fp_gmres_create(scope, &gmres));
  FP_TRY(fsiplate_gmres_set_operators(gmres, product, cycle, FSIPLATE_SIDE_LEFT));
  FP_TRY(fsiplate_gmres_set_tolerance(gmres, tolerance));
  return fp_gmres_unverified_inverse(owner, gmres, inverse);
}

/* Cᵀ */
static fsiplate_status assemble_sources(void *owner, const fsiplate_problem *problem,
                                        const fsiplate_space *potential, fp_sparse **sources) {
  FP_SCOPE(scope, owner);
  fp_sparse *plates, *gas = NULL;
  FP_TRY(fp_interface_coupling(scope, problem->model->interface, potential, &plates));
  if (fp_is_gas(problem)) {
    const fsiplate_space *linear;
    FP_TRY(fp_space_create(scope, potential->mesh, NULL, 1, 1, &linear));
    FP_TRY(fp_assemble(scope, linear, potential, (fp_form){.mass = 1}, &gas));
  }
  const fp_block blocks[] = {{plates, 1, 0, 0},
                             {gas, 1 / fp_condensation_scale(problem->model), plates->rows, 0}};
  return fp_sparse_sum(owner, plates->rows + (gas ? gas->rows : 0), plates->columns,
                       FP_COUNT(blocks), blocks, sources);
}

fsiplate_status fp_added_mass(void *owner, const fsiplate_problem *problem,
                              fsiplate_operator **added_mass) {
  FP_SCOPE(scope, problem);
  bool *free;
  fp_sparse *sources;
  const fsiplate_space *quadratic, *potential;
  fsiplate_operator *inverse;
  FP_ARRAY(scope, free, problem->model->pressure->mesh->node_count);
  find_free_nodes(problem, free);
  FP_TRY(fp_space_create(scope, problem->model->pressure->mesh, NULL, 2, 1, &quadratic));
  FP_TRY(fp_space_select(scope, quadratic, free, NULL, &potential));
  FP_TRY(assemble_sources(scope, problem, potential, &sources));
  FP_TRY(invert_laplacian(scope, potential, problem->density, &inverse));
  return fp_operator_congruence(owner, sources, inverse, added_mass);
}
