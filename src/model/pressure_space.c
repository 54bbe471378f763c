/* The pressure space.
 *
 * In a corner whose cells have no free velocity node, nothing determines the pressure. Nodes that
 * move only along a normal, on a plate or a pressure boundary, are no help: in a right-angled
 * corner they do not feel it. There it is tied to the mean of its neighbours. Constants stay in the
 * space, so mass is still conserved. */
#include "model/model.h"

static fsiplate_status find_determined(const fsiplate_problem *problem, const fp_model *model,
                                       bool *determined) {
  FP_SCOPE(scope, problem);
  const fsiplate_mesh *mesh = problem->mesh, *slit = model->interface->slit_mesh;
  int *directions; /* in which each node is free to move */
  double *freedom; /* how many cells around each vertex have a node with more than one */
  FP_ARRAY(scope, directions, mesh->node_count);
  FP_ARRAY(scope, freedom, slit->node_count);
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
      freedom[fp_mesh_cell(slit, cell)[k]] += free;
  }
  FP_TRY(fp_partition_sum_nodes(problem->partition, 1, freedom));
  for (fp_index vertex = 0; vertex < slit->vertex_count; vertex++)
    determined[vertex] = freedom[vertex] > 0;
  return FSIPLATE_OK;
}

/* Each cavity keeps one unknown at least. Its anchor is a vertex until the space exists. */
static void choose_anchors(const fp_cavities *cavities, fp_index vertex_count, bool *determined) {
  for (fp_index vertex = 0; vertex < vertex_count; vertex++)
    cavities->anchors[cavities->of_vertex[vertex]] = vertex;
  for (fp_index vertex = 0; vertex < vertex_count; vertex++)
    if (determined[vertex])
      cavities->anchors[cavities->of_vertex[vertex]] = vertex;
  for (fp_index c = 0; c < cavities->count; c++)
    determined[cavities->anchors[c]] = true;
}

/* A vertex with no determined neighbour, in a mesh of a few cells, follows the anchor. */
static fsiplate_status tie_corners(void *owner, const fsiplate_mesh *mesh,
                                   const fp_cavities *cavities, const bool *determined,
                                   fp_sparse **ties) {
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
      FP_TRY(fp_triplets_add(&entries, vertex, cavities->anchors[cavities->of_vertex[vertex]], 1));
  return fp_sparse_from_triplets(owner, mesh->vertex_count, mesh->vertex_count, &entries, ties);
}

fsiplate_status fp_model_build_pressure(const fsiplate_problem *problem, fp_model *model) {
  FP_SCOPE(scope, problem);
  const fsiplate_mesh *mesh = model->interface->slit_mesh;
  const fp_cavities *cavities = model->cavities;
  bool *determined;
  fp_sparse *ties;
  const fsiplate_space *linear;
  FP_ARRAY(scope, determined, mesh->vertex_count);
  FP_TRY(find_determined(problem, model, determined));
  choose_anchors(cavities, mesh->vertex_count, determined);
  FP_TRY(tie_corners(scope, mesh, cavities, determined, &ties));
  FP_TRY(fp_space_create(scope, mesh, NULL, 1, 1, &linear));
  FP_TRY(fp_space_select(model, linear, determined, ties, &model->pressure));
  const fp_sparse *expansion = model->pressure->expansion;
  for (fp_index c = 0; c < cavities->count; c++)
    cavities->anchors[c] = expansion->indices[expansion->starts[cavities->anchors[c]]];
  return FSIPLATE_OK;
}
