#include "model/parts.h"

#include "model/gather.h"

#include <math.h>

static double mix_constants(const fp_plate *plate, fp_plate_mix mix) {
  const double *constants = plate->constants;
  return mix.density * constants[FSIPLATE_PLATE_DENSITY] +
         mix.rigidity * constants[FSIPLATE_PLATE_RIGIDITY] +
         mix.rotary_inertia * constants[FSIPLATE_PLATE_ROTARY_INERTIA] +
         mix.tension * constants[FSIPLATE_PLATE_TENSION] + mix.plain;
}

fsiplate_status fp_plate_matrix(void *owner, const fsiplate_problem *problem,
                                const fsiplate_space *test, const fsiplate_space *trial,
                                fp_plate_mix mass, fp_plate_mix laplace, fp_sparse **matrix) {
  FP_SCOPE(scope, owner);
  const fp_plate_mix mixes[] = {mass, laplace};
  fp_block terms[2];
  double *weights;
  FP_ARRAY(scope, weights, test->mesh->cell_count);
  for (int i = 0; i < 2; i++) {
    for (fp_index cell = 0; cell < test->mesh->cell_count; cell++)
      weights[cell] = mix_constants(&problem->plates[test->regions->of_cell[cell]], mixes[i]);
    fp_sparse *term;
    FP_TRY(fp_assemble(scope, test, trial,
                       (fp_form){.mass = i == 0, .laplace = i == 1, .weights = weights}, &term));
    terms[i] = (fp_block){term, 1, 0, 0};
  }
  return fp_sparse_sum(owner, test->unknown_count, trial->unknown_count, 2, terms, matrix);
}

/* A matrix on (w, z), from the coefficients of mass and Laplacian in each of its four blocks. */
static fsiplate_status plate_system(void *owner, const fsiplate_problem *problem,
                                    const fp_plate_mix mixes[4][2], fp_sparse **matrix) {
  FP_SCOPE(scope, owner);
  const fsiplate_space *spaces[] = {problem->model->displacement, problem->model->curvature};
  const fp_index split = spaces[0]->unknown_count, size = split + spaces[1]->unknown_count;
  fp_block blocks[4];
  for (int i = 0; i < 4; i++) {
    fp_sparse *block;
    FP_TRY(fp_plate_matrix(scope, problem, spaces[i / 2], spaces[i % 2], mixes[i][0], mixes[i][1],
                           &block));
    blocks[i] = (fp_block){block, 1, i / 2 * split, i % 2 * split};
  }
  return fp_sparse_sum(owner, size, size, 4, blocks, matrix);
}

fsiplate_status fp_plate_bordered(void *owner, const fsiplate_problem *problem, double inertia,
                                  double stiffness, fp_sparse **matrix) {
  const fp_plate_mix none = {0}, bending = {.rigidity = stiffness};
  const fp_plate_mix mixes[4][2] = {
      {{.density = inertia}, {.rotary_inertia = inertia, .tension = stiffness}},
      {none, bending},
      {none, bending},
      {{.rigidity = -stiffness}, none},
  };
  return plate_system(owner, problem, mixes, matrix);
}

static fsiplate_status plate_step(void *owner, const fsiplate_problem *problem, double step,
                                  fp_sparse **matrix) {
  const fp_plate_mix none = {0};
  const fp_plate_mix mixes[4][2] = {
      {{.density = 1}, none},
      {{.rotary_inertia = 1, .tension = step * step}, {.rigidity = step * step}},
      {none, {.plain = -step}},
      {{.plain = step}, none},
  };
  return plate_system(owner, problem, mixes, matrix);
}

void fp_plate_partners(const fp_model *model, const fp_index *w_places, fp_index z_start,
                       fp_index *partners) {
  const fp_sparse *z = model->curvature->expansion;
  for (fp_index i = 0; i < model->displacement->unknown_count; i++)
    partners[w_places ? w_places[i] : i] =
        z_start + z->indices[z->starts[model->displacement->positions[i]]];
}

fsiplate_status fp_plate_invert(void *owner, const fsiplate_problem *problem, double inertia,
                                double stiffness, fsiplate_operator **inverse) {
  FP_SCOPE(scope, owner);
  const fp_model *model = problem->model;
  const fsiplate_space *const spaces[] = {model->displacement, model->curvature};
  fp_sparse *matrix;
  fp_index *partners;
  fp_label *labels;
  FP_TRY(fp_plate_bordered(scope, problem, inertia, stiffness, &matrix));
  FP_ARRAY(scope, partners, matrix->rows);
  FP_ARRAY(scope, labels, matrix->rows);
  for (fp_index s = 0, row = 0; s < FP_COUNT(spaces); s++)
    for (fp_index i = 0; i < spaces[s]->unknown_count; i++, row++) {
      const fp_index node = spaces[s]->positions[i];
      partners[row] = -1;
      if (problem->combine)
        labels[row] =
            (fp_label){model->surface_nodes[node], 2 * spaces[s]->regions->of_node[node] + s};
    }
  fp_plate_partners(model, NULL, model->displacement->unknown_count, partners);
  return fp_invert_gathered(owner, problem, matrix, labels, partners, inverse);
}

/* T = ⟨u, λ⟩ */
static fsiplate_status fluid_trace(void *owner, const fp_model *model, fp_sparse **matrix) {
  FP_SCOPE(scope, owner);
  fsiplate_space *trace;
  FP_TRY(fp_model_trace(scope, model, model->velocity, &trace));
  return fp_assemble_overlap(owner, model->traction, trace, matrix);
}

static void motion_row(const void *data, fp_index value, fp_row *row) {
  const fsiplate_problem *problem = data;
  const fsiplate_space *displacement = problem->model->displacement;
  const double along = problem->plates[displacement->regions->of_node[value / 3]].normal[value % 3];
  if (along != 0)
    fp_row_add_row(row, along, displacement->expansion, value / 3, 0);
}

/* V = ⟨w n, λ⟩ */
static fsiplate_status plate_trace(void *owner, const fsiplate_problem *problem,
                                   fp_sparse **matrix) {
  FP_SCOPE(scope, owner);
  const fsiplate_space *displacement = problem->model->displacement;
  fsiplate_space *vectors, *motion;
  fp_sparse *expansion;
  FP_TRY(fp_space_create(scope, displacement->mesh, displacement->regions, 2, 3, &vectors));
  FP_TRY(fp_sparse_build(scope, vectors->value_count, displacement->unknown_count, motion_row,
                         problem, &expansion));
  FP_TRY(fp_space_constrain(scope, vectors, expansion, NULL, &motion));
  return fp_assemble_overlap(owner, problem->model->traction, motion, matrix);
}

fsiplate_status fp_part_assemble(void *owner, const fsiplate_problem *problem, fsiplate_part part,
                                 double step, fp_sparse **matrix) {
  const fp_model *model = problem->model;
  const fsiplate_space *u = model->velocity, *p = model->pressure, *w = model->displacement,
                       *z = model->curvature;
  const fp_form mass = {.mass = 1}, laplace = {.laplace = 1};
  switch (part) {
  case FSIPLATE_PART_FLUID_MASS:
    return fp_assemble(owner, u, u, (fp_form){.mass = problem->density}, matrix);
  case FSIPLATE_PART_FLUID_STIFFNESS:
    return fp_assemble(owner, u, u, (fp_form){.viscous = problem->viscosity}, matrix);
  case FSIPLATE_PART_FLUID_STEP:
    return fp_assemble(owner, u, u, fp_fluid_form(problem, step), matrix);
  case FSIPLATE_PART_DIVERGENCE:
    return fp_assemble(owner, p, u, (fp_form){.divergence = 1}, matrix);
  case FSIPLATE_PART_TRACE:
    return fluid_trace(owner, model, matrix);
  case FSIPLATE_PART_PLATE_TRACE:
    return plate_trace(owner, problem, matrix);
  case FSIPLATE_PART_PLATE_MASS:
    return fp_assemble(owner, w, w, mass, matrix);
  case FSIPLATE_PART_PLATE_STIFFNESS:
    return fp_assemble(owner, w, w, laplace, matrix);
  case FSIPLATE_PART_PLATE_STEP:
    return plate_step(owner, problem, step, matrix);
  case FSIPLATE_PART_CURVATURE_MASS:
    return fp_assemble(owner, z, z, mass, matrix);
  case FSIPLATE_PART_CURVATURE_STIFFNESS:
    return fp_assemble(owner, z, w, laplace, matrix);
  case FSIPLATE_PART_PRESSURE_MASS:
    return fp_assemble(owner, p, p, mass, matrix);
  default:
    return FP_FAIL(problem, FSIPLATE_ERROR_INPUT, "part %d has no matrix", (int)part);
  }
}

fsiplate_status fp_check_step(const void *object, double step) {
  FP_REQUIRE(object, step > 0 && isnormal(step * step),
             "the time step must be finite and above 0, not %g", step);
  return FSIPLATE_OK;
}

static fsiplate_status create_kernel(void *owner, const fsiplate_problem *problem,
                                     fsiplate_part part, double step, fsiplate_operator **op) {
  fp_kernel *kernel;
  FP_TRY(fp_kernel_create(owner, problem->model->velocity, problem->model->pressure, &kernel));
  if (part == FSIPLATE_PART_FLUID_STEP_KERNEL)
    return fp_kernel_operator(owner, kernel, FP_KERNEL_VELOCITY, fp_fluid_stokes(problem, step), 0,
                              op);
  const fp_kernel_part which =
      part == FSIPLATE_PART_DIVERGENCE_KERNEL ? FP_KERNEL_DIVERGENCE : FP_KERNEL_GRADIENT;
  return fp_kernel_operator(owner, kernel, which, (fp_stokes){.coupling = 1}, 0, op);
}

fsiplate_status fsiplate_problem_create_operator(fsiplate_problem *problem, fsiplate_part part,
                                                 double step, fsiplate_operator **op) {
  FP_REQUIRE_HANDLE(problem);
  FP_REQUIRE_ENUM(problem, part, FSIPLATE_PART_GRADIENT_KERNEL);
  FP_REQUIRE_POINTER(problem, op);
  if (part == FSIPLATE_PART_FLUID_STEP || part == FSIPLATE_PART_PLATE_STEP ||
      part == FSIPLATE_PART_FLUID_STEP_KERNEL)
    FP_TRY(fp_check_step(problem, step));
  FP_TRY(fp_problem_discretize(problem));
  FP_ACTIVITY(problem, ASSEMBLY);
  FP_SCOPE(scope, problem);
  if (part >= FSIPLATE_PART_FLUID_STEP_KERNEL) {
    fsiplate_operator *kernel;
    FP_TRY(create_kernel(scope, problem, part, step, &kernel));
    *op = fp_retain(kernel);
    return FSIPLATE_OK;
  }
  fp_sparse *matrix;
  FP_TRY(fp_part_assemble(scope, problem, part, step, &matrix));
  return fp_operator_export(matrix, op);
}
