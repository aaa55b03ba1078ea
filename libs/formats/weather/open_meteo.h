#pragma once

#include <vector>

#include "core/error.h"
#include "formats/tables/byte_stream.h"
#include "formats/tables/readings.h"

namespace pampero::formats {

/// A file holds a server's error, where a download should have put a run.
class SavedError : public InputError {
 public:
  using InputError::InputError;
};

[[nodiscard]] bool is_json(const InputFile& file);

/// Reads the `hourly` and `minutely_15` blocks of an answer from Open-Meteo, for each model in it.
/// Of an answer for several places, it takes the one nearest `options.at`.
[[nodiscard]] std::vector<Readings> read_open_meteo(const InputFile& file, TableKind kind,
                                                    const TableOptions& options,
                                                    Findings& findings);

/// Each place of an answer that holds one model's weather.
[[nodiscard]] std::vector<Readings> read_open_meteo_places(const InputFile& file,
                                                           Findings& findings);

}  // namespace pampero::formats
