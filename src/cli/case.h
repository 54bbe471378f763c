/* What the command needs to know of a case, for its own loops and reports. The session owns all of
 * it. Each `where` starts a message about its section. */
#ifndef CLI_CASE_H
#define CLI_CASE_H

#include "options.h"

/* A plate or a boundary. */
typedef struct {
  const char *where, *name;
  bool is_port; /* a boundary that is neither wall nor slip */
} cli_surface;

typedef struct {
  const char *where, *name;
  double point[3];
} cli_probe;

typedef struct {
  const char *heading; /* or "" */
  double number, range[2];
} cli_column;

typedef struct {
  const char *name, *path;
  double rows;
  cli_column argument, values;
} cli_table;

typedef struct {
  const char *where, *scheme_name;
  double step, end;
  fsiplate_scheme scheme;
} cli_time;

typedef struct {
  double from, to;
  int64_t count;       /* of the frequencies, before any are added around the peaks */
  double *frequencies; /* NULL if they are to be spaced logarithmically */
  double tolerance;    /* 0 for the library's default */
  int64_t field_count;
  double *fields; /* the frequencies at which to write those; NULL for the peaks */
} cli_sweep;

typedef struct {
  const char *directory;  /* NULL if nothing is to be written */
  const char *checkpoint; /* NULL if none is asked for */
  int64_t every;
} cli_output_settings;

/* What was cut. */
typedef struct {
  int64_t count, cells_before, cells;
  double depth;
} cli_layers;

typedef struct {
  fsiplate_case *device;
  const char *path;
  cli_command command;
  const char *restart; /* the checkpoint to go on from, or NULL */
  int count;           /* of the modes or resonances */
  int plate_count, boundary_count, probe_count, table_count;
  cli_surface *plates, *boundaries;
  cli_probe *probes;
  cli_table *tables;
  bool has_layers;
  bool has_material; /* some plate has a thickness, and so a stress */
  cli_time time;
  cli_sweep sweep;
  cli_output_settings output;

  /* Filled in as the case is loaded (load.h): */
  int64_t bodies;
  double extent[3];
  bool has_inner_plate;
  cli_layers layers;
} cli_case;

/* Reads the file that the command line names, with its --set options. */
bool cli_read_case(cli_session *session, const cli_options *options, cli_case *settings);

/* A section of a case, by its kind and its number among those. */
typedef struct {
  cli_session *session;
  const fsiplate_case *device;
  const char *kind;
  int index;
} cli_section;

/* Either may be NULL. */
bool cli_get_name(cli_section from, const char **name, const char **where);

bool cli_get_text(cli_section from, const char *key, const char **text);

/* Leaves the numbers as they are if the key has none. */
bool cli_get_numbers(cli_section from, const char *key, int64_t count, double *numbers);

#endif
