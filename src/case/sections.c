#include "sections.h"

#include <math.h>

enum { MAX_REFINEMENTS = 8 };

static const char *const schemes[] = {[FSIPLATE_SCHEME_EULER] = "euler",
                                      [FSIPLATE_SCHEME_BDF2] = "bdf2",
                                      [FSIPLATE_SCHEME_MIDPOINT] = "midpoint",
                                      NULL};
static const char *const methods[] = {
    [FSIPLATE_METHOD_AUTO] = "auto",       [FSIPLATE_METHOD_SCHUR] = "schur",
    [FSIPLATE_METHOD_COUPLED] = "coupled", [FSIPLATE_METHOD_SCHUR_ITERATIVE] = "schur-iterative",
    [FSIPLATE_METHOD_DIRECT] = "direct",   NULL};
static const char *const preconditioners[] = {[FSIPLATE_PRECONDITIONER_COMMUTATOR] = "commutator",
                                              [FSIPLATE_PRECONDITIONER_GRAM] = "gram",
                                              [FSIPLATE_PRECONDITIONER_BLOCK_JACOBI] =
                                                  "block-jacobi",
                                              [FSIPLATE_PRECONDITIONER_NONE] = "none",
                                              NULL};

static bool require_section(case_source from, const char *title, const char *keys) {
  if (!from.section->is_implied)
    return true;
  return CASE_REFUSE(from.document->session, "%s has no %s section; add one with %s",
                     from.document->path, title, keys);
}

static bool read_resolution(case_source from, fsiplate_analysis analysis,
                            case_mesh_settings *mesh) {
  static const char *const choices[] = {
      [CASE_NO_LAYERS] = "none", [CASE_AUTO_LAYERS] = "auto", NULL};
  double refinements = 0;
  CASE_TRY(case_get_number(from, "refine", CASE_NOT_NEGATIVE, &refinements));
  if (refinements > MAX_REFINEMENTS || refinements != floor(refinements))
    return CASE_REFUSE(from.document->session,
                       "%s: must be a whole number from 0 to %d, as each makes 8 times the cells",
                       case_find_entry(from.section, "refine")->where, MAX_REFINEMENTS);
  mesh->refinements = (int)refinements;
  int choice = analysis == FSIPLATE_ANALYSIS_RESONANCES || analysis == FSIPLATE_ANALYSIS_RESPONSE
                   ? CASE_AUTO_LAYERS
                   : CASE_NO_LAYERS;
  CASE_TRY(case_get_choice_or_number(from, "layers", choices, &choice, &mesh->layer_depth));
  mesh->layers = mesh->layer_depth > 0 ? CASE_GIVEN_LAYERS : (case_layer_choice)choice;
  return true;
}

static bool read_mesh(case_source from, fsiplate_analysis analysis, case_mesh_settings *mesh) {
  static const char *const box_keys[] = {"box", "size", "origin", "tilt", NULL};
  CASE_TRY(require_section(from, "[mesh]", "'file' or 'box'"));
  *mesh = (case_mesh_settings){.where = from.section->where, .scale = 1, .size = {1, 1, 1}};
  CASE_TRY(case_exclude(from, case_first_given(from, box_keys), "file",
                        "give either a mesh file, or a box with its size, origin and tilt"));
  CASE_TRY(read_resolution(from, analysis, mesh));
  CASE_TRY(case_exclude(from, "volume", "box", "a box is all fluid"));
  const case_entry *volumes = case_find_entry(from.section, "volume");
  mesh->volumes = volumes ? volumes->value : NULL;
  case_get_path(from, "file", &mesh->file);
  if (!mesh->file && !case_find_entry(from.section, "box"))
    return case_require(from, "file",
                        "add a Gmsh or Medit file, or the cells of a box, as in 'box = 8 8 8'");
  double cells[3] = {0};
  CASE_TRY(case_get_numbers(from, "box", CASE_WHOLE, 3, cells));
  for (int axis = 0; axis < 3; axis++)
    mesh->cells[axis] = (int64_t)cells[axis];
  return case_get_numbers(from, "size", CASE_POSITIVE, 3, mesh->size) &&
         case_get_numbers(from, "origin", CASE_ANY, 3, mesh->origin) &&
         case_get_number(from, "tilt", CASE_ANY, &mesh->tilt) &&
         case_get_number(from, "scale", CASE_POSITIVE, &mesh->scale);
}

static bool read_fluid(case_source from, fsiplate_analysis analysis, case_fluid *fluid) {
  CASE_TRY(require_section(from, "[fluid]", "'density' and 'viscosity'"));
  *fluid = (case_fluid){.where = from.section->where, .bulk_modulus = INFINITY};
  CASE_TRY(case_require(from, "density", "add the mass per volume"));
  if (analysis != FSIPLATE_ANALYSIS_MODES)
    CASE_TRY(case_require(from, "viscosity", "add the dynamic viscosity"));
  return case_get_number(from, "density", CASE_POSITIVE, &fluid->density) &&
         case_get_number(from, "viscosity", CASE_NOT_NEGATIVE, &fluid->viscosity) &&
         case_get_number(from, "bulk_modulus", CASE_POSITIVE, &fluid->bulk_modulus) &&
         case_get_vector(from, "force", &fluid->force) &&
         case_get_vector(from, "u0", &fluid->initial_velocity);
}

static bool read_boundary(case_source from, case_boundary *boundary) {
  enum { VELOCITY, TRACTION, SLIP, PRESSURE, FLOW_RATE, WALL, TYPES };
  static const char *const types[TYPES + 1] = {
      [VELOCITY] = "velocity", [TRACTION] = "traction",   [SLIP] = "slip",
      [PRESSURE] = "pressure", [FLOW_RATE] = "flow_rate", [WALL] = "wall"};
  static const struct {
    fsiplate_boundary kind;
    const char *keys[4];
  } conditions[TYPES] = {
      [VELOCITY] = {FSIPLATE_BOUNDARY_VELOCITY, {"velocity_x", "velocity_y", "velocity_z"}},
      [TRACTION] = {FSIPLATE_BOUNDARY_TRACTION, {"traction_x", "traction_y", "traction_z"}},
      [SLIP] = {FSIPLATE_BOUNDARY_SLIP, {NULL}},
      [PRESSURE] = {FSIPLATE_BOUNDARY_PRESSURE, {"pressure"}},
      [FLOW_RATE] = {FSIPLATE_BOUNDARY_FLOW_RATE, {"flow_rate"}},
      [WALL] = {FSIPLATE_BOUNDARY_VELOCITY, {NULL}}};
  const char *remedy =
      "give just one of pressure, flow_rate, velocity_x/y/z, traction_x/y/z, or type = slip";
  int type = -1;
  CASE_TRY(case_get_choice(from, "type", types, &type));
  const char *decided_by = type < 0 ? NULL : "type";
  for (int kind = 0; kind < TYPES; kind++) {
    const char *key = case_first_given(from, conditions[kind].keys);
    if (!key || kind == type)
      continue;
    CASE_TRY(case_exclude(from, key, decided_by, remedy));
    type = kind;
    decided_by = key;
  }
  if (type < 0)
    return CASE_REFUSE(from.document->session, "%s has no condition; %s, or type = wall",
                       from.section->where, remedy);
  *boundary = (case_boundary){.where = from.section->where, .name = from.section->name};
  case_keep_value(from, "type", types[type], 0, NULL);
  boundary->kind = conditions[type].kind;
  CASE_TRY(case_get_scalar(from, "flow_rate", &boundary->data));
  if (case_field_in_space(&boundary->data))
    return CASE_REFUSE(
        from.document->session,
        "%s is the whole patch's, so it may depend on t alone; for a profile, give velocity_x/y/z",
        case_find_entry(from.section, "flow_rate")->where);
  return case_get_scalar(from, "pressure", &boundary->data) &&
         case_get_vector(from, "velocity", &boundary->data) &&
         case_get_vector(from, "traction", &boundary->data);
}

/* Like [output], it is for the host alone, so it is only checked and kept. */
static bool read_probe(case_source from) {
  double point[3];
  return case_require(from, "point", "add its coordinates, as in 'point = 0.5 0.5 0'") &&
         case_get_numbers(from, "point", CASE_ANY, 3, point);
}

static bool read_named_sections(const case_document *document, case_settings *settings) {
  const int most = document->section_count;
  settings->plates = case_allocate(document->session, most, sizeof(case_plate));
  settings->edges = case_allocate(document->session, most, sizeof(case_edge));
  settings->forces = case_allocate(document->session, most, sizeof(case_force));
  settings->boundaries = case_allocate(document->session, most, sizeof(case_boundary));
  for (case_section *section = document->sections; section; section = section->next) {
    const case_source from = {document, section};
    if (section->kind == CASE_PLATE)
      CASE_TRY(case_read_plate(from, &settings->plates[settings->plate_count++]));
    if (section->kind == CASE_EDGE)
      CASE_TRY(case_read_edge(from, &settings->edges[settings->edge_count++]));
    if (section->kind == CASE_FORCE)
      CASE_TRY(case_read_force(from, &settings->forces[settings->force_count++]));
    if (section->kind == CASE_BOUNDARY)
      CASE_TRY(read_boundary(from, &settings->boundaries[settings->boundary_count++]));
    if (section->kind == CASE_PROBE)
      CASE_TRY(read_probe(from));
  }
  return true;
}

static bool read_time(case_source from, fsiplate_analysis analysis, case_time *time) {
  if (analysis == FSIPLATE_ANALYSIS_RUN || analysis == FSIPLATE_ANALYSIS_CONDITION) {
    CASE_TRY(require_section(from, "[time]",
                             analysis == FSIPLATE_ANALYSIS_RUN ? "'step' and 'end'" : "'step'"));
    CASE_TRY(case_require(from, "step", "add the size of a time step"));
  }
  if (analysis == FSIPLATE_ANALYSIS_RUN)
    CASE_TRY(case_require(from, "end", "add the time at which to stop"));
  int scheme = FSIPLATE_SCHEME_EULER;
  CASE_TRY(case_get_choice(from, "scheme", schemes, &scheme));
  time->scheme = (fsiplate_scheme)scheme;
  return case_get_number(from, "step", CASE_POSITIVE, &time->step) &&
         case_get_number(from, "end", CASE_NOT_NEGATIVE, &time->end);
}

static bool read_solver(case_source from, fsiplate_analysis analysis,
                        case_solver_settings *solver) {
  static const char *const multipliers[] = {
      [FSIPLATE_MULTIPLIER_TRACE] = "trace", [FSIPLATE_MULTIPLIER_P1] = "p1", NULL};
  int method = FSIPLATE_METHOD_AUTO;
  int multiplier = FSIPLATE_MULTIPLIER_TRACE;
  int preconditioner = FSIPLATE_PRECONDITIONER_COMMUTATOR;
  CASE_TRY(case_get_choice(from, "method", methods, &method));
  CASE_TRY(case_get_choice(from, "multiplier", multipliers, &multiplier));
  CASE_TRY(case_get_choice(from, "preconditioner", preconditioners, &preconditioner));
  solver->where = from.section->where;
  solver->method =
      analysis == FSIPLATE_ANALYSIS_CONDITION ? FSIPLATE_METHOD_SCHUR : (fsiplate_method)method;
  solver->multiplier = (fsiplate_multiplier)multiplier;
  solver->preconditioner = (fsiplate_preconditioner)preconditioner;
  return case_get_number(from, "tolerance", CASE_POSITIVE, &solver->tolerance) &&
         case_get_count(from, "max_iterations", &solver->max_iterations) &&
         case_get_count(from, "restart", &solver->restart);
}

static bool read_output(case_source from) {
  const char *path = NULL;
  int64_t every = 1;
  if (!from.section->is_implied)
    case_keep_value(from, "directory", case_document_path(from.document, "out"), 0, NULL);
  case_keep_value(from, "every", NULL, 1, &(double){(double)every});
  case_get_path(from, "directory", &path);
  case_get_path(from, "checkpoint", &path);
  return case_get_count(from, "every", &every);
}

static case_source source(const case_document *document, case_section_kind kind) {
  return (case_source){document, case_find_section(document, kind)};
}

bool case_read_sections(const case_document *document, fsiplate_analysis analysis,
                        case_settings *settings) {
  *settings = (case_settings){.path = document->path, .analysis = analysis};
  CASE_TRY(read_mesh(source(document, CASE_MESH), analysis, &settings->mesh));
  CASE_TRY(read_fluid(source(document, CASE_FLUID), analysis, &settings->fluid));
  CASE_TRY(read_named_sections(document, settings));
  CASE_TRY(read_time(source(document, CASE_TIME), analysis, &settings->time));
  const case_source sweep = source(document, CASE_RESPONSE);
  if (analysis == FSIPLATE_ANALYSIS_RESPONSE)
    CASE_TRY(require_section(sweep, "[response]", "'from' and 'to', or 'frequencies'") &&
             case_read_sweep(sweep, &settings->sweep) &&
             case_check_amplitudes(document->session, settings));
  CASE_TRY(read_solver(source(document, CASE_SOLVER), analysis, &settings->solver));
  return read_output(source(document, CASE_OUTPUT));
}

bool case_check_vibration(case_session *session, const case_settings *settings) {
  const bool lacks_spring =
      settings->analysis == FSIPLATE_ANALYSIS_MODES ||
      (settings->analysis == FSIPLATE_ANALYSIS_RESONANCES && isinf(settings->fluid.bulk_modulus));
  return settings->plate_count > 0 || !lacks_spring ||
         CASE_REFUSE(session, "%s has no plate to vibrate; add a [plate NAME] section",
                     settings->path);
}
