#pragma once

#include "formats/tables/byte_stream.h"
#include "formats/tables/readings.h"

namespace pampero::formats {

/// Reads a time series from a text table with a header.
[[nodiscard]] Readings read_delimited(const InputFile& file, TableKind kind,
                                      const TableOptions& options, Findings& findings);

}  // namespace pampero::formats
