/* A gas:  M_q p'/K = −P u. Its pressure has the energy ½ pᵀM_q p/K, so it is a field of the motion
 * too. It shares the unknowns of p, which leave out each cavity's ambient pressure. */
#include "linalg/vector.h"
#include "model/loads.h"
#include "model/operators.h"

#include <math.h>

/* Air's stiffness changes by 1.7 times this fraction of its bulk modulus. */
static const double linear_compression = 0.05;

static fsiplate_status declare(const fsiplate_problem *problem, fp_model *model) {
  FP_SCOPE(scope, problem);
  const fsiplate_space *p = model->pressure;
  const fsiplate_space *values;
  fp_model_add_field(model, (fp_field){FP_POTENTIAL, p, .table = "gas", .expansion = p->expansion,
                                       .load_rows = p->contraction,
                                       .unknowns = model->offsets.pressure, .power = -1});
  FP_TRY(fp_space_create(scope, p->mesh, NULL, 1, 1, &values));
  FP_TRY(fp_assemble(model, values, values, (fp_form){.mass = 1}, &model->gas_mass));
  return fp_assemble(model, p, p, (fp_form){.mass = 1}, &model->gas_mass_on_unknowns);
}

/* W_g = M_q/(τ²K) */
static fsiplate_status add_terms(const fp_piece *self, double step, fp_terms *terms) {
  const fp_index first = self->field->unknowns;
  terms->coefficients.compliance = self->problem->compressibility / (step * step);
  return fp_terms_add(terms, (fp_block){self->problem->model->gas_mass_on_unknowns,
                                        -terms->coefficients.compliance, first, first});
}

/* factor M_q p/K */
static void compress(const fp_piece *self, double factor, const double *p, double *volumes) {
  fp_sparse_apply(self->problem->model->gas_mass, p, volumes);
  fp_scale(self->problem, self->field->size, factor * self->problem->compressibility, volumes,
           volumes);
}

static double ambient_at(const fp_piece *self, const fp_stage *stage, int64_t vertex) {
  const fp_index cavity = self->problem->model->cavities->of_vertex[vertex];
  return stage->loads ? stage->loads->ambient[cavity] : 0;
}

/* −M_q (p̂ − ambient)/(τK) */
static void load(const fp_piece *self, const fp_stage *stage) {
  const int64_t start = self->field->start;
  double *p = stage->motion->all + start, *gauge = stage->work->all + start;
  for (int64_t i = 0; i < self->field->size; i++) {
    p[i] = ambient_at(self, stage, i);
    gauge[i] = stage->known->all[start + i] - p[i];
  }
  compress(self, -1 / stage->step, gauge, stage->sides->all + start);
}

/* Nothing constrains its volume, so the side is the guess's own −P u. */
static fsiplate_status hold(const fp_piece *self, const fp_stage *stage, const fp_motion *guess) {
  fp_kernel_apply(self->problem->model->kernel, (fp_stokes){.coupling = -1}, guess->velocity, NULL,
                  NULL, stage->sides->all + self->field->start);
  return FSIPLATE_OK;
}

static void weigh(const fp_piece *self, const fp_motion *motion, fp_motion *weighed) {
  compress(self, 1, motion->all + self->field->start, weighed->all + self->field->start);
}

/* The ambient pressure works on the volume that the gas gives up. */
static double power(const fp_piece *self, const fp_stage *stage) {
  const int64_t start = self->field->start;
  double work = 0;
  weigh(self, stage->motion, stage->work);
  for (int64_t i = 0; i < self->field->size; i++)
    work +=
        ambient_at(self, stage, i) * (stage->work->all[start + i] - stage->momenta->all[start + i]);
  return work / stage->step;
}

static bool warn(const fp_piece *self, const fp_motion *motion, const char *when) {
  double most = 0;
  for (int64_t i = 0; i < self->field->size; i++)
    most = FP_MAX(most, fabs(motion->all[self->field->start + i]));
  const double compression = most * self->problem->compressibility;
  if (compression > linear_compression)
    fp_warn(self->problem,
            "%s the gas's pressure has changed by %.3g, or %.2g of its bulk modulus, which is too "
            "much for a linear model; a gas starts at p = 0, so give gauge pressures",
            when, most, compression);
  return compression > linear_compression;
}

static const fp_physics gas = {"a gas", NULL,  declare,        add_terms,   load,
                               hold,    weigh, .power = power, .warn = warn};

fsiplate_status fsiplate_problem_set_bulk_modulus(fsiplate_problem *problem, double modulus) {
  FP_REQUIRE_OPEN(problem);
  FP_REQUIRE(problem, modulus > 0 && isfinite(1 / modulus),
             "the fluid's bulk modulus must be above 0, not %g", modulus);
  problem->compressibility = 1 / modulus;
  fp_problem_set_physics(problem, &gas, fp_is_gas(problem));
  return FSIPLATE_OK;
}
