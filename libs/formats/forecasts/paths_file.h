#pragma once

#include <filesystem>
#include <span>

#include "pampero/v1/forecast.pb.h"

/// paths.csv, beside forecasts.csv: a row for each step, with the columns site, method, issue_time,
/// valid_time, path1, path2 and so on. It tells `export` how the errors of several steps go
/// together.
namespace pampero::formats {

/// Where no forecast has paths, it only removes what an earlier run left.
void write_paths(const std::filesystem::path& folder, std::span<const v1::Forecast> forecasts);

/// Gives the steps of power the paths that the folder has for them, if any.
void read_paths(const std::filesystem::path& folder, std::span<v1::Forecast> forecasts);

}  // namespace pampero::formats
