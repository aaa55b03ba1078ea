#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

#include "core/time.h"
#include "formats/tables/options.h"

namespace pampero::config {

class Section;

/// A site's table: a file, a folder or a glob.
struct TableSource {
  /// Empty for data that arrive only over gRPC or on their topic (`measurements: live`).
  std::filesystem::path path;
  /// How long after its stamp (or, for weather, its issue time) a row arrives, for backtests.
  Duration delay{0};
  formats::TableOptions options;
  /// For weather, the user's name for its model.
  std::string model;
};

/// Reads `key: PATH`, or the long form `key: {path: PATH, ...}`. The site's own `time_zone`,
/// `sheet`, `where` and `sum_over` serve measurements that give none.
[[nodiscard]] std::optional<TableSource> read_table_source(Section& site, std::string_view key);

}  // namespace pampero::config
