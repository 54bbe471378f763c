/* SIGINT and SIGTERM. They end the command at once, except while it has something to save. */
#ifndef CLI_SIGNALS_H
#define CLI_SIGNALS_H

#include "session.h"

/* From now on a signal ends the process as a failed run. So does one that was deferred. */
void cli_quit_on_signals(const cli_session *session);

/* From now on the first signal is only noted. What follows must be short, or ask for it. */
void cli_defer_signals(void);

/* Whether this process has deferred one. */
bool cli_stop_requested(void);

#endif
