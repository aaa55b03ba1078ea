#pragma once

#include <string>

#include "config/config.h"

namespace pampero::config {

/// How `config` writes the site, portfolio or region that `id` names, though "ú" be one character
/// in one and two in the other. `id` itself if there is none.
[[nodiscard]] std::string own_spelling(const Config& config, const std::string& id);

}  // namespace pampero::config
