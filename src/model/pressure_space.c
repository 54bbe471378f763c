/* The pressure space, and the cavities that it falls into.
 *
 * In a corner whose cells have no free velocity node, nothing determines the pressure. Nodes that
 * move only along a normal, on a plate or a pressure boundary, are no help: in a right-angled
 * corner they do not feel it. There it is tied to the mean of its neighbours. Constants stay in the
 * space, so mass is still conserved. */
#include "model/model.h"

static fp_index find_root(fp_index *parents, fp_index vertex) {
  while (parents[vertex] != vertex)
    vertex = parents[vertex] = parents[parents[vertex]];
  return vertex;
}

/* Numbers the connected bodies of fluid. A distributed problem is taken to have one. */
static fsiplate_status number_cavities(const fsiplate_problem *problem, fp_model *model) {
  FP_SCOPE(scope, problem);
  const fsiplate_mesh *mesh = problem->mesh;
  fp_index *parents;
  FP_ARRAY(scope, parents, mesh->vertex_count);
  FP_ARRAY(model, model->vertex_cavities, mesh->vertex_count);
  for (fp_index vertex = 0; vertex < mesh->vertex_count; vertex++)
    parents[vertex] = problem->combine ? 0 : vertex;
  for (fp_index edge = 0; edge < mesh->node_count - mesh->vertex_count; edge++) {
    const fp_index first = find_root(parents, mesh->edges[edge][0]),
                   second = find_root(parents, mesh->edges[edge][1]);
    parents[FP_MAX(first, second)] = FP_MIN(first, second);
  }
  for (fp_index vertex = 0; vertex < mesh->vertex_count; vertex++) {
    const fp_index root = find_root(parents, vertex);
    model->vertex_cavities[vertex] =
        root == vertex ? model->cavity_count++ : model->vertex_cavities[root];
  }
  FP_ARRAY(model, model->cavities, model->cavity_count);
  return FSIPLATE_OK;
}

static bool node_moves(const fp_model *model, fp_index node) {
  const int64_t *starts = model->velocity->expansion->starts + (int64_t)3 * node;
  return starts[3] > starts[0];
}

/* Marks the cavities in which a patch lets fluid cross. Only edge nodes carry a flux. */
static fsiplate_status mark_cavities(const fsiplate_problem *problem, fp_model *model,
                                     const fp_patch *patch, bool open) {
  FP_SCOPE(scope, problem);
  const fsiplate_mesh *mesh = problem->mesh;
  double *crossings;
  FP_ARRAY(scope, crossings, model->cavity_count);
  for (fp_index f = 0; f < patch->face_count; f++)
    for (int a = 3; a < 6; a++)
      crossings[model->vertex_cavities[fp_mesh_face_node(mesh, patch->faces[f], 0)]] +=
          node_moves(model, fp_mesh_face_node(mesh, patch->faces[f], a));
  FP_TRY(fp_problem_combine(problem, FSIPLATE_COMBINE_SUM, model->cavity_count, crossings));
  for (fp_index i = 0; i < model->cavity_count; i++)
    if (crossings[i] > 0)
      *(open ? &model->cavities[i].open : &model->cavities[i].flexible) = true;
  return FSIPLATE_OK;
}

static fsiplate_status find_cavities(const fsiplate_problem *problem, fp_model *model) {
  FP_TRY(number_cavities(problem, model));
  for (int i = 0; i < problem->boundary_count; i++)
    if (fp_boundary_is_open(&problem->boundaries[i]))
      FP_TRY(mark_cavities(problem, model, problem->boundaries[i].patch, true));
  for (int i = 0; i < problem->plate_count; i++)
    FP_TRY(mark_cavities(problem, model, problem->plates[i].patch, false));
  return FSIPLATE_OK;
}

static fsiplate_status find_determined(const fsiplate_problem *problem, const fp_model *model,
                                       bool *determined) {
  FP_SCOPE(scope, problem);
  const fsiplate_mesh *mesh = problem->mesh;
  int *directions; /* in which each node is free to move */
  double *freedom; /* how many cells around each vertex have a node with more than one */
  FP_ARRAY(scope, directions, mesh->node_count);
  FP_ARRAY(scope, freedom, mesh->node_count);
  for (fp_index i = 0; i < model->velocity->unknown_count; i++) {
    const fp_index node = fp_space_node_of(model->velocity, i);
    directions[node] += model->roles[node] != FP_ROLE_PLATE;
  }
  for (fp_index cell = 0; cell < mesh->cell_count; cell++) {
    const fp_index *nodes = fp_mesh_cell(mesh, cell);
    bool free = false;
    for (int a = 0; a < FP_MAX_CELL_NODES && !free; a++)
      free = directions[nodes[a]] > 1;
    for (int k = 0; k < 4; k++)
      freedom[nodes[k]] += free;
  }
  FP_TRY(fp_problem_combine(problem, FSIPLATE_COMBINE_NODES, mesh->node_count, freedom));
  for (fp_index vertex = 0; vertex < mesh->vertex_count; vertex++)
    determined[vertex] = freedom[vertex] > 0;
  return FSIPLATE_OK;
}

/* Each cavity keeps one unknown at least. Its anchor is a vertex until the space exists. */
static void choose_anchors(fp_model *model, fp_index vertex_count, bool *determined) {
  for (fp_index vertex = 0; vertex < vertex_count; vertex++)
    model->cavities[model->vertex_cavities[vertex]].anchor = vertex;
  for (fp_index vertex = 0; vertex < vertex_count; vertex++)
    if (determined[vertex])
      model->cavities[model->vertex_cavities[vertex]].anchor = vertex;
  for (fp_index i = 0; i < model->cavity_count; i++)
    determined[model->cavities[i].anchor] = true;
}

/* A vertex with no determined neighbour, in a mesh of a few cells, follows the anchor. */
static fsiplate_status tie_corners(void *owner, const fsiplate_mesh *mesh, const fp_model *model,
                                   const bool *determined, fp_sparse **ties) {
  fp_triplets entries = {.owner = owner};
  fp_index *neighbours;
  FP_ARRAY(owner, neighbours, mesh->vertex_count);
  for (fp_index edge = 0; edge < mesh->node_count - mesh->vertex_count; edge++)
    for (int end = 0; end < 2; end++) {
      const fp_index vertex = mesh->edges[edge][end], other = mesh->edges[edge][1 - end];
      if (!determined[vertex] && determined[other]) {
        FP_TRY(fp_triplets_add(&entries, vertex, other, 1));
        neighbours[vertex]++;
      }
    }
  for (int64_t k = 0; k < entries.count; k++)
    entries.entries[k].value /= neighbours[entries.entries[k].row];
  for (fp_index vertex = 0; vertex < mesh->vertex_count; vertex++)
    if (!determined[vertex] && neighbours[vertex] == 0)
      FP_TRY(fp_triplets_add(&entries, vertex,
                             model->cavities[model->vertex_cavities[vertex]].anchor, 1));
  return fp_sparse_from_triplets(owner, mesh->vertex_count, mesh->vertex_count, &entries, ties);
}

fsiplate_status fp_model_build_pressure(const fsiplate_problem *problem, fp_model *model) {
  FP_SCOPE(scope, problem);
  const fsiplate_mesh *mesh = problem->mesh;
  bool *determined;
  fp_sparse *ties;
  fsiplate_space *linear, *pressure;
  FP_ARRAY(scope, determined, mesh->vertex_count);
  FP_TRY(find_cavities(problem, model));
  FP_TRY(find_determined(problem, model, determined));
  choose_anchors(model, mesh->vertex_count, determined);
  FP_TRY(tie_corners(scope, mesh, model, determined, &ties));
  FP_TRY(fp_space_create(scope, mesh, NULL, 1, 1, &linear));
  FP_TRY(fp_space_select(model, linear, determined, ties, &pressure));
  for (fp_index i = 0; i < model->cavity_count; i++)
    model->cavities[i].anchor =
        pressure->expansion->indices[pressure->expansion->starts[model->cavities[i].anchor]];
  model->pressure = pressure;
  return FSIPLATE_OK;
}
