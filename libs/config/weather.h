#pragma once

#include <optional>
#include <string>
#include <vector>

#include "config/table_source.h"

namespace pampero::config {

/// Where a site's weather runs come from.
struct Weather {
  std::vector<TableSource> files;
  /// Whether runs also arrive on their topic, so that only the store has them.
  bool live = false;
  /// The longest of the sources' delays.
  Duration delay{0};

  /// All that decides what the runs hold, wherever their files lie. Models are fitted again when
  /// it changes.
  [[nodiscard]] std::string settings() const;
};

[[nodiscard]] std::optional<Weather> read_weather(Section& site);

}  // namespace pampero::config
