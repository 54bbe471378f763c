/* Pointers from the command to the manual, and to the pictures of its results. */
#ifndef CLI_MANUAL_H
#define CLI_MANUAL_H

/* Each prints a line. */
void cli_point_to_manual(void);
void cli_point_to_pictures(const char *directory);

#endif
