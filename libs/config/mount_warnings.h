#pragma once

#include <span>
#include <string>
#include <vector>

#include "config/config.h"

namespace pampero::config {

/// What looks wrong in the plants' mounts, before any has run. There is one line for each kind of
/// mistake, however many plants have it.
[[nodiscard]] std::vector<std::string> mount_warnings(std::span<const Site> sites);

}  // namespace pampero::config
