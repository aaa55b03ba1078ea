#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/missing.h"
#include "core/time.h"

namespace pampero {

/// Numbers over time, in the plain form: columns carry the plain names and units (`ghi` in W/m²,
/// `power` in MW, ...), and each value is the mean over the `interval` that ends at its `time`.
/// Rows are sorted by issue time, then time, with no repeats; they may have gaps.
struct Table {
  std::vector<Time> time;
  /// For weather, the run that each row belongs to. Otherwise empty.
  std::vector<Time> issue_time;
  /// Zero when it cannot be told, as from a single row.
  Duration interval{0};
  /// Each as long as `time`, with kMissing where there is no value.
  std::map<std::string, std::vector<double>, std::less<>> columns;

  [[nodiscard]] std::size_t size() const { return time.size(); }
  [[nodiscard]] bool empty() const { return time.empty(); }

  /// Whether the column is there and holds at least one value.
  [[nodiscard]] bool has(std::string_view name) const;

  /// Empty when there is no such column.
  [[nodiscard]] std::span<const double> column(std::string_view name) const;

  /// kMissing when there is no such column.
  [[nodiscard]] double at(std::string_view name, std::size_t row) const;

  /// The row stamped `when`, in a table of one run or none.
  [[nodiscard]] std::optional<std::size_t> find(Time when) const;

  /// Rows [begin, end).
  [[nodiscard]] Table slice(std::size_t begin, std::size_t end) const;
};

}  // namespace pampero
