/* Rough sizes of a problem, from which the analyses start. All parts call these together. */
#ifndef FP_ANALYSIS_SCALES_H
#define FP_ANALYSIS_SCALES_H

#include "model/model.h"

/* The diagonal of the box around the fluid. */
fsiplate_status fp_measure_extent(const fsiplate_problem *problem, double *extent);

/* An angular frequency of the order of the lowest of any plate or of the gas; infinite if there is
 * neither. */
fsiplate_status fp_estimate_frequency(const fsiplate_problem *problem, double *frequency);

/* Between this and its inverse, the cube of a frequency is within the range of a double. */
#define FP_HIGHEST_FREQUENCY 1e100

/* Refuses a host's range of frequencies that is empty, or beyond what a solve can follow. */
fsiplate_status fp_check_range(const void *object, double from, double to);

#endif
