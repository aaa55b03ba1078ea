#include "quality/flags.h"

#include <algorithm>

#include "core/missing.h"

namespace pampero::quality {

std::string_view name(Flag flag) {
  static constexpr std::array<std::string_view, kAllFlags.size()> kNames{
      "good",    "missing",   "out_of_range", "curtailed", "stuck",
      "low_sun", "too_clear", "outlier",      "off"};
  return kNames.at(static_cast<std::size_t>(flag));
}

Flags::Flags(std::span<const double> values, std::size_t rows) : rows_(rows, Flag::kMissing) {
  for (std::size_t row = 0; row < values.size(); ++row) {
    if (!is_missing(values[row])) rows_[row] = Flag::kGood;
  }
}

std::size_t Flags::count(Flag flag) const { return std::ranges::count(rows_, flag); }

std::vector<double> Flags::keep_good(std::span<const double> values) const {
  std::vector<double> kept(size(), kMissing);
  for (std::size_t row = 0; row < values.size(); ++row) {
    if (good(row)) kept[row] = values[row];
  }
  return kept;
}

}  // namespace pampero::quality
