/* The unknowns of the coupled method. */
#include "base/point.h"
#include "solver/coupled/coupled.h"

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
    const fp_index node = fp_space_node_of(u, i);
    const bool on_plate = model->roles[node] == FP_ROLE_PLATE;
    if (!on_plate || u->positions[i] % 3 == 0) {
      normals[node] = count;
      positions[count++] = u->positions[i];
    }
    columns->starts[i + 1] = i + 1;
    columns->indices[i] = count - 1;
    double direction[3];
    fp_space_direction(u, i, direction);
    columns->values[i] =
        on_plate ? fp_dot3(problem->plates[model->node_plates[node]].normal, direction) : 1;
  }
  columns->columns = count;
  for (fp_index i = 0; i < model->plates->displacement->unknown_count; i++)
    layout->places[i] = normals[model->plates->mesh->fluid_nodes[model->plates->places[i]]];
  FP_TRY(fp_sparse_multiply(scope, u->expansion, columns, &expansion));
  FP_TRY(fp_space_constrain(owner, u, expansion, positions, &layout->space));
  *basis = columns;
  return FSIPLATE_OK;
}

static fsiplate_status build_spread(void *owner, const fp_model *model,
                                    const fp_sparse *velocity_basis, fp_coupled_layout *layout) {
  FP_SCOPE(scope, owner);
  const fp_offsets at = model->offsets;
  fp_index *picks;
  fp_sparse *others;
  FP_ARRAY(scope, picks, at.size - at.plates);
  for (fp_index i = at.plates; i < at.size; i++) {
    fp_index *pick = &picks[i - at.plates];
    if (i < at.pressure)
      *pick = layout->places[i - at.plates];
    else if (i < at.traction)
      *pick = layout->pressure + i - at.pressure;
    else if (i < at.others)
      *pick = layout->joined ? -1 : layout->traction + i - at.traction;
    else
      *pick = layout->others + i - at.others;
  }
  FP_TRY(fp_sparse_selection(scope, at.size - at.plates, layout->size, picks, &others));
  const fp_block blocks[] = {{velocity_basis, 1, 0, 0}, {others, 1, at.plates, 0}};
  return fp_sparse_sum(owner, at.size, layout->size, FP_COUNT(blocks), blocks, &layout->spread);
}

static fsiplate_status assemble_interface(void *owner, const fp_model *model,
                                          fp_coupled_layout *layout) {
  FP_SCOPE(scope, owner);
  const fp_index plates = model->offsets.plates, traction = layout->traction;
  fp_sparse *t, *v, *t_transpose, *v_transpose;
  FP_TRY(fp_assemble_fluid_trace(scope, model, &t));
  FP_TRY(fp_assemble_plate_trace(scope, model, &v));
  FP_TRY(fp_sparse_transpose(scope, t, &t_transpose));
  FP_TRY(fp_sparse_transpose(scope, v, &v_transpose));
  const fp_block blocks[] = {{t, -1, traction, 0},
                             {t_transpose, -1, 0, traction},
                             {v, 1, traction, plates},
                             {v_transpose, 1, plates, traction}};
  return fp_sparse_sum(owner, layout->pressure, layout->pressure, FP_COUNT(blocks), blocks,
                       &layout->interface);
}

fsiplate_status fp_coupled_lay_out(void *owner, const fsiplate_problem *problem, bool may_join,
                                   fp_coupled_layout *layout) {
  const fp_model *model = problem->model;
  const fp_index deflections = model->plates->displacement->unknown_count;
  fp_sparse *basis;
  *layout = (fp_coupled_layout){.space = model->velocity};
  layout->joined =
      may_join && problem->multiplier == FSIPLATE_MULTIPLIER_TRACE && !model->interface->overlap;
  FP_ARRAY(owner, layout->places, model->plates->unknown_count);
  if (layout->joined)
    FP_TRY(join_velocity(owner, problem, layout, &basis));
  else
    FP_TRY(fp_sparse_diagonal(owner, model->velocity->unknown_count, NULL, &basis));
  layout->extras = basis->columns + (layout->joined ? 0 : deflections);
  for (fp_index i = layout->joined ? deflections : 0; i < model->plates->unknown_count; i++)
    layout->places[i] = layout->extras - deflections + i;
  layout->traction = layout->extras - deflections + model->plates->unknown_count;
  layout->others = layout->traction + (layout->joined ? 0 : model->traction->unknown_count);
  layout->pressure = layout->others + model->offsets.size - model->offsets.others;
  layout->size = layout->pressure + model->pressure->unknown_count;
  FP_TRY(build_spread(owner, model, basis, layout));
  fp_drop(owner, basis);
  return layout->joined ? FSIPLATE_OK : assemble_interface(owner, model, layout);
}
