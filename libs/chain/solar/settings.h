#pragma once

#include <cstdint>

#include "config/config.h"

namespace pampero::chain {

/// A digest of all that a station's or a plant's models take from the configuration.
[[nodiscard]] std::uint64_t solar_settings(const config::Site& site, bool with_weather = false);

/// The part of it that models of format 1 hold.
[[nodiscard]] std::uint64_t released_settings(const config::Site& site);

}  // namespace pampero::chain
