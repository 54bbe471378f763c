/* How the command's threads wait for each other. */
#ifndef CLI_WAITING_H
#define CLI_WAITING_H

#include "preflight.h"

/* Starts the program anew with a short spin, unless the user has chosen one. It returns if there is
 * no need for that, or no way. It must run before OpenMP is loaded: under OMP_PROC_BIND or
 * OMP_PLACES that pins the first thread, and the new program would inherit the one core. */
void cli_shorten_spinning(int count, char **words, char **environment);

#endif
