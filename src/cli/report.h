/* What a run prints at its end. */
#ifndef CLI_REPORT_H
#define CLI_REPORT_H

#include "run.h"

/* Prints the results, unless the session is quiet. For an interrupted run it then fails, with a
 * message on how to go on. */
bool cli_report_run(const cli_run *run, bool json);

#endif
