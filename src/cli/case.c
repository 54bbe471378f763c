#include "case.h"

#include <string.h>
#include <unistd.h>

bool cli_get_name(cli_section from, const char **name, const char **where) {
  return cli_check(from.session,
                   fsiplate_case_get_section(from.device, from.kind, from.index, name, where),
                   NULL);
}

static bool get_value(cli_section from, const char *key, const char **text, int64_t *count) {
  return cli_check(from.session,
                   fsiplate_case_get_value(from.device, from.kind, from.index, key, text, count),
                   NULL);
}

bool cli_get_text(cli_section from, const char *key, const char **text) {
  return get_value(from, key, text, NULL);
}

bool cli_get_numbers(cli_section from, const char *key, int64_t count, double *numbers) {
  int64_t given = 0;
  CLI_TRY(get_value(from, key, NULL, &given));
  return given == 0 || cli_check(from.session,
                                 fsiplate_case_get_numbers(from.device, from.kind, from.index, key,
                                                           count, numbers),
                                 NULL);
}

static bool get_list(cli_section from, const char *key, int64_t *count, double **numbers) {
  CLI_TRY(get_value(from, key, NULL, count));
  *numbers = *count > 0 ? cli_allocate(from.session, *count, sizeof **numbers) : NULL;
  return cli_get_numbers(from, key, *count, *numbers);
}

static bool count_sections(cli_section of, int *count) {
  int64_t found = 0;
  CLI_TRY(cli_check(of.session, fsiplate_case_get_count(of.device, of.kind, &found), NULL));
  *count = (int)found;
  return true;
}

static bool list_plates(cli_section from, cli_case *settings) {
  CLI_TRY(count_sections(from, &settings->plate_count));
  settings->plates = cli_allocate(from.session, settings->plate_count, sizeof(cli_surface));
  for (; from.index < settings->plate_count; from.index++) {
    cli_surface *plate = &settings->plates[from.index];
    const char *thickness = NULL;
    CLI_TRY(cli_get_name(from, &plate->name, &plate->where) &&
            cli_get_text(from, "thickness", &thickness));
    settings->has_material |= thickness != NULL;
  }
  return true;
}

static bool list_boundaries(cli_section from, cli_case *settings) {
  CLI_TRY(count_sections(from, &settings->boundary_count));
  settings->boundaries = cli_allocate(from.session, settings->boundary_count, sizeof(cli_surface));
  for (; from.index < settings->boundary_count; from.index++) {
    cli_surface *boundary = &settings->boundaries[from.index];
    const char *type = NULL;
    CLI_TRY(cli_get_name(from, &boundary->name, &boundary->where) &&
            cli_get_text(from, "type", &type));
    boundary->is_port = strcmp(type, "wall") != 0 && strcmp(type, "slip") != 0;
  }
  return true;
}

static bool list_probes(cli_section from, cli_case *settings) {
  CLI_TRY(count_sections(from, &settings->probe_count));
  settings->probes = cli_allocate(from.session, settings->probe_count, sizeof(cli_probe));
  for (; from.index < settings->probe_count; from.index++) {
    cli_probe *probe = &settings->probes[from.index];
    CLI_TRY(cli_get_name(from, &probe->name, &probe->where) &&
            cli_get_numbers(from, "point", 3, probe->point));
  }
  return true;
}

static bool read_column(cli_section from, const char *key, cli_column *column) {
  return cli_get_text(from, key, &column->heading) &&
         cli_get_numbers(from, key, 1, &column->number) &&
         cli_get_numbers(from, cli_format(from.session, "%s_range", key), 2, column->range);
}

static bool list_tables(cli_section from, cli_case *settings) {
  CLI_TRY(count_sections(from, &settings->table_count));
  settings->tables = cli_allocate(from.session, settings->table_count, sizeof(cli_table));
  for (; from.index < settings->table_count; from.index++) {
    cli_table *table = &settings->tables[from.index];
    CLI_TRY(cli_get_name(from, &table->name, NULL) && cli_get_text(from, "file", &table->path) &&
            cli_get_numbers(from, "rows", 1, &table->rows) &&
            read_column(from, "argument", &table->argument) &&
            read_column(from, "column", &table->values));
  }
  return true;
}

static bool read_layers(cli_section from, cli_case *settings) {
  const char *layers = NULL;
  CLI_TRY(cli_get_text(from, "layers", &layers));
  settings->has_layers = strcmp(layers, "none") != 0;
  return true;
}

static bool read_time(cli_section from, cli_case *settings) {
  cli_time *time = &settings->time;
  return cli_get_name(from, NULL, &time->where) &&
         cli_get_text(from, "scheme", &time->scheme_name) &&
         cli_check(from.session,
                   fsiplate_case_get_time(from.device, &time->scheme, &time->step, &time->end),
                   NULL);
}

static bool read_sweep(cli_section from, cli_case *settings) {
  cli_sweep *sweep = &settings->sweep;
  double points = 0;
  CLI_TRY(cli_get_numbers(from, "from", 1, &sweep->from) &&
          cli_get_numbers(from, "to", 1, &sweep->to) &&
          cli_get_numbers(from, "points", 1, &points) &&
          cli_get_numbers(from, "tolerance", 1, &sweep->tolerance) &&
          get_list(from, "frequencies", &sweep->count, &sweep->frequencies));
  sweep->count = (int64_t)points;
  return get_list(from, "fields", &sweep->field_count, &sweep->fields);
}

static bool read_output(cli_section from, cli_case *settings) {
  cli_output_settings *output = &settings->output;
  double every = 0;
  CLI_TRY(cli_get_numbers(from, "every", 1, &every));
  output->every = (int64_t)every;
  return cli_get_text(from, "directory", &output->directory) &&
         cli_get_text(from, "checkpoint", &output->checkpoint);
}

/* Each on a line of its own, so a line end within one becomes a blank. */
static const char *join_settings(cli_session *session, const cli_options *options) {
  size_t size = 1;
  for (int i = 0; i < options->setting_count; i++)
    size += strlen(options->settings[i]) + 1;
  char *lines = cli_allocate(session, size, 1), *end = lines;
  for (int i = 0; i < options->setting_count; i++) {
    for (const char *c = options->settings[i]; *c; c++)
      *end++ = *c == '\n' ? ' ' : *c;
    *end++ = '\n';
  }
  return lines;
}

/* A shell completes paths from the working folder, and the case gives them from its own. */
static const char *find_restart(cli_session *session, const char *case_path, const char *path) {
  const char *slash = strrchr(case_path, '/');
  if (!slash || *path == '/' || access(path, F_OK) == 0)
    return path;
  const char *beside = cli_format(session, "%.*s/%s", (int)(slash - case_path), case_path, path);
  return access(beside, F_OK) == 0 ? beside : path;
}

static void release_case(void *device) {
  fsiplate_case_destroy(device);
}

bool cli_read_case(cli_session *session, const cli_options *options, cli_case *settings) {
  static const fsiplate_analysis analyses[] = {[CLI_RUN] = FSIPLATE_ANALYSIS_RUN,
                                               [CLI_CONDITION] = FSIPLATE_ANALYSIS_CONDITION,
                                               [CLI_MODES] = FSIPLATE_ANALYSIS_MODES,
                                               [CLI_STEADY] = FSIPLATE_ANALYSIS_STEADY,
                                               [CLI_RESONANCES] = FSIPLATE_ANALYSIS_RESONANCES,
                                               [CLI_RESPONSE] = FSIPLATE_ANALYSIS_RESPONSE};
  static const struct {
    const char *kind;
    bool (*read)(cli_section first, cli_case *settings);
  } readers[] = {{"plate", list_plates},   {"boundary", list_boundaries}, {"probe", list_probes},
                 {"table", list_tables},   {"mesh", read_layers},         {"time", read_time},
                 {"response", read_sweep}, {"output", read_output}};
  *settings =
      (cli_case){.path = options->file, .command = options->command, .count = options->count};
  CLI_TRY(
      cli_check(session,
                fsiplate_case_read(session->context, options->file, join_settings(session, options),
                                   analyses[options->command], &settings->device),
                NULL));
  cli_hold(session, settings->device, release_case);
  for (int i = 0; i < CLI_COUNT(readers); i++)
    CLI_TRY(
        readers[i].read((cli_section){session, settings->device, readers[i].kind, 0}, settings));
  if (options->restart)
    settings->restart = find_restart(session, options->file, options->restart);
  return true;
}
