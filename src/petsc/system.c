/* Global numbers for the unknowns, and the core's shares as PETSc's matrices. */
#include "solver.h"

typedef enum { FLUID_VERTEX, FLUID_EDGE, PLATE, PRESSURE } unknown_kind;

/* Numbers the kinds from `first` to `last`, in that order on each rank. */
static PetscErrorCode number(fsiplate_petsc *petsc, const unknown_kind *kinds, unknown_kind first,
                             unknown_kind last, dist_numbering *numbering) {
  DIST_SCOPE(scope);
  const dist_sharing *unknowns = &petsc->solver->unknowns;
  PetscInt *numbers, *members, *targets, owned = 0, count = 0;
  PetscLayout layout;
  DIST_ARRAY(petsc, &petsc->of_unknowns, numbers, unknowns->count);
  DIST_ARRAY(petsc, scope, members, unknowns->count);
  DIST_ARRAY(petsc, scope, targets, unknowns->count);
  for (PetscInt i = 0; i < unknowns->count; i++) {
    numbers[i] = -1;
    if (kinds[i] >= first && kinds[i] <= last) {
      members[count++] = i;
      owned += unknowns->owned[i];
    }
  }
  int64_t total = owned;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &total, 1, MPI_INT64_T, MPI_SUM, petsc->comm));
  DIST_REQUIRE(petsc, total <= PETSC_MAX_INT,
               "%lld unknowns need a PETSc that is built with 64-bit indices", (long long)total);
  PetscCall(PetscLayoutCreateFromSizes(petsc->comm, owned, (PetscInt)total, 1, &layout));
  PetscInt next = layout->rstart;
  for (unknown_kind kind = first; kind <= last; kind++)
    for (PetscInt i = 0; i < unknowns->count; i++)
      if (kinds[i] == kind && unknowns->owned[i])
        numbers[i] = next++;
  PetscCall(PetscSFBcastBegin(unknowns->copies, MPIU_INT, numbers, numbers, MPI_REPLACE));
  PetscCall(PetscSFBcastEnd(unknowns->copies, MPIU_INT, numbers, numbers, MPI_REPLACE));
  for (PetscInt k = 0; k < count; k++)
    targets[k] = numbers[members[k]];
  *numbering = (dist_numbering){.owned = owned, .total = (PetscInt)total, .numbers = numbers};
  DIST_OBJECT(&petsc->of_unknowns, numbering->scatter,
              PetscSFCreate(petsc->comm, &numbering->scatter));
  PetscCall(PetscSFSetGraphLayout(numbering->scatter, layout, count, members, PETSC_COPY_VALUES,
                                  targets));
  return PetscLayoutDestroy(&layout);
}

static unknown_kind kind_of(const fsiplate_petsc *petsc, const int64_t label[3]) {
  if (label[0] == FSIPLATE_FIELD_VELOCITY)
    return label[1] < petsc->vertex_count ? FLUID_VERTEX : FLUID_EDGE;
  return label[0] == FSIPLATE_FIELD_PRESSURE ? PRESSURE : PLATE;
}

PetscErrorCode dist_number_unknowns(fsiplate_petsc *petsc, PetscInt count) {
  DIST_SCOPE(scope);
  dist_solver *self = petsc->solver;
  int64_t(*labels)[3], unknowns = 0;
  dist_key *keys;
  unknown_kind *kinds;
  dist_clear(&petsc->of_unknowns);
  DIST_ARRAY(petsc, scope, labels, count);
  DIST_ARRAY(petsc, scope, keys, count);
  DIST_ARRAY(petsc, scope, kinds, count);
  DIST_CORE(petsc, fsiplate_solver_get_labels(self->core, (int64_t)3 * count, *labels));
  for (PetscInt i = 0; i < count; i++) {
    const PetscInt *ends = petsc->node_keys[labels[i][1]].numbers;
    keys[i] = (dist_key){{ends[0], ends[1], (PetscInt)labels[i][0], (PetscInt)labels[i][2]}};
    kinds[i] = kind_of(petsc, labels[i]);
  }
  PetscCall(dist_match(petsc, &petsc->of_unknowns, count, keys, &self->unknowns));
  PetscCall(number(petsc, kinds, FLUID_VERTEX, FLUID_VERTEX, &self->coarse));
  PetscCall(number(petsc, kinds, FLUID_VERTEX, FLUID_EDGE, &self->fluid));
  PetscCall(number(petsc, kinds, PLATE, PLATE, &self->plates));
  PetscCall(number(petsc, kinds, PRESSURE, PRESSURE, &self->pressure));
  PetscCall(number(petsc, kinds, FLUID_VERTEX, PRESSURE, &self->all));

  /* Each unknown of ẇ stands for three of u and three of g as well. */
  for (PetscInt i = 0; i < count; i++)
    if (self->unknowns.owned[i])
      unknowns += labels[i][0] == FSIPLATE_FIELD_PLATE_VELOCITY ? 7 : 1;
  PetscCallMPI(MPI_Allreduce(&unknowns, &petsc->unknowns, 1, MPI_INT64_T, MPI_SUM, petsc->comm));
  return 0;
}

void dist_release_operator(void *op) {
  fsiplate_operator_destroy(op);
}

PetscErrorCode dist_create_share(fsiplate_petsc *petsc, dist_owner *owner, fsiplate_share which,
                                 fsiplate_operator **share) {
  *share = NULL;
  const fsiplate_status status = fsiplate_solver_create_share(petsc->solver->core, which, share);
  dist_hold(owner, *share, dist_release_operator);
  return dist_gate(petsc, status);
}

PetscErrorCode dist_assemble(fsiplate_petsc *petsc, const fsiplate_operator *share, bool summed,
                             const dist_numbering *rows, const dist_numbering *columns,
                             Mat *matrix) {
  DIST_SCOPE(scope);
  const dist_sharing *unknowns = &petsc->solver->unknowns;
  int64_t entries = 0, *starts, *indices, count = 0;
  PetscInt *row_numbers, *column_numbers;
  double *values;
  DIST_CORE(petsc, fsiplate_operator_get_size(share, NULL, NULL, &entries));
  DIST_ARRAY(petsc, scope, starts, unknowns->count + 1);
  DIST_ARRAY(petsc, scope, indices, entries);
  DIST_ARRAY(petsc, scope, values, entries);
  DIST_ARRAY(petsc, scope, row_numbers, entries);
  DIST_ARRAY(petsc, scope, column_numbers, entries);
  DIST_CORE(petsc, fsiplate_operator_get_csr(share, unknowns->count + 1, starts, entries, indices,
                                             values));
  for (PetscInt i = 0; i < unknowns->count; i++) {
    if (rows->numbers[i] < 0 || !(summed || unknowns->owned[i]))
      continue;
    for (int64_t k = starts[i]; k < starts[i + 1]; k++)
      if (columns->numbers[indices[k]] >= 0) {
        row_numbers[count] = rows->numbers[i];
        column_numbers[count] = columns->numbers[indices[k]];
        values[count++] = values[k];
      }
  }
  DIST_OBJECT(&petsc->of_step, *matrix, MatCreate(petsc->comm, matrix));
  PetscCall(MatSetSizes(*matrix, rows->owned, columns->owned, rows->total, columns->total));
  PetscCall(MatSetType(*matrix, MATAIJ));
  PetscCall(MatSetPreallocationCOO(*matrix, count, row_numbers, column_numbers));
  return MatSetValuesCOO(*matrix, values, ADD_VALUES);
}

PetscErrorCode dist_collect(const dist_numbering *numbering, const double *shares, Vec vector) {
  double *sums;
  PetscCall(VecZeroEntries(vector));
  PetscCall(VecGetArray(vector, &sums));
  PetscCall(PetscSFReduceBegin(numbering->scatter, MPIU_REAL, shares, sums, MPI_SUM));
  PetscCall(PetscSFReduceEnd(numbering->scatter, MPIU_REAL, shares, sums, MPI_SUM));
  return VecRestoreArray(vector, &sums);
}

PetscErrorCode dist_spread(const dist_numbering *numbering, Vec vector, double *values) {
  const double *entries;
  PetscCall(VecGetArrayRead(vector, &entries));
  PetscCall(PetscSFBcastBegin(numbering->scatter, MPIU_REAL, entries, values, MPI_REPLACE));
  PetscCall(PetscSFBcastEnd(numbering->scatter, MPIU_REAL, entries, values, MPI_REPLACE));
  return VecRestoreArrayRead(vector, &entries);
}

typedef struct {
  fsiplate_operator *share;
  const dist_numbering *numbering;
  Mat diagonal;
  PetscInt count;
  double *x, *y; /* x stays zero outside the numbering */
} wrapper;

static PetscErrorCode multiply(Mat matrix, Vec x, Vec y) {
  wrapper *self;
  PetscCall(MatShellGetContext(matrix, &self));
  PetscCall(dist_spread(self->numbering, x, self->x));
  const fsiplate_status status =
      fsiplate_operator_apply(self->share, self->count, self->x, self->count, self->y);
  PetscCall(dist_collect(self->numbering, self->y, y));
  /* The next norm tells all ranks of a failure. */
#if PETSC_VERSION_GE(3, 22, 0)
  return VecFlag(y, status != FSIPLATE_OK);
#else
  return status == FSIPLATE_OK ? 0 : VecSetInf(y);
#endif
}

static PetscErrorCode get_diagonal(Mat matrix, Vec diagonal) {
  wrapper *self;
  PetscCall(MatShellGetContext(matrix, &self));
  return MatGetDiagonal(self->diagonal, diagonal);
}

PetscErrorCode dist_wrap(fsiplate_petsc *petsc, fsiplate_operator *share,
                         const dist_numbering *numbering, Mat diagonal, Mat *matrix) {
  wrapper *self;
  DIST_ARRAY(petsc, &petsc->of_step, self, 1);
  *self = (wrapper){share, numbering, diagonal, .count = petsc->solver->unknowns.count};
  DIST_ARRAY(petsc, &petsc->of_step, self->x, self->count);
  DIST_ARRAY(petsc, &petsc->of_step, self->y, self->count);
  DIST_OBJECT(&petsc->of_step, *matrix,
              MatCreateShell(petsc->comm, numbering->owned, numbering->owned, numbering->total,
                             numbering->total, self, matrix));
  PetscCall(MatShellSetOperation(*matrix, MATOP_MULT, (void (*)(void))multiply));
  return diagonal ? MatShellSetOperation(*matrix, MATOP_GET_DIAGONAL, (void (*)(void))get_diagonal)
                  : 0;
}
