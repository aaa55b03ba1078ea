#pragma once

#include <filesystem>

#include "tools/bench_recipe/measure.h"

namespace pampero::bench_images {

/// The published method as one would first write it: a netCDF read, OpenCV's Farnebäck, then 24
/// rounds of remap, blur and blend over the whole image. It stops at reflectance.
[[nodiscard]] Measurement run_plain_recipe(const std::filesystem::path& configuration);

}  // namespace pampero::bench_images
