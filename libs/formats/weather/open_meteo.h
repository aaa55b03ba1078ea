#pragma once

#include "formats/tables/byte_stream.h"
#include "formats/tables/readings.h"

namespace pampero::formats {

[[nodiscard]] bool is_json(const InputFile& file);

/// Reads the `hourly` block of an answer from Open-Meteo, or else `minutely_15`. Of an answer for
/// several places, it takes the one nearest `options.at`.
[[nodiscard]] Readings read_open_meteo(const InputFile& file, TableKind kind,
                                       const TableOptions& options, Findings& findings);

}  // namespace pampero::formats
