#include "exact.h"

#include "linalg/factor/factor.h"
#include "model/inflow.h"
#include "model/operators.h"

#include <string.h>

enum { REFINEMENTS = 6 };

typedef long double wide;

struct exact_run {
  fsiplate_problem *problem;
  const fp_model *model;
  double step;
  int steps;
  fp_sparse *matrix;
  fsiplate_operator *inverse;
  fp_sparse *mass, *fluid, *divergence; /* on the values of u */
  fp_sparse *inertia, *stiffness;       /* on the unknowns of w and z */
  wide *u, *plate_velocity, *displacement, *side, *solution, *residual;
  double *values[FP_FIELDS], *loads, *plate_loads, *work, *correction;
};

static wide *wides(int64_t count) {
  return items(count, sizeof(wide));
}

/* y += factor A x */
static void add_product(const fp_sparse *matrix, wide factor, const wide *x, wide *y) {
  for (fp_index i = 0; i < matrix->rows; i++) {
    wide sum = 0;
    for (int64_t k = matrix->starts[i]; k < matrix->starts[i + 1]; k++)
      sum += matrix->values[k] * x[matrix->indices[k]];
    y[i] += factor * sum;
  }
}

static fp_block mirrored(fp_block block) {
  fp_sparse *transpose;
  must(fp_sparse_transpose(case_owner, block.matrix, &transpose));
  return (fp_block){transpose, block.factor, block.column, block.row};
}

static fp_block block_of(const exact_run *run, fsiplate_part part, double factor, fp_index row,
                         fp_index column) {
  return (fp_block){part_of(run->problem, part, run->step)->matrix, factor, row, column};
}

static bool is_sealed(const fp_model *model, fp_index cavity) {
  return !model->cavities->open[cavity] && !model->cavities->floating[cavity];
}

static fp_index level_of(const fp_model *model, fp_index cavity) {
  return model->offsets.pressure + model->cavities->anchors[cavity];
}

static void assemble_system(exact_run *run) {
  const fp_model *model = run->model;
  const fp_offsets at = model->offsets;
  const fp_block p = block_of(run, FSIPLATE_PART_DIVERGENCE, -1, at.pressure, 0);
  const fp_block t = block_of(run, FSIPLATE_PART_TRACE, -1, at.traction, 0);
  const fp_block v = block_of(run, FSIPLATE_PART_PLATE_TRACE, 1, at.traction, at.plates);
  const fp_block blocks[] = {block_of(run, FSIPLATE_PART_FLUID_STEP, 1, 0, 0),
                             block_of(run, FSIPLATE_PART_PLATE_STEP, 1, at.plates, at.plates),
                             p,
                             mirrored(p),
                             t,
                             mirrored(t),
                             v,
                             mirrored(v)};
  fp_sparse *plain, *others, *rest, *levels, *swept;
  fp_index *kept = items(at.size, sizeof *kept), *cavities = items(at.size, sizeof *cavities);
  for (fp_index i = 0; i < at.size; i++) {
    kept[i] = i;
    cavities[i] = -1;
  }
  for (fp_index c = 0; c < model->cavities->count; c++)
    if (is_sealed(model, c)) {
      kept[level_of(model, c)] = -1;
      cavities[level_of(model, c)] = c;
    }
  must(fp_sparse_sum(case_owner, at.size, at.size, FP_COUNT(blocks), blocks, &plain));
  must(fp_sparse_selection(case_owner, at.size, at.size, kept, &others));
  must(fp_sparse_galerkin(case_owner, others, plain, others, &rest));
  must(fp_sparse_selection(case_owner, at.size, model->cavities->count, cavities, &levels));
  must(fp_sparse_multiply(case_owner, levels, model->cavities->swept, &swept));
  const fp_block volume = {swept, -1, 0, 0};
  must(fp_sparse_sum(case_owner, at.size, at.size, 3,
                     (fp_block[]){{rest, 1, 0, 0}, volume, mirrored(volume)}, &run->matrix));
  must(fp_lu(case_owner, run->matrix, &run->inverse));
}

/* Sets u to the prescribed velocities, and to zero elsewhere. */
static void prescribe(const exact_run *run, double time) {
  const fsiplate_problem *problem = run->problem;
  const fsiplate_space *space = run->model->velocity;
  memset(run->loads, 0, space->value_count * sizeof(double));
  must(fp_prescribe_velocity(problem, time, run->loads));
  for (fp_index i = 0; i < space->value_count; i++)
    run->u[i] = run->loads[i];
}

exact_run *exact_start(fsiplate_problem *problem, double step) {
  exact_run *run = items(1, sizeof *run);
  const fsiplate_space *u = space_of(problem, FSIPLATE_FIELD_VELOCITY);
  const fp_model *model = problem->model;
  const fp_offsets at = model->offsets;
  *run = (exact_run){.problem = problem, .model = model, .step = step};
  assemble_system(run);

  const fsiplate_space *all;
  must(fp_space_create(case_owner, problem->mesh, NULL, 2, 3, &all));
  must(fp_assemble(case_owner, u, all, (fp_form){.mass = problem->density}, &run->mass));
  must(fp_assemble(case_owner, u, all, fp_fluid_form(fp_stage_coefficients(problem, step)),
                   &run->fluid));
  must(fp_assemble(case_owner, model->pressure, all, (fp_form){.divergence = 1}, &run->divergence));
  must(fp_plates_assemble(case_owner, model->plates, 1, 0, &run->inertia));
  must(fp_plates_assemble(case_owner, model->plates, 0, 1, &run->stiffness));

  run->u = wides(u->value_count);
  run->plate_velocity = wides(at.pressure - at.plates);
  run->displacement = wides(at.pressure - at.plates);
  run->side = wides(at.size);
  run->solution = wides(at.size);
  run->residual = wides(at.size);
  run->work = reals(at.size);
  run->correction = reals(at.size);
  run->loads = reals(u->value_count);
  run->plate_loads = reals(model->plates->nodes->value_count);
  for (int field = 0; field < FP_FIELDS; field++)
    run->values[field] = reals(fp_model_space(model, field)->value_count);
  prescribe(run, 0);
  return run;
}

/* Takes run->side to run->solution. */
static void solve(const exact_run *run) {
  const fp_model *model = run->model;
  const fp_index size = model->offsets.size;
  const fp_sparse *uniform = model->cavities->uniform;
  wide *x = run->solution;
  for (fp_index c = 0; c < model->cavities->count; c++) {
    wide sum = 0;
    for (int64_t k = uniform->starts[c]; k < uniform->starts[c + 1]; k++)
      sum += uniform->values[k] * run->side[uniform->indices[k]];
    if (is_sealed(model, c))
      run->side[level_of(model, c)] = sum;
  }
  memset(x, 0, size * sizeof *x);
  for (int pass = 0; pass < REFINEMENTS; pass++) {
    memcpy(run->residual, run->side, size * sizeof *x);
    add_product(run->matrix, -1, x, run->residual);
    for (fp_index i = 0; i < size; i++)
      run->work[i] = (double)run->residual[i];
    must(fp_apply(run->inverse, run->work, run->correction));
    for (fp_index i = 0; i < size; i++)
      x[i] += run->correction[i];
  }
  for (fp_index c = 0; c < model->cavities->count; c++) {
    if (!is_sealed(model, c))
      continue;
    const wide level = x[level_of(model, c)];
    x[level_of(model, c)] = 0;
    for (int64_t k = uniform->starts[c]; k < uniform->starts[c + 1]; k++)
      x[uniform->indices[k]] += level * uniform->values[k];
  }
}

double *exact_solve(const exact_run *run, const double *right_side) {
  double *solution = reals(run->matrix->rows);
  for (fp_index i = 0; i < run->matrix->rows; i++)
    run->side[i] = right_side[i];
  solve(run);
  for (fp_index i = 0; i < run->matrix->rows; i++)
    solution[i] = (double)run->solution[i];
  return solution;
}

/* Adds τ times the loads to the right side. */
static void add_loads(const exact_run *run, double time) {
  const fsiplate_problem *problem = run->problem;
  const fp_model *model = run->model;
  const fp_offsets at = model->offsets;
  fp_surface_load *samples;
  memset(run->loads, 0, model->velocity->value_count * sizeof(double));
  memset(run->plate_loads, 0, model->plates->nodes->value_count * sizeof(double));
  must(fp_add_load(model->velocity, problem->force, time, run->loads));
  for (const fp_boundary *b = problem->boundaries;
       b < problem->boundaries + problem->boundary_count; b++)
    if (b->kind == FSIPLATE_BOUNDARY_PRESSURE) {
      must(fp_sample_patch(case_owner, problem->mesh, b->patch, b->data, 1, time, &samples));
      fp_surface_integrate(samples, -1, 3, run->loads);
    }
  for (int i = 0; i < problem->plate_count; i++) {
    must(fp_sample_region(case_owner, model->plates->nodes, i, problem->plates[i].load, time,
                          &samples));
    fp_surface_integrate(samples, 1, 1, run->plate_loads);
  }
  fp_sparse_apply(model->velocity->contraction, run->loads, run->work);
  fp_sparse_apply(model->plates->displacement->contraction, run->plate_loads,
                  run->work + at.plates);
  for (fp_index i = 0; i < at.extras; i++)
    run->side[i] += (wide)run->step * run->work[i];
}

static void store(const exact_run *run, fsiplate_field field, wide factor, const wide *unknowns) {
  const fsiplate_space *space = fp_model_space(run->model, field);
  for (fp_index i = 0; i < space->unknown_count; i++)
    run->work[i] = (double)(factor * unknowns[i]);
  fp_sparse_apply(space->expansion, run->work, run->values[field]);
}

void exact_advance(exact_run *run) {
  const fp_model *model = run->model;
  const fp_offsets at = model->offsets;
  wide *side = run->side;
  memset(side, 0, at.size * sizeof *side);
  add_product(run->mass, 1, run->u, side);
  add_product(run->inertia, 1, run->plate_velocity, side + at.plates);
  add_product(run->stiffness, -run->step, run->displacement, side + at.plates);
  memset(side + at.extras, 0, (at.pressure - at.extras) * sizeof *side);
  add_loads(run, ++run->steps * run->step);
  prescribe(run, run->steps * run->step);
  add_product(run->fluid, -1, run->u, side);
  add_product(run->divergence, 1, run->u, side + at.pressure);
  solve(run);

  add_product(model->velocity->expansion, 1, run->solution, run->u);
  for (fp_index i = 0; i < at.pressure - at.plates; i++) {
    run->plate_velocity[i] = run->solution[at.plates + i];
    run->displacement[i] += run->step * run->plate_velocity[i];
  }
  for (fp_index i = 0; i < model->velocity->value_count; i++)
    run->values[FSIPLATE_FIELD_VELOCITY][i] = (double)run->u[i];
  store(run, FSIPLATE_FIELD_PRESSURE, 1 / (wide)run->step, run->solution + at.pressure);
  store(run, FSIPLATE_FIELD_DISPLACEMENT, 1, run->displacement);
}

const double *exact_values(const exact_run *run, fsiplate_field field) {
  return run->values[field];
}
