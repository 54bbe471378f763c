/* What ranks have in common. Equal keys meet at a rank that follows from the key, so no rank needs
 * to know its neighbours beforehand. */
#include "handle.h"

#include <stdlib.h>

typedef struct {
  dist_key key;
  PetscInt rank, index; /* of the holder, and on the way back of the owner */
  PetscInt place;       /* among those that have met */
} claim;

int dist_compare_keys(const void *first, const void *second) {
  const PetscInt *a = first, *b = second;
  for (int i = 0; i < 4; i++)
    if (a[i] != b[i])
      return a[i] < b[i] ? -1 : 1;
  return 0;
}

static int compare_claims(const void *first, const void *second) {
  const claim *a = first, *b = second;
  const int order = dist_compare_keys(a, b);
  return order != 0 ? order : (a->rank > b->rank) - (a->rank < b->rank);
}

static PetscErrorCode choose_owners(fsiplate_petsc *petsc, PetscInt count, claim *met) {
  DIST_SCOPE(scope);
  claim *sorted;
  DIST_ARRAY(petsc, scope, sorted, count);
  for (PetscInt i = 0; i < count; i++) {
    sorted[i] = met[i];
    sorted[i].place = i;
  }
  qsort(sorted, (size_t)count, sizeof *sorted, compare_claims);
  PetscInt repeated = -1;
  for (PetscInt i = 0, first = 0; i < count; i++) {
    if (dist_compare_keys(&sorted[i], &sorted[first]) != 0)
      first = i;
    if (i > first && sorted[i].rank == sorted[i - 1].rank)
      repeated = sorted[i].rank;
    met[sorted[i].place] = sorted[first];
  }
  DIST_REQUIRE(petsc, repeated < 0, "rank %d has two vertices with the same global id",
               (int)repeated);
  return 0;
}

static PetscErrorCode meet(fsiplate_petsc *petsc, PetscInt count, claim *claims,
                           MPI_Datatype type) {
  DIST_SCOPE(scope);
  PetscSFNode *homes;
  PetscSF forest;
  const PetscInt *degree;
  claim *met;
  DIST_ARRAY(petsc, scope, homes, count);
  for (PetscInt i = 0; i < count; i++)
    homes[i].rank = claims[i].key.numbers[0] / 64 % petsc->size;
  DIST_OBJECT(scope, forest, PetscSFCreate(petsc->comm, &forest));
  PetscCall(PetscSFSetGraph(forest, 1, count, NULL, PETSC_USE_POINTER, homes, PETSC_USE_POINTER));
  PetscCall(PetscSFSetRankOrder(forest, PETSC_FALSE));
  PetscCall(PetscSFComputeDegreeBegin(forest, &degree));
  PetscCall(PetscSFComputeDegreeEnd(forest, &degree));
  DIST_ARRAY(petsc, scope, met, *degree);
  PetscCall(PetscSFGatherBegin(forest, type, claims, met));
  PetscCall(PetscSFGatherEnd(forest, type, claims, met));
  PetscCall(choose_owners(petsc, *degree, met));
  PetscCall(PetscSFScatterBegin(forest, type, met, claims));
  return PetscSFScatterEnd(forest, type, met, claims);
}

PetscErrorCode dist_match(fsiplate_petsc *petsc, dist_owner *owner, PetscInt count,
                          const dist_key *keys, dist_sharing *sharing) {
  DIST_SCOPE(scope);
  claim *claims;
  PetscInt *copies, copy_count = 0;
  PetscSFNode *owners;
  DIST_ARRAY(petsc, scope, claims, count);
  for (PetscInt i = 0; i < count; i++)
    claims[i] = (claim){keys[i], petsc->rank, i, 0};
  MPI_Datatype type;
  PetscCallMPI(MPI_Type_contiguous(sizeof(claim) / sizeof(PetscInt), MPIU_INT, &type));
  PetscCallMPI(MPI_Type_commit(&type));
  const PetscErrorCode code = meet(petsc, count, claims, type);
  PetscCallMPI(MPI_Type_free(&type));
  PetscCall(code);

  DIST_ARRAY(petsc, scope, copies, count);
  DIST_ARRAY(petsc, scope, owners, count);
  DIST_ARRAY(petsc, owner, sharing->owned, count);
  for (PetscInt i = 0; i < count; i++) {
    sharing->owned[i] = claims[i].rank == petsc->rank;
    if (!sharing->owned[i]) {
      copies[copy_count] = i;
      owners[copy_count++] = (PetscSFNode){claims[i].rank, claims[i].index};
    }
  }
  sharing->count = count;
  DIST_OBJECT(owner, sharing->copies, PetscSFCreate(petsc->comm, &sharing->copies));
  PetscCall(PetscSFSetGraph(sharing->copies, count, copy_count, copies, PETSC_COPY_VALUES, owners,
                            PETSC_COPY_VALUES));
  return PetscSFSetUp(sharing->copies);
}

/* Owners and copies are at different positions, so one array serves as both. */
PetscErrorCode dist_sum_copies(const dist_sharing *sharing, PetscInt width, double *values) {
  MPI_Datatype type = MPIU_REAL;
  if (width > 1) { /* PetscSF cannot sum a derived type of one real */
    PetscCallMPI(MPI_Type_contiguous((int)width, MPIU_REAL, &type));
    PetscCallMPI(MPI_Type_commit(&type));
  }
  PetscCall(PetscSFReduceBegin(sharing->copies, type, values, values, MPI_SUM));
  PetscCall(PetscSFReduceEnd(sharing->copies, type, values, values, MPI_SUM));
  PetscCall(PetscSFBcastBegin(sharing->copies, type, values, values, MPI_REPLACE));
  PetscCall(PetscSFBcastEnd(sharing->copies, type, values, values, MPI_REPLACE));
  if (width > 1)
    PetscCallMPI(MPI_Type_free(&type));
  return 0;
}

static PetscErrorCode combine(fsiplate_petsc *petsc, fsiplate_combine how, int64_t length,
                              double *values) {
  if (how == FSIPLATE_COMBINE_NODES)
    return length > 0
               ? dist_sum_copies(&petsc->nodes, (PetscInt)(length / petsc->nodes.count), values)
               : 0;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, values, (int)length, MPI_DOUBLE,
                             how == FSIPLATE_COMBINE_SUM ? MPI_SUM : MPI_MAX, petsc->comm));
  return 0;
}

int fsiplate_petsc_combine(void *user, fsiplate_combine how, int64_t length, double *values) {
  fsiplate_petsc *petsc = user;
  if (!petsc)
    return 1;
  const bool fits = how == FSIPLATE_COMBINE_NODES
                        ? petsc->problem && length % petsc->nodes.count == 0
                        : (unsigned)how <= FSIPLATE_COMBINE_MAX && length <= INT_MAX;
  if (!fits || length < 0 || (!values && length > 0))
    (void)dist_gate_unless(petsc, false, FSIPLATE_ERROR_INPUT,
                           "%s: these %lld values cannot be combined so", __func__,
                           (long long)length);
  return DIST_FAILS(petsc, combine(petsc, how, length, values));
}

dist_key dist_face_key(int64_t a, int64_t b, int64_t c) {
  const int64_t least = PetscMin(a, PetscMin(b, c)), most = PetscMax(a, PetscMax(b, c));
  return (dist_key){{(PetscInt)least, (PetscInt)(a + b + c - least - most), (PetscInt)most}};
}

PetscErrorCode dist_outer_faces(fsiplate_petsc *petsc, dist_owner *owner, int64_t cell_count,
                                const int64_t *cells, PetscInt *count, dist_key **faces) {
  dist_key *all;
  DIST_ARRAY(petsc, owner, all, 4 * cell_count);
  for (int64_t i = 0; i < 4 * cell_count; i++) {
    const int64_t *corners = cells + i / 4 * 4;
    all[i] = dist_face_key(corners[i % 4], corners[(i + 1) % 4], corners[(i + 2) % 4]);
  }
  qsort(all, 4 * (size_t)cell_count, sizeof *all, dist_compare_keys);
  *count = 0;
  for (int64_t i = 0; i < 4 * cell_count; i++)
    if (i + 1 < 4 * cell_count && dist_compare_keys(&all[i], &all[i + 1]) == 0)
      i++;
    else
      all[(*count)++] = all[i];
  *faces = all;
  return 0;
}
