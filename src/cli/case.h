/* A case, read and checked as far as can be done without its mesh. The session owns all of it.
 * Each `where` starts a message about its section. */
#ifndef CLI_CASE_H
#define CLI_CASE_H

#include "expression.h"
#include "options.h"
#include "values.h"

typedef enum { CLI_NO_LAYERS, CLI_AUTO_LAYERS, CLI_GIVEN_LAYERS } cli_layer_choice;

typedef struct {
  const char *where;
  const char *file;    /* NULL for the box */
  const char *volumes; /* NULL for all */
  double scale;
  int64_t cells[3];
  double size[3], origin[3], tilt; /* before scaling */
  int refinements;
  cli_layer_choice layers;
  double layer_depth; /* if it is given */
} cli_mesh_settings;

/* What was cut. */
typedef struct {
  int64_t count, cells_before, cells;
  double depth;
} cli_layers;

typedef struct {
  const char *where;
  double density, viscosity, bulk_modulus;
  cli_field force, initial_velocity;
} cli_fluid;

/* w0, z0, wt0 and zt0 */
enum { CLI_PLATE_FIELDS = 4 };
enum { CLI_PLATE_CONSTANTS = FSIPLATE_PLATE_SHEAR_MODULUS + 1 };

typedef struct {
  const char *where, *name;
  const char *patch; /* as the library knows it; set by cli_describe_problem */
  cli_property constants[CLI_PLATE_CONSTANTS];
  const double *axis, *normal; /* NULL unless they are given */
  fsiplate_element element;
  fsiplate_edge edge;
  cli_field load, moment;
  struct {
    fsiplate_field field;
    cli_field formula;
  } initial[CLI_PLATE_FIELDS];
  const char *mesh; /* NULL if it has none of its own */
} cli_plate;

typedef struct {
  const char *where, *name;
  fsiplate_edge kind;
  cli_property place; /* not given if the name is a curve's or a patch's */
} cli_edge;

typedef struct {
  const char *where;
  double point[3];
  cli_field value;
} cli_force;

typedef struct {
  const char *where, *name;
  const char *patch; /* as for a plate */
  fsiplate_boundary kind;
  bool wall;
  cli_field data;
} cli_boundary;

typedef struct {
  const char *where, *name;
  double point[3];
} cli_probe;

typedef struct {
  const char *where;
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
  const char *where;
  fsiplate_method method;
  fsiplate_multiplier multiplier;
  fsiplate_preconditioner preconditioner;
  double tolerance; /* these three are 0 for the library's default */
  int64_t max_iterations, restart;
} cli_solver_settings;

typedef struct {
  const char *directory;  /* NULL if nothing is to be written */
  const char *checkpoint; /* NULL if none is asked for */
  int64_t every;
} cli_output_settings;

typedef struct {
  const char *path;
  cli_command command;
  const char *restart; /* the checkpoint to go on from, or NULL */
  int count;           /* of the modes or resonances */
  cli_mesh_settings mesh;
  int64_t bodies;    /* of the mesh; set with its extent */
  double extent[3];  /* of the mesh along each axis; set by cli_create_mesh */
  cli_layers layers; /* set by cli_create_problem */
  cli_fluid fluid;
  int plate_count, edge_count, force_count, boundary_count, probe_count;
  bool has_inner_plate; /* set by cli_describe_problem */
  cli_plate *plates;
  cli_edge *edges;
  cli_force *forces;
  cli_boundary *boundaries;
  cli_probe *probes;
  int table_count;
  cli_symbol *tables;
  cli_time time;
  cli_sweep sweep;
  cli_solver_settings solver;
  cli_output_settings output;
} cli_case;

/* The words of the case file, by the library's enum values; NULL ends each list. */
extern const char *const cli_schemes[], *const cli_methods[], *const cli_preconditioners[];

/* These two come before all other sections, in this order. */
bool cli_define_tables(const cli_document *document);
bool cli_define_parameters(const cli_document *document);

/* Gives the case the tables that have been defined, for its report. */
void cli_list_tables(const cli_document *document, cli_case *settings);

/* Refuses a parameter that only --set has, if no formula has used it: it is misspelled. */
bool cli_check_parameters(const cli_document *document);

/* The sections that describe the plates. */
bool cli_read_plate(cli_source from, cli_plate *plate);
bool cli_read_edge(cli_source from, cli_edge *edge);
bool cli_read_force(cli_source from, cli_force *force);

bool cli_read_sweep(cli_source from, cli_sweep *sweep);

/* Refuses loads and boundary data that depend on time. */
bool cli_check_amplitudes(cli_session *session, const cli_case *settings);

/* Whether some plate has a thickness, and so a stress. */
bool cli_has_material(const cli_case *settings);

/* Reads the file that the command line names, with its --set options. */
bool cli_read_case(cli_session *session, const cli_options *options, cli_case *settings);

/* The command decides which keys must be there. */
bool cli_interpret_case(const cli_document *document, cli_command command, cli_case *settings);

#endif
