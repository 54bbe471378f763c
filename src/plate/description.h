/* Plates, as the host describes them. */
#ifndef FP_PLATE_DESCRIPTION_H
#define FP_PLATE_DESCRIPTION_H

#include "fem/function.h"
#include "fsiplate/problem.h"

enum {
  FP_PLATE_CONSTANTS = FSIPLATE_PLATE_SHEAR_MODULUS + 1,
  FP_FIELDS = FSIPLATE_FIELD_SIDE_PRESSURES + 1
};

/* A plate's normal n points out of the fluid behind it. */
enum { FP_BEHIND, FP_FRONT, FP_SIDES };

typedef struct {
  const fp_patch *patch,
      *front;       /* the fluid's faces behind it, and in front or NULL if it is dry */
  const char *name; /* as the host gave it */
  double constants[FP_PLATE_CONSTANTS];    /* NaN unless they are set to a number */
  fp_function varying[FP_PLATE_CONSTANTS]; /* or to a function of place */
  double axis[3];                          /* of the material; zero unless it is set */
  fsiplate_element element;
  fsiplate_edge edge;        /* where no piece claims the rim */
  const fsiplate_mesh *mesh; /* its own triangles, or NULL */
  fp_function load, moment, initial[FP_FIELDS];
  /* Of the whole plate, once the problem has its model. Moments are in the frame of the axes. */
  double normal[3], axes[2][3], area;
} fp_plate;

/* A piece of the plates' rims. One of the last three names it. */
typedef struct {
  const char *name;
  fsiplate_edge edge;
  const fp_curve *curve;
  const fp_patch *patch;
  fp_function where;
} fp_rim_piece;

typedef struct {
  double point[3];
  fp_function value;
} fp_point_force;

#endif
