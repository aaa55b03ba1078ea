#pragma once

#include <array>
#include <string_view>
#include <vector>

#include "config/config.h"

namespace pampero::config {

inline constexpr std::array<std::string_view, 4> kImageMethods{"auto", "farneback-blend",
                                                               "block-matching", "persistence"};

/// The forecast methods that a site's inputs allow, "auto" first.
[[nodiscard]] std::vector<std::string_view> methods_for(const Site& site);

/// Gives `method` to every site and region that can use it; the others keep their own.
/// Throws InputError, naming `option` and listing the choices, when none can.
void choose_method(Config& config, std::string_view method, std::string_view option = "--method");

}  // namespace pampero::config
