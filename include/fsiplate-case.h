/** @file
 * libfsiplate-case: a case file, with its formulas, units and tables, made into a problem.
 *
 *     fsiplate_case_read(context, "pump.ini", "parameters.p=50", FSIPLATE_ANALYSIS_RUN, &device);
 *     fsiplate_case_create_problem(device, NULL, 1, &problem);
 *     fsiplate_case_create_solver(device, problem, &solver);
 *     fsiplate_case_get_time(device, &scheme, &step, &end);
 *     fsiplate_stepper_create(solver, scheme, step, &stepper);
 *
 * Before the last of these, fsiplate_solver_expect_solves() lets the solver choose its method for
 * the number of steps.
 *
 * The manual's command.md has the sections and keys. The rules of fsiplate.h hold. A text that a
 * call hands out belongs to the case, and lasts as long as the caller's reference to that.
 *
 * Messages start with the place in the case. A formula that is not finite where it is used fails
 * the running call with FSIPLATE_ERROR_CALLBACK and such a message.
 */
#ifndef FSIPLATE_CASE_H
#define FSIPLATE_CASE_H

#include "fsiplate.h"

#ifdef __cplusplus
extern "C" {
#endif

/** A case with its settings, read and checked as far as can be done without its mesh. It never
 * changes: for another value of a parameter, read it again. */
typedef struct fsiplate_case fsiplate_case;

/** What a case is read for, named as the commands are. That decides which keys it must have, and
 * which layers it gets. */
typedef enum fsiplate_analysis {
  FSIPLATE_ANALYSIS_STEADY = 0, /**< Needs only the mesh and the fluid, so it suits any use. */
  FSIPLATE_ANALYSIS_RUN = 1,    /**< Needs a step and an end in [time]. */
  /** Needs a plate, but no viscosity. With `layers = auto` the problem has none. */
  FSIPLATE_ANALYSIS_MODES = 2,
  FSIPLATE_ANALYSIS_RESONANCES = 3, /**< Needs a plate or a gas. Has layers by default. */
  /** The only one that reads [response]. Refuses loads that depend on t. Has layers by default. */
  FSIPLATE_ANALYSIS_RESPONSE = 4,
  FSIPLATE_ANALYSIS_CONDITION = 5 /**< Needs a step in [time], and takes the Schur method. */
} fsiplate_analysis;

/** Reads a case file and its tables. `settings` may be NULL. It has one SECTION.KEY=VALUE on each
 * line, which changes, adds or removes a key as the command's `--set` does. */
FSIPLATE_API fsiplate_status fsiplate_case_read(fsiplate_context *context, const char *path,
                                                const char *settings, fsiplate_analysis analysis,
                                                fsiplate_case **device);

/** The same for the `text` of a case. `path` is not opened: it names the case in messages, and the
 * case's files are sought from its folder. `settings` may be NULL. */
FSIPLATE_API fsiplate_status fsiplate_case_parse(fsiplate_context *context, const char *text,
                                                 const char *path, const char *settings,
                                                 fsiplate_analysis analysis,
                                                 fsiplate_case **device);

/** Gives up the caller's reference to a case. Its problems keep the formulas that they need. */
FSIPLATE_API void fsiplate_case_destroy(fsiplate_case *device);

/** Reads or builds the case's mesh, scaled and refined, but with no layers. */
FSIPLATE_API fsiplate_status fsiplate_case_create_mesh(fsiplate_case *device, fsiplate_mesh **mesh);

/** Creates the case's problem, with its layers. The description can still be added to. `mesh` may
 * be NULL, for that of fsiplate_case_create_mesh(); any other is taken as it is. Automatic layers
 * are cut for the range of a response, and otherwise for the lowest `modes` ≥ 1; a run takes 1. */
FSIPLATE_API fsiplate_status fsiplate_case_create_problem(fsiplate_case *device,
                                                          fsiplate_mesh *mesh, int64_t modes,
                                                          fsiplate_problem **problem);

/** Gives a problem that the host has created, such as a part of a distributed one, all of the case
 * but its mesh, layers, density and viscosity. A failure leaves the problem half described. */
FSIPLATE_API fsiplate_status fsiplate_case_describe_problem(fsiplate_case *device,
                                                            fsiplate_problem *problem);

/** Creates a solver with the options of [solver]. */
FSIPLATE_API fsiplate_status fsiplate_case_create_solver(fsiplate_case *device,
                                                         fsiplate_problem *problem,
                                                         fsiplate_solver **solver);

/** Gives the keys of [time]; a step or an end that is not given is 0. The command takes the steps
 * of fsiplate_solver_plan_steps(). Any output may be NULL. */
FSIPLATE_API fsiplate_status fsiplate_case_get_time(const fsiplate_case *device,
                                                    fsiplate_scheme *scheme, double *step,
                                                    double *end);

/** Gives the place of a load or of boundary data that depend on t, and so are no amplitude for a
 * response. `*place` becomes a null pointer if there are none. */
FSIPLATE_API fsiplate_status fsiplate_case_find_transient(const fsiplate_case *device,
                                                          const char **place);

/** Counts the sections of a `kind`, such as "probe". Of a kind that takes no name, such as
 * "output", there is always one, which may be empty. */
FSIPLATE_API fsiplate_status fsiplate_case_get_count(const fsiplate_case *device, const char *kind,
                                                     int64_t *count);

/** Gives the name of a section, or "", and its place for a message: "pump.ini:12: [probe lid]".
 * Those of a kind are in the order of the case. Any output may be NULL. */
FSIPLATE_API fsiplate_status fsiplate_case_get_section(const fsiplate_case *device,
                                                       const char *kind, int64_t index,
                                                       const char **name, const char **place);

/** Gives a key's value as text, or a null pointer if it is not given, and the `length` of its list
 * of numbers, which is 0 unless it has constants. A choice is spelled as in the manual, and a path
 * can be opened from the working folder; both have their defaults. A key that the kind of section
 * does not have is refused. Any output may be NULL.
 *
 * In a [table], `argument` and `column` have the heading and the number of the column that was
 * taken. The further keys `rows`, `argument_range` and `column_range` tell what it holds. */
FSIPLATE_API fsiplate_status fsiplate_case_get_value(const fsiplate_case *device, const char *kind,
                                                     int64_t index, const char *key,
                                                     const char **text, int64_t *length);

/** Copies out the numbers of a key, with their formulas and units worked out: the "point" of a
 * "probe", say, or one of the "parameters". */
FSIPLATE_API fsiplate_status fsiplate_case_get_numbers(const fsiplate_case *device,
                                                       const char *kind, int64_t index,
                                                       const char *key, int64_t length,
                                                       double *numbers);

#ifdef __cplusplus
}
#endif

#endif
