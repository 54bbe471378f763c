/* The files that a run reads and writes. */
#ifndef CLI_FILES_H
#define CLI_FILES_H

#include "run.h"

/* Creates the folders that lead to a file. */
bool cli_make_folders(cli_session *session, const char *file);

/* Gives the run its output, with the case's probes. */
bool cli_open_output(cli_run *run);

bool cli_read_checkpoint(const cli_run *run, const char *path);
bool cli_write_checkpoint(const cli_run *run, const char *path);

#endif
