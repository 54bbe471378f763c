#include "case.h"

#include "values.h"

#include <unistd.h>

const char *const cli_schemes[] = {[FSIPLATE_SCHEME_EULER] = "euler",
                                   [FSIPLATE_SCHEME_BDF2] = "bdf2",
                                   [FSIPLATE_SCHEME_MIDPOINT] = "midpoint",
                                   NULL};
const char *const cli_methods[] = {[FSIPLATE_METHOD_AUTO] = "auto",
                                   [FSIPLATE_METHOD_SCHUR] = "schur",
                                   [FSIPLATE_METHOD_COUPLED] = "coupled",
                                   [FSIPLATE_METHOD_SCHUR_ITERATIVE] = "schur-iterative",
                                   NULL};
const char *const cli_preconditioners[] = {[FSIPLATE_PRECONDITIONER_COMMUTATOR] = "commutator",
                                           [FSIPLATE_PRECONDITIONER_GRAM] = "gram",
                                           [FSIPLATE_PRECONDITIONER_BLOCK_JACOBI] = "block-jacobi",
                                           [FSIPLATE_PRECONDITIONER_NONE] = "none",
                                           NULL};

/* The first of `keys` that is given, or NULL. */
static const char *first_given(cli_source from, const char *const *keys) {
  while (*keys && !cli_find_entry(from.section, *keys))
    keys++;
  return *keys;
}

static bool require(cli_source from, const char *key, const char *remedy) {
  if (cli_find_entry(from.section, key))
    return true;
  return CLI_REFUSE(from.document->session, "%s has no '%s'; %s", from.section->where, key, remedy);
}

/* Refuses two keys that are both given. Either may be NULL. */
static bool exclude(cli_source from, const char *key, const char *other, const char *remedy) {
  const cli_entry *entry = key ? cli_find_entry(from.section, key) : NULL;
  if (!entry || !other || !cli_find_entry(from.section, other))
    return true;
  return CLI_REFUSE(from.document->session, "%s conflicts with '%s'; %s", entry->where, other,
                    remedy);
}

static bool require_section(cli_source from, const char *title, const char *keys) {
  if (from.section)
    return true;
  return CLI_REFUSE(from.document->session, "%s has no %s section; add one with %s",
                    from.document->path, title, keys);
}

static bool read_mesh(cli_source from, cli_mesh_settings *mesh) {
  static const char *const box_keys[] = {"box", "size", "origin", "tilt", NULL};
  CLI_TRY(require_section(from, "[mesh]", "'file' or 'box'"));
  *mesh = (cli_mesh_settings){.where = from.section->where, .scale = 1, .size = {1, 1, 1}};
  CLI_TRY(exclude(from, first_given(from, box_keys), "file",
                  "give either a mesh file, or a box with its size, origin and tilt"));
  cli_get_path(from, "file", &mesh->file);
  if (!mesh->file && !cli_find_entry(from.section, "box"))
    return require(from, "file",
                   "add a Gmsh or Medit file, or the cells of a box, as in 'box = 8 8 8'");
  double cells[3] = {0};
  CLI_TRY(cli_get_numbers(from, "box", CLI_WHOLE, 3, cells));
  for (int axis = 0; axis < 3; axis++)
    mesh->cells[axis] = (int64_t)cells[axis];
  return cli_get_numbers(from, "size", CLI_POSITIVE, 3, mesh->size) &&
         cli_get_numbers(from, "origin", CLI_ANY, 3, mesh->origin) &&
         cli_get_number(from, "tilt", CLI_ANY, &mesh->tilt) &&
         cli_get_number(from, "scale", CLI_POSITIVE, &mesh->scale);
}

static bool read_fluid(cli_source from, cli_command command, cli_fluid *fluid) {
  CLI_TRY(require_section(from, "[fluid]", "'density' and 'viscosity'"));
  fluid->where = from.section->where;
  CLI_TRY(require(from, "density", "add the mass per volume"));
  if (command != CLI_MODES)
    CLI_TRY(require(from, "viscosity", "add the dynamic viscosity"));
  return cli_get_number(from, "density", CLI_POSITIVE, &fluid->density) &&
         cli_get_number(from, "viscosity", CLI_NOT_NEGATIVE, &fluid->viscosity) &&
         cli_get_vector(from, "force", &fluid->force) &&
         cli_get_vector(from, "u0", &fluid->initial_velocity);
}

static bool read_plate_constants(cli_source from, cli_plate *plate) {
  static const char *const direct[] = {"density", "rigidity", "rotary_inertia", NULL};
  static const char *const material[] = {"young", "poisson", "thickness", "material_density", NULL};
  const char *remedy = "give either density and rigidity (and rotary_inertia, if any), or young, "
                       "poisson, thickness and material_density";
  CLI_TRY(exclude(from, first_given(from, direct), first_given(from, material), remedy));
  plate->by_material = first_given(from, material) != NULL;
  const char *const *needed = plate->by_material ? material : direct;
  for (int i = 0; i < (plate->by_material ? 4 : 2); i++)
    CLI_TRY(require(from, needed[i], remedy));
  return cli_get_number(from, "density", CLI_NOT_NEGATIVE, &plate->density) &&
         cli_get_number(from, "rigidity", CLI_POSITIVE, &plate->rigidity) &&
         cli_get_number(from, "rotary_inertia", CLI_NOT_NEGATIVE, &plate->rotary_inertia) &&
         cli_get_number(from, "young", CLI_POSITIVE, &plate->young) &&
         cli_get_number(from, "poisson", CLI_ANY, &plate->poisson) &&
         cli_get_number(from, "thickness", CLI_POSITIVE, &plate->thickness) &&
         cli_get_number(from, "material_density", CLI_NOT_NEGATIVE, &plate->material_density) &&
         cli_get_number(from, "tension", CLI_NOT_NEGATIVE, &plate->tension);
}

static bool read_plate(cli_source from, cli_plate *plate) {
  static const char *const edges[] = {
      [FSIPLATE_EDGE_HINGED] = "hinged", [FSIPLATE_EDGE_CLAMPED] = "clamped", NULL};
  static const struct {
    const char *key;
    fsiplate_field field;
  } initial[CLI_PLATE_FIELDS] = {{"w0", FSIPLATE_FIELD_DISPLACEMENT},
                                 {"z0", FSIPLATE_FIELD_CURVATURE},
                                 {"wt0", FSIPLATE_FIELD_PLATE_VELOCITY},
                                 {"zt0", FSIPLATE_FIELD_CURVATURE_RATE}};
  *plate = (cli_plate){.where = from.section->where, .name = from.section->name};
  CLI_TRY(read_plate_constants(from, plate));
  int edge = FSIPLATE_EDGE_HINGED;
  CLI_TRY(cli_get_choice(from, "edge", edges, &edge));
  plate->edge = (fsiplate_edge)edge;
  CLI_TRY(exclude(from, "z0", "w0", "keep one, as the other follows from it"));
  CLI_TRY(exclude(from, "zt0", "wt0", "keep one, as the other follows from it"));
  for (int i = 0; i < CLI_PLATE_FIELDS; i++) {
    plate->initial[i].field = initial[i].field;
    CLI_TRY(cli_get_scalar(from, initial[i].key, &plate->initial[i].formula));
  }
  cli_get_path(from, "mesh", &plate->mesh);
  return cli_get_scalar(from, "load", &plate->load);
}

static bool read_boundary(cli_source from, cli_boundary *boundary) {
  enum { VELOCITY, TRACTION, SLIP, PRESSURE, WALL, TYPES };
  static const char *const types[TYPES + 1] = {[VELOCITY] = "velocity",
                                               [TRACTION] = "traction",
                                               [SLIP] = "slip",
                                               [PRESSURE] = "pressure",
                                               [WALL] = "wall"};
  static const struct {
    fsiplate_boundary kind;
    const char *keys[4];
  } conditions[TYPES] = {
      [VELOCITY] = {FSIPLATE_BOUNDARY_VELOCITY, {"velocity_x", "velocity_y", "velocity_z"}},
      [TRACTION] = {FSIPLATE_BOUNDARY_TRACTION, {"traction_x", "traction_y", "traction_z"}},
      [SLIP] = {FSIPLATE_BOUNDARY_SLIP, {NULL}},
      [PRESSURE] = {FSIPLATE_BOUNDARY_PRESSURE, {"pressure"}},
      [WALL] = {FSIPLATE_BOUNDARY_VELOCITY, {NULL}}};
  const char *remedy = "give just one of pressure, velocity_x/y/z, traction_x/y/z, or type = slip";
  int type = -1;
  CLI_TRY(cli_get_choice(from, "type", types, &type));
  const char *decided_by = type < 0 ? NULL : "type";
  for (int kind = 0; kind < TYPES; kind++) {
    const char *key = first_given(from, conditions[kind].keys);
    if (!key || kind == type)
      continue;
    CLI_TRY(exclude(from, key, decided_by, remedy));
    type = kind;
    decided_by = key;
  }
  if (type < 0)
    return CLI_REFUSE(from.document->session, "%s has no condition; %s, or type = wall",
                      from.section->where, remedy);
  *boundary = (cli_boundary){.where = from.section->where, .name = from.section->name};
  boundary->wall = type == WALL;
  boundary->kind = conditions[type].kind;
  return cli_get_scalar(from, "pressure", &boundary->data) &&
         cli_get_vector(from, "velocity", &boundary->data) &&
         cli_get_vector(from, "traction", &boundary->data);
}

static bool read_probe(cli_source from, cli_probe *probe) {
  *probe = (cli_probe){.where = from.section->where, .name = from.section->name};
  return require(from, "point", "add its coordinates, as in 'point = 0.5 0.5 0'") &&
         cli_get_numbers(from, "point", CLI_ANY, 3, probe->point);
}

static bool read_named_sections(const cli_document *document, cli_case *settings) {
  const int most = document->section_count;
  settings->plates = cli_allocate(document->session, most, sizeof(cli_plate));
  settings->boundaries = cli_allocate(document->session, most, sizeof(cli_boundary));
  settings->probes = cli_allocate(document->session, most, sizeof(cli_probe));
  for (const cli_section *section = document->sections; section; section = section->next) {
    const cli_source from = {document, section};
    if (section->kind == CLI_PLATE)
      CLI_TRY(read_plate(from, &settings->plates[settings->plate_count++]));
    if (section->kind == CLI_BOUNDARY)
      CLI_TRY(read_boundary(from, &settings->boundaries[settings->boundary_count++]));
    if (section->kind == CLI_PROBE)
      CLI_TRY(read_probe(from, &settings->probes[settings->probe_count++]));
  }
  return true;
}

static bool read_time(cli_source from, cli_command command, cli_time *time) {
  if (command != CLI_MODES) {
    CLI_TRY(require_section(from, "[time]", command == CLI_RUN ? "'step' and 'end'" : "'step'"));
    CLI_TRY(require(from, "step", "add the size of a time step"));
    time->where = from.section->where;
  }
  if (command == CLI_RUN)
    CLI_TRY(require(from, "end", "add the time at which to stop"));
  int scheme = FSIPLATE_SCHEME_EULER;
  CLI_TRY(cli_get_choice(from, "scheme", cli_schemes, &scheme));
  time->scheme = (fsiplate_scheme)scheme;
  return cli_get_number(from, "step", CLI_POSITIVE, &time->step) &&
         cli_get_number(from, "end", CLI_NOT_NEGATIVE, &time->end);
}

static bool read_solver(cli_source from, cli_solver_settings *solver) {
  static const char *const multipliers[] = {
      [FSIPLATE_MULTIPLIER_TRACE] = "trace", [FSIPLATE_MULTIPLIER_P1] = "p1", NULL};
  int method = FSIPLATE_METHOD_AUTO;
  int multiplier = FSIPLATE_MULTIPLIER_TRACE;
  int preconditioner = FSIPLATE_PRECONDITIONER_COMMUTATOR;
  CLI_TRY(cli_get_choice(from, "method", cli_methods, &method));
  CLI_TRY(cli_get_choice(from, "multiplier", multipliers, &multiplier));
  CLI_TRY(cli_get_choice(from, "preconditioner", cli_preconditioners, &preconditioner));
  solver->where = from.section ? from.section->where : from.document->path;
  solver->method = (fsiplate_method)method;
  solver->multiplier = (fsiplate_multiplier)multiplier;
  solver->preconditioner = (fsiplate_preconditioner)preconditioner;
  return cli_get_number(from, "tolerance", CLI_POSITIVE, &solver->tolerance) &&
         cli_get_count(from, "max_iterations", &solver->max_iterations) &&
         cli_get_count(from, "restart", &solver->restart);
}

static bool read_output(cli_source from, cli_output_settings *output) {
  output->every = 1;
  if (from.section)
    output->directory = cli_document_path(from.document, "out");
  cli_get_path(from, "directory", &output->directory);
  cli_get_path(from, "checkpoint", &output->checkpoint);
  return cli_get_count(from, "every", &output->every);
}

static cli_source source(const cli_document *document, cli_section_kind kind) {
  return (cli_source){document, cli_find_section(document, kind)};
}

bool cli_interpret_case(const cli_document *document, cli_command command, cli_case *settings) {
  *settings = (cli_case){.path = document->path};
  CLI_TRY(read_mesh(source(document, CLI_MESH), &settings->mesh));
  CLI_TRY(read_fluid(source(document, CLI_FLUID), command, &settings->fluid));
  CLI_TRY(read_named_sections(document, settings));
  CLI_TRY(read_time(source(document, CLI_TIME), command, &settings->time));
  CLI_TRY(read_solver(source(document, CLI_SOLVER), &settings->solver));
  return read_output(source(document, CLI_OUTPUT), &settings->output);
}

/* A shell completes paths from the working folder, and the case gives them from its own. */
static const char *find_restart(const cli_document *document, const char *path) {
  const char *beside_case = cli_document_path(document, path);
  return access(path, F_OK) != 0 && access(beside_case, F_OK) == 0 ? beside_case : path;
}

bool cli_read_case(cli_session *session, const cli_options *options, cli_case *settings) {
  cli_document document;
  CLI_TRY(cli_document_read(session, options->file, &document));
  for (int i = 0; i < options->setting_count; i++)
    CLI_TRY(cli_document_set(&document, options->settings[i]));
  CLI_TRY(cli_interpret_case(&document, options->command, settings));
  if (options->restart)
    settings->restart = find_restart(&document, options->restart);
  return true;
}
