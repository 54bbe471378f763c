/* Which columns of a table are its argument and its values. */
#ifndef CLI_TABLE_COLUMNS_H
#define CLI_TABLE_COLUMNS_H

#include "table.h"
#include "table_layout.h"

/* Gives the grid's columns, by CLI_ARGUMENT and CLI_VALUE. Refuses a choice that is ambiguous,
 * and warns of one that is doubtful. */
bool cli_choose_columns(const cli_layout *layout, const cli_table_source *source, int columns[2]);

#endif
