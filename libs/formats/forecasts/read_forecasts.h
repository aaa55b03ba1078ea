#pragma once

#include <filesystem>
#include <vector>

#include "formats/tables/options.h"
#include "pampero/v1/forecast.pb.h"

namespace pampero::formats {

/// Reads a table with the columns of forecasts.csv, in any order of rows. It needs `site`,
/// `variable`, `issue_time`, `valid_time` and `mean`; without `method`, the file's name is taken.
/// A row with no mean is left out, which `findings` is told. A forecast's `step` is the spacing of
/// its valid times, and is not set when that is uneven. Ids and capacities are not set.
[[nodiscard]] std::vector<v1::Forecast> read_forecasts(const std::filesystem::path& path,
                                                       const TableOptions& options = {},
                                                       Findings* findings = nullptr);

}  // namespace pampero::formats
