/* The description of a problem, as the host gives it. */
#ifndef FP_MODEL_PROBLEM_H
#define FP_MODEL_PROBLEM_H

#include "fem/grad_div.h"
#include "fem/partition.h"
#include "plate/description.h"

typedef struct {
  const fp_patch *patch; /* of a baffle, with the faces of both sides */
  const char *name;      /* as the host gave it */
  fsiplate_boundary kind;
  bool is_flow_rate; /* its kind is then a velocity, and its data the rate */
  fp_function data;
} fp_boundary;

typedef struct fp_model fp_model;
typedef struct fp_physics fp_physics;

enum { FP_MAX_PHYSICS = 8 };

struct fsiplate_problem {
  fp_object object;
  const fsiplate_mesh *mesh;
  int physics_count;
  const fp_physics *physics[FP_MAX_PHYSICS]; /* the fluid's, the plates', and any others */
  int64_t revision; /* grows whenever one of those changes its terms, so that solvers follow */
  double density, viscosity;
  double compressibility;   /* 1/K; 0 unless the fluid is a gas, which is any that has a K */
  double layer_depth;       /* of the thinnest Stokes layer that the mesh has layers for, or 0 */
  bool has_declared_layers; /* the host has set that depth, if only to 0 */
  int layer_count;          /* that the library has cut */
  fp_grad_div grad_div;     /* follows from the layers, once the problem has its model */
  fp_function force, initial_velocity;
  fsiplate_multiplier multiplier;
  int boundary_count, plate_count, piece_count, force_count;
  fp_boundary *boundaries;
  fp_plate *plates;
  fp_rim_piece *pieces;
  fp_point_force *forces;
  const char **claims; /* the name of the boundary or plate on each boundary face; NULL on a wall */
  const char **inner_claims; /* the same for the four faces of each cell; NULL until one has any */
  const fp_object *attachment; /* the host's last, which holds the one before; or NULL */
  fp_partition *partition;
  const fp_model *model; /* NULL while the description can still change */
  bool busy;             /* while the model is being made */
};

/* The first lines of a call that changes the description. */
#define FP_REQUIRE_OPEN(problem)                                                            \
  do {                                                                                      \
    FP_REQUIRE_HANDLE(problem);                                                             \
    FP_REQUIRE(problem, !(problem)->model && !(problem)->busy,                              \
               "%s: the problem is in use; finish describing it before asking for spaces, " \
               "operators or a solver",                                                     \
               __func__);                                                                   \
  } while (0)

fsiplate_status fp_problem_create(void *owner, const fsiplate_mesh *mesh, double density,
                                  double viscosity, fsiplate_problem **problem);

/* Adds a piece of physics to the description, or takes it out. */
void fp_problem_set_physics(fsiplate_problem *problem, const fp_physics *physics, bool is_present);

/* The same description, which can still change, on a mesh with the same patches and curves. */
fsiplate_status fp_problem_transfer(void *owner, const fsiplate_problem *problem,
                                    const fsiplate_mesh *mesh, fsiplate_problem **copy);

fsiplate_status fp_problem_find_plate(const fsiplate_problem *problem, const char *name,
                                      fp_plate **plate);

/* The plate or the boundary on a patch of the mesh, or NULL. */
fp_plate *fp_problem_plate_on(const fsiplate_problem *problem, const fp_patch *patch);
const fp_boundary *fp_problem_boundary_on(const fsiplate_problem *problem, const fp_patch *patch);

/* Takes a patch's faces for a boundary or a plate, unless another has any. The patch has both
 * sides of any that are interior. Replaces `name` by a copy that lasts. */
fsiplate_status fp_problem_claim(fsiplate_problem *problem, const fp_patch *patch,
                                 const char **name);

/* Adds to each node the number of this part's faces of a patch, or of the walls for NULL, at it. */
void fp_count_faces(const fsiplate_problem *problem, const fp_patch *patch, double *counts);

static inline bool fp_is_gas(const fsiplate_problem *problem) {
  return problem->compressibility > 0;
}

static inline bool fp_boundary_is_open(const fp_boundary *boundary) {
  return boundary->kind == FSIPLATE_BOUNDARY_TRACTION ||
         boundary->kind == FSIPLATE_BOUNDARY_PRESSURE;
}

#endif
