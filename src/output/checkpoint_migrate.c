#include "output/checkpoint_migrate.h"

#include "analysis/layers/layers.h"
#include "analysis/time/projection.h"
#include "base/point.h"
#include "fem/field.h"
#include "mesh/former.h"

/* A node is sought this fraction of the way to its cell's centre, so that it is found on its own
 * plate, and on its own side of a surface across which the pressure jumps. */
static const double inset = 1e-6;

/* Replaces `former` by the mesh that 1.1.0 made of it, in the step that has made `mesh`. */
static fsiplate_status repeat_step(void *owner, const fsiplate_problem *problem,
                                   const double (*points)[3], const fsiplate_mesh *mesh,
                                   const fsiplate_mesh **former) {
  fsiplate_mesh *fine;
  if (mesh->refinements > mesh->parent->refinements) {
    FP_TRY(fp_mesh_refine_formerly(owner, *former, problem->mesh->id_count, points, &fine));
    *former = fine;
    return fp_mesh_copy_added_patches(mesh, fine);
  }
  FP_SCOPE(scope, problem);
  fsiplate_problem *plain, *layered;
  FP_TRY(fp_problem_transfer(scope, problem, *former, &plain));
  if (!plain->has_declared_layers) /* that release did not look for a mesh's own layers */
    FP_TRY(fsiplate_problem_set_layer_depth(plain, (*former)->layer_depth));
  FP_TRY(fp_cut_layers_on_request(plain, mesh->layer_request, &layered));
  const fsiplate_status status = fp_keep(owner, *former = layered->mesh);
  fp_release(layered);
  return status;
}

fsiplate_status fp_make_former_problem(void *owner, const fsiplate_problem *problem,
                                       const double (*points)[3], fsiplate_problem **former) {
  FP_SILENCE(problem);
  FP_SCOPE(scope, problem);
  const fsiplate_mesh *done = problem->mesh;
  while (done->parent)
    done = done->parent;
  const fsiplate_mesh *mesh = done;
  while (done != problem->mesh) {
    const fsiplate_mesh *next = problem->mesh;
    while (next->parent != done)
      next = next->parent;
    FP_TRY(repeat_step(scope, problem, points, next, &mesh));
    done = next;
  }
  FP_TRY(fp_problem_transfer(owner, problem, mesh, former));
  return fp_problem_discretize(*former);
}

static fsiplate_status straighten(void *owner, const fsiplate_problem *problem,
                                  const fsiplate_space *space, const fsiplate_mesh **view) {
  const fp_model *model = problem->model;
  const fp_plate_mesh *plates =
      space->mesh == model->plates->nodes->mesh ? model->plates->mesh : model->interface->surface;
  return fp_mesh_straighten(owner, problem->mesh, space->mesh,
                            space->regions ? plates->fluid_nodes : space->mesh->origins, view);
}

typedef struct {
  bool is_found;
  fp_index cell;
  double lambda[4];
} place;

/* Where each node of field i of `problem` is in the cells of `other`. Both meshes are straightened,
 * as a wall may have moved by more than its layers are thick. */
static fsiplate_status locate_nodes(void *owner, const fsiplate_problem *problem,
                                    const fsiplate_problem *other, int i, place **places) {
  FP_SCOPE(scope, problem);
  const fsiplate_space *space = problem->model->fields[i].space;
  const fsiplate_mesh *ours, *theirs;
  FP_TRY(straighten(scope, problem, space, &ours));
  FP_TRY(straighten(scope, other, other->model->fields[i].space, &theirs));
  FP_ARRAY(owner, *places, space->node_count);
  for (fp_index cell = 0; cell < ours->cell_count; cell++)
    for (int a = 0; a < space->element.nodes; a++) {
      const fp_index *nodes = fp_mesh_cell(ours, cell);
      place *at = *places + nodes[a];
      if (at->is_found)
        continue;
      double point[3] = {0}, inside[3] = {0};
      for (int end = 0; end < 2; end++)
        fp_add3(0.5, ours->points[nodes[space->element.ends[a][end]]], point);
      fp_add3(1 - inset, point, inside);
      for (int k = 0; k <= ours->dimension; k++)
        fp_add3(inset / (ours->dimension + 1), ours->points[nodes[k]], inside);
      at->cell = fp_mesh_locate(theirs, inside, at->lambda);
      at->is_found = at->cell >= 0;
      FP_REQUIRE(problem, at->is_found, "only one of the two meshes reaches (%g, %g, %g)", point[0],
                 point[1], point[2]);
      fp_mesh_barycentric(theirs, at->cell, point, at->lambda);
    }
  return FSIPLATE_OK;
}

static fsiplate_status interpolate(const fsiplate_problem *former, const fsiplate_problem *problem,
                                   int i, const double *given, double *values) {
  FP_SCOPE(scope, problem);
  const fsiplate_space *space = problem->model->fields[i].space;
  place *places;
  FP_TRY(locate_nodes(scope, problem, former, i, &places));
  for (fp_index node = 0; node < space->node_count; node++)
    fp_field_value(former->model->fields[i].space, given, places[node].cell, places[node].lambda,
                   values + (int64_t)node * space->components);
  return FSIPLATE_OK;
}

static fsiplate_status migrate_stress(void *owner, const fsiplate_problem *former,
                                      const fsiplate_problem *problem, double time,
                                      const fp_stress **stress) {
  fp_stress *own;
  FP_TRY(fp_stress_create(owner, problem->model, &own));
  FP_TRY(interpolate(former, problem, FP_P, (*stress)->pressure, own->pressure));
  FP_TRY(interpolate(former, problem, FP_G, (*stress)->traction, own->traction));
  *stress = own;
  return fp_sample_actuators(problem, time, own->actuation);
}

/* The forces that the plates exert in the shape x: the actuators' load, less K x. */
static fsiplate_status find_forces(void *owner, const fsiplate_problem *problem, double time,
                                   const double *x, double **forces) {
  const fp_plates *plates = problem->model->plates;
  double *actuation;
  FP_ARRAY(owner, actuation, plates->actuation_count);
  FP_ARRAY(owner, *forces, plates->value_count);
  FP_TRY(fp_sample_actuators(problem, time, actuation));
  fp_plates_add_actuation(plates, actuation, *forces);
  fp_sparse_apply_add(plates->stiffness, -1, x, *forces);
  return fp_space_apply_constraints(plates->displacement, *forces);
}

/* Interpolation alone leaves kinks where the nodes have moved, which would ring. So it is corrected
 * to the shape x in which the plates exert the forces that they did. */
static fsiplate_status migrate_shape(const fsiplate_problem *former,
                                     const fsiplate_problem *problem, double time,
                                     const double *given, double *x) {
  FP_SCOPE(scope, problem);
  const fp_plates *plates = problem->model->plates;
  double *w, *old_forces, *forces, *side, *correction;
  place *places;
  FP_ARRAY(scope, w, plates->nodes->value_count);
  FP_TRY(interpolate(former, problem, FP_X, given, w));
  FP_TRY(fp_space_apply_constraints(plates->displacement, w));
  FP_TRY(fp_apply(plates->extension, w, x));

  FP_TRY(find_forces(scope, former, time, given, &old_forces));
  FP_TRY(find_forces(scope, problem, time, x, &forces));
  FP_TRY(locate_nodes(scope, former, problem, FP_X, &places));
  for (fp_index node = 0; node < former->model->plates->nodes->node_count; node++) {
    double basis[FP_MAX_CELL_NODES];
    fp_element_values(&plates->nodes->element, places[node].lambda, basis);
    for (int a = 0; a < plates->nodes->element.nodes; a++)
      forces[fp_mesh_cell(plates->nodes->mesh, places[node].cell)[a]] -=
          basis[a] * old_forces[node];
  }

  fp_sparse *stiffness;
  fsiplate_operator *inverse;
  FP_ARRAY(scope, side, plates->unknown_count);
  FP_ARRAY(scope, correction, plates->unknown_count);
  FP_TRY(fp_plates_assemble_pinned(scope, plates, &stiffness));
  FP_TRY(fp_partition_invert(scope, problem->partition, stiffness, plates->labels, plates->partners,
                             &inverse));
  fp_sparse_apply(plates->load_rows, forces, side);
  FP_TRY(fp_apply(inverse, side, correction));
  fp_sparse_apply_add(plates->expansion, 1, correction, x);
  return FSIPLATE_OK;
}

/* A stepper projects the motion at time 0 itself, so there `step` is 0. */
static fsiplate_status migrate_motion(void *owner, const fsiplate_problem *former,
                                      fp_dynamics *dynamics, double time, double step,
                                      const fp_motion **motion) {
  const fsiplate_problem *problem = dynamics->problem;
  const fp_motion *given = *motion;
  fp_motion *own;
  double impulse;
  FP_TRY(fp_motion_create(owner, problem->model, &own));
  for (int i = 0; i < problem->model->field_count; i++)
    if (problem->model->fields[i].storage != FP_STRESS && i != FP_X)
      FP_TRY(interpolate(former, problem, i, given->all + former->model->fields[i].start,
                         own->all + problem->model->fields[i].start));
  FP_TRY(migrate_shape(former, problem, time, given->displacement, own->displacement));
  *motion = own;
  return step > 0 ? fp_project_motion(owner, dynamics, time, step, motion, &impulse) : FSIPLATE_OK;
}

fsiplate_status fp_migrate_state(void *owner, fsiplate_problem *problem, fsiplate_state *draft) {
  FP_SCOPE(scope, problem);
  const fsiplate_problem *former = draft->problem;
  const double time = draft->time, step = draft->last_step, energy = draft->energy;
  fsiplate_solver *solver;
  fp_dynamics *dynamics;
  FP_TRY(fp_solver_create(scope, problem, &solver));
  FP_TRY(fp_dynamics_create(scope, solver, FP_STEPPING, &dynamics));
  draft->problem = problem;
  FP_TRY(migrate_motion(owner, former, dynamics, time, step, &draft->motion));
  FP_TRY(migrate_motion(owner, former, dynamics, fmax(time - step, 0), step, &draft->earlier));
  FP_TRY(migrate_stress(owner, former, problem, time, &draft->stress));
  FP_TRY(migrate_stress(owner, former, problem, time - draft->stage_lag, &draft->stage_stress));
  FP_TRY(fp_dynamics_energy(dynamics, draft->motion, &draft->energy));
  draft->work += draft->energy - energy;
  fp_warn(
      problem,
      "the checkpoint is on the mesh that release 1.1.0 made, whose refinement or layers were "
      "not quite today's; its fields were interpolated, which took the energy from %.6g to %.6g",
      energy, draft->energy);
  return FSIPLATE_OK;
}
