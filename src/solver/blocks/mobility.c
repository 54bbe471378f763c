/* The mobility ψ of pressure.h. */
#include "linalg/vector.h"
#include "solver/blocks/pressure.h"

#include <math.h>

/* In a viscous flow the mass term has most modes right already, and Darcy's should add to the
 * longest alone. Of the factors on ψ from 1 to 10, this is the best for boxes and thin gaps alike.
 * Half or twice it takes up to 4% more iterations. */
static const double channel_mobility = 2;

/* No channel is narrower than a cell, whose Σ|∇λ|² is 2/h² if it is flat and of height h. Laminar
 * flow in a square duct of that width has a mean velocity of about h²/30μ for a unit force. */
static const double duct_friction = 15;

/* The mean over each cell of the velocity that a unit force along an axis brings about. */
static fsiplate_status respond(const fp_velocity_block *velocity, int axis, double (*means)[3]) {
  FP_SCOPE(scope, velocity->geometry);
  const fsiplate_space *space = velocity->geometry->space;
  double *values, *force, *load;
  FP_ARRAY(scope, values, space->value_count);
  FP_ARRAY(scope, force, velocity->fluid->rows);
  FP_ARRAY(scope, load, velocity->fluid->rows);
  for (fp_index node = 0; node < space->node_count; node++)
    values[3 * node + axis] = 1;
  fp_sparse_apply(space->contraction, values, force);
  fp_kernel_apply(velocity->geometry->kernel, (fp_stokes){.mass = 1}, force, NULL, load, NULL);
  FP_TRY(fp_apply(velocity->inverse, load, force));
  fp_sparse_apply(space->expansion, force, values);
  for (int a = 0; a < space->element.nodes; a++) {
    const double weight = fp_element_mean(a);
    for (fp_index cell = 0; cell < space->mesh->cell_count; cell++)
      means[cell][axis] += weight * values[3 * fp_mesh_cell(space->mesh, cell)[a] + axis];
  }
  return FSIPLATE_OK;
}

/* In viscous flow it takes the median of the three axes, as the one across a thin gap says nothing
 * of flow along it. */
fsiplate_status fp_pressure_mobility(void *owner, const fp_pressure *pressure,
                                     const fp_velocity_block *velocity, double **mobility) {
  FP_SCOPE(scope, owner);
  const fsiplate_mesh *mesh = pressure->problem->mesh;
  const fp_coefficients coefficients = velocity->coefficients;
  FP_ARRAY(owner, *mobility, mesh->cell_count);
  fp_scale(scope, mesh->cell_count, 1 / coefficients.mass, pressure->freedom, *mobility);
  if (velocity->regime != FP_VISCOUS)
    return FSIPLATE_OK;
  double(*means)[3];
  FP_ARRAY(scope, means, mesh->cell_count);
  for (int axis = 0; axis < 3; axis++)
    FP_TRY(respond(velocity, axis, means));
  for (fp_index cell = 0; cell < mesh->cell_count; cell++) {
    const double *m = means[cell];
    const double median = fmax(fmin(m[0], m[1]), fmin(fmax(m[0], m[1]), m[2]));
    double gradients[4][3];
    fp_mesh_geometry(mesh, cell, gradients);
    const double least =
        1 / (coefficients.mass + duct_friction * coefficients.viscosity * fp_steepness(gradients));
    (*mobility)[cell] = fmin(fmax(channel_mobility * median, least), (*mobility)[cell]);
  }
  return FSIPLATE_OK;
}
