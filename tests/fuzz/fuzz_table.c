/* The reader of tables. One that it accepts must ascend, and be finite. */
#include "case/table.h"
#include "case/text.h"
#include "fuzz/case_target.h"

#include <math.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void read_table(const uint8_t *data, size_t size, const char *argument, const char *column,
                       case_decimal decimal) {
  const case_table_source source = {"[table]", "fuzz.csv", {argument, column}, NULL, decimal};
  case_session session;
  case_table table;
  char *text;
  begin_session(&session);
  const bool is_read = case_decode(&session, "fuzz.csv", (const char *)data, size, &text) &&
                       case_table_parse(&session, source, text, &table);
  for (int row = 0; is_read && row < table.count; row++)
    if (!isfinite(table.values[row]) ||
        (row > 0 && !(table.arguments[row] > table.arguments[row - 1])))
      abort();
  if (is_read)
    (void)case_table_evaluate(&table, 0.5);
  end_session(&session, is_read);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  read_table(data, size, NULL, NULL, CASE_DECIMAL_EITHER);
  read_table(data, size, NULL, "3", CASE_DECIMAL_COMMA);
  read_table(data, size, NULL, "p", CASE_DECIMAL_EITHER);
  read_table(data, size, "number 2", NULL, CASE_DECIMAL_POINT);
  return 0;
}
