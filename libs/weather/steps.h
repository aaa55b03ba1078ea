#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/location.h"
#include "core/table.h"
#include "sun/clear_sky.h"

namespace pampero::weather {

/// A longer gap between two rows of a run is a hole.
inline constexpr Duration kLongestGap = std::chrono::hours{6};

/// Steps that follow each other.
struct Steps {
  Time first;  ///< The end of the first.
  Duration step{0};
  std::size_t count = 0;

  [[nodiscard]] Time time(std::size_t index) const { return first + step * std::int64_t(index); }
  [[nodiscard]] std::optional<std::size_t> index(Time when) const {
    if (count == 0 || when < first || when >= time(count)) return std::nullopt;
    return (when - first) / step;
  }
};

/// The values of one quantity in a run, without its gaps.
class Samples {
 public:
  void add(Time time, double value);
  /// Finer rows are averaged; coarser ones, and gaps of up to kLongestGap, are interpolated.
  [[nodiscard]] double over_step(Time end, Duration step) const;

 private:
  std::vector<Time> times_;
  std::vector<double> values_;
};

/// A run's column at each step, as `Samples` gives it.
[[nodiscard]] std::vector<double> at_steps(const Table& run, std::string_view column,
                                           const Steps& steps);

/// A run's GHI over each step that it covers. It is the clear-sky index that is interpolated, so a
/// three-hourly run still follows the sun.
[[nodiscard]] std::vector<double> ghi_at_steps(const Table& run, const Steps& steps,
                                               const Location& location,
                                               const sun::Turbidity& turbidity);

/// At each step, the mean of the values from `from_h` to `to_h` hours away, leaving out those that
/// are missing. Past either end of the series, its end stands in.
[[nodiscard]] std::vector<double> moving_mean(std::span<const double> values, Duration step,
                                              double from_h, double to_h);

}  // namespace pampero::weather
