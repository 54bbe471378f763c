#include "progress.h"

#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

#define ERASE_LINE "\r\033[K"

cli_progress cli_progress_begin(const cli_session *session, const char *task) {
  const cli_progress progress = {.visible = !session->quiet && isatty(STDERR_FILENO),
                                 .start = cli_seconds()};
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

void cli_progress_end(const cli_progress *progress) {
  if (progress->visible)
    fputs(ERASE_LINE, stderr);
}
