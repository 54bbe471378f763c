#include "document.h"

#include "text.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

enum { MAX_SECTIONS = 10000, MAX_ENTRIES = 1000, MAX_NAME = 4096 };

static const char *const kinds[] = {[CASE_MESH] = "mesh",     [CASE_FLUID] = "fluid",
                                    [CASE_PLATE] = "plate",   [CASE_BOUNDARY] = "boundary",
                                    [CASE_EDGE] = "edge",     [CASE_FORCE] = "force",
                                    [CASE_TIME] = "time",     [CASE_RESPONSE] = "response",
                                    [CASE_SOLVER] = "solver", [CASE_PROBE] = "probe",
                                    [CASE_OUTPUT] = "output", [CASE_PARAMETERS] = "parameters",
                                    [CASE_TABLE] = "table",   NULL};

#define KEYS(...) ((const char *const[]){__VA_ARGS__, NULL})

static const char *const *const keys[] = {
    [CASE_MESH] =
        KEYS("file", "box", "size", "origin", "tilt", "scale", "refine", "layers", "volume"),
    [CASE_FLUID] = KEYS("density", "viscosity", "bulk_modulus", "force_x", "force_y", "force_z",
                        "u0_x", "u0_y", "u0_z"),
    [CASE_PLATE] =
        KEYS("density", "rigidity", "rotary_inertia", "young", "poisson", "thickness",
             "material_density", "tension", "edge", "load", "w0", "wt0", "z0", "zt0", "mesh",
             "element", "young_across", "shear_modulus", "axis", "moment", "normal"),
    [CASE_BOUNDARY] = KEYS("pressure", "velocity_x", "velocity_y", "velocity_z", "traction_x",
                           "traction_y", "traction_z", "flow_rate", "type"),
    [CASE_EDGE] = KEYS("type", "where"),
    [CASE_FORCE] = KEYS("point", "value"),
    [CASE_TIME] = KEYS("step", "end", "scheme"),
    [CASE_RESPONSE] = KEYS("from", "to", "points", "frequencies", "tolerance", "fields"),
    [CASE_SOLVER] =
        KEYS("method", "multiplier", "preconditioner", "tolerance", "max_iterations", "restart"),
    [CASE_PROBE] = KEYS("point"),
    [CASE_OUTPUT] = KEYS("directory", "every", "checkpoint"),
    [CASE_PARAMETERS] = (const char *const[]){NULL}, /* any will do */
    [CASE_TABLE] = KEYS("file", "argument", "column", "scale", "decimal")};

int case_find_kind(const char *word) {
  return words_find_name(word, kinds);
}

bool case_has_key(case_section_kind kind, const char *key) {
  return kind == CASE_PARAMETERS || words_find_name(key, keys[kind]) >= 0;
}

static bool takes_name(case_section_kind kind) {
  return kind == CASE_PLATE || kind == CASE_BOUNDARY || kind == CASE_EDGE || kind == CASE_FORCE ||
         kind == CASE_PROBE || kind == CASE_TABLE;
}

case_section *case_find_section(const case_document *document, case_section_kind kind) {
  case_section *section = document->sections;
  while (section && section->kind != kind)
    section = section->next;
  return section;
}

const case_entry *case_find_entry(const case_section *section, const char *key) {
  const case_entry *entry = section->entries;
  while (entry && strcasecmp(entry->key, key) != 0)
    entry = entry->next;
  return entry && entry->value ? entry : NULL;
}

const char *case_document_path(const case_document *document, const char *path) {
  const char *slash = strrchr(document->path, '/');
  const int folder = slash && *path != '/' ? (int)(slash + 1 - document->path) : 0;
  return case_format(document->session, "%.*s%s", folder, document->path, path);
}

/* Splits "plate top" into its kind and name. */
static bool read_heading(case_session *session, const char *place, char *heading,
                         case_section_kind *kind, const char **name) {
  heading = case_trim(heading);
  char *rest = heading + strcspn(heading, " \t");
  if (*rest)
    *rest++ = '\0';
  *name = case_unquote(case_trim(rest));
  const int index = case_find_kind(heading);
  if (index < 0)
    return CASE_REFUSE(session, "%s: unknown section [%.60s]%s The sections are %s", place, heading,
                       words_suggest(&session->arena, heading, kinds, "[", "]"),
                       words_join_names(&session->arena, kinds));
  *kind = (case_section_kind)index;
  const bool on_patch = *kind == CASE_PLATE || *kind == CASE_BOUNDARY;
  const bool named = takes_name(*kind);
  if (named && !**name)
    return CASE_REFUSE(session, "%s: [%s] needs %s, as in [%s top]", place, kinds[index],
                       on_patch ? "a patch's name or number" : "a name", kinds[index]);
  if (!named && **name)
    return CASE_REFUSE(session, "%s: unknown section [%s %.60s]; write [%s], which takes no name",
                       place, heading, *name, kinds[index]);
  if (strlen(*name) > MAX_NAME)
    return CASE_REFUSE(session, "%s: a section's name may have at most %d bytes", place, MAX_NAME);
  return true;
}

static case_section *find_named(const case_document *document, case_section_kind kind,
                                const char *name, int (*compare)(const char *, const char *)) {
  case_section *section = document->sections;
  while (section && (section->kind != kind || compare(section->name, name) != 0))
    section = section->next;
  return section;
}

static case_section *append_section(case_document *document, const char *place,
                                    case_section_kind kind, const char *name) {
  case_session *session = document->session;
  case_section *section = case_allocate(session, 1, sizeof *section);
  section->kind = kind;
  section->name = name;
  section->title = case_format(session, "[%s%s%s]", kinds[kind], *name ? " " : "", name);
  section->where = case_format(session, "%s: %s", place, section->title);
  case_section **end = &document->sections;
  while (*end)
    end = &(*end)->next;
  *end = section;
  document->section_count++;
  return section;
}

void case_document_complete(case_document *document) {
  for (case_section_kind kind = 0; kinds[kind]; kind++)
    if (!takes_name(kind) && !case_find_section(document, kind)) {
      case_section *section = append_section(document, document->path, kind, "");
      section->where = document->path;
      section->is_implied = true;
    }
}

/* Finds or adds a section. Patches may differ by letter case alone, so an exact match comes
 * first. */
static bool open_section(case_document *document, const char *place, char *heading, bool any_case,
                         case_section **section) {
  case_section_kind kind = CASE_MESH;
  const char *name = NULL;
  CASE_TRY(read_heading(document->session, place, heading, &kind, &name));
  if (document->section_count == MAX_SECTIONS)
    return CASE_REFUSE(document->session, "%s: a case may have at most %d sections", place,
                       MAX_SECTIONS);
  *section = find_named(document, kind, name, strcmp);
  if (!*section && any_case)
    *section = find_named(document, kind, name, strcasecmp);
  if (!*section)
    *section = append_section(document, place, kind, name);
  return true;
}

static bool refuse_key(case_session *session, const char *place, const case_section *section,
                       const char *key) {
  const char *home = "";
  for (int kind = 0; kinds[kind] && !*home; kind++)
    if (words_find_name(key, keys[kind]) >= 0)
      home = case_format(session, " '%s' belongs in [%s].", key, kinds[kind]);
  const char *const *known = keys[section->kind];
  return CASE_REFUSE(session, "%s: unknown key '%.60s' in %s%s%s The keys here are %s", place, key,
                     section->title, words_suggest(&session->arena, key, known, "'", "'"), home,
                     words_join_names(&session->arena, known));
}

/* `line` is 0 for a setting, which may replace and remove keys. */
static bool put_entry(case_session *session, const char *place, int line, case_section *section,
                      const char *key, char *value) {
  const int index = words_find_name(key, keys[section->kind]);
  if (!case_has_key(section->kind, key))
    return refuse_key(session, place, section, key);
  key = index < 0 ? key : keys[section->kind][index];
  case_entry **link = &section->entries;
  for (int count = 1; *link && strcasecmp((*link)->key, key) != 0; link = &(*link)->next)
    if (++count > MAX_ENTRIES)
      return CASE_REFUSE(session, "%s: a case may have at most %d parameters", place, MAX_ENTRIES);
  if (!*link) {
    *link = case_allocate(session, 1, sizeof **link);
    **link = (case_entry){.key = key, .line = line};
  }
  case_entry *entry = *link;
  const char *where = case_format(session, "%s: %s %.80s", place, section->title, key);
  value = case_unquote(case_trim(value));
  if (line > 0 && entry->value)
    return CASE_REFUSE(session, "%s is given twice, first on line %d; keep one", where,
                       entry->line);
  if (line > 0 && !*value)
    return CASE_REFUSE(session, "%s has no value; give one, or remove the line", where);
  entry->value = *value ? value : NULL;
  entry->where = where;
  return true;
}

bool case_document_set(case_document *document, const char *setting) {
  case_session *session = document->session;
  char *heading = case_format(session, "%s", setting);
  char *value = strchr(heading, '=');
  if (value)
    *value++ = '\0';
  char *key = strrchr(heading, '.');
  if (!value || !key)
    return CASE_REFUSE(session, "--set %s: write SECTION.KEY=VALUE, as in --set time.end=0.5",
                       setting);
  *key++ = '\0';
  case_section *section = NULL;
  CASE_TRY(open_section(document, "--set", heading, true, &section));
  return put_entry(session, "--set", 0, section, case_trim(key), value);
}

/* A comment starts with ; or #, at the start of a line or after a blank, outside double quotes and
 * a heading's brackets. */
static char *strip_comment(char *text) {
  text = case_trim(text);
  char *c = *text == '[' ? text + strcspn(text, "]") : text;
  for (; *c; c++) {
    char *closing = *c == '"' ? strchr(c + 1, '"') : NULL;
    if (closing)
      c = closing;
    else if (strchr(";#", *c) && (c == text || isspace((unsigned char)c[-1]) || c[-1] == ']'))
      break;
  }
  *c = '\0';
  return case_trim(text);
}

static bool read_pair(case_session *session, const char *place, int line, case_section *section,
                      char *text) {
  char *separator = strpbrk(text, "=:");
  if (!separator)
    return CASE_REFUSE(session,
                       "%s: '%.60s' is neither 'key = value' nor '[section]'; a value takes one "
                       "line, and a comment starts with ';'",
                       place, text);
  *separator = '\0';
  const char *key = case_trim(text);
  if (!section)
    return CASE_REFUSE(session, "%s: '%s' comes before any section; start with one, such as [mesh]",
                       place, key);
  return put_entry(session, place, line, section, key, separator + 1);
}

/* A heading replaces `section`. */
static bool read_line(case_document *document, int line, char *text, case_section **section) {
  case_session *session = document->session;
  text = strip_comment(text);
  if (!*text)
    return true;
  const char *place = case_format(session, "%s:%d", document->path, line);
  if (!words_is_utf8(text))
    return CASE_REFUSE(session, "%s: '%.60s' is in a legacy encoding; save the file as UTF-8",
                       place, text);
  if (*text != '[')
    return read_pair(session, place, line, *section, text);
  char *last = text + strlen(text) - 1;
  if (*last != ']')
    return CASE_REFUSE(session, "%s: '%.60s' must end with ']'", place, text);
  *last = '\0';
  return open_section(document, place, text + 1, false, section);
}

bool case_document_parse(case_session *session, const char *path, char *text,
                         case_document *document) {
  *document = (case_document){.session = session, .path = path};
  case_section *section = NULL;
  for (int line = 1; text; line++)
    CASE_TRY(read_line(document, line, case_next_line(&text), &section));
  return true;
}
