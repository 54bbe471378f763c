/* Reading a field, given by its values: at a point, and as a whole. */
#ifndef FP_FEM_FIELD_H
#define FP_FEM_FIELD_H

#include "fem/space.h"

/* The components at a point of a cell. */
void fp_field_value(const fsiplate_space *space, const double *values, fp_index cell,
                    const double lambda[4], double *value);

/* The gradient of each component there. */
void fp_field_gradient(const fsiplate_space *space, const double *values, fp_index cell,
                       const double lambda[4], double gradient[][3]);

/* The integral of the square of a scalar field. */
double fp_field_square(const fsiplate_space *space, const double *values);

#endif
