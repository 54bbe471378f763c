/* The reader of case files: decoding, sections and keys, --set, parameters and formulas. It
 * opens no table. */
#include "case/sections.h"
#include "case/text.h"
#include "fuzz/case_target.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void evaluate(case_field *field) {
  static const double points[] = {0, 0, 0, 0.5, -1, 2};
  double values[6];
  const fsiplate_field_fn function = case_field_function(field);
  if (function)
    (void)function(field, 0.1, 2, points, 3, values);
}

/* The first line, if it starts with "; ", is also a setting. */
static bool read_case(case_session *session, const char *bytes, size_t size) {
  case_document document;
  case_settings settings;
  char *text;
  CASE_TRY(case_decode(session, "cases/fuzz.ini", bytes, size, &text) &&
           case_document_parse(session, "cases/fuzz.ini", text, &document));
  const char *line_end = memchr(bytes, '\n', size);
  if (line_end && line_end - bytes >= 2 && memcmp(bytes, "; ", 2) == 0) {
    const int length = (int)(line_end - bytes) - 2;
    CASE_TRY(case_document_set(&document, case_format(session, "%.*s", length, bytes + 2)));
  }
  const fsiplate_analysis analysis = case_find_section(&document, CASE_RESPONSE)
                                         ? FSIPLATE_ANALYSIS_RESPONSE
                                         : FSIPLATE_ANALYSIS_RUN;
  case_document_complete(&document);
  CASE_TRY(case_define_parameters(&document) &&
           case_read_sections(&document, analysis, &settings) && case_check_parameters(&document));
  evaluate(&settings.fluid.force);
  for (int i = 0; i < settings.plate_count; i++)
    evaluate(&settings.plates[i].load);
  for (int i = 0; i < settings.boundary_count; i++)
    evaluate(&settings.boundaries[i].data);
  return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  case_session session;
  begin_session(&session);
  end_session(&session, read_case(&session, (const char *)data, size));
  return 0;
}
