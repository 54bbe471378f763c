/* The level below the quadratic velocity: linear in the fluid, but with every unknown on the
 * plates, whose bending a linear function could not follow. */
#include "solver/blocks/velocity.h"

#include "base/point.h"

typedef struct {
  const fp_sparse *interpolation;
  const fp_index *coarse_unknowns; /* the one that each fine unknown is, or -1 */
} coarsening;

/* The vertices' unknowns come first, and keep their numbers. */
static void prolongation_row(const void *data, fp_index i, fp_row *row) {
  const coarsening *self = data;
  if (self->coarse_unknowns[i] >= 0)
    fp_row_add(row, self->coarse_unknowns[i], 1);
  else
    fp_row_add_row(row, 1, self->interpolation, i, 0);
}

static fsiplate_status create_level(void *owner, const fp_velocity *velocity, fp_level **linear) {
  FP_SCOPE(scope, owner);
  const fsiplate_space *space = velocity->space;
  const fp_level *finest = velocity->finest;
  fp_index *coarse_unknowns, count = 0;
  fp_sparse *interpolation, *prolongation;
  FP_ARRAY(scope, coarse_unknowns, finest->size);
  for (fp_index i = 0; i < finest->size; i++)
    coarse_unknowns[i] =
        finest->kept[i] || fp_space_node_of(space, i) < space->mesh->vertex_count ? count++ : -1;
  FP_TRY(fp_space_interpolate_vertices(scope, space, &interpolation));
  FP_TRY(fp_sparse_build(scope, finest->size, count, prolongation_row,
                         &(coarsening){interpolation, coarse_unknowns}, &prolongation));
  FP_TRY(fp_level_coarsen(owner, finest, prolongation, linear));
  for (fp_index i = 0; i < space->unknown_count; i++)
    if (coarse_unknowns[i] >= 0) {
      double direction[3];
      fp_space_direction(space, i, direction);
      (*linear)->kinds[coarse_unknowns[i]] = (uint8_t)fp_nearest_axis3(direction);
    }
  return FSIPLATE_OK;
}

/* The cells on which some coarse function is not linear: those that touch a node which is kept or
 * has a frame of its own. */
static fsiplate_status find_quadratic_cells(void *owner, const fp_velocity *velocity,
                                            const double **weights) {
  const fsiplate_space *space = velocity->space;
  bool *special;
  FP_ARRAY(owner, special, space->unknown_count);
  for (fp_index i = 0; i < space->unknown_count; i++) {
    const fp_index first = i - space->positions[i] % 3, node = fp_space_node_of(space, i);
    const bool has_three =
        first + 2 < space->unknown_count && fp_space_node_of(space, first + 2) == node;
    special[i] = velocity->finest->kept[i] || !has_three;
  }
  return fp_space_cells_around(owner, space, special, weights);
}

/* The Galerkin product. On most cells it is the linear element's matrix, at a tenth of the cost. */
static fsiplate_status assemble_level(const fp_velocity *velocity, fp_level *level) {
  FP_SCOPE(scope, level);
  const fsiplate_space *space = velocity->space;
  const double *quadratic_cells;
  double *linear_cells;
  FP_TRY(find_quadratic_cells(scope, velocity, &quadratic_cells));
  FP_ARRAY(scope, linear_cells, space->mesh->cell_count);
  for (fp_index cell = 0; cell < space->mesh->cell_count; cell++)
    linear_cells[cell] = 1 - quadratic_cells[cell];

  const fsiplate_space *quadratic, *vectors, *linear;
  fp_sparse *at_vertices, *viscous, *mass;
  fp_pencil near, far;
  FP_TRY(fp_space_span(scope, space, level->prolongation, &quadratic));
  FP_TRY(fp_space_create(scope, space->mesh, NULL, 1, 3, &vectors));
  FP_TRY(fp_sparse_sum(scope, vectors->value_count, level->size, 1,
                       &(fp_block){space->expansion, 1, 0, 0}, &at_vertices));
  FP_TRY(fp_space_constrain(scope, vectors, at_vertices, NULL, &linear));
  FP_TRY(
      fp_velocity_assemble(scope, velocity->problem, quadratic, quadratic, quadratic_cells, &near));
  FP_TRY(fp_velocity_assemble(scope, velocity->problem, linear, linear, linear_cells, &far));
  FP_TRY(fp_sparse_add(level, near.first, 1, far.first, &viscous));
  FP_TRY(fp_sparse_add(level, near.second, 1, far.second, &mass));
  level->matrix = (fp_pencil){viscous, mass};
  return FSIPLATE_OK;
}

fsiplate_status fp_velocity_coarsen(void *owner, const fp_velocity *velocity, fp_level **linear) {
  FP_TRY(create_level(owner, velocity, linear));
  FP_TRY(assemble_level(velocity, *linear));
  return fp_level_aggregate(*linear);
}
