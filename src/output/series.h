/* A time series for ParaView: <stem>.pvd, which lists the files <stem>_<step>.vtu. For a
 * distributed problem it lists <stem>_<step>.pvtu, which joins the <stem>_<step>_<part>.vtu. */
#ifndef FP_OUTPUT_SERIES_H
#define FP_OUTPUT_SERIES_H

#include "model/problem.h"
#include "output/vtk.h"

enum { FP_STEM_SIZE = 80 };

/* Writes a frame and lists it. Listed frames whose time is not below `cut` are deleted. The stem
 * has only letters, digits, hyphens and underscores. */
fsiplate_status fp_series_add(const fsiplate_problem *problem, const char *folder, const char *stem,
                              int64_t step, double time, double cut, const fp_vtk_piece *piece);

#endif
