#include "signals.h"

#include <signal.h>
#include <stddef.h>

static volatile sig_atomic_t stop_requested;

static void request_stop(int number) {
  (void)number;
  stop_requested = 1;
}

/* A second SIGINT ends the process at once. SIGTERM may come more than once from a batch system. */
void cli_catch_signals(void) {
  struct sigaction action = {.sa_handler = request_stop, .sa_flags = SA_RESTART};
  sigemptyset(&action.sa_mask);
  sigaction(SIGTERM, &action, NULL);
  action.sa_flags |= (int)SA_RESETHAND;
  sigaction(SIGINT, &action, NULL);
  signal(SIGXFSZ, SIG_IGN); /* so that the write fails, and says why */
}

bool cli_stop_requested(void) {
  return stop_requested != 0;
}
