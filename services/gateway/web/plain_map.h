#pragma once

#include <span>
#include <string>

#include "config/config.h"
#include "imagery/grid.h"
#include "pampero/v1/page.pb.h"
#include "services/gateway/caller.h"

namespace pampero::gateway_service {

/// Land, borders and the sites that the scope allows, with no scan beneath. It is framed around the
/// `framed` sites, or if none of them has a position, around all. With no position at all it has
/// no size.
[[nodiscard]] v1::PageSky plain_map(const config::Config& config, const Scope& scope,
                                    std::span<const std::string> framed);

/// To a tenth of a pixel, which keeps the JSON short.
void add_point(v1::PagePath& path, imagery::Pixel pixel);

/// "30°S", and "58°W".
[[nodiscard]] std::string parallel_name(double latitude);
[[nodiscard]] std::string meridian_name(double longitude);

}  // namespace pampero::gateway_service
