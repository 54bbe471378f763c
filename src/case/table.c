#include "table.h"

#include <math.h>

double case_table_evaluate(case_table *table, double argument) {
  const double *at = table->arguments;
  int low = 0, high = table->count - 1;
  const double rounding = 1e-9 * (at[high] - at[low]);
  if (argument < at[low] - rounding || argument > at[high] + rounding) {
#pragma omp atomic write
    table->stray = argument;
  }
  if (argument <= at[low] || argument >= at[high])
    return table->values[argument <= at[low] ? low : high];
  while (high - low > 1) {
    const int middle = low + (high - low) / 2;
    *(at[middle] <= argument ? &low : &high) = middle;
  }
  const double share = (argument - at[low]) / (at[high] - at[low]);
  return (1 - share) * table->values[low] + share * table->values[high];
}

void case_table_check_range(case_session *session, case_table *table) {
  if (isnan(table->stray) || table->has_warned)
    return;
  table->has_warned = true;
  case_warn(
      session,
      "%s is read at %g, but its rows run from %g to %g, so the nearest row's value is held; add "
      "rows, or repeat them with mod(t, period)",
      table->where, table->stray, table->arguments[0], table->arguments[table->count - 1]);
}
