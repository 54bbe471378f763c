/* The commands that work with a solver, on one process or on several. */
#ifndef CLI_ANALYSES_H
#define CLI_ANALYSES_H

#include "json.h"
#include "progress.h"
#include "run.h"

/* Each is done in two halves, so that a distributed host can fill in the size between them. */
typedef struct {
  bool (*compute)(cli_run *run);
  bool (*report)(const cli_run *run, bool json);
} cli_analysis;

/* What the reports call the method that a solver has taken. */
extern const char *const cli_methods[];

/* NULL for any other command. */
const cli_analysis *cli_find_analysis(cli_command command);

bool cli_find_steady(cli_run *run);
bool cli_find_resonances(cli_run *run);
bool cli_report_resonances(const cli_run *run, bool json);
bool cli_find_response(cli_run *run);
bool cli_report_response(const cli_run *run, bool json);

/* Lets the solver show its progress, and be stopped by a signal, until the analysis has ended. */
bool cli_begin_analysis(cli_run *run, const char *task);

/* Takes the status of the library's call, and fills in the method, the size and the time. Signals
 * are deferred from here, so that each result file is written whole. */
bool cli_end_analysis(cli_run *run, fsiplate_status status);

/* The keys, and the lines, on the size of the problem and on what the analysis took. */
void cli_json_cost(cli_json *json, const cli_run *run);
void cli_print_cost(const cli_run *run);

/* The same for the mesh's extent, the tables and the layers, and for threads, time and memory. */
void cli_json_mesh(cli_json *json, const cli_case *settings);
void cli_print_mesh(const cli_case *settings);
void cli_json_usage(cli_json *json);

/* A list of frequency, Q and pole, and a table of them. */
void cli_json_poles(cli_json *json, const char *key, int64_t count, const double *poles);
void cli_print_poles(int64_t count, const double *poles);

#define CLI_TURN 6.283185307179586

#endif
