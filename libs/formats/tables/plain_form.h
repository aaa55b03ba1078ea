#pragma once

#include <vector>

#include "core/table.h"
#include "formats/tables/readings.h"

namespace pampero::formats {

struct PlainTable {
  Table table;
  /// The values were taken at their stamps, and are not means; see `instants_to_means`.
  bool instants = false;
  /// Of weather, if the files tell it.
  std::string model;
};

/// Makes one table of the readings of one or more files: plain units, no fillers, stamps at the
/// ends of intervals, rows in order. Where files overlap, the later one holds. Rows of
/// different lengths are brought to one interval, and devices are added up.
[[nodiscard]] PlainTable to_plain_form(std::vector<Readings> files, TableKind kind,
                                       Findings& findings, const TableOptions& options = {});

}  // namespace pampero::formats
