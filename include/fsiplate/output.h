/** @file
 * Result files: series for ParaView, with quadratic cells, and a table of figures.
 */
#ifndef FSIPLATE_OUTPUT_H
#define FSIPLATE_OUTPUT_H

#include "modes.h"
#include "resonances.h"
#include "response.h"
#include "stepper.h"

#ifdef __cplusplus
extern "C" {
#endif

/** Writes the states of a stepper into a folder. */
typedef struct fsiplate_output fsiplate_output;

/** Creates an output, and its folder if that is missing. Files that are there already are
 * continued: a write keeps what is earlier than the stepper's time, and replaces the rest. So a
 * restarted run carries on its series, a repeated step replaces its row, and a run from time 0
 * starts afresh. */
FSIPLATE_API fsiplate_status fsiplate_output_create(fsiplate_stepper *stepper,
                                                    const char *directory,
                                                    fsiplate_output **output);

/** Gives up the caller's reference to an output. Every write has reached its file by then. */
FSIPLATE_API void fsiplate_output_destroy(fsiplate_output *output);

/** Adds columns to the history for u and p at a point of the fluid, and for w and ẇ if it lies on
 * a plate. Probes come before the first row. */
FSIPLATE_API fsiplate_status fsiplate_output_add_probe(fsiplate_output *output, const char *name,
                                                       const double point[3]);

/** Adds a row to history.csv: the quantities, the flux and force on each boundary patch, and the
 * probes. */
FSIPLATE_API fsiplate_status fsiplate_output_write_history(fsiplate_output *output);

/** Waits until history.csv is on the disk. Call it before writing a checkpoint, so that after a
 * crash the history is not behind the checkpoint. */
FSIPLATE_API fsiplate_status fsiplate_output_synchronize(fsiplate_output *output);

/** Adds the current fields to fluid.pvd, and to a series for each plate. */
FSIPLATE_API fsiplate_status fsiplate_output_write_fields(fsiplate_output *output);

/** Writes the shapes of all the modes into one VTK file (.vtu). */
FSIPLATE_API fsiplate_status fsiplate_modes_write(const fsiplate_modes *modes, const char *path);

/** Writes the shapes into a folder, which is created if it is missing: resonance_fluid.pvd, and a
 * series for each plate. Their time is the number of the mode, from 1. Each field is there as
 * NAME_real and NAME_imag. */
FSIPLATE_API fsiplate_status fsiplate_resonances_write(const fsiplate_resonances *resonances,
                                                       const char *directory);

/** Writes the fields at one or more strictly ascending frequencies likewise, as response_fluid.pvd
 * and so on. Their time is the frequency. */
FSIPLATE_API fsiplate_status fsiplate_response_write(const fsiplate_response *response,
                                                     const char *directory, int64_t length,
                                                     const double *frequencies);

/** Gives the response's table a probe of that name, in place of any that it has. `point` may be
 * NULL, which only removes that. A probe has columns for u and p, and on a plate for w, for the
 * moments if a plate has a thickness, and for p on both sides if one is inside the fluid. They are
 * not among the outputs of response.h. */
FSIPLATE_API fsiplate_status fsiplate_response_set_table_probe(fsiplate_response *response,
                                                               const char *name,
                                                               const double point[3]);

/** Writes response.csv into a folder, which is created if it is missing. It has a row for each of
 * one or more frequencies, in any order: the error, the probes, the flow rate through each boundary
 * that was added, and the force on each of those and on each plate. An earlier table is replaced
 * only once the new one is whole. All parts of a distributed problem call it. */
FSIPLATE_API fsiplate_status fsiplate_response_write_table(const fsiplate_response *response,
                                                           const char *directory, int64_t length,
                                                           const double *frequencies);

#ifdef __cplusplus
}
#endif

#endif
