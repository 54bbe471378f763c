/* Which columns of a table are its argument and its values. */
#ifndef CASE_TABLE_COLUMNS_H
#define CASE_TABLE_COLUMNS_H

#include "table.h"
#include "table_layout.h"

/* Gives the grid's columns, by CASE_ARGUMENT and CASE_VALUE. Refuses a choice that is ambiguous,
 * and warns of one that is doubtful. */
bool case_choose_columns(const case_layout *layout, const case_table_source *source,
                         int columns[2]);

#endif
