#pragma once

#include <functional>
#include <vector>

#include "formats/tables/readings.h"

/// One file of weather may hold the series of several models and places.
namespace pampero::formats {

/// Good enough to tell which of some places is nearest, and whether it is near.
[[nodiscard]] double kilometres_between(const Location& a, const Location& b);

/// Warns if the weather says that it is for a place far from `options.at`.
void warn_if_far(const Readings& weather, const TableOptions& options, Findings& findings);

[[nodiscard]] Readings rows_where(const Readings& weather,
                                  const std::function<bool(std::size_t)>& is_kept);

/// One series for each name in the column `model`. Of a table with several latitudes and
/// longitudes, as cfgrib exports, only the rows nearest `options.at`; with no such place it throws
/// InputError.
[[nodiscard]] std::vector<Readings> split_series(Readings weather, const TableOptions& options,
                                                 Findings& findings);

}  // namespace pampero::formats
