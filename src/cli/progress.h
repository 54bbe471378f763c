/* A progress bar on standard error, shown only if that is a terminal. */
#ifndef CLI_PROGRESS_H
#define CLI_PROGRESS_H

#include "session.h"

typedef struct {
  bool visible;
  double start, drawn;
} cli_progress;

/* Shows `task` until there is progress to show. */
cli_progress cli_progress_begin(const cli_session *session, const char *task);

/* With a `total` of 0, which is unknown, there is a count and no bar. */
void cli_progress_show(cli_progress *progress, const char *unit, int64_t done, int64_t total);

/* An interrupt handler for a session, which shows how far a factorization is and never cancels. */
int cli_progress_of_factor(void *user);

void cli_progress_end(const cli_progress *progress);

#endif
