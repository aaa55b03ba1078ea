#pragma once

#include "formats/tables/byte_stream.h"
#include "formats/tables/readings.h"

/// The daily files of NOAA's SURFRAD and SOLRAD networks, which have no header: a station's name,
/// its position, then rows of UTC time and pairs of a value and its quality flag.
namespace pampero::formats {

[[nodiscard]] bool is_surfrad(const InputFile& file, const TableOptions& options);

/// A value whose flag is not 0 is missing.
[[nodiscard]] Readings read_surfrad(const InputFile& file, TableKind kind,
                                    const TableOptions& options, Findings& findings);

}  // namespace pampero::formats
