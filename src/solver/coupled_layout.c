/* The unknowns of the coupled method, and its terms that belong to the plates. */
#include "solver/coupled.h"

/* The columns of the velocity's unknowns that stay: at a plate's node, only the normal. */
static fsiplate_status join_velocity(void *owner, const fsiplate_problem *problem,
                                     fp_coupled_layout *layout, fp_sparse **basis) {
  FP_SCOPE(scope, owner);
  const fp_model *model = problem->model;
  const fsiplate_space *u = model->velocity;
  fp_index *positions, *normals, count = 0;
  fp_sparse *columns, *expansion;
  FP_ARRAY(scope, positions, u->unknown_count);
  FP_ARRAY(scope, normals, u->node_count);
  FP_TRY(fp_sparse_create(owner, u->unknown_count, 0, u->unknown_count, &columns));
  for (fp_index i = 0; i < u->unknown_count; i++) {
    const fp_index node = fp_space_node_of(u, i), component = u->positions[i] % 3;
    const bool on_plate = model->roles[node] == FP_ROLE_PLATE;
    if (!on_plate || component == 0) {
      normals[node] = count;
      positions[count++] = u->positions[i];
    }
    columns->starts[i + 1] = i + 1;
    columns->indices[i] = count - 1;
    columns->values[i] = on_plate ? problem->plates[model->node_plates[node]].normal[component] : 1;
  }
  columns->columns = count;
  for (fp_index i = 0; i < model->displacement->unknown_count; i++)
    layout->places[i] = normals[model->surface_nodes[model->displacement->positions[i]]];
  fsiplate_space *joined;
  FP_TRY(fp_sparse_multiply(scope, u->expansion, columns, &expansion));
  FP_TRY(fp_space_constrain(owner, u, expansion, positions, &joined));
  layout->space = joined;
  *basis = columns;
  return FSIPLATE_OK;
}

static fsiplate_status build_spread(void *owner, const fp_model *model,
                                    const fp_sparse *velocity_basis, fp_coupled_layout *layout) {
  FP_SCOPE(scope, owner);
  const fp_offsets at = model->offsets;
  fp_index *picks;
  fp_sparse *others;
  FP_ARRAY(scope, picks, at.size - at.displacement);
  for (fp_index i = at.displacement; i < at.size; i++) {
    fp_index *pick = &picks[i - at.displacement];
    if (i < at.curvature)
      *pick = layout->places[i - at.displacement];
    else if (i < at.pressure)
      *pick = layout->curvature + i - at.curvature;
    else if (i < at.traction)
      *pick = layout->pressure + i - at.pressure;
    else
      *pick = layout->joined ? -1 : layout->traction + i - at.traction;
  }
  FP_TRY(fp_sparse_selection(scope, at.size - at.displacement, layout->size, picks, &others));
  const fp_block blocks[] = {{velocity_basis, 1, 0, 0}, {others, 1, at.displacement, 0}};
  return fp_sparse_sum(owner, at.size, layout->size, FP_COUNT(blocks), blocks, &layout->spread);
}

fsiplate_status fp_coupled_lay_out(void *owner, const fsiplate_problem *problem,
                                   fp_coupled_layout *layout) {
  const fp_model *model = problem->model;
  const fp_index plate_size = model->displacement->unknown_count;
  fp_sparse *basis;
  *layout = (fp_coupled_layout){.space = model->velocity};
  layout->joined =
      problem->multiplier == FSIPLATE_MULTIPLIER_TRACE && model->plates == model->surface;
  FP_ARRAY(owner, layout->places, plate_size);
  if (layout->joined) {
    FP_TRY(join_velocity(owner, problem, layout, &basis));
  } else {
    FP_TRY(fp_sparse_diagonal(owner, model->velocity->unknown_count, NULL, &basis));
    for (fp_index i = 0; i < plate_size; i++)
      layout->places[i] = basis->columns + i;
  }
  layout->curvature = basis->columns + (layout->joined ? 0 : plate_size);
  layout->traction = layout->curvature + model->curvature->unknown_count;
  layout->pressure = layout->traction + (layout->joined ? 0 : model->traction->unknown_count);
  layout->size = layout->pressure + model->pressure->unknown_count;
  FP_TRY(build_spread(owner, model, basis, layout));
  fp_drop(owner, basis);
  return FSIPLATE_OK;
}

fsiplate_status fp_coupled_structure(void *owner, const fsiplate_problem *problem,
                                     const fp_coupled_layout *layout, double step,
                                     fp_sparse **structure) {
  FP_SCOPE(scope, owner);
  const fp_offsets at = problem->model->offsets;
  fp_sparse *plates, *whole, *t = NULL, *v = NULL, *t_transpose = NULL, *v_transpose = NULL;
  FP_TRY(fp_plate_bordered(scope, problem, 1, step * step, &plates));
  if (!layout->joined) {
    FP_TRY(fp_part_assemble(scope, problem, FSIPLATE_PART_TRACE, step, &t));
    FP_TRY(fp_part_assemble(scope, problem, FSIPLATE_PART_PLATE_TRACE, step, &v));
    FP_TRY(fp_sparse_transpose(scope, t, &t_transpose));
    FP_TRY(fp_sparse_transpose(scope, v, &v_transpose));
  }
  const fp_block blocks[] = {
      {plates, 1, at.displacement, at.displacement},
      {t, -1, at.traction, 0},
      {t_transpose, -1, 0, at.traction},
      {v, 1, at.traction, at.displacement},
      {v_transpose, 1, at.displacement, at.traction},
  };
  FP_TRY(fp_sparse_sum(scope, at.size, at.size, FP_COUNT(blocks), blocks, &whole));
  return fp_sparse_sandwich(owner, layout->spread, whole, layout->spread, structure);
}
