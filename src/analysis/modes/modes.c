/* Natural modes: K w = ω² M w, with the plates' stiffness and mass, to which a fluid adds its own.
 * The lowest frequencies are the largest eigenvalues 1/ω² of K⁻¹M. */
#include "analysis/modes/modes.h"

#include "linalg/factor/factor.h"

#include <math.h>
#include <string.h>

/* On the eigenvalues. The shapes have about half as many digits. Half or twice it changes no
 * frequency. */
static const double tolerance = 1e-18;

/* M and K⁻¹ on the unknowns of w: the leading blocks of those on all the plates' unknowns. */
static fsiplate_status describe_plates(void *owner, const fp_plates *plates,
                                       fp_eigenproblem *pencil) {
  FP_SCOPE(scope, owner);
  fsiplate_operator *mass, *inverse;
  FP_TRY(fp_operator_from_matrix(scope, plates->mass_on_unknowns, &mass));
  fp_sparse *stiffness;
  FP_TRY(fp_plates_assemble_pinned(scope, plates, &stiffness));
  FP_TRY(fp_ldl(scope, stiffness, plates->partners, &inverse));
  FP_TRY(fp_operator_leading(owner, mass, pencil->rank, &pencil->a));
  return fp_operator_leading(owner, inverse, pencil->rank, &pencil->b);
}

static fsiplate_status build_pencil(void *owner, const fsiplate_problem *problem,
                                    fsiplate_medium medium, fp_eigenproblem *pencil,
                                    fp_rigid_modes *rigid) {
  *pencil = (fp_eigenproblem){.rank = problem->model->plates->displacement->unknown_count,
                              .tolerance = tolerance,
                              .max_iterations = INT64_MAX}; /* a run ends with the space */
  FP_TRY(describe_plates(owner, problem->model->plates, pencil));
  fp_sparse *volumes = NULL;
  if (medium == FSIPLATE_MEDIUM_WET) {
    fsiplate_operator *added_mass;
    if (fp_is_gas(problem))
      FP_TRY(fp_add_gas(owner, problem, pencil));
    FP_TRY(fp_added_mass(owner, problem, &added_mass));
    FP_TRY(fp_operator_sum(owner, pencil->a, added_mass, &pencil->a));
    FP_TRY(fp_kept_volumes(owner, problem->model, pencil->rank, &volumes));
  }
  return fp_constrain_pencil(owner, problem->model->plates, volumes, pencil, rigid);
}

static void store_shape(const fsiplate_space *space, const double *unknowns, double *values) {
  fp_sparse_apply(space->expansion, unknowns, values);
  double peak = 0;
  for (fp_index i = 0; i < space->value_count; i++)
    if (fabs(values[i]) > fabs(peak))
      peak = values[i];
  for (fp_index i = 0; i < space->value_count && peak != 0; i++)
    values[i] /= peak;
}

static fsiplate_status find_modes(fsiplate_modes *self, fp_eigenproblem *pencil,
                                  fp_rigid_modes rigid) {
  FP_SCOPE(scope, self);
  const fsiplate_space *space = self->problem->model->plates->displacement;
  double *values, *vectors;
  FP_ARRAY(self, self->frequencies, self->count);
  FP_ARRAY(self, self->shapes, (int64_t)self->count * space->value_count);
  FP_ARRAY(scope, values, self->count);
  FP_ARRAY(scope, vectors, (int64_t)self->count * pencil->a->rows);
  for (int64_t k = 0; k < FP_MIN(rigid.count, self->count); k++)
    store_shape(space, rigid.shapes[k], self->shapes + k * space->value_count);
  if (self->count > rigid.count)
    FP_TRY(fp_eigen_solve(pencil, FP_LARGEST, self->count - rigid.count, values, vectors));
  for (int64_t k = 0, mode = rigid.count; mode < self->count; k++, mode++) {
    FP_REQUIRE(self, values[k] > FP_EIGEN_ROUNDING * values[0],
               "only %lld modes have a finite frequency, as a plate has no mass; give it a density",
               (long long)mode);
    self->frequencies[mode] = 1 / sqrt(values[k]);
    store_shape(space, vectors + k * pencil->a->rows, self->shapes + mode * space->value_count);
  }
  return FSIPLATE_OK;
}

static fsiplate_status check_count(const fsiplate_problem *problem, int64_t count, fp_index rank) {
  FP_REQUIRE(problem, count <= rank,
             "%lld modes are asked for, but on this mesh the plates have only %d; ask for fewer, "
             "or use a finer mesh",
             (long long)count, rank);
  return FSIPLATE_OK;
}

fsiplate_status fp_modes_create(void *owner, fsiplate_problem *problem, fsiplate_medium medium,
                                int64_t count, bool skips_rigid, fsiplate_modes **modes) {
  FP_REQUIRE(problem, count >= 1, "the number of modes must be at least 1, not %lld",
             (long long)count);
  const bool has_gas = medium == FSIPLATE_MEDIUM_WET && fp_is_gas(problem);
  FP_REQUIRE(problem, problem->plate_count > 0 || has_gas,
             "the problem has no plate, and so no modes");
  FP_TRY(fp_problem_discretize(problem));
  FP_TRY(fp_check_support(problem, FP_UNDAMPED_MODES));
  FP_ACTIVITY(problem, ASSEMBLY);
  FP_SCOPE(scope, problem);
  const fp_model *model = problem->model;
  fp_eigenproblem pencil;
  fp_rigid_modes rigid;
  FP_TRY(check_count(problem, count,
                     model->plates->displacement->unknown_count +
                         (has_gas ? model->gas_mass->rows : 0)));
  FP_TRY(build_pencil(scope, problem, medium, &pencil, &rigid));
  if (skips_rigid)
    rigid.count = 0;
  FP_TRY(check_count(problem, count, pencil.rank + rigid.count));

  FP_OBJECT(owner, *modes);
  FP_TRY(fp_keep(*modes, (*modes)->problem = problem));
  (*modes)->count = (fp_index)count;
  return find_modes(*modes, &pencil, rigid);
}

fsiplate_status fsiplate_modes_create(fsiplate_problem *problem, fsiplate_medium medium,
                                      int64_t count, fsiplate_modes **modes) {
  FP_REQUIRE_HANDLE(problem);
  FP_REQUIRE_ENUM(problem, medium, FSIPLATE_MEDIUM_WET);
  FP_REQUIRE_POINTER(problem, modes);
  FP_SCOPE(scope, problem);
  fsiplate_modes *self;
  FP_TRY(fp_modes_create(scope, problem, medium, count, false, &self));
  *modes = fp_retain(self);
  return FSIPLATE_OK;
}

void fsiplate_modes_destroy(fsiplate_modes *modes) {
  fp_release(modes);
}

fsiplate_status fsiplate_modes_get_frequencies(const fsiplate_modes *modes, int64_t length,
                                               double *frequencies) {
  FP_REQUIRE_HANDLE(modes);
  FP_REQUIRE_POINTER(modes, frequencies);
  FP_REQUIRE_ARRAY(modes, frequencies, length, modes->count);
  memcpy(frequencies, modes->frequencies, length * sizeof *frequencies);
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_modes_get_shape(const fsiplate_modes *modes, int64_t mode, int64_t length,
                                         double *values) {
  FP_REQUIRE_HANDLE(modes);
  FP_REQUIRE(modes, mode >= 0 && mode < modes->count,
             "there is no mode %lld: they run from 0 to %d", (long long)mode, modes->count - 1);
  FP_REQUIRE_POINTER(modes, values);
  FP_REQUIRE_ARRAY(modes, values, length, modes->problem->model->plates->displacement->value_count);
  memcpy(values, modes->shapes + mode * length, length * sizeof *values);
  return FSIPLATE_OK;
}
