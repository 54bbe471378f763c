/* The reader of tables. One that it accepts must ascend, and be finite. */
#include "cli/table.h"
#include "cli/text.h"

#include <math.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void read_table(const uint8_t *data, size_t size, const char *argument, const char *column,
                       cli_decimal decimal) {
  const cli_table_source source = {"[table]", "fuzz.csv", {argument, column}, NULL, decimal};
  cli_session session;
  cli_table table;
  char *text;
  const bool is_read = cli_session_begin(&session, "fuzz", true) &&
                       cli_decode(&session, "fuzz.csv", (const char *)data, size, &text) &&
                       cli_table_parse(&session, source, text, &table);
  if (!is_read && (session.outcome != CLI_BAD_INPUT || !*session.message))
    abort();
  for (int row = 0; is_read && row < table.count; row++)
    if (!isfinite(table.values[row]) ||
        (row > 0 && !(table.arguments[row] > table.arguments[row - 1])))
      abort();
  if (is_read)
    (void)cli_table_evaluate(&table, 0.5);
  cli_session_end(&session);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  read_table(data, size, NULL, NULL, CLI_DECIMAL_EITHER);
  read_table(data, size, NULL, "3", CLI_DECIMAL_COMMA);
  read_table(data, size, NULL, "p", CLI_DECIMAL_EITHER);
  read_table(data, size, "number 2", NULL, CLI_DECIMAL_POINT);
  return 0;
}
