#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "sources/weather/byte_ranges.h"
#include "sources/weather/cache.h"
#include "sources/weather/grib_layout.h"

namespace pampero::sources {

/// The messages of one file that are needed.
struct IndexChoice {
  /// Ascending. Messages that lie side by side share a range.
  std::vector<ByteRange> ranges;
  /// The light, or the wind near a hub, if it is wanted and the index does not list it.
  std::string lacking;
  /// Their size. NOAA's indexes do not give that of a file's last message, so it is guessed.
  std::uint64_t bytes = 0;
};

/// Reads NOAA's `.idx` or ECMWF's `.index`. Throws Unavailable for what is neither, since it may be
/// half written.
[[nodiscard]] IndexChoice choose_messages(GribModel model, std::string_view index,
                                          WeatherUses uses);

}  // namespace pampero::sources
