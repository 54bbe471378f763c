/* A case file as text: known sections and keys, each with the place where it was given. */
#ifndef CLI_DOCUMENT_H
#define CLI_DOCUMENT_H

#include "session.h"

typedef enum {
  CLI_MESH,
  CLI_FLUID,
  CLI_PLATE,
  CLI_BOUNDARY,
  CLI_EDGE,
  CLI_FORCE,
  CLI_TIME,
  CLI_SOLVER,
  CLI_SWEEP,
  CLI_PROBE,
  CLI_OUTPUT,
  CLI_PARAMETERS,
  CLI_TABLE
} cli_section_kind;

typedef struct cli_entry {
  struct cli_entry *next;
  const char *key;
  const char *value; /* NULL if --set has removed it */
  const char *where; /* "case.ini:12: [fluid] density" */
  int line;          /* 0 if the file does not have the key */
} cli_entry;

typedef struct cli_section {
  struct cli_section *next;
  cli_section_kind kind;
  const char *name;   /* "top"; "" for a kind that takes none */
  const char *title;  /* "[plate top]" */
  const char *where;  /* "case.ini:10: [plate top]" */
  cli_entry *entries; /* in the order in which they came */
} cli_section;

typedef struct {
  cli_session *session;
  const char *path;
  cli_section *sections; /* in the order of the file */
  int section_count;
} cli_document;

bool cli_document_read(cli_session *session, const char *path, cli_document *document);

/* The same for its decoded text, which this cuts up. */
bool cli_document_parse(cli_session *session, const char *path, char *text, cli_document *document);

/* Applies SECTION.KEY=VALUE. An empty value removes the key. */
bool cli_document_set(cli_document *document, const char *setting);

/* The first section of a kind, or NULL. */
const cli_section *cli_find_section(const cli_document *document, cli_section_kind kind);

/* NULL if the key is not given, or the section is NULL. */
const cli_entry *cli_find_entry(const cli_section *section, const char *key);

/* Takes a path that is relative to the case file to one that can be opened. */
const char *cli_document_path(const cli_document *document, const char *path);

#endif
