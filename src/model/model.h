/* The discrete model that follows from a description: its spaces, plates and cavities. */
#ifndef FP_MODEL_MODEL_H
#define FP_MODEL_MODEL_H

#include "fem/assembly.h"
#include "fem/kernel.h"
#include "model/cavity.h"
#include "model/interface.h"
#include "model/physics.h"

/* What decides a node's velocity. A role from 0 up is the velocity boundary of that number. */
enum { FP_ROLE_FREE = -1, FP_ROLE_WALL = -2, FP_ROLE_PLATE = -3 };

/* Where each block of a right side or a solution starts, and where they end. u comes first, and the
 * plates have w and then their extra unknowns. The last block is for other pieces of physics. */
typedef struct {
  fp_index plates, extras, pressure, traction, others, size;
} fp_offsets;

struct fp_model {
  fp_object object;
  fp_interface *interface;
  const fp_plates *plates; /* the interface's */
  fp_index *roles;         /* for each node of the fluid; where a plate is held it is a wall */
  fp_index *node_plates;   /* the plate of each node that has FP_ROLE_PLATE */
  const fsiplate_space *velocity, *pressure, *traction;
  const fsiplate_space *spaces[FP_FIELDS]; /* of the public fields */
  fp_sparse *point_forces; /* the load of a unit of each, as a row on the plates' values */
  fp_sparse *profiles;     /* the values of u for a unit flow rate, as a row for each boundary */
  fp_sparse *gas_mass, *gas_mass_on_unknowns; /* (p, q); NULL unless the fluid is a gas */
  fp_offsets offsets;
  int field_count, piece_count;
  fp_field fields[FP_MAX_FIELDS];
  int64_t storage_ends[FP_STRESS + 1]; /* where the values of each kind of field end */
  fp_piece pieces[FP_MAX_PHYSICS];
  fp_cavities *cavities;
  fp_kernel *kernel; /* on the values of u and p; other kernels share its cells */
};

/* NOLINTBEGIN(bugprone-macro-parentheses): the first argument is declared */
#define FP_FOR_EACH_FIELD(field, model)                                                         \
  for (const fp_field *field = (model)->fields; field < (model)->fields + (model)->field_count; \
       field++)
#define FP_FOR_EACH_PIECE(piece, model)                                                         \
  for (const fp_piece *piece = (model)->pieces; piece < (model)->pieces + (model)->piece_count; \
       piece++)
/* NOLINTEND(bugprone-macro-parentheses) */

void fp_model_add_field(fp_model *model, fp_field field);

/* Refuses features that do not go together, or with a `use` of the problem. */
typedef enum { FP_ANY_USE, FP_SCHUR_METHOD, FP_DIRECT_METHOD, FP_UNDAMPED_MODES } fp_use;
fsiplate_status fp_check_support(const fsiplate_problem *problem, fp_use use);

/* Fixes the description, and gives the problem its model unless it has one. */
fsiplate_status fp_problem_discretize(fsiplate_problem *problem);

static inline const fsiplate_space *fp_model_space(const fp_model *model, fsiplate_field field) {
  return model->spaces[field];
}

/* Steps of fp_problem_discretize. */
fsiplate_status fp_model_build_velocity(const fsiplate_problem *problem, fp_model *model);
fsiplate_status fp_model_build_profiles(const fsiplate_problem *problem, fp_model *model);
fsiplate_status fp_model_build_pressure(const fsiplate_problem *problem, fp_model *model);
fsiplate_status fp_model_build_traction(const fsiplate_problem *problem, fp_model *model);
fsiplate_status fp_model_place_forces(const fsiplate_problem *problem, fp_model *model);

#endif
