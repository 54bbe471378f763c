/* The handle, and how its functions fail.
 *
 * No rank may leave while the others go on to communicate. So whatever can fail on one rank alone
 * is followed by a *gate*, a reduction that tells all ranks, and every callback starts with one. A
 * rank that fails in the core reaches that same gate through fsiplate_petsc_agree. After a gate
 * that has failed, nothing communicates until the host has been told. */
#ifndef DIST_HANDLE_H
#define DIST_HANDLE_H

#include <fsiplate-petsc.h>
#include <petscksp.h>
#include <petscsf.h>

#include <stdbool.h>

enum { DIST_MESSAGE_SIZE = 2048, DIST_PREFIX_SIZE = 64, DIST_MAX_HOLDINGS = 128 };

/* Owns arrays, PETSc's objects and the core's handles, so that no function cleans up. */
typedef struct {
  int count;
  struct {
    void *thing;
    void (*release)(void *thing);
  } holdings[DIST_MAX_HOLDINGS];
} dist_owner;

/* Up to four numbers that name a cell, a face, a node or an unknown on every rank. */
typedef struct {
  PetscInt numbers[4];
} dist_key;

/* Things that several ranks may have. The lowest of them owns one, and the others have copies. */
typedef struct {
  PetscInt count;
  PetscSF copies; /* from the owner's position to each copy's */
  bool *owned;
} dist_sharing;

typedef struct dist_solver dist_solver;

struct fsiplate_petsc {
  fsiplate_context *context;
  MPI_Comm comm, gates;
  int rank, size;
  bool started_mpi, started_petsc;
  char prefix[DIST_PREFIX_SIZE];
  struct {
    fsiplate_status status;
    char message[DIST_MESSAGE_SIZE];
  } failure;
  bool failing; /* all ranks know of the failure, but the host does not yet */

  dist_owner of_problem, of_solver, of_unknowns, of_step;
  const fsiplate_problem *problem;
  PetscInt vertex_count;
  dist_key *node_keys; /* the global ids of an edge's ends; a vertex has its own twice */
  dist_sharing nodes;
  dist_solver *solver;
  double tolerance;
  PetscInt max_iterations, restart;
  int64_t unknowns;
};

/* Gates: on a status of the core, and on a condition. */
PetscErrorCode dist_gate(fsiplate_petsc *petsc, fsiplate_status status);
__attribute__((format(printf, 4, 5))) PetscErrorCode dist_gate_unless(fsiplate_petsc *petsc,
                                                                      bool condition,
                                                                      fsiplate_status status,
                                                                      const char *format, ...);

#define DIST_CORE(petsc, call) PetscCall(dist_gate((petsc), (call)))

#define DIST_INSIST(petsc, condition, status, ...)                                     \
  do {                                                                                 \
    const bool dist_holds_ = (condition);                                              \
    if (dist_gate_unless((petsc), dist_holds_, (status), __VA_ARGS__) || !dist_holds_) \
      return PETSC_ERR_USER;                                                           \
  } while (0)

#define DIST_REQUIRE(petsc, condition, ...) \
  DIST_INSIST(petsc, condition, FSIPLATE_ERROR_INPUT, __VA_ARGS__)

/* Runs `call` with PETSc's errors kept quiet, and is whether it has failed, on all ranks. */
#define DIST_FAILS(petsc, call) dist_leave((petsc), dist_enter(petsc) ? PETSC_ERR_USER : (call))
PetscErrorCode dist_enter(fsiplate_petsc *petsc);
bool dist_leave(fsiplate_petsc *petsc, PetscErrorCode code);

/* The same as the body of a public function, which gives the status. */
#define DIST_PUBLIC(petsc, call)                                                               \
  ((petsc) ? ((void)DIST_FAILS(petsc, call), fsiplate_petsc_agree((petsc), FSIPLATE_OK, NULL)) \
           : FSIPLATE_ERROR_INPUT)

/* Declares `name`, an owner that lasts to the end of the block. */
#define DIST_SCOPE(name)                                              \
  __attribute__((cleanup(dist_clear))) dist_owner name##_owner = {0}; \
  dist_owner *const name = &name##_owner

/* Points `pointer` at `count` zeroed items, behind a gate. */
#define DIST_ARRAY(petsc, owner, pointer, count)                                     \
  do {                                                                               \
    (pointer) = dist_allocate((owner), (count), sizeof(__typeof__(*(pointer))));     \
    DIST_INSIST(petsc, (pointer), FSIPLATE_ERROR_MEMORY, "rank %d is out of memory", \
                (petsc)->rank);                                                      \
  } while (0)

/* Makes a call that creates a PETSc object, which `owner` then holds. */
#define DIST_OBJECT(owner, object, call)               \
  do {                                                 \
    PetscCall(call);                                   \
    dist_hold((owner), (object), dist_release_object); \
  } while (0)

void *dist_allocate(dist_owner *owner, int64_t count, size_t size);
void dist_hold(dist_owner *owner, void *thing, void (*release)(void *thing));
void dist_release_object(void *object);
void dist_clear(dist_owner *owner);

/* Finds which of each rank's things, whose keys differ, other ranks have as well. */
PetscErrorCode dist_match(fsiplate_petsc *petsc, dist_owner *owner, PetscInt count,
                          const dist_key *keys, dist_sharing *sharing);

/* Gives every copy of a thing the sum of all, for `width` values each. */
PetscErrorCode dist_sum_copies(const dist_sharing *sharing, PetscInt width, double *values);

/* Orders keys, or structures that start with one, for qsort and bsearch. */
int dist_compare_keys(const void *first, const void *second);

/* The key of a triangle, whatever the order of its corners. */
dist_key dist_face_key(int64_t a, int64_t b, int64_t c);

/* The faces that only one of the tetrahedra has, in order. */
PetscErrorCode dist_outer_faces(fsiplate_petsc *petsc, dist_owner *owner, int64_t cell_count,
                                const int64_t *cells, PetscInt *count, dist_key **faces);

/* fsiplate_petsc_join, inside another call. */
PetscErrorCode dist_join(fsiplate_petsc *petsc, fsiplate_mesh *mesh, int64_t length,
                         const int64_t *global_ids, double density, double viscosity,
                         fsiplate_problem **problem);

#endif
