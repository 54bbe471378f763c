/* Where inertia dominates, W_f is nearly a mass matrix and a short Chebyshev polynomial inverts it.
 * The plates are then solved for once, exactly, as in block Gauss–Seidel. */
#include "solver/velocity.h"

#include "linalg/vector.h"

#include <math.h>

/* These give the least time for a step, which is not the fewest iterations. */
static const fp_smoothing inertial_smoothing = {.degree = 2, .range = 5};
static const fp_smoothing viscous_smoothing = {.degree = 3, .range = 10};

/* Coarse levels pay where μτ/ρ Σ|∇λ|², about 6 μτ/(ρh²), is above this. */
static const double viscous_number = 0.47;

fsiplate_status fp_cells_around(void *owner, const fsiplate_space *space, const bool *chosen,
                                const double **weights) {
  FP_SCOPE(scope, owner);
  bool *marked;
  double *touches;
  FP_ARRAY(scope, marked, space->node_count);
  FP_ARRAY(owner, touches, space->mesh->cell_count);
  for (fp_index i = 0; i < space->unknown_count; i++)
    if (chosen[i])
      marked[fp_space_node_of(space, i)] = true;
  for (fp_index cell = 0; cell < space->mesh->cell_count; cell++)
    for (int a = 0; a < space->element.nodes; a++)
      if (marked[fp_mesh_cell(space->mesh, cell)[a]])
        touches[cell] = 1;
  *weights = touches;
  return FSIPLATE_OK;
}

fsiplate_status fp_choose_columns(void *owner, fp_index size, const bool *chosen,
                                  fp_sparse **columns) {
  FP_SCOPE(scope, owner);
  fp_index *picks, count = 0;
  FP_ARRAY(scope, picks, size);
  for (fp_index i = 0; i < size; i++)
    picks[i] = chosen[i] ? count++ : -1;
  return fp_sparse_selection(owner, size, count, picks, columns);
}

typedef struct {
  fsiplate_operator base;
  fsiplate_operator *interior, *plates;
  fp_sparse *selection; /* takes all unknowns to the kept ones */
  fp_sparse *coupling;  /* the rows of W_f for those */
  double *load, *motion;
} gauss_seidel;

static fsiplate_status apply_gauss_seidel(fsiplate_operator *op, const double *b, double *x) {
  const gauss_seidel *self = (gauss_seidel *)op;
  FP_TRY(fp_apply(self->interior, b, x));
  fp_sparse_apply(self->selection, b, self->load);
  fp_sparse_apply_add(self->coupling, -1, x, self->load);
  FP_TRY(fp_apply(self->plates, self->load, self->motion));
  for (fp_index i = 0; i < self->selection->rows; i++)
    x[self->selection->indices[i]] = self->motion[i];
  return FSIPLATE_OK;
}

static fsiplate_status create_gauss_seidel(void *owner, const fp_velocity *velocity,
                                           fsiplate_operator *interior,
                                           fsiplate_operator **inverse) {
  FP_SCOPE(scope, owner);
  gauss_seidel *self;
  FP_OPERATOR(owner, self, interior->rows, interior->rows, apply_gauss_seidel);
  FP_TRY(fp_keep(self, self->interior = interior));
  fp_sparse *columns, *block;
  fsiplate_space *on_plates;
  fp_form form = fp_fluid_form(velocity->problem, velocity->step);
  FP_TRY(fp_choose_columns(scope, interior->rows, velocity->plates.kept, &columns));
  FP_TRY(fp_sparse_transpose(self, columns, &self->selection));
  FP_TRY(fp_space_span(scope, velocity->space, columns, &on_plates));
  FP_TRY(fp_cells_around(scope, velocity->space, velocity->plates.kept, &form.weights));
  FP_TRY(fp_assemble(self, on_plates, velocity->space, form, &self->coupling));

  fp_bordered plates;
  FP_TRY(fp_bordered_coarsen(scope, &velocity->plates, columns, &plates));
  FP_TRY(fp_sparse_multiply(scope, self->coupling, columns, &block));
  plates.matrix = block;
  FP_TRY(fp_bordered_factorize(self, &plates, &self->plates));
  FP_ARRAY(self, self->load, columns->columns);
  FP_ARRAY(self, self->motion, columns->columns);
  *inverse = &self->base;
  return FSIPLATE_OK;
}

/* A few small cells are left to the polynomial. */
static bool is_viscous(const fsiplate_problem *problem, double step) {
  const fsiplate_mesh *mesh = problem->mesh;
  const double reach = problem->viscosity * step / problem->density;
  fp_index count = 0;
  for (fp_index cell = 0; cell < mesh->cell_count; cell++) {
    double g[4][3], steepness = 0;
    fp_mesh_geometry(mesh, cell, g);
    for (int i = 0; i < 12; i++)
      steepness += g[i / 3][i % 3] * g[i / 3][i % 3];
    count += reach * steepness > viscous_number;
  }
  return count > mesh->cell_count / 50;
}

fsiplate_status fp_velocity_prepare(void *owner, fp_velocity *velocity) {
  FP_SCOPE(scope, owner);
  const fsiplate_problem *problem = velocity->problem;
  const fp_index size = velocity->plates.border->rows,
                 padding = size - velocity->space->unknown_count;
  FP_TRY(fp_kernel_create(owner, velocity->space, problem->model->pressure, &velocity->kernel));
  FP_TRY(fp_kernel_operator(owner, velocity->kernel, FP_KERNEL_VELOCITY,
                            fp_fluid_stokes(problem, velocity->step), padding, &velocity->fluid));
  FP_ARRAY(owner, velocity->diagonal, size);
  FP_TRY(fp_assemble_diagonal(velocity->space, fp_fluid_form(problem, velocity->step),
                              velocity->diagonal));
  velocity->viscous = is_viscous(problem, velocity->step);

  const fp_smoothing smoothing = velocity->viscous ? viscous_smoothing : inertial_smoothing;
  fsiplate_operator *smoother;
  FP_TRY(fp_chebyshev(scope, velocity->fluid, velocity->diagonal, velocity->plates.kept, smoothing,
                      &smoother));
  if (velocity->viscous)
    return fp_velocity_multigrid(owner, velocity, smoother, &velocity->inverse);
  return create_gauss_seidel(owner, velocity, smoother, &velocity->inverse);
}

fsiplate_status fp_velocity_solver(void *owner, const fsiplate_problem *problem, double step,
                                   fsiplate_gmres **solver) {
  FP_SCOPE(scope, owner);
  const fp_index size = problem->model->velocity->unknown_count;
  fp_sparse *border;
  bool *kept;
  fp_index *partners;
  FP_TRY(fp_sparse_create(scope, size, size, 0, &border));
  FP_ARRAY(scope, kept, size);
  FP_ARRAY(scope, partners, size); /* never read, as nothing is kept */
  fp_velocity velocity = {problem, step, problem->model->velocity,
                          .plates = {.border = border, .kept = kept, .partners = partners}};
  FP_TRY(fp_velocity_prepare(scope, &velocity));

  fsiplate_gmres *gmres;
  FP_TRY(fp_gmres_create(owner, &gmres));
  FP_TRY(fsiplate_gmres_set_operators(gmres, velocity.fluid, velocity.inverse, FSIPLATE_SIDE_LEFT));
  FP_TRY(fsiplate_gmres_set_weights(gmres, size, velocity.diagonal));
  *solver = gmres;
  return fsiplate_gmres_set_restart(gmres, 12);
}
