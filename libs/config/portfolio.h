#pragma once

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
  Duration step{0};
};

/// `config` already holds the sites.
[[nodiscard]] Portfolio read_portfolio(Section& section, const Config& config);

}  // namespace pampero::config
