/* Reading a case, from its text to its checked sections. */
#include "case.h"

#include "text.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
  const char *text; /* NULL if it is in the file */
  const char *path, *settings;
  fsiplate_analysis analysis;
} request;

static bool read_document(case_session *session, const request *asked, case_document *document) {
  const char *path = case_format(session, "%s", asked->path);
  char *text = NULL;
  CASE_TRY(asked->text ? case_decode(session, path, asked->text, strlen(asked->text), &text)
                       : case_read_text(session, "case", path, &text));
  CASE_TRY(case_document_parse(session, path, text, document));
  char *settings = asked->settings ? case_format(session, "%s", asked->settings) : NULL;
  while (settings && *settings)
    CASE_TRY(case_document_set(document, case_next_line(&settings)));
  case_document_complete(document);
  return true;
}

static bool read_case(fsiplate_case *self, const request *asked) {
  const case_document *document = &self->document;
  if (setjmp(self->session.out_of_memory))
    return CASE_FAIL(&self->session, FSIPLATE_ERROR_MEMORY, "%s: out of memory", asked->path);
  return read_document(&self->session, asked, &self->document) && case_define_tables(document) &&
         case_define_parameters(document) &&
         case_read_sections(document, asked->analysis, &self->settings) &&
         case_check_parameters(document) && case_check_vibration(&self->session, &self->settings);
}

static fsiplate_status fail(fsiplate_context *context, fsiplate_status status, const char *text) {
  (void)fsiplate_context_set_message(context, text);
  return status;
}

static fsiplate_status create(fsiplate_context *context, request asked, fsiplate_case **device) {
  if (!context || !asked.path || !device)
    return fail(context, FSIPLATE_ERROR_INPUT, "cannot read a case: path or device is NULL");
  if ((unsigned)asked.analysis > FSIPLATE_ANALYSIS_CONDITION)
    return fail(context, FSIPLATE_ERROR_INPUT, "cannot read a case: that is no valid analysis");
  fsiplate_case *self = calloc(1, sizeof *self);
  if (!self || !case_session_begin(&self->session, context)) {
    free(self);
    return fail(context, FSIPLATE_ERROR_MEMORY, "cannot read a case: out of memory");
  }
  self->references = 1;
  self->session.host_locale = uselocale(self->session.c_locale);
  const fsiplate_status status = read_case(self, &asked) ? FSIPLATE_OK : self->session.status;
  uselocale(self->session.host_locale);
  self->session.host_locale = (locale_t)0;
  if (status == FSIPLATE_OK)
    *device = self;
  else
    fsiplate_case_destroy(self);
  return status;
}

fsiplate_status fsiplate_case_read(fsiplate_context *context, const char *path,
                                   const char *settings, fsiplate_analysis analysis,
                                   fsiplate_case **device) {
  return create(context, (request){NULL, path, settings, analysis}, device);
}

fsiplate_status fsiplate_case_parse(fsiplate_context *context, const char *text, const char *path,
                                    const char *settings, fsiplate_analysis analysis,
                                    fsiplate_case **device) {
  if (!text)
    return fail(context, FSIPLATE_ERROR_INPUT, "cannot read a case: text is NULL");
  return create(context, (request){text, path, settings, analysis}, device);
}

void fsiplate_case_destroy(fsiplate_case *device) {
  if (!device || --device->references > 0)
    return;
  case_session_end(&device->session);
  free(device);
}
