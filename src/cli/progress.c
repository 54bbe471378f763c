#include "progress.h"

#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

#define ERASE_LINE "\r\033[K"

static bool is_visible(const cli_session *session) {
  return !session->quiet && isatty(STDERR_FILENO);
}

cli_progress cli_progress_begin(const cli_session *session, const char *task) {
  const cli_progress progress = {.visible = is_visible(session), .start = cli_seconds()};
  if (progress.visible)
    fprintf(stderr, ERASE_LINE "%s...", task);
  return progress;
}

void cli_progress_show(cli_progress *progress, const char *unit, int64_t done, int64_t total) {
  static const char bar[] = "##############################";
  const int width = (int)sizeof bar - 1;
  const double now = cli_seconds();
  if (!progress->visible || done == 0 || now - progress->drawn < 0.1)
    return;
  progress->drawn = now;
  if (total == 0) {
    fprintf(stderr, ERASE_LINE "%s %" PRId64, unit, done);
    return;
  }
  const double fraction = (double)done / (double)total;
  fprintf(stderr, ERASE_LINE "[%-*.*s] %3.0f%%  %s %" PRId64 " of %" PRId64 ", %.0f s left", width,
          (int)(fraction * width), bar, 100 * fraction, unit, done, total,
          (now - progress->start) * (1 / fraction - 1));
}

int cli_progress_of_factor(void *user) {
  const cli_session *session = user;
  double fraction = -1;
  if (fsiplate_context_get_progress(session->context, &fraction) == FSIPLATE_OK && fraction >= 0 &&
      is_visible(session))
    fprintf(stderr, ERASE_LINE "factorizing: %.0f%%", 100 * fraction);
  return 0;
}

void cli_progress_end(const cli_progress *progress) {
  if (progress->visible)
    fputs(ERASE_LINE, stderr);
}
