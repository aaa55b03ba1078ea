#pragma once

#include <fmt/core.h>

#include <sstream>
#include <string>

#include "formats/inputs/read_table.h"
#include "formats/tables/write_table.h"
#include "tests/support/files.h"

namespace pampero::formats {

/// What the reader makes of a file's contents. The file is called meter.csv.
inline Table plain_table(std::string_view contents, const TableOptions& options = {},
                         Findings* findings = nullptr) {
  const testing::Scratch folder;
  Findings unused;
  return read_table(folder.write("meter.csv", contents), TableKind::kAny, options,
                    findings != nullptr ? *findings : unused)
      .table;
}

/// The same as plain CSV.
inline std::string plain_text(std::string_view contents, const TableOptions& options = {},
                              Findings* findings = nullptr) {
  std::ostringstream text;
  write_table(plain_table(contents, options, findings), text);
  return text.str();
}

/// A header, and `count` rows `minutes` apart that start that long after `after`. `cells` gives
/// what follows the time in each, by its number from 0.
template <typename Cells>
std::string spaced_rows(std::string header, std::string_view after, int minutes, int count,
                        Cells cells) {
  for (int row = 0; row < count; ++row) {
    const Time time = testing::at(after) + std::chrono::minutes{minutes * (row + 1)};
    header += fmt::format("{},{}\n", format_time(time), cells(row));
  }
  return header;
}

/// The `power` of `plain_table`, as "1 2 - 4", with a dash for a missing value.
inline std::string powers_in(std::string_view contents, const TableOptions& options = {},
                             Findings* findings = nullptr) {
  const Table table = plain_table(contents, options, findings);
  std::string text;
  for (const double value : table.column("power")) {
    text += text.empty() ? "" : " ";
    text += is_missing(value) ? "-" : fmt::format("{:.6g}", value);
  }
  return text;
}

}  // namespace pampero::formats
