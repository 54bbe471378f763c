/* A case's sections, read and checked as far as can be done without its mesh. The session owns all
 * of it. Each `where` starts a message about its section. */
#ifndef CASE_SECTIONS_H
#define CASE_SECTIONS_H

#include "expression.h"
#include "values.h"

typedef enum { CASE_NO_LAYERS, CASE_AUTO_LAYERS, CASE_GIVEN_LAYERS } case_layer_choice;

typedef struct {
  const char *where;
  const char *file;    /* NULL for the box */
  const char *volumes; /* NULL for all */
  double scale;
  int64_t cells[3];
  double size[3], origin[3], tilt; /* before scaling */
  int refinements;
  case_layer_choice layers;
  double layer_depth; /* if it is given */
} case_mesh_settings;

typedef struct {
  const char *where;
  double density, viscosity, bulk_modulus;
  case_field force, initial_velocity;
} case_fluid;

/* w0, z0, wt0 and zt0 */
enum { CASE_PLATE_FIELDS = 4 };
enum { CASE_PLATE_CONSTANTS = FSIPLATE_PLATE_SHEAR_MODULUS + 1 };

typedef struct {
  const char *where, *name;
  case_property constants[CASE_PLATE_CONSTANTS];
  const double *axis, *normal; /* NULL unless they are given */
  fsiplate_element element;
  fsiplate_edge edge;
  case_field load, moment;
  struct {
    fsiplate_field field;
    case_field formula;
  } initial[CASE_PLATE_FIELDS];
  const char *mesh; /* NULL if it has none of its own */
} case_plate;

typedef struct {
  const char *where, *name;
  fsiplate_edge kind;
  case_property place; /* not given if the name is a curve's or a patch's */
} case_edge;

typedef struct {
  const char *where;
  double point[3];
  case_field value;
} case_force;

typedef struct {
  const char *where, *name;
  fsiplate_boundary kind;
  case_field data;
} case_boundary;

typedef struct {
  double step, end;
  fsiplate_scheme scheme;
} case_time;

typedef struct {
  double from, to;
} case_sweep;

typedef struct {
  const char *where;
  fsiplate_method method;
  fsiplate_multiplier multiplier;
  fsiplate_preconditioner preconditioner;
  double tolerance; /* these three are 0 for the library's default */
  int64_t max_iterations, restart;
} case_solver_settings;

typedef struct {
  const char *path;
  fsiplate_analysis analysis;
  case_mesh_settings mesh;
  case_fluid fluid;
  int plate_count, edge_count, force_count, boundary_count;
  case_plate *plates;
  case_edge *edges;
  case_force *forces;
  case_boundary *boundaries;
  case_time time;
  case_sweep sweep;
  case_solver_settings solver;
} case_settings;

/* These two come before all other sections, in this order. */
bool case_define_tables(const case_document *document);
bool case_define_parameters(const case_document *document);

/* Refuses a parameter that only --set has, if no formula has used it: it is misspelled. */
bool case_check_parameters(const case_document *document);

/* The sections that describe the plates. */
bool case_read_plate(case_source from, case_plate *plate);
bool case_read_edge(case_source from, case_edge *edge);
bool case_read_force(case_source from, case_force *force);

bool case_read_sweep(case_source from, case_sweep *sweep);

/* The `where` of a load or of boundary data that depend on time, or NULL. The second refuses it. */
const char *case_find_transient(const case_settings *settings);
bool case_check_amplitudes(case_session *session, const case_settings *settings);

/* Refuses modes or resonances of a case in which nothing can vibrate. */
bool case_check_vibration(case_session *session, const case_settings *settings);

/* The analysis decides which keys must be there. */
bool case_read_sections(const case_document *document, fsiplate_analysis analysis,
                        case_settings *settings);

#endif
