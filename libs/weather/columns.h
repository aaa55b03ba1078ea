#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "core/table.h"

namespace pampero::weather {

/// A variable of the runs that is learned from for what it is worth, whatever it means.
struct Column {
  enum class Shape : std::uint8_t {
    kPlain,
    kSunlit,  ///< It is nothing by night, and is shown as a share of the clear sky.
    kSparse,  ///< It is mostly near nothing, as rain is, and is shown by its root.
  };

  std::string name;
  Shape shape = Shape::kPlain;

  [[nodiscard]] double shown(double value, double clear_ghi) const;
};

/// The columns that most of the runs have and that vary, less those that are `known` to the caller.
[[nodiscard]] std::vector<Column> choose_columns(
    std::span<const Table* const> runs, const std::function<bool(std::string_view)>& known);

/// The names of those that a run lacks, joined by commas.
[[nodiscard]] std::string lacking(std::span<const Column> columns, const Table& run);

}  // namespace pampero::weather
