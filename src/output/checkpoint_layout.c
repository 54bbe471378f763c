#include "output/checkpoint_layout.h"

/* These numbers are in the files. A velocity boundary has none: its space is that of a wall. */
enum { NO_ROLE = 0, TRACTION = 1, SLIP = 2, PRESSURE = 3, HINGED = 4, CLAMPED = 5, OWN_MESH = 2 };
enum { KIRCHHOFF = 8, BAFFLE = 9 };
enum { PLATE_TABLES = 5 };

const char *fp_checkpoint_role_name(int64_t role) {
  static const char *const names[] = {[NO_ROLE] = "a wall or a velocity boundary",
                                      [TRACTION] = "a traction boundary",
                                      [SLIP] = "a slip boundary",
                                      [PRESSURE] = "a pressure boundary",
                                      [HINGED] = "a hinged plate",
                                      [CLAMPED] = "a clamped plate",
                                      [HINGED + OWN_MESH] = "a hinged plate with its own mesh",
                                      [CLAMPED + OWN_MESH] = "a clamped plate with its own mesh",
                                      [KIRCHHOFF] = "a plate with the kirchhoff element",
                                      [BAFFLE] = "a baffle"};
  return role >= 0 && role < FP_COUNT(names) ? names[role] : "of an unknown kind";
}

static int role_of(const fsiplate_problem *problem, const fp_patch *patch) {
  static const int boundary_roles[FSIPLATE_BOUNDARY_SHARED + 1] = {
      [FSIPLATE_BOUNDARY_TRACTION] = TRACTION,
      [FSIPLATE_BOUNDARY_SLIP] = SLIP,
      [FSIPLATE_BOUNDARY_PRESSURE] = PRESSURE};
  const fp_boundary *boundary = fp_problem_boundary_on(problem, patch);
  const fp_plate *plate = fp_problem_plate_on(problem, patch);
  if (boundary)
    return patch->shape == FSIPLATE_PATCH_INTERIOR ? BAFFLE : boundary_roles[boundary->kind];
  if (!plate)
    return NO_ROLE;
  const fp_plate_mesh *mesh = problem->model->plates->mesh;
  if (mesh->is_kirchhoff[plate - problem->plates])
    return KIRCHHOFF;
  fsiplate_edge edge = plate->edge; /* unless pieces have claimed the whole rim */
  for (fp_index node = mesh->nodes->mesh->vertex_count; node < mesh->nodes->node_count; node++)
    if (mesh->on_rim[node] && fp_plate_at(mesh, node) == plate)
      edge = mesh->edges[node];
  return (edge == FSIPLATE_EDGE_CLAMPED ? CLAMPED : HINGED) + (plate->mesh ? OWN_MESH : 0);
}

/* Gives a table the first `node_count` nodes of a space's mesh: those of one plate, if it has
 * any. */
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
    rows[count++] = (fp_entry){fp_edge_key(a, b), node};
  }
  FP_TRY(fp_entries_sort(owner, count, rows));
  for (fp_index i = 1; i < count; i++) /* the copies of a vertex are in their own order */
    rows[i].key = FP_MAX(rows[i].key, rows[i - 1].key + 1);
  table->mesh = mesh;
  table->row_count = count;
  table->rows = rows;
  return FSIPLATE_OK;
}

/* The points, then each field that has a table, then the losses that the header has no room for. */
static fsiplate_status lay_out_fluid(void *owner, const fsiplate_problem *problem,
                                     fp_checkpoint_layout *layout) {
  static const fp_entry one_row = {0, 0};
  const fp_model *model = problem->model;
  const fp_index *ids = problem->partition->vertex_ids;
  fp_node_table *table = layout->tables;
  *table = (fp_node_table){"points", .kind = FP_TABLE_POINTS};
  FP_TRY(list_rows(owner, model->velocity, problem->mesh->vertex_count, -1, ids, table++));
  FP_FOR_EACH_FIELD (field, model) {
    const fsiplate_space *space = field->space;
    if (!field->table)
      continue;
    *table = (fp_node_table){
        field->table, field->storage == FP_STRESS ? FP_TABLE_STRESS : FP_TABLE_MOTION,
        .field_count = 1, .components = space->components, .starts = {field->start}};
    FP_TRY(list_rows(owner, space, space->node_count, -1,
                     space->mesh->origins ? space->mesh->vertex_ids : ids, table++));
  }
  for (int i = 1; i < model->piece_count; i++)
    if (model->pieces[i].physics->loss)
      *table++ = (fp_node_table){model->pieces[i].physics->loss, FP_TABLE_LOSS, .row_count = 1,
                                 .rows = &one_row, .starts = {i}};
  layout->table_count = (int)(table - layout->tables);
  return FSIPLATE_OK;
}

/* Version 1 has the plates' first extra field, and version 2 the others in a table of their own. */
static fsiplate_status lay_out_plate(void *owner, const fsiplate_state *state,
                                     const fp_plate *plate, fp_checkpoint_layout *layout) {
  const fp_model *model = state->problem->model;
  const fsiplate_space *nodes = model->plates->nodes, *g = model->traction;
  const fp_motion *motion = state->motion;
  const int index = (int)(plate - state->problem->plates);
  const int64_t w = motion->displacement - motion->all, count = nodes->node_count;
  const fp_node_table tables[PLATE_TABLES] = {
      {"points", .kind = FP_TABLE_POINTS},
      {"motion", FP_TABLE_MOTION, .field_count = 3, .components = 1,
       .starts = {w, w + count, motion->plate_velocity - motion->all}},
      {"stress", FP_TABLE_STRESS, .field_count = 1, .components = 3,
       .starts = {state->stress->traction - state->stress->all}},
      {"support", .kind = FP_TABLE_SUPPORT},
      {"slopes", FP_TABLE_MOTION, .field_count = FP_PLATE_SLOTS - 2, .components = 1,
       .starts = {w + 2 * count, w + 3 * count, w + 4 * count}}};
  for (int i = 0; i < (layout->version == 1 ? 3 : PLATE_TABLES); i++) {
    fp_node_table *table = &layout->tables[layout->table_count++];
    const fsiplate_space *space = tables[i].kind == FP_TABLE_STRESS ? g : nodes;
    const fp_plate_mesh *mesh =
        space->mesh == nodes->mesh ? model->plates->mesh : model->interface->surface;
    *table = tables[i];
    table->plate = plate;
    FP_TRY(list_rows(owner, space,
                     table->kind == FP_TABLE_POINTS ? space->mesh->vertex_count : space->node_count,
                     index, mesh->vertex_ids, table));
  }
  return FSIPLATE_OK;
}

fsiplate_status fp_checkpoint_lay_out(void *owner, const fsiplate_state *state,
                                      fp_checkpoint_layout *layout) {
  const fsiplate_problem *problem = state->problem;
  const bool needs_names = problem->inner_claims || problem->physics_count > 2 ||
                           fp_has_kirchhoff(problem->model->plates->mesh);
  *layout = (fp_checkpoint_layout){.version = needs_names ? 2 : 1};
  FP_ARRAY(owner, layout->roles, problem->mesh->patch_count);
  FP_ARRAY(owner, layout->tables,
           1 + FP_MAX_FIELDS + FP_MAX_PHYSICS + PLATE_TABLES * problem->plate_count);
  FP_TRY(lay_out_fluid(owner, problem, layout));
  for (int i = 0; i < problem->mesh->patch_count; i++) {
    const fp_patch *patch = problem->mesh->patches[i];
    const fp_plate *plate = fp_problem_plate_on(problem, patch);
    const int role = role_of(problem, patch);
    if (role != NO_ROLE)
      layout->roles[layout->role_count++] = (fp_patch_role){patch->tag, role};
    if (plate)
      FP_TRY(lay_out_plate(owner, state, plate, layout));
  }
  return FSIPLATE_OK;
}
