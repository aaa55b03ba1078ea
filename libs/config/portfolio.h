#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/time.h"

namespace pampero::config {

class Section;
struct Config;

/// A named group of plants and farms whose power is totalled.
struct Portfolio {
  std::string id;
  std::vector<std::string> sites;
  /// A multiple of every member's step.
  Duration step{0};
  /// If not given, a total ends where its shortest kind of member does.
  std::optional<Duration> horizon;
  /// The age at which a member's forecast is marked. If not given, it follows the member's inputs.
  std::optional<Duration> stale_after;
};

/// `config` already holds the sites.
[[nodiscard]] Portfolio read_portfolio(Section& section, const Config& config);

}  // namespace pampero::config
