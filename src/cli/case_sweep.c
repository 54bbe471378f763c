/* The section of a case that gives a response its frequencies. */
#include "case.h"

#include <math.h>

enum { DEFAULT_POINTS = 200, MAX_POINTS = 1000000 };

static bool read_range(cli_source from, cli_sweep *sweep) {
  cli_session *session = from.document->session;
  const char *remedy = "give 'from' and 'to', or a list of 'frequencies'";
  sweep->count = DEFAULT_POINTS;
  CLI_TRY(cli_require(from, "from", remedy) && cli_require(from, "to", remedy));
  CLI_TRY(cli_get_number(from, "from", CLI_POSITIVE, &sweep->from));
  CLI_TRY(cli_get_number(from, "to", CLI_POSITIVE, &sweep->to));
  CLI_TRY(cli_get_count(from, "points", &sweep->count));
  if (sweep->from >= sweep->to)
    return CLI_REFUSE(
        session,
        "%s: the range from %g to %g is empty; 'to' must be above 'from', and for one "
        "frequency give 'frequencies'",
        from.section->where, sweep->from, sweep->to);
  if (sweep->count < 2 || sweep->count > MAX_POINTS)
    return CLI_REFUSE(session, "%s: must be from 2 to %d",
                      cli_find_entry(from.section, "points")->where, MAX_POINTS);
  return true;
}

static bool check_fields(cli_source from, const cli_sweep *sweep) {
  for (int64_t i = 0; i < sweep->field_count; i++)
    if (sweep->fields[i] < sweep->from || sweep->fields[i] > sweep->to)
      return CLI_REFUSE(from.document->session, "%s: %g is outside the range from %g to %g",
                        cli_find_entry(from.section, "fields")->where, sweep->fields[i],
                        sweep->from, sweep->to);
  return true;
}

bool cli_read_sweep(cli_source from, cli_sweep *sweep) {
  static const char *const range[] = {"from", "to", "points", NULL};
  CLI_TRY(cli_exclude(from, cli_first_given(from, range), "frequencies",
                      "give either a range or a list"));
  CLI_TRY(cli_get_list(from, "frequencies", CLI_POSITIVE, &sweep->count, &sweep->frequencies));
  if (!sweep->frequencies)
    CLI_TRY(read_range(from, sweep));
  for (int64_t i = 0; sweep->frequencies && i < sweep->count; i++) {
    sweep->from = i == 0 ? sweep->frequencies[i] : fmin(sweep->from, sweep->frequencies[i]);
    sweep->to = fmax(sweep->to, sweep->frequencies[i]);
  }
  CLI_TRY(cli_get_number(from, "tolerance", CLI_POSITIVE, &sweep->tolerance));
  CLI_TRY(cli_get_list(from, "fields", CLI_POSITIVE, &sweep->field_count, &sweep->fields));
  return check_fields(from, sweep);
}

static bool refuse_time(cli_session *session, const cli_field *field) {
  const char *where = cli_field_in_time(field);
  return !where ||
         CLI_REFUSE(session,
                    "%s depends on t, but a response takes it as the amplitude of exp(iwt); leave "
                    "out the factor in t, as in 'load = 100' for 100*sin(2*pi*f*t)",
                    where);
}

bool cli_check_amplitudes(cli_session *session, const cli_case *settings) {
  CLI_TRY(refuse_time(session, &settings->fluid.force));
  for (int i = 0; i < settings->plate_count; i++)
    CLI_TRY(refuse_time(session, &settings->plates[i].load) &&
            refuse_time(session, &settings->plates[i].moment));
  for (int i = 0; i < settings->force_count; i++)
    CLI_TRY(refuse_time(session, &settings->forces[i].value));
  for (int i = 0; i < settings->boundary_count; i++)
    CLI_TRY(refuse_time(session, &settings->boundaries[i].data));
  return true;
}
