/* The reader of case files: decoding, sections and keys, --set, parameters and formulas. It
 * opens no table. */
#include "cli/case.h"
#include "cli/text.h"

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void evaluate(cli_field *field) {
  static const double points[] = {0, 0, 0, 0.5, -1, 2};
  double values[6];
  const fsiplate_field_fn function = cli_field_function(field);
  if (function)
    (void)function(field, 0.1, 2, points, 3, values);
}

/* The first line, if it starts with "; ", is also given to --set. */
static bool read_case(cli_session *session, const char *bytes, size_t size) {
  cli_document document;
  cli_case settings;
  char *text;
  CLI_TRY(cli_decode(session, "cases/fuzz.ini", bytes, size, &text) &&
          cli_document_parse(session, "cases/fuzz.ini", text, &document));
  const char *line_end = memchr(bytes, '\n', size);
  if (line_end && line_end - bytes >= 2 && memcmp(bytes, "; ", 2) == 0) {
    const int length = (int)(line_end - bytes) - 2;
    CLI_TRY(cli_document_set(&document, cli_format(session, "%.*s", length, bytes + 2)));
  }
  const cli_command command = cli_find_section(&document, CLI_SWEEP) ? CLI_RESPONSE : CLI_RUN;
  CLI_TRY(cli_define_parameters(&document) && cli_interpret_case(&document, command, &settings) &&
          cli_check_parameters(&document));
  evaluate(&settings.fluid.force);
  for (int i = 0; i < settings.plate_count; i++)
    evaluate(&settings.plates[i].load);
  for (int i = 0; i < settings.boundary_count; i++)
    evaluate(&settings.boundaries[i].data);
  return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  cli_session session;
  const bool read = cli_session_begin(&session, "fuzz", true) &&
                    cli_set_resources(&session, 1, 0) &&
                    read_case(&session, (const char *)data, size);
  if (!read && (session.outcome != CLI_BAD_INPUT || !*session.message))
    abort();
  cli_session_end(&session);
  return 0;
}
