/* How the command's threads wait for each other. */
#ifndef CLI_WAITING_H
#define CLI_WAITING_H

/* Starts the program anew with a short spin, unless the user has chosen one. It returns if there is
 * no need for that, or no way. */
void cli_shorten_spinning(char **argv);

#endif
