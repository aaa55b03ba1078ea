#pragma once

#include <filesystem>

#include "tools/bench_recipe/measure.h"

/// Each takes a simulated scene's pampero.yaml, and gives the median cost of its later scans.
namespace pampero::bench_images {

/// The services as `pampero` runs them, from the file to every plant's power quantiles. Throws if
/// a plant gets none, or only a fallback for want of motion or pixels.
[[nodiscard]] Measurement run_auto(const std::filesystem::path& configuration);

/// The same for the memory of each stage, which spoils the times.
[[nodiscard]] Measurement weigh_stages(const std::filesystem::path& configuration);

/// The whole of `pampero backtest`, with its scores and files, over the number of scans.
[[nodiscard]] Measurement run_backtest(const std::filesystem::path& configuration);

/// The plain recipe as a program of its own, which has the system's allocator and not tcmalloc.
[[nodiscard]] Measurement run_plain_recipe_apart(const std::filesystem::path& configuration);

/// One motion field, from scans 30 minutes apart that have already been read.
[[nodiscard]] Measurement run_block_matching(const std::filesystem::path& configuration);

}  // namespace pampero::bench_images
