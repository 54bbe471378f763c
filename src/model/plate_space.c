/* The mesh of all plates, the fluid's surface under them, and the spaces of w and z. */
#include "model/model.h"

#include <string.h>

/* Triangles from several meshes, on their way into one. */
typedef struct {
  fp_index vertex_count, cell_count;
  double (*points)[3];
  fp_index (*cells)[3];
  fp_index *plates;      /* of each cell */
  const fp_face **faces; /* the fluid's face that each cell is, or NULL */
} gathering;

static fsiplate_status gather_plate(gathering *all, const fsiplate_problem *problem, int index,
                                    bool own) {
  FP_SCOPE(scope, problem);
  const fp_plate *plate = &problem->plates[index];
  const fsiplate_mesh *mesh = own ? plate->mesh : problem->mesh;
  fp_index *numbers; /* from 1, once a vertex is copied */
  FP_ARRAY(scope, numbers, mesh->vertex_count);
  for (fp_index t = 0; t < (own ? mesh->cell_count : plate->patch->face_count); t++) {
    for (int corner = 0; corner < 3; corner++) {
      const fp_index vertex = own ? fp_mesh_cell(mesh, t)[corner]
                                  : fp_mesh_face_node(mesh, plate->patch->faces[t], corner);
      if (numbers[vertex] == 0) {
        memcpy(all->points[all->vertex_count], mesh->points[vertex], sizeof *all->points);
        numbers[vertex] = ++all->vertex_count;
      }
      all->cells[all->cell_count][corner] = numbers[vertex] - 1;
    }
    all->faces[all->cell_count] = own ? NULL : &plate->patch->faces[t];
    all->plates[all->cell_count++] = index;
  }
  return FSIPLATE_OK;
}

static fsiplate_status gather(void *owner, const fsiplate_problem *problem, bool own_meshes,
                              gathering *all) {
  int64_t cells = 0;
  for (int i = 0; i < problem->plate_count; i++) {
    const fp_plate *plate = &problem->plates[i];
    cells += own_meshes && plate->mesh ? plate->mesh->cell_count : plate->patch->face_count;
  }
  FP_REQUIRE(problem, cells <= FP_MAX_CELLS / 4,
             "the plates have %lld triangles, but the limit is %d", (long long)cells,
             FP_MAX_CELLS / 4);
  FP_ARRAY(owner, all->points, 3 * cells);
  FP_ARRAY(owner, all->cells, cells);
  FP_ARRAY(owner, all->plates, cells);
  FP_ARRAY(owner, all->faces, cells);
  for (int i = 0; i < problem->plate_count; i++)
    FP_TRY(gather_plate(all, problem, i, own_meshes && problem->plates[i].mesh));
  return FSIPLATE_OK;
}

/* The free space on the plates' triangles, and the fluid's node at each of its nodes, or -1. */
static fsiplate_status join_plates(fp_model *model, const fsiplate_problem *problem,
                                   bool own_meshes, const fsiplate_space **space,
                                   fp_index **fluid_nodes) {
  FP_SCOPE(scope, problem);
  gathering all = {0};
  fsiplate_mesh *mesh;
  fp_regions *regions;
  FP_TRY(gather(scope, problem, own_meshes, &all));
  FP_TRY(fp_mesh_build(scope, 2, all.vertex_count, *all.points, all.cell_count, *all.cells, &mesh));
  FP_OBJECT(scope, regions);
  FP_ARRAY(regions, regions->of_cell, mesh->cell_count);
  FP_ARRAY(regions, regions->of_node, mesh->node_count);
  FP_ARRAY(model, *fluid_nodes, mesh->node_count);
  for (fp_index cell = 0; cell < mesh->cell_count; cell++) {
    const fp_face *face = all.faces[mesh->cell_ids[cell]];
    regions->of_cell[cell] = all.plates[mesh->cell_ids[cell]];
    for (int a = 0; a < 6; a++) {
      const fp_index node = fp_mesh_cell(mesh, cell)[a];
      regions->of_node[node] = regions->of_cell[cell];
      (*fluid_nodes)[node] = face ? fp_mesh_face_node(problem->mesh, *face, a) : -1;
    }
  }
  fsiplate_space *joined;
  FP_TRY(fp_space_create(model, mesh, regions, 2, 1, &joined));
  *space = joined;
  return FSIPLATE_OK;
}

/* On the fluid's faces the roles tell the rim, as a part's boundary need not be the plate's. */
static void find_inner_nodes(const fp_model *model, const fp_index *fluid_nodes, bool *inner) {
  const fsiplate_mesh *mesh = model->plates->mesh;
  for (fp_index node = 0; node < mesh->node_count; node++)
    inner[node] = fluid_nodes[node] < 0 || model->roles[fluid_nodes[node]] == FP_ROLE_PLATE;
  for (fp_index f = 0; f < mesh->boundary_count; f++) {
    const fp_index *nodes = fp_mesh_cell(mesh, mesh->boundary[f].cell);
    const int first = (mesh->boundary[f].corner + 1) % 3, second = (first + 1) % 3;
    if (fluid_nodes[nodes[0]] < 0)
      inner[nodes[first]] = inner[nodes[second]] = inner[nodes[3 + first]] = false;
  }
}

fsiplate_status fp_model_build_plates(const fsiplate_problem *problem, fp_model *model) {
  FP_SCOPE(scope, problem);
  FP_TRY(join_plates(model, problem, false, &model->surface, &model->surface_nodes));
  model->plates = model->surface;
  fp_index *fluid_nodes = model->surface_nodes;
  for (int i = 0; i < problem->plate_count && model->plates == model->surface; i++)
    if (problem->plates[i].mesh)
      FP_TRY(join_plates(model, problem, true, &model->plates, &fluid_nodes));

  const fsiplate_space *plates = model->plates;
  if (plates != model->surface)
    FP_TRY(fp_assemble_overlap(model, model->surface, plates, &model->overlap));
  fsiplate_space *displacement, *curvature;
  bool *free;
  FP_ARRAY(scope, free, plates->node_count);
  find_inner_nodes(model, fluid_nodes, free);
  FP_TRY(fp_space_select(model, plates, free, NULL, &displacement));
  for (fp_index node = 0; node < plates->node_count; node++)
    free[node] |= problem->plates[plates->regions->of_node[node]].edge == FSIPLATE_EDGE_CLAMPED;
  FP_TRY(fp_space_select(model, plates, free, NULL, &curvature));
  model->displacement = displacement;
  model->curvature = curvature;
  return FSIPLATE_OK;
}

fsiplate_status fp_model_trace(void *owner, const fp_model *model, const fsiplate_space *fluid,
                               fsiplate_space **trace) {
  FP_SCOPE(scope, owner);
  const int width = fluid->components;
  fsiplate_space *like;
  fp_index *picks;
  fp_sparse *selection, *expansion;
  FP_TRY(fp_space_create(scope, model->surface->mesh, model->surface->regions,
                         fluid->element.degree, width, &like));
  FP_ARRAY(scope, picks, like->value_count);
  for (fp_index value = 0; value < like->value_count; value++)
    picks[value] = model->surface_nodes[value / width] * width + value % width;
  FP_TRY(fp_sparse_selection(scope, like->value_count, fluid->value_count, picks, &selection));
  FP_TRY(fp_sparse_multiply(scope, selection, fluid->expansion, &expansion));
  return fp_space_constrain(owner, like, expansion, NULL, trace);
}

fsiplate_status fp_model_share_plates(const fsiplate_problem *problem, const fp_model *model,
                                      double *values) {
  if (!problem->combine || problem->plate_count == 0)
    return FSIPLATE_OK;
  FP_SCOPE(scope, problem);
  const fsiplate_space *surface = model->surface;
  const int64_t width =
      problem->plate_count; /* two plates can have a node of their rims in common */
  double *shared;
  FP_ARRAY(scope, shared, width * problem->mesh->node_count);
  for (fp_index node = 0; node < surface->node_count; node++)
    shared[width * model->surface_nodes[node] + surface->regions->of_node[node]] = values[node];
  FP_TRY(fp_problem_combine(problem, FSIPLATE_COMBINE_NODES, width * problem->mesh->node_count,
                            shared));
  for (fp_index node = 0; node < surface->node_count; node++)
    values[node] = shared[width * model->surface_nodes[node] + surface->regions->of_node[node]];
  return FSIPLATE_OK;
}
