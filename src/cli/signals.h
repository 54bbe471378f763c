/* SIGINT and SIGTERM, which ask a command to stop at its next chance. */
#ifndef CLI_SIGNALS_H
#define CLI_SIGNALS_H

#include <stdbool.h>

void cli_catch_signals(void);

/* Whether this process has had one. */
bool cli_stop_requested(void);

#endif
