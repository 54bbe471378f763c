#include "case.h"

#include <math.h>
#include <unistd.h>

enum { MAX_REFINEMENTS = 8 };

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

static bool require_section(cli_source from, const char *title, const char *keys) {
  if (from.section)
    return true;
  return CLI_REFUSE(from.document->session, "%s has no %s section; add one with %s",
                    from.document->path, title, keys);
}

static bool read_resolution(cli_source from, cli_command command, cli_mesh_settings *mesh) {
  static const char *const choices[] = {[CLI_NO_LAYERS] = "none", [CLI_AUTO_LAYERS] = "auto", NULL};
  double refinements = 0;
  CLI_TRY(cli_get_number(from, "refine", CLI_NOT_NEGATIVE, &refinements));
  if (refinements > MAX_REFINEMENTS || refinements != floor(refinements))
    return CLI_REFUSE(from.document->session,
                      "%s: must be a whole number from 0 to %d, as each makes 8 times the cells",
                      cli_find_entry(from.section, "refine")->where, MAX_REFINEMENTS);
  mesh->refinements = (int)refinements;
  int choice =
      command == CLI_RESONANCES || command == CLI_RESPONSE ? CLI_AUTO_LAYERS : CLI_NO_LAYERS;
  CLI_TRY(cli_get_choice_or_number(from, "layers", choices, &choice, &mesh->layer_depth));
  mesh->layers = mesh->layer_depth > 0 ? CLI_GIVEN_LAYERS : (cli_layer_choice)choice;
  return true;
}

static bool read_mesh(cli_source from, cli_command command, cli_mesh_settings *mesh) {
  static const char *const box_keys[] = {"box", "size", "origin", "tilt", NULL};
  CLI_TRY(require_section(from, "[mesh]", "'file' or 'box'"));
  *mesh = (cli_mesh_settings){.where = from.section->where, .scale = 1, .size = {1, 1, 1}};
  CLI_TRY(cli_exclude(from, cli_first_given(from, box_keys), "file",
                      "give either a mesh file, or a box with its size, origin and tilt"));
  CLI_TRY(read_resolution(from, command, mesh));
  CLI_TRY(cli_exclude(from, "volume", "box", "a box is all fluid"));
  const cli_entry *volumes = cli_find_entry(from.section, "volume");
  mesh->volumes = volumes ? volumes->value : NULL;
  cli_get_path(from, "file", &mesh->file);
  if (!mesh->file && !cli_find_entry(from.section, "box"))
    return cli_require(from, "file",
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
  *fluid = (cli_fluid){.where = from.section->where, .bulk_modulus = INFINITY};
  CLI_TRY(cli_require(from, "density", "add the mass per volume"));
  if (command != CLI_MODES)
    CLI_TRY(cli_require(from, "viscosity", "add the dynamic viscosity"));
  return cli_get_number(from, "density", CLI_POSITIVE, &fluid->density) &&
         cli_get_number(from, "viscosity", CLI_NOT_NEGATIVE, &fluid->viscosity) &&
         cli_get_number(from, "bulk_modulus", CLI_POSITIVE, &fluid->bulk_modulus) &&
         cli_get_vector(from, "force", &fluid->force) &&
         cli_get_vector(from, "u0", &fluid->initial_velocity);
}

static bool read_boundary(cli_source from, cli_boundary *boundary) {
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
  CLI_TRY(cli_get_choice(from, "type", types, &type));
  const char *decided_by = type < 0 ? NULL : "type";
  for (int kind = 0; kind < TYPES; kind++) {
    const char *key = cli_first_given(from, conditions[kind].keys);
    if (!key || kind == type)
      continue;
    CLI_TRY(cli_exclude(from, key, decided_by, remedy));
    type = kind;
    decided_by = key;
  }
  if (type < 0)
    return CLI_REFUSE(from.document->session, "%s has no condition; %s, or type = wall",
                      from.section->where, remedy);
  *boundary = (cli_boundary){.where = from.section->where, .name = from.section->name};
  boundary->wall = type == WALL;
  boundary->kind = conditions[type].kind;
  CLI_TRY(cli_get_scalar(from, "flow_rate", &boundary->data));
  if (cli_field_in_space(&boundary->data))
    return CLI_REFUSE(
        from.document->session,
        "%s is the whole patch's, so it may depend on t alone; for a profile, give velocity_x/y/z",
        cli_find_entry(from.section, "flow_rate")->where);
  return cli_get_scalar(from, "pressure", &boundary->data) &&
         cli_get_vector(from, "velocity", &boundary->data) &&
         cli_get_vector(from, "traction", &boundary->data);
}

static bool read_probe(cli_source from, cli_probe *probe) {
  *probe = (cli_probe){.where = from.section->where, .name = from.section->name};
  return cli_require(from, "point", "add its coordinates, as in 'point = 0.5 0.5 0'") &&
         cli_get_numbers(from, "point", CLI_ANY, 3, probe->point);
}

static bool read_named_sections(const cli_document *document, cli_case *settings) {
  const int most = document->section_count;
  settings->plates = cli_allocate(document->session, most, sizeof(cli_plate));
  settings->edges = cli_allocate(document->session, most, sizeof(cli_edge));
  settings->forces = cli_allocate(document->session, most, sizeof(cli_force));
  settings->boundaries = cli_allocate(document->session, most, sizeof(cli_boundary));
  settings->probes = cli_allocate(document->session, most, sizeof(cli_probe));
  for (const cli_section *section = document->sections; section; section = section->next) {
    const cli_source from = {document, section};
    if (section->kind == CLI_PLATE)
      CLI_TRY(cli_read_plate(from, &settings->plates[settings->plate_count++]));
    if (section->kind == CLI_EDGE)
      CLI_TRY(cli_read_edge(from, &settings->edges[settings->edge_count++]));
    if (section->kind == CLI_FORCE)
      CLI_TRY(cli_read_force(from, &settings->forces[settings->force_count++]));
    if (section->kind == CLI_BOUNDARY)
      CLI_TRY(read_boundary(from, &settings->boundaries[settings->boundary_count++]));
    if (section->kind == CLI_PROBE)
      CLI_TRY(read_probe(from, &settings->probes[settings->probe_count++]));
  }
  return true;
}

static bool read_time(cli_source from, cli_command command, cli_time *time) {
  if (command == CLI_RUN || command == CLI_CONDITION) {
    CLI_TRY(require_section(from, "[time]", command == CLI_RUN ? "'step' and 'end'" : "'step'"));
    CLI_TRY(cli_require(from, "step", "add the size of a time step"));
    time->where = from.section->where;
  }
  if (command == CLI_RUN)
    CLI_TRY(cli_require(from, "end", "add the time at which to stop"));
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
  *settings = (cli_case){.path = document->path, .command = command};
  CLI_TRY(read_mesh(source(document, CLI_MESH), command, &settings->mesh));
  CLI_TRY(read_fluid(source(document, CLI_FLUID), command, &settings->fluid));
  CLI_TRY(read_named_sections(document, settings));
  CLI_TRY(read_time(source(document, CLI_TIME), command, &settings->time));
  const cli_source sweep = source(document, CLI_SWEEP);
  if (command == CLI_RESPONSE)
    CLI_TRY(require_section(sweep, "[response]", "'from' and 'to', or 'frequencies'") &&
            cli_read_sweep(sweep, &settings->sweep) &&
            cli_check_amplitudes(document->session, settings));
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
  CLI_TRY(cli_define_tables(&document) && cli_define_parameters(&document));
  CLI_TRY(cli_interpret_case(&document, options->command, settings) &&
          cli_check_parameters(&document));
  cli_list_tables(&document, settings);
  settings->count = options->count;
  const bool swings = settings->plate_count > 0 || (settings->command == CLI_RESONANCES &&
                                                    isfinite(settings->fluid.bulk_modulus));
  if (!swings && (settings->command == CLI_MODES || settings->command == CLI_RESONANCES))
    return CLI_REFUSE(session, "%s has no plate to vibrate; add a [plate NAME] section",
                      settings->path);
  if (options->restart)
    settings->restart = find_restart(&document, options->restart);
  return true;
}
