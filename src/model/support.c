/* The one place that says which features go together. */
#include "model/model.h"

enum {
  KIRCHHOFF,
  EDGE_PIECES,
  INNER_SURFACE,
  OWN_MESH,
  P1_MULTIPLIER,
  INITIAL_CURVATURE,
  OWN_UNKNOWNS, /* of a piece of physics */
  DISTRIBUTED,
  SCHUR,
  DIRECT,
  MODES,
  FEATURES
};

/* A feature, and all that it does not support. */
static const struct {
  int feature;
  bool lacks[FEATURES];
  const char *remedy;
} conflicts[] = {
    {OWN_MESH, {[KIRCHHOFF] = 1, [EDGE_PIECES] = 1, [INNER_SURFACE] = 1}, "use the fluid's faces"},
    {P1_MULTIPLIER,
     {[KIRCHHOFF] = 1, [EDGE_PIECES] = 1, [INNER_SURFACE] = 1},
     "use the trace multiplier"},
    {DISTRIBUTED,
     {[KIRCHHOFF] = 1,
      [EDGE_PIECES] = 1,
      [INNER_SURFACE] = 1,
      [OWN_MESH] = 1,
      [P1_MULTIPLIER] = 1,
      [INITIAL_CURVATURE] = 1,
      [OWN_UNKNOWNS] = 1,
      [SCHUR] = 1,
      [DIRECT] = 1,
      [MODES] = 1},
     "solve it on one process"},
    {SCHUR, {[OWN_UNKNOWNS] = 1}, "use the coupled method"},
    {MODES, {[OWN_UNKNOWNS] = 1}, "find the resonances"},
};

static const char *kirchhoff_plate(const fsiplate_problem *problem) {
  for (const fp_plate *plate = problem->plates; plate < problem->plates + problem->plate_count;
       plate++) {
    if (fp_plate_beyond_split(plate))
      return fp_plate_beyond_split(plate);
    if (!fp_edge_holds_w(plate->edge))
      return "a free or symmetry edge";
    if (plate->element == FSIPLATE_ELEMENT_KIRCHHOFF)
      return "the kirchhoff element";
  }
  return NULL;
}

/* What a problem has of each feature, for a message, or NULL. */
static void list_features(const fsiplate_problem *problem, const char *has[FEATURES]) {
  has[KIRCHHOFF] = kirchhoff_plate(problem);
  has[EDGE_PIECES] = problem->piece_count > 0 ? "edges that are chosen piece by piece" : NULL;
  has[INNER_SURFACE] = problem->inner_claims ? "a plate or baffle inside the fluid" : NULL;
  has[P1_MULTIPLIER] = problem->multiplier == FSIPLATE_MULTIPLIER_P1 ? "the P1 multiplier" : NULL;
  has[DISTRIBUTED] = fp_is_distributed(problem->partition) ? "a distributed problem" : NULL;
  for (const fp_plate *plate = problem->plates; plate < problem->plates + problem->plate_count;
       plate++) {
    if (plate->mesh)
      has[OWN_MESH] = "a plate with a mesh of its own";
    if (plate->initial[FSIPLATE_FIELD_CURVATURE].callback ||
        plate->initial[FSIPLATE_FIELD_CURVATURE_RATE].callback)
      has[INITIAL_CURVATURE] = "an initial curvature";
  }
  const fp_model *model = problem->model;
  for (int i = 0; model && i < model->piece_count; i++)
    if (model->offsets.size > model->offsets.others &&
        model->pieces[i].field->unknowns >= model->offsets.others)
      has[OWN_UNKNOWNS] = model->pieces[i].physics->name;
}

fsiplate_status fp_check_support(const fsiplate_problem *problem, fp_use use) {
  const char *has[FEATURES] = {[SCHUR] = use == FP_SCHUR_METHOD ? "the Schur method" : NULL,
                               [DIRECT] = use == FP_DIRECT_METHOD ? "the direct method" : NULL,
                               [MODES] =
                                   use == FP_UNDAMPED_MODES ? "a search for undamped modes" : NULL};
  list_features(problem, has);
  for (int i = 0; i < FP_COUNT(conflicts); i++)
    for (int other = 0; other < FEATURES && has[conflicts[i].feature]; other++)
      FP_REQUIRE(problem, !has[other] || !conflicts[i].lacks[other], "%s does not support %s; %s",
                 has[conflicts[i].feature], has[other], conflicts[i].remedy);
  return FSIPLATE_OK;
}
