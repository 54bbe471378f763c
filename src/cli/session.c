#include "session.h"

#include "progress.h"

#include <omp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static void run_out_of_memory(arena *memory) {
  fprintf(stderr, "%s: out of memory\n", ((const cli_session *)memory)->program);
  exit(CLI_FAILED_RUN);
}

void cli_set_failure(cli_session *session, cli_outcome outcome, const char *format, ...) {
  if (session->outcome != CLI_SUCCESS)
    return;
  va_list arguments;
  va_start(arguments, format);
  session->message = arena_format_list(&session->arena, format, arguments);
  va_end(arguments);
  session->outcome = outcome;
}

/* A callback that fails is a formula of the case, whose message has its own place. */
void cli_set_library_failure(cli_session *session, fsiplate_status status, const char *where) {
  const bool is_formula = status == FSIPLATE_ERROR_CALLBACK;
  const bool input = is_formula || status == FSIPLATE_ERROR_INPUT || status == FSIPLATE_ERROR_FILE;
  where = is_formula ? NULL : where;
  cli_set_failure(session, input ? CLI_BAD_INPUT : CLI_FAILED_RUN, "%s%s%s", where ? where : "",
                  where ? ": " : "", fsiplate_context_get_message(session->context));
}

bool cli_check_write(cli_session *session, fsiplate_status status) {
  if (status == FSIPLATE_ERROR_FILE)
    return CLI_FAIL(session, "%s", fsiplate_context_get_message(session->context));
  return cli_check(session, status, NULL);
}

static void print_line(cli_session *session, const char *kind, const char *text) {
  if (session->quiet)
    return;
  const char *erase_progress = isatty(STDERR_FILENO) ? "\r\033[K" : "";
  fprintf(stderr, "%s%s: %s: %s\n", erase_progress, session->program, kind,
          cli_printable(session, text));
}

void cli_warn(cli_session *session, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  cli_warning **last = &session->warnings;
  while (*last)
    last = &(*last)->next;
  *last = cli_allocate(session, 1, sizeof **last);
  (*last)->text = arena_format_list(&session->arena, format, arguments);
  va_end(arguments);
  print_line(session, "warning", (*last)->text);
}

static void pass_warning(void *session, const char *text) {
  cli_warn(session, "%s", text);
}

double cli_seconds(void) {
  return omp_get_wtime();
}

bool cli_session_begin(cli_session *session, const char *program, bool quiet) {
  *session = (cli_session){.arena.give_up = run_out_of_memory,
                           .program = program,
                           .quiet = quiet,
                           .start = cli_seconds()};
  if (fsiplate_context_create(&session->context) != FSIPLATE_OK)
    return CLI_FAIL(session, "out of memory");
  CLI_TRY(cli_check(
      session,
      fsiplate_context_set_interrupt_handler(session->context, cli_progress_of_factor, session),
      NULL));
  return cli_check(
      session, fsiplate_context_set_warning_handler(session->context, pass_warning, session), NULL);
}

bool cli_set_resources(cli_session *session, int threads, int64_t bytes) {
  fsiplate_context *context = session->context;
  int64_t count = 0;
  CLI_TRY(threads == 0 ||
          cli_check(session, fsiplate_context_set_threads(context, threads), "--threads"));
  CLI_TRY(bytes == 0 ||
          cli_check(session, fsiplate_context_set_memory_limit(context, bytes), "--memory"));
  CLI_TRY(cli_check(session, fsiplate_context_get_threads(context, &count), NULL));
  omp_set_num_threads((int)count); /* for the BLAS that PETSc calls */
  return true;
}

int cli_session_end(cli_session *session) {
  if (fflush(stdout) != 0 || ferror(stdout))
    cli_set_failure(session, CLI_FAILED_RUN, "cannot write to standard output");
  if (session->outcome != CLI_SUCCESS)
    print_line(session, "error", session->message);
  fsiplate_context_destroy(session->context);
  arena_clear(&session->arena);
  return (int)session->outcome;
}
