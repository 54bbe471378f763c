#include "signals.h"

#include <signal.h>
#include <stdatomic.h>
#include <stddef.h>
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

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

static char farewell[128];

static void quit(int number) {
  static atomic_flag is_quitting = ATOMIC_FLAG_INIT; /* an echo may reach another thread */
  (void)number;
  if (atomic_flag_test_and_set(&is_quitting))
    return;
  (void)!write(STDERR_FILENO, farewell, strlen(farewell));
  _exit(CLI_FAILED_RUN);
}

static void handle_with(void (*handler)(int)) {
  struct sigaction action = {.sa_handler = handler, .sa_flags = SA_RESTART};
  sigemptyset(&action.sa_mask);
  sigaction(SIGTERM, &action, NULL);
  sigaction(SIGINT, &action, NULL);
  signal(SIGXFSZ, SIG_IGN); /* so that the write fails, and says why */
}

void cli_quit_on_signals(const cli_session *session) {
  snprintf(farewell, sizeof farewell, "%s%s: error: interrupted\n",
           isatty(STDERR_FILENO) ? "\r\033[K" : "", session->program);
  handle_with(quit);
  if (stop_requested)
    quit(0);
}

void cli_defer_signals(void) {
  handle_with(request_stop);
}

bool cli_stop_requested(void) {
  return stop_requested != 0;
}
