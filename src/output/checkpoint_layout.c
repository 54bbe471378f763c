#include "output/checkpoint_layout.h"

/* These numbers are in the files. A velocity boundary has none: its space is that of a wall. */
enum { NO_ROLE = 0, TRACTION = 1, SLIP = 2, PRESSURE = 3, HINGED = 4, CLAMPED = 5, OWN_MESH = 2 };
enum { FLUID_TABLES = 3, PLATE_TABLES = 3 };

const char *fp_checkpoint_role_name(int64_t role) {
  static const char *const names[] = {"a wall or a velocity boundary",
                                      "a traction boundary",
                                      "a slip boundary",
                                      "a pressure boundary",
                                      "a hinged plate",
                                      "a clamped plate",
                                      "a hinged plate with its own mesh",
                                      "a clamped plate with its own mesh"};
  return role >= 0 && role < FP_COUNT(names) ? names[role] : "of an unknown kind";
}

static int find_plate(const fsiplate_problem *problem, const fp_patch *patch) {
  for (int i = 0; i < problem->plate_count; i++)
    if (problem->plates[i].patch == patch)
      return i;
  return -1;
}

static int role_of(const fsiplate_problem *problem, const fp_patch *patch) {
  static const int boundary_roles[FSIPLATE_BOUNDARY_SHARED + 1] = {
      [FSIPLATE_BOUNDARY_TRACTION] = TRACTION,
      [FSIPLATE_BOUNDARY_SLIP] = SLIP,
      [FSIPLATE_BOUNDARY_PRESSURE] = PRESSURE};
  for (int i = 0; i < problem->boundary_count; i++)
    if (problem->boundaries[i].patch == patch)
      return boundary_roles[problem->boundaries[i].kind];
  const int index = find_plate(problem, patch);
  if (index < 0)
    return NO_ROLE;
  const fp_plate *plate = &problem->plates[index];
  return (plate->edge == FSIPLATE_EDGE_CLAMPED ? CLAMPED : HINGED) + (plate->mesh ? OWN_MESH : 0);
}

/* Gives a table the first `node_count` nodes of a space's mesh: those of one plate, if it has any.
 */
static fsiplate_status list_rows(void *owner, const fsiplate_space *space, fp_index node_count,
                                 int plate, const fp_index *ids, fp_node_table *table) {
  const fsiplate_mesh *mesh = space->mesh;
  fp_entry *rows;
  fp_index count = 0;
  FP_ARRAY(owner, rows, node_count);
  for (fp_index node = 0; node < node_count; node++) {
    if (space->regions && space->regions->of_node[node] != plate)
      continue;
    const fp_index edge = node - mesh->vertex_count;
    const fp_index a = ids[edge < 0 ? node : mesh->edges[edge][0]];
    const fp_index b = ids[edge < 0 ? node : mesh->edges[edge][1]];
    rows[count++] = (fp_entry){(int64_t)FP_MIN(a, b) << 32 | FP_MAX(a, b), node};
  }
  FP_TRY(fp_entries_sort(owner, count, rows));
  table->mesh = mesh;
  table->row_count = count;
  table->rows = rows;
  return FSIPLATE_OK;
}

/* The id that each vertex of a plate has in the mesh that it came from. The plates' triangles were
 * joined plate after plate, each in the order of its mesh or patch. */
static fsiplate_status find_source_ids(void *owner, const fsiplate_problem *problem,
                                       const fsiplate_space *space, int index, fp_index **ids) {
  const fsiplate_mesh *joined = space->mesh;
  const fp_plate *plate = &problem->plates[index];
  const fsiplate_mesh *own = joined == problem->model->plates->nodes->mesh ? plate->mesh : NULL;
  fp_index first = 0;
  for (fp_index cell = 0; cell < joined->cell_count; cell++)
    first += space->regions->of_cell[cell] < index;
  FP_ARRAY(owner, *ids, joined->vertex_count);
  for (fp_index cell = 0; cell < joined->cell_count; cell++)
    for (int corner = 0; corner < 3 && space->regions->of_cell[cell] == index; corner++) {
      const fp_index source = joined->cell_ids[cell] - first;
      fp_index *id = &(*ids)[fp_mesh_cell(joined, cell)[corner]];
      if (own)
        *id = own->vertex_ids[fp_mesh_cell(own, source)[corner]];
      else
        *id =
            problem->partition
                ->vertex_ids[fp_mesh_face_node(problem->mesh, plate->patch->faces[source], corner)];
    }
  return FSIPLATE_OK;
}

static fsiplate_status lay_out_fluid(void *owner, const fsiplate_state *state,
                                     fp_node_table tables[FLUID_TABLES]) {
  const fp_model *model = state->problem->model;
  const fsiplate_mesh *mesh = state->problem->mesh;
  const fp_index *ids = state->problem->partition->vertex_ids;
  tables[0] = (fp_node_table){.kind = FP_TABLE_POINTS};
  tables[1] = (fp_node_table){.kind = FP_TABLE_MOTION, .field_count = 1, .components = 3};
  tables[2] = (fp_node_table){.kind = FP_TABLE_STRESS, .field_count = 1, .components = 1};
  tables[1].starts[0] = state->motion->velocity - state->motion->all;
  tables[2].starts[0] = state->stress->pressure - state->stress->all;
  FP_TRY(list_rows(owner, model->velocity, mesh->vertex_count, -1, ids, &tables[0]));
  FP_TRY(list_rows(owner, model->velocity, mesh->node_count, -1, ids, &tables[1]));
  return list_rows(owner, model->pressure, mesh->vertex_count, -1, ids, &tables[2]);
}

static fsiplate_status lay_out_plate(void *owner, const fsiplate_state *state, int index,
                                     fp_node_table tables[PLATE_TABLES]) {
  FP_SCOPE(scope, owner);
  const fsiplate_problem *problem = state->problem;
  const fsiplate_space *plates = problem->model->plates->nodes,
                       *traction = problem->model->traction;
  const fp_motion *motion = state->motion;
  tables[0] = (fp_node_table){.kind = FP_TABLE_POINTS};
  tables[1] = (fp_node_table){.kind = FP_TABLE_MOTION, .field_count = 3, .components = 1};
  tables[2] = (fp_node_table){.kind = FP_TABLE_STRESS, .field_count = 1, .components = 3};
  tables[1].starts[0] = motion->displacement - motion->all;
  tables[1].starts[1] = tables[1].starts[0] + plates->node_count; /* the extra field */
  tables[1].starts[2] = motion->plate_velocity - motion->all;
  tables[2].starts[0] = state->stress->traction - state->stress->all;
  for (int i = 0; i < PLATE_TABLES; i++)
    tables[i].plate = &problem->plates[index];
  fp_index *ids, *traction_ids;
  FP_TRY(find_source_ids(scope, problem, plates, index, &ids));
  FP_TRY(find_source_ids(scope, problem, traction, index, &traction_ids));
  FP_TRY(list_rows(owner, plates, plates->mesh->vertex_count, index, ids, &tables[0]));
  FP_TRY(list_rows(owner, plates, plates->node_count, index, ids, &tables[1]));
  return list_rows(owner, traction, traction->node_count, index, traction_ids, &tables[2]);
}

fsiplate_status fp_checkpoint_lay_out(void *owner, const fsiplate_state *state,
                                      fp_checkpoint_layout *layout) {
  const fsiplate_problem *problem = state->problem;
  *layout = (fp_checkpoint_layout){.table_count = FLUID_TABLES};
  FP_ARRAY(owner, layout->roles, problem->mesh->patch_count);
  FP_ARRAY(owner, layout->tables, FLUID_TABLES + PLATE_TABLES * problem->plate_count);
  FP_TRY(lay_out_fluid(owner, state, layout->tables));
  for (int i = 0; i < problem->mesh->patch_count; i++) {
    const fp_patch *patch = problem->mesh->patches[i];
    const int role = role_of(problem, patch), plate = find_plate(problem, patch);
    if (role != NO_ROLE)
      layout->roles[layout->role_count++] = (fp_patch_role){patch->tag, role};
    if (plate >= 0) {
      FP_TRY(lay_out_plate(owner, state, plate, layout->tables + layout->table_count));
      layout->table_count += PLATE_TABLES;
    }
  }
  return FSIPLATE_OK;
}
