/* The block lower triangular preconditioner, as a multiplicative field split:
 *
 *     fluid      Chebyshev on W_f; where viscosity matters, around algebraic multigrid on the
 *                linear elements
 *     plates     their block with the fluid's on them, by MUMPS
 *     pressure   (L + R)⁻¹ + 2μτ M⁻¹, by algebraic multigrid and by Chebyshev
 *
 * R is the plates' yielding to the pressure, lumped on the diagonal. */
#include "solver.h"

static const char *const krylov[] = {"pc_fieldsplit_off_diag_use_amat", "true", NULL};
static const char *const polynomial[] = {
    "ksp_type", "chebyshev", "ksp_norm_type", "none", "pc_type", "jacobi", NULL};
static const char *const on_mass[] = {"ksp_max_it", "5", "ksp_chebyshev_esteig", "0,0.0625,0,1.05",
                                      NULL};
static const char *const as_smoother[] = {"ksp_max_it", "3", "ksp_chebyshev_esteig", "0,0.1,0,1.1",
                                          NULL};
static const char *const on_linear_mass[] = {"ksp_max_it", "3", "ksp_chebyshev_eigenvalues",
                                             "0.5,2.5", NULL};
static const char *const direct[] = {
    "pc_type", "lu", "pc_factor_mat_solver_type", "mumps", "mat_mumps_icntl_14", "100", NULL};
static const char *const multigrid[] = {"pc_type",
                                        "hypre",
                                        "pc_hypre_boomeramg_coarsen_type",
                                        "HMIS",
                                        "pc_hypre_boomeramg_interp_type",
                                        "ext+i",
                                        "pc_hypre_boomeramg_P_max",
                                        "4",
                                        "pc_hypre_boomeramg_strong_threshold",
                                        "0.25",
                                        NULL};

static PetscErrorCode has_entries(fsiplate_petsc *petsc, const fsiplate_operator *share,
                                  bool *any) {
  int64_t entries = 0;
  DIST_CORE(petsc, fsiplate_operator_get_size(share, NULL, NULL, &entries));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &entries, 1, MPI_INT64_T, MPI_MAX, petsc->comm));
  *any = entries > 0;
  return 0;
}

static PetscErrorCode set_up_fluid(fsiplate_petsc *petsc, KSP ksp) {
  DIST_SCOPE(scope);
  const dist_solver *self = petsc->solver;
  fsiplate_operator *share;
  bool viscous;
  PetscCall(dist_create_share(petsc, scope, FSIPLATE_SHARE_COARSE, &share));
  PetscCall(has_entries(petsc, share, &viscous));
  if (!viscous) {
    PetscCall(dist_set_defaults(petsc, "fieldsplit_fluid_", polynomial));
    return dist_set_defaults(petsc, "fieldsplit_fluid_", on_mass);
  }
  Mat coarse, prolongation;
  KSP coarse_solver;
  PC pc;
  PetscCall(dist_assemble(petsc, share, true, &self->coarse, &self->coarse, &coarse));
  PetscCall(dist_create_share(petsc, scope, FSIPLATE_SHARE_PROLONGATION, &share));
  PetscCall(dist_assemble(petsc, share, false, &self->fluid, &self->coarse, &prolongation));
  PetscCall(KSPGetPC(ksp, &pc));
  PetscCall(PCSetType(pc, PCMG));
  PetscCall(PCMGSetLevels(pc, 2, NULL));
  PetscCall(PCMGSetInterpolation(pc, 1, prolongation));
  PetscCall(PCMGGetCoarseSolve(pc, &coarse_solver));
  PetscCall(KSPSetOperators(coarse_solver, coarse, coarse));
  PetscCall(dist_set_defaults(petsc, "fieldsplit_fluid_mg_levels_", polynomial));
  PetscCall(dist_set_defaults(petsc, "fieldsplit_fluid_mg_levels_", as_smoother));
  return dist_set_defaults(petsc, "fieldsplit_fluid_mg_coarse_", multigrid);
}

static PetscErrorCode set_up_pressure(fsiplate_petsc *petsc, KSP ksp) {
  DIST_SCOPE(scope);
  const dist_solver *self = petsc->solver;
  fsiplate_operator *share;
  bool viscous;
  PC pc, second;
  PetscCall(dist_create_share(petsc, scope, FSIPLATE_SHARE_PRESSURE_MASS, &share));
  PetscCall(has_entries(petsc, share, &viscous));
  PetscCall(KSPGetPC(ksp, &pc));
  PetscCall(PCSetType(pc, PCCOMPOSITE));
  PetscCall(PCCompositeAddPCType(pc, PCNONE));
  PetscCall(dist_set_defaults(petsc, "fieldsplit_pressure_sub_0_", multigrid));
  if (!viscous)
    return 0;
  Mat mass;
  PetscCall(dist_assemble(petsc, share, true, &self->pressure, &self->pressure, &mass));
  PetscCall(PCCompositeAddPCType(pc, PCKSP));
  PetscCall(PCCompositeGetPC(pc, 1, &second));
  PetscCall(PCSetOperators(second, mass, mass));
  PetscCall(dist_set_defaults(petsc, "fieldsplit_pressure_sub_1_ksp_", polynomial));
  return dist_set_defaults(petsc, "fieldsplit_pressure_sub_1_ksp_", on_linear_mass);
}

/* One field of the split. */
typedef struct {
  const char *name;
  const dist_numbering *numbering;
  Mat block;
  IS indices;
  KSP ksp;
} field;

/* R 1 = P A⁻¹ Pᵀ 1 on the plates: how they move under a uniform pressure. That is exact for the
 * constant, which in a sealed cavity nothing else holds. */
static PetscErrorCode add_yielding(fsiplate_petsc *petsc, Mat system, const field *plates,
                                   const field *pressure) {
  DIST_SCOPE(scope);
  Vec x = petsc->solver->solution, y = petsc->solver->right_side, load, motion, yielding;
  DIST_OBJECT(scope, load, MatCreateVecs(plates->block, &load, NULL));
  DIST_OBJECT(scope, motion, VecDuplicate(load, &motion));
  DIST_OBJECT(scope, yielding, MatCreateVecs(pressure->block, &yielding, NULL));
  PetscCall(VecZeroEntries(x));
  PetscCall(VecISSet(x, pressure->indices, -1));
  PetscCall(MatMult(system, x, y));
  PetscCall(VecISCopy(y, plates->indices, SCATTER_REVERSE, load));
  PetscCall(KSPSolve(plates->ksp, load, motion));
  PetscCall(VecZeroEntries(x));
  PetscCall(VecISCopy(x, plates->indices, SCATTER_FORWARD, motion));
  PetscCall(MatMult(system, x, y));
  PetscCall(VecISCopy(y, pressure->indices, SCATTER_REVERSE, yielding));
  PetscCall(VecAbs(yielding));
  return MatDiagonalSet(pressure->block, yielding, ADD_VALUES);
}

static PetscErrorCode assemble_blocks(fsiplate_petsc *petsc, field *fields, int count, Mat *nest) {
  DIST_SCOPE(scope);
  fsiplate_operator *share, *kernel;
  Mat blocks[9] = {0};
  IS indices[3];
  PetscCall(dist_create_share(petsc, scope, FSIPLATE_SHARE_BLOCKS, &share));
  for (int i = 0; i < count; i++) {
    field *one = &fields[i];
    PetscCall(dist_assemble(petsc, share, true, one->numbering, one->numbering, &one->block));
    if (one->numbering == &petsc->solver->fluid) {
      PetscCall(dist_create_share(petsc, &petsc->of_step, FSIPLATE_SHARE_FLUID_KERNEL, &kernel));
      PetscCall(dist_wrap(petsc, kernel, one->numbering, one->block, &one->block));
    }
    blocks[i * count + i] = one->block;
  }
  DIST_OBJECT(&petsc->of_step, *nest,
              MatCreateNest(petsc->comm, count, NULL, count, NULL, blocks, nest));
  PetscCall(MatNestGetISs(*nest, indices, NULL));
  for (int i = 0; i < count; i++)
    fields[i].indices = indices[i];
  return 0;
}

PetscErrorCode dist_split_fields(fsiplate_petsc *petsc, Mat system) {
  const dist_solver *self = petsc->solver;
  const bool has_plates = self->plates.total > 0;
  const int count = has_plates ? 3 : 2;
  field fields[3] = {{.name = "fluid", .numbering = &self->fluid},
                     {.name = "plates", .numbering = &self->plates}};
  field *const pressure = &fields[count - 1];
  *pressure = (field){.name = "pressure", .numbering = &self->pressure};
  Mat nest;
  PC pc;
  KSP *solvers;
  PetscCall(assemble_blocks(petsc, fields, count, &nest));
  PetscCall(KSPSetOperators(self->ksp, system, nest));
  PetscCall(KSPGetPC(self->ksp, &pc));
  PetscCall(PCFieldSplitSetType(pc, PC_COMPOSITE_MULTIPLICATIVE));
  for (int i = 0; i < count; i++)
    PetscCall(PCFieldSplitSetIS(pc, fields[i].name, fields[i].indices));
  PetscCall(PCFieldSplitGetSubKSP(pc, NULL, &solvers));
  for (int i = 0; i < count; i++)
    fields[i].ksp = solvers[i];
  PetscCall(PetscFree(solvers));

  PetscCall(dist_set_defaults(petsc, "", krylov));
  PetscCall(set_up_fluid(petsc, fields[0].ksp));
  PetscCall(set_up_pressure(petsc, pressure->ksp));
  if (has_plates)
    PetscCall(dist_set_defaults(petsc, "fieldsplit_plates_", direct));
  PetscCall(KSPSetFromOptions(self->ksp));
  PetscCall(PCSetUp(pc));
  return has_plates ? add_yielding(petsc, system, &fields[1], pressure) : 0;
}
