#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "formats/inputs/read_table.h"

namespace pampero::formats {

/// Follows a table that rows are appended to, without parsing its history again.
///
/// Only the end of its files is parsed, and only while that is sure to give what the whole would:
/// all before the end is unchanged, and the end still reads as it did within the whole. Otherwise,
/// as after a correction, everything is read again.
class GrowingTable {
 public:
  struct News {
    PlainTable plain;
    /// If set, `plain` is only the table's last two days or more, and the rows up to this time are
    /// as the last `read` gave them.
    std::optional<Time> unchanged_until;
  };

  GrowingTable(std::filesystem::path path, TableKind kind, TableOptions options)
      : path_(std::move(path)), kind_(kind), options_(std::move(options)) {}

  /// Throws as `read_table` does.
  [[nodiscard]] News read(Findings& findings);

 private:
  /// Where the end starts, and a digest of all before it.
  struct Cut {
    std::filesystem::path file;
    TextOffset offset;
    std::string digest;
  };

  [[nodiscard]] std::optional<Cut> choose_cut(std::span<const InputFile> files) const;
  [[nodiscard]] std::optional<News> read_end(std::span<const InputFile> files, Findings& findings);

  std::filesystem::path path_;
  TableKind kind_;
  TableOptions options_;
  /// It grows until the end holds enough rows.
  std::uint64_t end_bytes_ = std::uint64_t{128} << 10;
  std::optional<Cut> cut_;
  /// The end as it was last read.
  Table end_;
  /// How many rows it had when it was cut; it may grow to four times as many.
  std::size_t first_rows_ = 0;
  std::vector<std::string> warnings_;
};

}  // namespace pampero::formats
