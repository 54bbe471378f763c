/* A plate, as the host describes it. */
#ifndef FP_PLATE_DESCRIPTION_H
#define FP_PLATE_DESCRIPTION_H

#include "fem/function.h"
#include "fsiplate/problem.h"

enum { FP_PLATE_CONSTANTS = FSIPLATE_PLATE_TENSION + 1, FP_FIELDS = FSIPLATE_FIELD_TRACTION + 1 };

typedef struct {
  const fp_patch *patch;
  const char *name;                     /* as the host gave it */
  double constants[FP_PLATE_CONSTANTS]; /* negative until they are set */
  double thickness;                     /* 0 unless the material is known */
  fsiplate_edge edge;
  const fsiplate_mesh *mesh; /* its own triangles, or NULL */
  fp_function load, initial[FP_FIELDS];
  double normal[3], area; /* of the whole plate, once the problem has its model */
} fp_plate;

#endif
