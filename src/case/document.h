/* A case file as text: known sections and keys, each with the place where it was given. */
#ifndef CASE_DOCUMENT_H
#define CASE_DOCUMENT_H

#include "session.h"

typedef enum {
  CASE_MESH,
  CASE_FLUID,
  CASE_PLATE,
  CASE_BOUNDARY,
  CASE_EDGE,
  CASE_FORCE,
  CASE_TIME,
  CASE_SOLVER,
  CASE_RESPONSE,
  CASE_PROBE,
  CASE_OUTPUT,
  CASE_PARAMETERS,
  CASE_TABLE
} case_section_kind;

typedef struct case_entry {
  struct case_entry *next;
  const char *key;
  const char *value; /* NULL if --set has removed it */
  const char *where; /* "case.ini:12: [fluid] density" */
  int line;          /* 0 if the file does not have the key */
} case_entry;

/* What reading has made of a key, or of its absence, for a host that asks. */
typedef struct case_value {
  struct case_value *next;
  const char *key;
  const char *text; /* NULL if it is the entry's */
  int64_t count;
  const double *numbers;
} case_value;

typedef struct case_section {
  struct case_section *next;
  case_section_kind kind;
  const char *name;    /* "top"; "" for a kind that takes none */
  const char *title;   /* "[plate top]" */
  const char *where;   /* "case.ini:10: [plate top]" */
  case_entry *entries; /* in the order in which they came */
  case_value *values;  /* the last first */
  bool is_implied;     /* the case does not have it, so its `where` is the case's path */
} case_section;

typedef struct {
  case_session *session;
  const char *path;
  case_section *sections; /* in the order of the file */
  int section_count;
} case_document;

/* Cuts up the decoded text of a case. */
bool case_document_parse(case_session *session, const char *path, char *text,
                         case_document *document);

/* Applies SECTION.KEY=VALUE. An empty value removes the key. */
bool case_document_set(case_document *document, const char *setting);

/* After the last setting: adds an empty section of each kind that takes no name and is missing. */
void case_document_complete(case_document *document);

/* The kind that a word such as "plate" names, or -1. */
int case_find_kind(const char *word);

bool case_has_key(case_section_kind kind, const char *key);

/* The first section of a kind, or NULL. */
case_section *case_find_section(const case_document *document, case_section_kind kind);

/* NULL if the key is not given. */
const case_entry *case_find_entry(const case_section *section, const char *key);

/* Takes a path that is relative to the case file to one that can be opened. */
const char *case_document_path(const case_document *document, const char *path);

#endif
