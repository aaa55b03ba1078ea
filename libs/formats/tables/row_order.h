#pragma once

#include "core/table.h"

namespace pampero::formats {

/// The stamps that came more than once with different values.
struct Conflicts {
  std::size_t count = 0;
  Time first;
  /// The rows that had an earlier one's stamp, whatever their values.
  std::size_t repeats = 0;
};

/// Sorts a table's rows and joins those with one stamp. Of two values the later row's is kept, as
/// a correction; a missing one replaces nothing.
Conflicts sort_rows(Table& table);

/// Appends the rows of `more`. A column that either lacks is missing in its rows.
void append_rows(Table& table, Table more);

}  // namespace pampero::formats
