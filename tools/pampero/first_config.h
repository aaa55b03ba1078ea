#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "core/location.h"

namespace pampero::cli {

/// What `init` is told of a site.
struct FirstSite {
  using Pairs = std::map<std::string, std::string, std::less<>>;

  std::string id;
  std::string kind;
  Location place;
  double capacity_mw = 0;
  std::vector<std::string> sources;
  std::string endpoint;
  /// The market's. Empty if it is not known.
  std::string time_zone;
  /// Empty for none.
  std::filesystem::path meter;
  std::map<std::string, std::vector<std::string>> meter_keys;
  Pairs meter_columns;
  Pairs meter_units;
};

/// A short configuration, with comments on what to fill in next.
[[nodiscard]] std::string first_config(const FirstSite& site);

}  // namespace pampero::cli
