#pragma once

#include <vector>

#include "formats/tables/byte_stream.h"
#include "formats/tables/readings.h"

namespace pampero::formats {

/// Which series of a long table to keep: those that `where` asks for, or all under its headers.
enum class Keep { kWanted, kAll };

/// Reads a text table or a workbook's sheet with a header. Gives one Readings for each series that
/// `where` and `sum_over` tell apart, and at least one.
[[nodiscard]] std::vector<Readings> read_delimited(const InputFile& file, TableKind kind,
                                                   const TableOptions& options, Findings& findings,
                                                   Keep keep = Keep::kWanted);

}  // namespace pampero::formats
