/* The command line. */
#ifndef CLI_OPTIONS_H
#define CLI_OPTIONS_H

#include "session.h"

typedef enum {
  CLI_INFO,
  CLI_RUN,
  CLI_CONDITION,
  CLI_MODES,
  CLI_STEADY,
  CLI_RESONANCES,
  CLI_RESPONSE,
  CLI_NOTHING
} cli_command;

typedef struct {
  cli_command command; /* CLI_NOTHING once --help or --version has been answered */
  const char *file;    /* the mesh or the case */
  const char *restart; /* NULL for a run from time 0 */
  bool json;
  int threads;    /* 0 for the default */
  int64_t memory; /* in bytes; 0 for the default */
  int count;
  int setting_count;
  const char **settings; /* SECTION.KEY=VALUE */
} cli_options;

bool cli_read_options(cli_session *session, int argc, char **argv, cli_options *options);

#endif
