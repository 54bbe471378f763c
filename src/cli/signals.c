#include "signals.h"

#include <signal.h>
#include <stddef.h>
#include <time.h>

/* `timeout` and batch systems send one request to both a process and its group. */
static const double echo_seconds = 0.1;

static volatile sig_atomic_t stop_requested;

/* A second signal ends the process at once. */
static void request_stop(int number) {
  static _Atomic double first;
  struct timespec clock;
  clock_gettime(CLOCK_MONOTONIC, &clock);
  const double now = (double)clock.tv_sec + 1e-9 * (double)clock.tv_nsec;
  if (!stop_requested)
    first = now;
  stop_requested = 1;
  if (now > first + echo_seconds) {
    signal(number, SIG_DFL);
    raise(number);
  }
}

void cli_catch_signals(void) {
  struct sigaction action = {.sa_handler = request_stop, .sa_flags = SA_RESTART};
  sigemptyset(&action.sa_mask);
  sigaction(SIGTERM, &action, NULL);
  sigaction(SIGINT, &action, NULL);
  signal(SIGXFSZ, SIG_IGN); /* so that the write fails, and says why */
}

bool cli_stop_requested(void) {
  return stop_requested != 0;
}
