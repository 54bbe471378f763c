#include "document.h"

#include "text.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

enum { MAX_SECTIONS = 10000, MAX_ENTRIES = 1000, MAX_NAME = 4096 };

static const char *const kinds[] = {[CLI_MESH] = "mesh",     [CLI_FLUID] = "fluid",
                                    [CLI_PLATE] = "plate",   [CLI_BOUNDARY] = "boundary",
                                    [CLI_EDGE] = "edge",     [CLI_FORCE] = "force",
                                    [CLI_TIME] = "time",     [CLI_SWEEP] = "response",
                                    [CLI_SOLVER] = "solver", [CLI_PROBE] = "probe",
                                    [CLI_OUTPUT] = "output", [CLI_PARAMETERS] = "parameters",
                                    [CLI_TABLE] = "table",   NULL};

#define KEYS(...) ((const char *const[]){__VA_ARGS__, NULL})

static const char *const *const keys[] = {
    [CLI_MESH] =
        KEYS("file", "box", "size", "origin", "tilt", "scale", "refine", "layers", "volume"),
    [CLI_FLUID] = KEYS("density", "viscosity", "bulk_modulus", "force_x", "force_y", "force_z",
                       "u0_x", "u0_y", "u0_z"),
    [CLI_PLATE] =
        KEYS("density", "rigidity", "rotary_inertia", "young", "poisson", "thickness",
             "material_density", "tension", "edge", "load", "w0", "wt0", "z0", "zt0", "mesh",
             "element", "young_across", "shear_modulus", "axis", "moment", "normal"),
    [CLI_BOUNDARY] = KEYS("pressure", "velocity_x", "velocity_y", "velocity_z", "traction_x",
                          "traction_y", "traction_z", "flow_rate", "type"),
    [CLI_EDGE] = KEYS("type", "where"),
    [CLI_FORCE] = KEYS("point", "value"),
    [CLI_TIME] = KEYS("step", "end", "scheme"),
    [CLI_SWEEP] = KEYS("from", "to", "points", "frequencies", "tolerance", "fields"),
    [CLI_SOLVER] =
        KEYS("method", "multiplier", "preconditioner", "tolerance", "max_iterations", "restart"),
    [CLI_PROBE] = KEYS("point"),
    [CLI_OUTPUT] = KEYS("directory", "every", "checkpoint"),
    [CLI_PARAMETERS] = (const char *const[]){NULL}, /* any will do */
    [CLI_TABLE] = KEYS("file", "argument", "column", "scale", "decimal")};

const cli_section *cli_find_section(const cli_document *document, cli_section_kind kind) {
  const cli_section *section = document->sections;
  while (section && section->kind != kind)
    section = section->next;
  return section;
}

const cli_entry *cli_find_entry(const cli_section *section, const char *key) {
  const cli_entry *entry = section ? section->entries : NULL;
  while (entry && strcasecmp(entry->key, key) != 0)
    entry = entry->next;
  return entry && entry->value ? entry : NULL;
}

const char *cli_document_path(const cli_document *document, const char *path) {
  const char *slash = strrchr(document->path, '/');
  const int folder = slash && *path != '/' ? (int)(slash + 1 - document->path) : 0;
  return cli_format(document->session, "%.*s%s", folder, document->path, path);
}

/* Splits "plate top" into its kind and name. */
static bool read_heading(cli_session *session, const char *place, char *heading,
                         cli_section_kind *kind, const char **name) {
  heading = cli_trim(heading);
  char *rest = heading + strcspn(heading, " \t");
  if (*rest)
    *rest++ = '\0';
  *name = cli_unquote(cli_trim(rest));
  const int index = cli_find_name(heading, kinds);
  if (index < 0)
    return CLI_REFUSE(session, "%s: unknown section [%.60s]%s The sections are %s", place, heading,
                      cli_suggest(session, heading, kinds, "[", "]"),
                      cli_join_names(session, kinds));
  *kind = (cli_section_kind)index;
  const bool on_patch = *kind == CLI_PLATE || *kind == CLI_BOUNDARY;
  const bool named = on_patch || *kind == CLI_EDGE || *kind == CLI_FORCE || *kind == CLI_PROBE ||
                     *kind == CLI_TABLE;
  if (named && !**name)
    return CLI_REFUSE(session, "%s: [%s] needs %s, as in [%s top]", place, kinds[index],
                      on_patch ? "a patch's name or number" : "a name", kinds[index]);
  if (!named && **name)
    return CLI_REFUSE(session, "%s: unknown section [%s %.60s]; write [%s], which takes no name",
                      place, heading, *name, kinds[index]);
  if (strlen(*name) > MAX_NAME)
    return CLI_REFUSE(session, "%s: a section's name may have at most %d bytes", place, MAX_NAME);
  return true;
}

static cli_section *find_named(const cli_document *document, cli_section_kind kind,
                               const char *name, int (*compare)(const char *, const char *)) {
  cli_section *section = document->sections;
  while (section && (section->kind != kind || compare(section->name, name) != 0))
    section = section->next;
  return section;
}

static cli_section *append_section(cli_document *document, const char *place, cli_section_kind kind,
                                   const char *name) {
  cli_session *session = document->session;
  cli_section *section = cli_allocate(session, 1, sizeof *section);
  section->kind = kind;
  section->name = name;
  section->title = cli_format(session, "[%s%s%s]", kinds[kind], *name ? " " : "", name);
  section->where = cli_format(session, "%s: %s", place, section->title);
  cli_section **end = &document->sections;
  while (*end)
    end = &(*end)->next;
  *end = section;
  document->section_count++;
  return section;
}

/* Finds or adds a section. Patches may differ by letter case alone, so an exact match comes
 * first. */
static bool open_section(cli_document *document, const char *place, char *heading, bool any_case,
                         cli_section **section) {
  cli_section_kind kind = CLI_MESH;
  const char *name = NULL;
  CLI_TRY(read_heading(document->session, place, heading, &kind, &name));
  if (document->section_count == MAX_SECTIONS)
    return CLI_REFUSE(document->session, "%s: a case may have at most %d sections", place,
                      MAX_SECTIONS);
  *section = find_named(document, kind, name, strcmp);
  if (!*section && any_case)
    *section = find_named(document, kind, name, strcasecmp);
  if (!*section)
    *section = append_section(document, place, kind, name);
  return true;
}

static bool refuse_key(cli_session *session, const char *place, const cli_section *section,
                       const char *key) {
  const char *home = "";
  for (int kind = 0; kinds[kind] && !*home; kind++)
    if (cli_find_name(key, keys[kind]) >= 0)
      home = cli_format(session, " '%s' belongs in [%s].", key, kinds[kind]);
  const char *const *known = keys[section->kind];
  return CLI_REFUSE(session, "%s: unknown key '%.60s' in %s%s%s The keys here are %s", place, key,
                    section->title, cli_suggest(session, key, known, "'", "'"), home,
                    cli_join_names(session, known));
}

/* `line` is 0 for the command line, which may replace and remove keys. */
static bool put_entry(cli_session *session, const char *place, int line, cli_section *section,
                      const char *key, char *value) {
  const int index = cli_find_name(key, keys[section->kind]);
  if (index < 0 && section->kind != CLI_PARAMETERS)
    return refuse_key(session, place, section, key);
  key = index < 0 ? key : keys[section->kind][index];
  cli_entry **link = &section->entries;
  for (int count = 1; *link && strcasecmp((*link)->key, key) != 0; link = &(*link)->next)
    if (++count > MAX_ENTRIES)
      return CLI_REFUSE(session, "%s: a case may have at most %d parameters", place, MAX_ENTRIES);
  if (!*link) {
    *link = cli_allocate(session, 1, sizeof **link);
    **link = (cli_entry){.key = key, .line = line};
  }
  cli_entry *entry = *link;
  const char *where = cli_format(session, "%s: %s %.80s", place, section->title, key);
  value = cli_unquote(cli_trim(value));
  if (line > 0 && entry->value)
    return CLI_REFUSE(session, "%s is given twice, first on line %d; keep one", where, entry->line);
  if (line > 0 && !*value)
    return CLI_REFUSE(session, "%s has no value; give one, or remove the line", where);
  entry->value = *value ? value : NULL;
  entry->where = where;
  return true;
}

bool cli_document_set(cli_document *document, const char *setting) {
  cli_session *session = document->session;
  char *heading = cli_format(session, "%s", setting);
  char *value = strchr(heading, '=');
  if (value)
    *value++ = '\0';
  char *key = strrchr(heading, '.');
  if (!value || !key)
    return CLI_REFUSE(session, "--set %s: write SECTION.KEY=VALUE, as in --set time.end=0.5",
                      setting);
  *key++ = '\0';
  cli_section *section = NULL;
  CLI_TRY(open_section(document, "--set", heading, true, &section));
  return put_entry(session, "--set", 0, section, cli_trim(key), value);
}

/* A comment starts with ; or #, at the start of a line or after a blank, outside double quotes and
 * a heading's brackets. */
static char *strip_comment(char *text) {
  text = cli_trim(text);
  char *c = *text == '[' ? text + strcspn(text, "]") : text;
  for (; *c; c++) {
    char *closing = *c == '"' ? strchr(c + 1, '"') : NULL;
    if (closing)
      c = closing;
    else if (strchr(";#", *c) && (c == text || isspace((unsigned char)c[-1]) || c[-1] == ']'))
      break;
  }
  *c = '\0';
  return cli_trim(text);
}

static bool read_pair(cli_session *session, const char *place, int line, cli_section *section,
                      char *text) {
  char *separator = strpbrk(text, "=:");
  if (!separator)
    return CLI_REFUSE(session,
                      "%s: '%.60s' is neither 'key = value' nor '[section]'; a value takes one "
                      "line, and a comment starts with ';'",
                      place, text);
  *separator = '\0';
  const char *key = cli_trim(text);
  if (!section)
    return CLI_REFUSE(session, "%s: '%s' comes before any section; start with one, such as [mesh]",
                      place, key);
  return put_entry(session, place, line, section, key, separator + 1);
}

/* A heading replaces `section`. */
static bool read_line(cli_document *document, int line, char *text, cli_section **section) {
  cli_session *session = document->session;
  text = strip_comment(text);
  if (!*text)
    return true;
  const char *place = cli_format(session, "%s:%d", document->path, line);
  if (!cli_is_utf8(text))
    return CLI_REFUSE(session, "%s: '%.60s' is in a legacy encoding; save the file as UTF-8", place,
                      text);
  if (*text != '[')
    return read_pair(session, place, line, *section, text);
  char *last = text + strlen(text) - 1;
  if (*last != ']')
    return CLI_REFUSE(session, "%s: '%.60s' must end with ']'", place, text);
  *last = '\0';
  return open_section(document, place, text + 1, false, section);
}

bool cli_document_parse(cli_session *session, const char *path, char *text,
                        cli_document *document) {
  *document = (cli_document){.session = session, .path = path};
  cli_section *section = NULL;
  for (int line = 1; text; line++)
    CLI_TRY(read_line(document, line, cli_next_line(&text), &section));
  return true;
}

bool cli_document_read(cli_session *session, const char *path, cli_document *document) {
  char *text = NULL;
  return cli_read_text(session, "case", path, &text) &&
         cli_document_parse(session, path, text, document);
}
