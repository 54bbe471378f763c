/* Starting and ending, ownership, and the gates. */
#include "handle.h"

#include <assert.h>
#include <ctype.h>
#include <stdlib.h>
#include <time.h>

_Static_assert(sizeof(PetscScalar) == sizeof(double) && sizeof(PetscReal) == sizeof(double),
               "PETSc must be built for real numbers in double precision");

/* How long a rank waits for the others after an error inside PETSc, where they may be stuck. */
static const double patience = 60;

void dist_hold(dist_owner *owner, void *thing, void (*release)(void *thing)) {
  assert(owner->count < DIST_MAX_HOLDINGS); /* no number of holdings depends on the input */
  owner->holdings[owner->count].thing = thing;
  owner->holdings[owner->count++].release = release;
}

void *dist_allocate(dist_owner *owner, int64_t count, size_t size) {
  void *array = calloc(count > 0 ? (size_t)count : 1, size);
  dist_hold(owner, array, free);
  return array;
}

void dist_release_object(void *object) {
  PetscObject held = object;
  (void)PetscObjectDestroy(&held);
}

void dist_clear(dist_owner *owner) {
  while (owner->count > 0) {
    owner->count--;
    owner->holdings[owner->count].release(owner->holdings[owner->count].thing);
  }
}

/* If the others never come, the communicator's error handler decides; by default it ends the job.
 */
static void wait_or_give_up(fsiplate_petsc *petsc, MPI_Request *request) {
  const double start = MPI_Wtime();
  int done = 0;
  while (MPI_Test(request, &done, MPI_STATUS_IGNORE) == MPI_SUCCESS && !done) {
    nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
    if (MPI_Wtime() - start > patience) {
      int code = MPI_ERR_OTHER;
      if (MPI_Add_error_code(MPI_ERR_OTHER, &code) == MPI_SUCCESS) {
        petsc->failure.message[MPI_MAX_ERROR_STRING - 1] = '\0';
        MPI_Add_error_string(code, petsc->failure.message);
      }
      MPI_Comm_call_errhandler(petsc->gates, code);
      return;
    }
  }
}

/* A rank that has failed has put its message in the handle. */
static PetscErrorCode pass_gate(fsiplate_petsc *petsc, fsiplate_status status, bool inside_petsc) {
  const int own = status == FSIPLATE_OK ? petsc->size : petsc->rank;
  int first = petsc->size;
  MPI_Request request;
  MPI_Iallreduce(&own, &first, 1, MPI_INT, MPI_MIN, petsc->gates, &request);
  if (inside_petsc)
    wait_or_give_up(petsc, &request);
  MPI_Wait(&request, MPI_STATUS_IGNORE);
  if (first == petsc->size)
    return 0;
  petsc->failure.status = status;
  MPI_Bcast(&petsc->failure, sizeof petsc->failure, MPI_BYTE, first, petsc->gates);
  petsc->failing = true;
  return PETSC_ERR_USER;
}

PetscErrorCode dist_gate_unless(fsiplate_petsc *petsc, bool condition, fsiplate_status status,
                                const char *format, ...) {
  if (petsc->failing)
    return PETSC_ERR_USER;
  if (!condition) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(petsc->failure.message, DIST_MESSAGE_SIZE, format, arguments);
    va_end(arguments);
  }
  return pass_gate(petsc, condition ? FSIPLATE_OK : status, false);
}

PetscErrorCode dist_gate(fsiplate_petsc *petsc, fsiplate_status status) {
  return dist_gate_unless(petsc, status == FSIPLATE_OK, status, "%s",
                          fsiplate_context_get_message(petsc->context));
}

fsiplate_status fsiplate_petsc_agree(fsiplate_petsc *petsc, fsiplate_status status,
                                     const char *message) {
  if (!petsc)
    return FSIPLATE_ERROR_INPUT;
  char copy[DIST_MESSAGE_SIZE] = ""; /* `message` may be the handle's own */
  if (status != FSIPLATE_OK)
    snprintf(copy, sizeof copy, "%s",
             message ? message : fsiplate_context_get_message(petsc->context));
  if (dist_gate_unless(petsc, status == FSIPLATE_OK, status, "%s", copy) == 0)
    return FSIPLATE_OK;
  petsc->failing = false;
  return petsc->failure.status;
}

const char *fsiplate_petsc_get_message(const fsiplate_petsc *petsc) {
  return petsc ? petsc->failure.message : "";
}

static PetscErrorCode note_error(MPI_Comm comm, int line, const char *function, const char *file,
                                 PetscErrorCode code, PetscErrorType type, const char *text,
                                 void *user) {
  (void)comm, (void)line, (void)file;
  fsiplate_petsc *petsc = user;
  if (type == PETSC_ERROR_INITIAL && !petsc->failing)
    snprintf(petsc->failure.message, DIST_MESSAGE_SIZE, "PETSc failed in %s: %s", function,
             text ? text : "");
  return code;
}

PetscErrorCode dist_enter(fsiplate_petsc *petsc) {
  (void)PetscPushErrorHandler(note_error, petsc);
  return dist_gate(petsc, FSIPLATE_OK);
}

static fsiplate_status translate(PetscErrorCode code) {
  if (code == PETSC_ERR_MEM)
    return FSIPLATE_ERROR_MEMORY;
  const bool from_options = code == PETSC_ERR_ARG_UNKNOWN_TYPE ||
                            code == PETSC_ERR_ARG_OUTOFRANGE || code == PETSC_ERR_ARG_WRONG ||
                            code == PETSC_ERR_USER;
  return from_options ? FSIPLATE_ERROR_INPUT : FSIPLATE_ERROR_CALLBACK;
}

bool dist_leave(fsiplate_petsc *petsc, PetscErrorCode code) {
  (void)PetscPopErrorHandler();
  if (code != 0 && !petsc->failing)
    (void)pass_gate(petsc, translate(code), true);
  return code != 0;
}

static bool is_prefix(const char *prefix) {
  size_t length = 0;
  while (isalnum((unsigned char)prefix[length]) || prefix[length] == '_')
    length++;
  return isalpha((unsigned char)*prefix) && !prefix[length] && length < DIST_PREFIX_SIZE;
}

/* On the handle's ranks alone, and without PETSc's signal handlers. */
static bool start_petsc(fsiplate_petsc *petsc) {
  PetscBool running = PETSC_FALSE;
  if (PetscInitialized(&running) != 0 || running)
    return running;
  PETSC_COMM_WORLD = petsc->comm;
  petsc->started_petsc = PetscOptionsSetValue(NULL, "-no_signal_handler", NULL) == 0 &&
                         PetscInitializeNoArguments() == 0;
  return petsc->started_petsc;
}

fsiplate_status fsiplate_petsc_create(fsiplate_context *context, MPI_Comm comm, const char *prefix,
                                      fsiplate_petsc **petsc) {
  int running = 0, ended = 0, provided = 0;
  MPI_Initialized(&running);
  MPI_Finalized(&ended);
  prefix = prefix ? prefix : "fsiplate_";
  int valid = context && petsc && is_prefix(prefix);
  if (ended || comm == MPI_COMM_NULL || (!running && !valid))
    return FSIPLATE_ERROR_INPUT;
  if (!running && MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided) != MPI_SUCCESS)
    return FSIPLATE_ERROR_CALLBACK;
  fsiplate_petsc *self = calloc(1, sizeof *self);
  int worst = !valid ? FSIPLATE_ERROR_INPUT : !self ? FSIPLATE_ERROR_MEMORY : FSIPLATE_OK;
  MPI_Allreduce(MPI_IN_PLACE, &worst, 1, MPI_INT, MPI_MAX, comm);
  if (worst != FSIPLATE_OK || !self || !petsc) {
    free(self);
    return (fsiplate_status)worst;
  }
  self->context = context;
  self->tolerance = 1e-8;
  self->max_iterations = 10000;
  self->restart = 200;
  self->started_mpi = !running;
  snprintf(self->prefix, sizeof self->prefix, "%s", prefix);
  MPI_Comm_dup(comm, &self->comm);
  MPI_Comm_dup(comm, &self->gates);
  MPI_Comm_rank(comm, &self->rank);
  MPI_Comm_size(comm, &self->size);
  if (!start_petsc(self)) {
    fsiplate_petsc_destroy(self);
    return FSIPLATE_ERROR_CALLBACK;
  }
  *petsc = self;
  return FSIPLATE_OK;
}

void fsiplate_petsc_destroy(fsiplate_petsc *petsc) {
  if (!petsc)
    return;
  dist_clear(&petsc->of_step);
  dist_clear(&petsc->of_unknowns);
  dist_clear(&petsc->of_solver);
  dist_clear(&petsc->of_problem);
  if (petsc->started_petsc)
    (void)PetscFinalize();
  if (PETSC_COMM_WORLD == petsc->comm)
    PETSC_COMM_WORLD = MPI_COMM_NULL;
  MPI_Comm_free(&petsc->comm);
  MPI_Comm_free(&petsc->gates);
  if (petsc->started_mpi)
    MPI_Finalize();
  free(petsc);
}
