/* What follows from poles: their Q, and the frequencies that draw a response's peaks. */
#include "analysis/frequency/response.h"
#include "base/point.h"
#include "fsiplate/resonances.h"
#include "linalg/vector.h"

#include <stdlib.h>

/* Where points are added around a peak, in half-widths from its middle. */
static const double around_peak[] = {-6, -3, -1.7, -1, -0.6, -0.3, 0, 0.3, 0.6, 1, 1.7, 3, 6};

/* A peak counts as undamped if its half-width is below the first fraction of its frequency. It is
 * then given the second, and no middle. */
static const double least_damping = 1e-7, undamped_width = 1e-3;

enum { MAX_POINTS = 1000000000 };

double fsiplate_pole_get_quality(double real, double imaginary) {
  return real >= 0 ? INFINITY : hypot(real, imaginary) / (-2 * real);
}

/* Gives how many it has added. */
static int sample_peak(const fsiplate_response *response, double complex pole,
                       double *frequencies) {
  const bool is_damped = -creal(pole) > least_damping * cimag(pole);
  const double width = is_damped ? -creal(pole) : undamped_width * cimag(pole);
  int count = 0;
  for (int i = 0; i < FP_COUNT(around_peak); i++) {
    const double frequency = (cimag(pole) + around_peak[i] * width) / (2 * FP_PI);
    if ((is_damped || around_peak[i] != 0) && frequency > response->from &&
        frequency < response->to)
      frequencies[count++] = frequency;
  }
  return count;
}

static int ascending(const void *first, const void *second) {
  const double a = *(const double *)first, b = *(const double *)second;
  return (a > b) - (a < b);
}

/* Sorts, and keeps one of any that are the same but for rounding. Gives how many are left. */
static int64_t sort_frequencies(int64_t count, double *frequencies) {
  int64_t kept = 0;
  qsort(frequencies, count, sizeof *frequencies, ascending);
  for (int64_t i = 0; i < count; i++)
    if (kept == 0 || frequencies[i] > (1 + FP_SAME_FREQUENCY) * frequencies[kept - 1])
      frequencies[kept++] = frequencies[i];
  return kept;
}

fsiplate_status fsiplate_response_choose_frequencies(const fsiplate_response *response,
                                                     int64_t points, int64_t *count, int64_t length,
                                                     double *frequencies) {
  FP_REQUIRE_HANDLE(response);
  FP_REQUIRE_POINTER(response, count);
  FP_REQUIRE(response, points >= 0 && points <= MAX_POINTS,
             "the number of points must be from 0 to %d, not %lld", MAX_POINTS, (long long)points);
  FP_SCOPE(scope, response);
  const double from = response->from, to = response->to;
  double *all;
  FP_ARRAY(scope, all, points + (int64_t)FP_COUNT(around_peak) * response->peak_count);
  for (int64_t i = 0; i < points; i++)
    all[i] = from * pow(to / from, (double)i / (double)FP_MAX(points - 1, 1));
  if (points > 1)
    all[points - 1] = to;
  int64_t total = points;
  for (int k = 0; k < response->peak_count; k++)
    total += sample_peak(response, response->peaks[k], all + total);
  total = sort_frequencies(total, all);
  if (frequencies) {
    FP_REQUIRE_ARRAY(response, frequencies, length, total);
    fp_copy(response, length, all, frequencies);
  }
  *count = total;
  return FSIPLATE_OK;
}
