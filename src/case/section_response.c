/* The section of a case that gives a response its frequencies. */
#include "sections.h"

#include <math.h>

enum { DEFAULT_POINTS = 200, MAX_POINTS = 1000000 };

static bool read_range(case_source from, case_sweep *sweep) {
  case_session *session = from.document->session;
  const char *remedy = "give 'from' and 'to', or a list of 'frequencies'";
  int64_t points = DEFAULT_POINTS;
  case_keep_value(from, "points", NULL, 1, &(double){DEFAULT_POINTS});
  CASE_TRY(case_require(from, "from", remedy) && case_require(from, "to", remedy));
  CASE_TRY(case_get_number(from, "from", CASE_POSITIVE, &sweep->from));
  CASE_TRY(case_get_number(from, "to", CASE_POSITIVE, &sweep->to));
  CASE_TRY(case_get_count(from, "points", &points));
  if (sweep->from >= sweep->to)
    return CASE_REFUSE(
        session,
        "%s: the range from %g to %g is empty; 'to' must be above 'from', and for one "
        "frequency give 'frequencies'",
        from.section->where, sweep->from, sweep->to);
  if (points < 2 || points > MAX_POINTS)
    return CASE_REFUSE(session, "%s: must be from 2 to %d",
                       case_find_entry(from.section, "points")->where, MAX_POINTS);
  return true;
}

static bool read_list(case_source from, case_sweep *sweep) {
  int64_t count = 0;
  double *frequencies = NULL;
  CASE_TRY(case_get_list(from, "frequencies", CASE_POSITIVE, &count, &frequencies));
  *sweep = (case_sweep){INFINITY, 0};
  for (int64_t i = 0; i < count; i++)
    *sweep = (case_sweep){fmin(sweep->from, frequencies[i]), fmax(sweep->to, frequencies[i])};
  case_keep_value(from, "from", NULL, 1, &sweep->from);
  case_keep_value(from, "to", NULL, 1, &sweep->to);
  case_keep_value(from, "points", NULL, 1, &(double){(double)count});
  return true;
}

static bool read_fields(case_source from, const case_sweep *sweep) {
  int64_t count = 0;
  double *fields = NULL;
  CASE_TRY(case_get_list(from, "fields", CASE_POSITIVE, &count, &fields));
  for (int64_t i = 0; i < count; i++)
    if (fields[i] < sweep->from || fields[i] > sweep->to)
      return CASE_REFUSE(from.document->session, "%s: %g is outside the range from %g to %g",
                         case_find_entry(from.section, "fields")->where, fields[i], sweep->from,
                         sweep->to);
  return true;
}

bool case_read_sweep(case_source from, case_sweep *sweep) {
  static const char *const range[] = {"from", "to", "points", NULL};
  double tolerance = 0;
  CASE_TRY(case_exclude(from, case_first_given(from, range), "frequencies",
                        "give either a range or a list"));
  CASE_TRY(case_find_entry(from.section, "frequencies") ? read_list(from, sweep)
                                                        : read_range(from, sweep));
  return case_get_number(from, "tolerance", CASE_POSITIVE, &tolerance) && read_fields(from, sweep);
}

const char *case_find_transient(const case_settings *settings) {
  const char *where = case_field_in_time(&settings->fluid.force);
  for (int i = 0; i < settings->plate_count && !where; i++) {
    where = case_field_in_time(&settings->plates[i].load);
    where = where ? where : case_field_in_time(&settings->plates[i].moment);
  }
  for (int i = 0; i < settings->force_count && !where; i++)
    where = case_field_in_time(&settings->forces[i].value);
  for (int i = 0; i < settings->boundary_count && !where; i++)
    where = case_field_in_time(&settings->boundaries[i].data);
  return where;
}

bool case_check_amplitudes(case_session *session, const case_settings *settings) {
  const char *where = case_find_transient(settings);
  return !where ||
         CASE_REFUSE(session,
                     "%s depends on t, but a response takes it as the amplitude of exp(iwt); leave "
                     "out the factor in t, as in 'load = 100' for 100*sin(2*pi*f*t)",
                     where);
}
