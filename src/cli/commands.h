/* The commands that take no time steps. */
#ifndef CLI_COMMANDS_H
#define CLI_COMMANDS_H

#include "options.h"

bool cli_info(cli_session *session, const cli_options *options);
bool cli_condition(cli_session *session, const cli_options *options);
bool cli_modes(cli_session *session, const cli_options *options);

#endif
