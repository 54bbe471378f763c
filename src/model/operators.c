#include "model/operators.h"

#include <math.h>

fsiplate_status fp_check_step(const void *object, double step) {
  FP_REQUIRE(object, step > 0 && isnormal(step * step),
             "the time step must lie between 1e-153 and 1e154, not %g", step);
  return FSIPLATE_OK;
}

fsiplate_status fp_terms_create(void *owner, const fsiplate_problem *problem, double step,
                                fp_terms **terms) {
  const fp_index size = problem->model->offsets.size;
  FP_OBJECT(owner, *terms);
  (*terms)->revision = problem->revision;
  (*terms)->coefficients = fp_stage_coefficients(problem, step);
  FP_TRY(fp_sparse_create(*terms, size, size, 0, &(*terms)->others));
  FP_FOR_EACH_PIECE (piece, problem->model)
    if (piece->physics->add_terms)
      FP_TRY(piece->physics->add_terms(piece, step, *terms));
  return FSIPLATE_OK;
}

fsiplate_status fp_terms_add(fp_terms *terms, fp_block block) {
  const fp_sparse *before = terms->others;
  FP_TRY(fp_sparse_sum(terms, before->rows, before->rows, 2, (fp_block[]){{before, 1, 0, 0}, block},
                       &terms->others));
  fp_drop(terms, before);
  return FSIPLATE_OK;
}

fsiplate_status fp_assemble_divergence(void *owner, const fp_model *model, fp_sparse **matrix) {
  return fp_assemble(owner, model->pressure, model->velocity, (fp_form){.divergence = 1}, matrix);
}

fsiplate_status fp_assemble_fluid_trace(void *owner, const fp_model *model, fp_sparse **matrix) {
  FP_SCOPE(scope, owner);
  const fsiplate_space *trace;
  FP_TRY(fp_interface_trace(scope, model->interface, model->velocity, FP_BEHIND, &trace));
  return fp_assemble_overlap(owner, model->traction, trace, matrix);
}

static void motion_row(const void *data, fp_index value, fp_row *row) {
  const fp_plates *plates = data;
  const double along = fp_plate_at(plates->mesh, value / 3)->normal[value % 3];
  if (along != 0)
    fp_row_add_row(row, along, plates->displacement->expansion, value / 3, 0);
}

fsiplate_status fp_assemble_plate_trace(void *owner, const fp_model *model, fp_sparse **matrix) {
  FP_SCOPE(scope, owner);
  const fsiplate_space *w = model->plates->displacement;
  const fsiplate_space *vectors, *motion;
  fp_sparse *expansion;
  FP_TRY(fp_space_create(scope, w->mesh, w->regions, 2, 3, &vectors));
  FP_TRY(fp_sparse_build(scope, vectors->value_count, w->unknown_count, motion_row, model->plates,
                         &expansion));
  FP_TRY(fp_space_constrain(scope, vectors, expansion, NULL, &motion));
  return fp_assemble_overlap(owner, model->traction, motion, matrix);
}

/* The operators that a host can take. */

static fsiplate_status create_kernel(void *owner, const fp_model *model, fp_kernel_term term,
                                     fp_stokes stokes, fsiplate_operator **op) {
  fp_kernel *kernel;
  FP_TRY(fp_kernel_create(owner, model->velocity, model->pressure, model->kernel, &kernel));
  return fp_kernel_operator(owner, kernel, term, stokes, 0, op);
}

static fsiplate_status assemble_part(void *owner, const fsiplate_problem *problem,
                                     fsiplate_part part, fp_coefficients stage,
                                     fp_sparse **matrix) {
  const fp_model *model = problem->model;
  const fp_plates *plates = model->plates;
  const fsiplate_space *u = model->velocity;
  fp_sparse *forces;
  switch (part) {
  case FSIPLATE_PART_FLUID_MASS:
    return fp_assemble(owner, u, u,
                       (fp_form){.mass = problem->density, .grad_div = problem->grad_div}, matrix);
  case FSIPLATE_PART_FLUID_STIFFNESS:
    return fp_assemble(owner, u, u, (fp_form){.viscous = problem->viscosity}, matrix);
  case FSIPLATE_PART_FLUID_STEP:
    return fp_assemble(owner, u, u, fp_fluid_form(stage), matrix);
  case FSIPLATE_PART_DIVERGENCE:
    return fp_assemble_divergence(owner, model, matrix);
  case FSIPLATE_PART_TRACE:
    return fp_assemble_fluid_trace(owner, model, matrix);
  case FSIPLATE_PART_PLATE_TRACE:
    return fp_assemble_plate_trace(owner, model, matrix);
  case FSIPLATE_PART_PRESSURE_MASS:
    return fp_assemble(owner, model->pressure, model->pressure, (fp_form){.mass = 1}, matrix);
  case FSIPLATE_PART_PLATE_STEP:
    FP_TRY(fp_plates_assemble(owner, plates, stage.inertia, stage.stiffness, &forces));
    return fp_plates_as_published(owner, plates, forces, stage.stiffness, matrix);
  case FSIPLATE_PART_PLATE_INERTIA:
    return fp_sparse_scale(owner, 1, plates->mass_on_unknowns, matrix);
  case FSIPLATE_PART_PLATE_ELASTICITY:
    FP_TRY(fp_sparse_multiply(owner, plates->load_rows, plates->stiffness, &forces));
    return fp_sparse_multiply(owner, forces, plates->expansion, matrix);
  default:
    return fp_plates_assemble_plain(owner, plates, part, matrix);
  }
}

static fsiplate_status create_part(void *owner, const fsiplate_problem *problem, fsiplate_part part,
                                   fp_coefficients stage, fsiplate_operator **op) {
  const fp_stokes coupling = {.coupling = 1};
  fp_sparse *matrix;
  switch (part) {
  case FSIPLATE_PART_FLUID_STEP_KERNEL:
    return create_kernel(owner, problem->model, FP_KERNEL_VELOCITY, fp_fluid_stokes(stage), op);
  case FSIPLATE_PART_DIVERGENCE_KERNEL:
    return create_kernel(owner, problem->model, FP_KERNEL_DIVERGENCE, coupling, op);
  case FSIPLATE_PART_GRADIENT_KERNEL:
    return create_kernel(owner, problem->model, FP_KERNEL_GRADIENT, coupling, op);
  default:
    FP_TRY(assemble_part(owner, problem, part, stage, &matrix));
    return fp_operator_from_matrix(owner, matrix, op);
  }
}

fsiplate_status fsiplate_problem_create_operator(fsiplate_problem *problem, fsiplate_part part,
                                                 double step, fsiplate_operator **op) {
  FP_REQUIRE_HANDLE(problem);
  FP_REQUIRE_ENUM(problem, part, FSIPLATE_PART_PLATE_ELASTICITY);
  FP_REQUIRE_POINTER(problem, op);
  if (part == FSIPLATE_PART_FLUID_STEP || part == FSIPLATE_PART_PLATE_STEP ||
      part == FSIPLATE_PART_FLUID_STEP_KERNEL)
    FP_TRY(fp_check_step(problem, step));
  FP_TRY(fp_problem_discretize(problem));
  FP_ACTIVITY(problem, ASSEMBLY);
  FP_SCOPE(scope, problem);
  fsiplate_operator *created;
  FP_TRY(create_part(scope, problem, part, fp_stage_coefficients(problem, step), &created));
  *op = fp_retain(created);
  return FSIPLATE_OK;
}
