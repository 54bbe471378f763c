/* From a plate's constants to its cross-section. */
#ifndef FP_PLATE_MATERIAL_H
#define FP_PLATE_MATERIAL_H

#include "plate/description.h"

typedef struct {
  double density, rotary_inertia, tension;
  double thickness; /* 0 unless it is known */
  /* Takes the curvature (κ₁₁, κ₂₂, 2κ₁₂) to the moments (M₁₁, M₂₂, M₁₂), in the plate's axes. */
  double rigidity[3][3];
} fp_section;

const char *fp_constant_name(fsiplate_plate_constant constant);

fsiplate_status fp_check_constant(const void *object, const char *plate,
                                  fsiplate_plate_constant constant, double value);

/* As it was set, follows from the material, or is by default; NaN if it is unknown or varies. */
double fp_plate_constant(const fp_plate *plate, fsiplate_plate_constant constant);

bool fp_plate_has(const fp_plate *plate, fsiplate_plate_constant constant);

/* What the description asks for that the paper's split lacks, or NULL. */
const char *fp_plate_beyond_split(const fp_plate *plate);

/* Refuses a plate whose constants do not make a cross-section. */
fsiplate_status fp_plate_check_material(const void *object, const fp_plate *plate);

/* Sets the sections of the cells in the plate's region, from the constants at their centres. */
fsiplate_status fp_sample_sections(const fp_plate *plate, const fsiplate_space *nodes, int region,
                                   fp_section *sections);

#endif
