#pragma once

#include <filesystem>
#include <vector>

#include "bus/bus.h"
#include "config/config.h"
#include "store/store.h"

namespace pampero::cli {

/// Draws one region's latest scan into `folder` and, with `maps`, writes its forecast GHI maps.
/// `message` is the region's newest on topics::kMotion. Returns the files written.
std::vector<std::filesystem::path> write_pictures(const config::Config& config, store::Store& store,
                                                  const bus::Message& message,
                                                  const std::filesystem::path& folder, bool maps);

}  // namespace pampero::cli
