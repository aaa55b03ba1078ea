#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

namespace pampero::quality {

/// What quality control made of a row: that it is good, or the first step that removed it.
enum class Flag : std::uint8_t {
  kGood,
  kMissing,     ///< There was nothing to judge.
  kOutOfRange,  ///< Negative, or more than the plant or the sky can give.
  kCurtailed,   ///< A setpoint held the power down.
  kStuck,       ///< One of a run of equal readings.
  kLowSun,      ///< For fitting only.
  kTooClear,    ///< For fitting only.
  kOutlier,     ///< For fitting only.
  kOff,         ///< The plant gave nothing though it had light or wind.
};

inline constexpr std::array kAllFlags{Flag::kGood,      Flag::kMissing, Flag::kOutOfRange,
                                      Flag::kCurtailed, Flag::kStuck,   Flag::kLowSun,
                                      Flag::kTooClear,  Flag::kOutlier, Flag::kOff};

/// "good", "out_of_range" and so on, for reports.
[[nodiscard]] std::string_view name(Flag flag);

/// One flag for each row of a table, which itself is never changed.
class Flags {
 public:
  /// Good where there is a value, and kMissing elsewhere or when `values` is empty.
  Flags(std::span<const double> values, std::size_t rows);

  [[nodiscard]] std::size_t size() const { return rows_.size(); }
  [[nodiscard]] Flag operator[](std::size_t row) const { return rows_[row]; }
  [[nodiscard]] bool good(std::size_t row) const { return rows_[row] == Flag::kGood; }
  [[nodiscard]] std::size_t count(Flag flag) const;

  /// A row that is already flagged keeps its first flag.
  void raise(std::size_t row, Flag flag) {
    if (good(row)) rows_[row] = flag;
  }

  /// A copy of a column with every row that is not good made missing.
  [[nodiscard]] std::vector<double> keep_good(std::span<const double> values) const;

 private:
  std::vector<Flag> rows_;
};

}  // namespace pampero::quality
