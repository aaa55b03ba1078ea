#pragma once

#include <filesystem>

#include "tools/bench_images/measure.h"

/// Each takes a simulated scene's pampero.yaml, and gives the median cost of its later scans.
namespace pampero::bench_images {

/// The services as `pampero` runs them, from the file to every plant's power quantiles. Throws if
/// a plant gets none, or only a fallback for want of motion or pixels.
[[nodiscard]] Measurement run_auto(const std::filesystem::path& configuration);

/// The whole of `pampero backtest`, with its scores and files, over the number of scans.
[[nodiscard]] Measurement run_backtest(const std::filesystem::path& configuration);

/// The published method as one would first write it: a netCDF read, OpenCV's Farnebäck, then 24
/// rounds of remap, blur and blend over the whole image. It stops at reflectance.
[[nodiscard]] Measurement run_plain_recipe(const std::filesystem::path& configuration);

/// One motion field, from scans 30 minutes apart that have already been read.
[[nodiscard]] Measurement run_block_matching(const std::filesystem::path& configuration);

}  // namespace pampero::bench_images
