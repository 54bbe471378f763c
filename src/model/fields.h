/* The table of a model's fields, and the arrays that hold their values. States, checkpoints, result
 * files and the solution of a stage all follow from it. */
#ifndef FP_MODEL_FIELDS_H
#define FP_MODEL_FIELDS_H

#include "model/problem.h"

/* A field has kinetic or potential energy, and so a time derivative, or else a stage only gives it
 * besides. */
typedef enum { FP_KINETIC, FP_POTENTIAL, FP_STRESS } fp_storage;

typedef struct {
  fp_storage storage;
  const fsiplate_space *space;
  int64_t size; /* of its values, if that is not the space's */
  /* Its names in the fluid: in ParaView's files, and of eight letters at most in a checkpoint. The
   * field is left out of those for which it has NULL. The plates' files have a fixed layout. */
  const char *title, *table;

  /* A stage adds τ^power × expansion × (the solution from `unknowns` on) to its values. Its right
   * side on the values goes to the same unknowns by `load_rows`. Either matrix may be NULL. */
  const fp_sparse *expansion, *load_rows;
  fp_index unknowns;
  int power;

  int64_t start; /* among the values of a motion or a stress; set by the model */
} fp_field;

/* The fields that every model has come first. */
enum { FP_U, FP_P, FP_G, FP_W_RATE, FP_X, FP_ACTUATION, FP_MAX_FIELDS = 16 };

/* What a host calls those. */
static const fsiplate_field fp_public_fields[FP_ACTUATION] = {
    FSIPLATE_FIELD_VELOCITY, FSIPLATE_FIELD_PRESSURE, FSIPLATE_FIELD_TRACTION,
    FSIPLATE_FIELD_PLATE_VELOCITY, FSIPLATE_FIELD_DISPLACEMENT};

/* The values of the fields with energy, in one array so that schemes can combine them in one go.
 * The kinetic ones come first. The plates' x starts with w. */
typedef struct fp_motion {
  fp_object object;
  int64_t size, kinetic_size;
  double *all, *velocity, *plate_velocity, *displacement;
  const struct fp_motion *weighed; /* E y, or NULL. A motion that has it must not change. */
} fp_motion;

/* The same for the other fields. */
typedef struct {
  fp_object object;
  int64_t size;
  double *all, *pressure, *traction, *actuation;
} fp_stress;

/* Each with all its values zero. */
fsiplate_status fp_motion_create(void *owner, const fp_model *model, fp_motion **motion);
fsiplate_status fp_stress_create(void *owner, const fp_model *model, fp_stress **stress);

static inline double *fp_field_values(const fp_field *field, const fp_motion *motion,
                                      const fp_stress *stress) {
  return (field->storage == FP_STRESS ? stress->all : motion->all) + field->start;
}

/* Takes right sides on the fields' values to one of the whole system. */
void fp_gather_sides(const fp_model *model, const fp_motion *sides, double *right_side);

/* Adds the solution of a stage of length `step` to the fields' values. */
void fp_add_solution(const fp_model *model, double step, const double *solution, fp_motion *motion,
                     fp_stress *stress);

#endif
