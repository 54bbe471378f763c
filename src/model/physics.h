/* What a piece of physics provides. With y the values of all fields that have energy, the model is
 * E y' = L y + loads. ½ yᵀE y is the energy, and L only exchanges or loses it. Every analysis is
 * made of implicit stages y − τ y' = ŷ, from some known motion ŷ. */
#ifndef FP_MODEL_PHYSICS_H
#define FP_MODEL_PHYSICS_H

#include "model/fields.h"

typedef struct fp_loads fp_loads;
typedef struct fp_terms fp_terms;

/* A stage at work. */
typedef struct {
  double step;              /* τ */
  const fp_motion *known;   /* ŷ */
  const fp_motion *momenta; /* E ŷ */
  const fp_loads *loads;    /* NULL for none */
  fp_motion *sides;         /* the right side, on the values */
  /* y. Until the solution is added they have only what is not unknown, such as the velocity
   * boundaries. */
  fp_motion *motion;
  fp_stress *stress;
  const double *solution; /* on the unknowns */
  fp_motion *work;
} fp_stage;

/* A piece in one model. Its functions read and write only its own fields of a motion, and give only
 * this part's share of a sum. */
typedef struct {
  const fp_physics *physics;
  const fsiplate_problem *problem;
  const fp_field *field; /* its first */
} fp_piece;

/* Those marked optional may be NULL. */
struct fp_physics {
  const char *name; /* in messages: "a gas" */
  const char *loss; /* what its loss is called in a history, or NULL if it has none */

  /* Adds its fields to a model that has its spaces, with fp_model_add_field. It may take unknowns
   * of its own from the end of the offsets. */
  fsiplate_status (*declare)(const fsiplate_problem *problem, fp_model *model);

  /* Its terms in the matrix of a stage; optional. */
  fsiplate_status (*add_terms)(const fp_piece *self, double step, fp_terms *terms);
  /* Its part of a stage's sides, and of the motion to which the solution is added. */
  void (*load)(const fp_piece *self, const fp_stage *stage);
  /* The same for the stage that only makes the known velocities fit the constraints: sides that
   * these, or a better `guess` at them, would solve with no stress. */
  fsiplate_status (*hold)(const fp_piece *self, const fp_stage *stage, const fp_motion *guess);

  /* E y, from which its energy follows. */
  void (*weigh)(const fp_piece *self, const fp_motion *motion, fp_motion *weighed);
  /* The rate of its loss; optional. */
  double (*dissipation)(const fp_piece *self, const fp_motion *motion, fp_motion *work);
  /* The power of its loads in a stage that is solved; optional. */
  double (*power)(const fp_piece *self, const fp_stage *stage);

  /* Warns of a motion that is beyond its range `when` it occurs, and says if it has; optional. */
  bool (*warn)(const fp_piece *self, const fp_motion *motion, const char *when);
};

/* Every problem has these two. */
extern const fp_physics fp_fluid_physics, fp_plate_physics;

#endif
