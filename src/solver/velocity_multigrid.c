/* The level below the quadratic velocity: linear in the fluid, but with every unknown on the
 * plates, whose bending a linear function could not follow. */
#include "solver/velocity.h"

#include "base/point.h"

typedef struct {
  const fsiplate_space *space;
  const fp_index *twins; /* the coarse unknown that each fine one is, or -1 */
} coarsening;

/* An unknown on an edge is the mean of the edge's ends, along its own direction. */
static void prolongation_row(const void *data, fp_index i, fp_row *row) {
  const coarsening *self = data;
  if (self->twins[i] >= 0) {
    fp_row_add(row, self->twins[i], 1);
    return;
  }
  const fsiplate_mesh *mesh = self->space->mesh;
  const fp_sparse *direction = self->space->contraction;
  const fp_index *ends = mesh->edges[fp_space_node_of(self->space, i) - mesh->vertex_count];
  for (int64_t k = direction->starts[i]; k < direction->starts[i + 1]; k++)
    for (int end = 0; end < 2;
         end++) /* the vertices' unknowns come first, and keep their numbers */
      fp_row_add_row(row, direction->values[k] / 2, self->space->expansion,
                     3 * ends[end] + direction->indices[k] % 3, 0);
}

static fsiplate_status build_prolongation(void *owner, const fp_velocity *velocity,
                                          fp_sparse **prolongation, const uint8_t **kinds) {
  FP_SCOPE(scope, owner);
  const fsiplate_space *space = velocity->space;
  const fp_index size = velocity->fluid->rows;
  fp_index *twins, count = 0;
  uint8_t *axes;
  FP_ARRAY(scope, twins, size);
  FP_ARRAY(owner, axes, size);
  for (fp_index i = 0; i < size; i++) {
    const bool kept = velocity->plates.kept[i];
    twins[i] = kept || fp_space_node_of(space, i) < space->mesh->vertex_count ? count++ : -1;
    if (twins[i] >= 0 && i < space->unknown_count) {
      double direction[3];
      fp_space_direction(space, i, direction);
      axes[twins[i]] = (uint8_t)fp_nearest_axis3(direction);
    }
  }
  *kinds = axes;
  return fp_sparse_build(owner, size, count, prolongation_row, &(coarsening){space, twins},
                         prolongation);
}

/* Zᵀ W_f Z. On a cell where every coarse function is linear, that is the linear element's matrix,
 * at a tenth of the cost. The exceptions touch an edge that is kept or has a frame of its own. */
static fsiplate_status assemble_coarse(void *owner, const fp_velocity *velocity,
                                       const fp_sparse *prolongation, fp_sparse **matrix) {
  FP_SCOPE(scope, owner);
  const fsiplate_space *space = velocity->space;
  const fsiplate_mesh *mesh = space->mesh;
  const fp_index size = prolongation->columns;
  bool *special;
  FP_ARRAY(scope, special, space->unknown_count);
  for (fp_index i = 0; i < space->unknown_count; i++) {
    const fp_index first = i - space->positions[i] % 3, node = fp_space_node_of(space, i);
    const bool has_three =
        first + 2 < space->unknown_count && fp_space_node_of(space, first + 2) == node;
    special[i] = velocity->plates.kept[i] || !has_three;
  }
  fp_form quadratic_form = fp_fluid_form(velocity->problem, velocity->step),
          linear_form = quadratic_form;
  double *others;
  FP_TRY(fp_cells_around(scope, space, special, &quadratic_form.weights));
  FP_ARRAY(scope, others, mesh->cell_count);
  for (fp_index cell = 0; cell < mesh->cell_count; cell++)
    others[cell] = 1 - quadratic_form.weights[cell];
  linear_form.weights = others;

  fsiplate_space *quadratic, *vectors, *linear;
  fp_sparse *at_vertices, *near, *far;
  FP_TRY(fp_space_span(scope, space, prolongation, &quadratic));
  FP_TRY(fp_space_create(scope, mesh, NULL, 1, 3, &vectors));
  FP_TRY(fp_sparse_sum(scope, vectors->value_count, size, 1, &(fp_block){space->expansion, 1, 0, 0},
                       &at_vertices));
  FP_TRY(fp_space_constrain(scope, vectors, at_vertices, NULL, &linear));
  FP_TRY(fp_assemble(scope, quadratic, quadratic, quadratic_form, &near));
  FP_TRY(fp_assemble(scope, linear, linear, linear_form, &far));
  return fp_sparse_sum(owner, size, size, 2, (fp_block[]){{near, 1, 0, 0}, {far, 1, 0, 0}}, matrix);
}

fsiplate_status fp_velocity_multigrid(void *owner, const fp_velocity *velocity,
                                      fsiplate_operator *smoother, fsiplate_operator **inverse) {
  FP_SCOPE(scope, owner);
  fp_sparse *prolongation, *matrix;
  const uint8_t *kinds;
  fp_bordered coarse;
  FP_TRY(build_prolongation(scope, velocity, &prolongation, &kinds));
  FP_TRY(assemble_coarse(scope, velocity, prolongation, &matrix));
  FP_TRY(fp_bordered_coarsen(scope, &velocity->plates, prolongation, &coarse));
  coarse.matrix = matrix;
  coarse.kinds = kinds;
  fsiplate_operator *coarse_inverse;
  FP_TRY(fp_multigrid(scope, &coarse, (fp_smoothing){.degree = 2, .range = 8}, &coarse_inverse));
  return fp_two_level(owner, velocity->fluid, smoother, prolongation, coarse_inverse, inverse);
}
