#pragma once

#include <vector>

#include "formats/tables/delimited.h"
#include "formats/tables/long_table.h"
#include "formats/tables/readings.h"
#include "formats/tables/row_reader.h"
#include "formats/tables/row_units.h"
#include "formats/tables/time_layout.h"

namespace pampero::formats {

/// What the top of a table has shown of its rows.
struct BodyPlan {
  const TableOptions& options;
  const TimeLayout& layout;
  const SeriesColumns& series;
  Keep keep;
  UnitColumns unit_columns;
  /// What each series starts as: its columns are chosen, and it has no rows.
  Readings blank;
};

/// Reads the rows below the header, into one Readings for each series and at least one.
[[nodiscard]] std::vector<Readings> read_body(RowReader& rows, const BodyPlan& plan,
                                              Findings& findings);

}  // namespace pampero::formats
