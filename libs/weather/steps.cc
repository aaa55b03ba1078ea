#include "weather/steps.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/missing.h"
#include "core/prediction.h"
#include "sun/interval.h"

namespace pampero::weather {
namespace {

constexpr Duration kLongestHold = std::chrono::hours{3};

/// A run's clear-sky index, in hours from its start.
class RunIndex {
 public:
  RunIndex(const Table& run, Duration step, const Location& location,
           const sun::Turbidity& turbidity)
      : run_(run), ghi_(run.column("ghi")) {
    first_length_ = run.size() > 1 ? run.interval : step;
    for (std::size_t row = 0; row < ghi_.size(); ++row) {
      const Duration length = length_of(row);
      const double clear = sun::mean_sky(run.time[row], length, location, turbidity).clear.ghi;
      if (!usable(row) || clear <= 0) continue;
      // In twilight an error of a few W/m² would be a wild index, so the clear sky bounds it.
      constexpr double kTwilight = 10;
      const double index = std::clamp(ghi_[row] / clear, 0.0, 2.0);
      hours_.push_back(hours_to(run.time[row] - length / 2));
      indices_.push_back(clear > kTwilight ? index : std::min(index, 1.0));
    }
  }

  /// Missing where the run has no value.
  [[nodiscard]] double at(Time time) const {
    const std::size_t row = std::ranges::lower_bound(run_.time, time) - run_.time.begin();
    if (row >= ghi_.size() || !usable(row) || time < run_.time[row] - length_of(row)) {
      return kMissing;
    }
    return indices_.empty() ? 1 : interpolate(hours_, indices_, hours_to(time));
  }

 private:
  /// Runs thin out with lead, to six hours at most, and never grow finer again. Any other gap is a
  /// hole.
  [[nodiscard]] Duration length_of(std::size_t row) const {
    if (row == 0) return first_length_;
    Duration gap = run_.time[row] - run_.time[row - 1];
    for (std::size_t later = row + 1; later < run_.size() && gap > first_length_; ++later) {
      gap = std::min(gap, run_.time[later] - run_.time[later - 1]);
    }
    return gap <= kLongestGap ? gap : first_length_;
  }
  [[nodiscard]] bool usable(std::size_t row) const { return ghi_[row] > -50 && ghi_[row] < 1600; }
  [[nodiscard]] double hours_to(Time time) const { return to_hours(time - run_.time.front()); }

  const Table& run_;
  std::span<const double> ghi_;
  Duration first_length_{0};
  std::vector<double> hours_;
  std::vector<double> indices_;
};

}  // namespace

void Samples::add(Time time, double value) {
  if (is_missing(value)) return;
  times_.push_back(time);
  values_.push_back(value);
}

double Samples::over_step(Time end, Duration step) const {
  const auto begin = std::ranges::upper_bound(times_, end - step) - times_.begin();
  const auto after = std::ranges::upper_bound(times_, end) - times_.begin();
  if (after - begin > 1 || (after > 0 && times_[after - 1] == end)) {
    return std::reduce(values_.begin() + begin, values_.begin() + after) / (after - begin);
  }
  if (after == std::ssize(times_)) return after > begin ? values_.back() : kMissing;
  if (after == 0) return times_[0] - end <= kLongestHold ? values_[0] : kMissing;
  const Duration gap = times_[after] - times_[after - 1];
  if (gap > kLongestGap) return kMissing;
  return std::lerp(values_[after - 1], values_[after],
                   to_hours(end - times_[after - 1]) / to_hours(gap));
}

std::vector<double> at_steps(const Table& run, std::string_view column, const Steps& steps) {
  Samples samples;
  const auto values = run.column(column);
  for (std::size_t row = 0; row < values.size(); ++row) samples.add(run.time[row], values[row]);
  std::vector<double> result(steps.count);
  for (std::size_t i = 0; i < steps.count; ++i) {
    result[i] = samples.over_step(steps.time(i), steps.step);
  }
  return result;
}

std::vector<double> ghi_at_steps(const Table& run, const Steps& steps, const Location& location,
                                 const sun::Turbidity& turbidity) {
  const RunIndex index(run, steps.step, location, turbidity);
  const std::int64_t parts =
      run.interval.count() > 0 ? std::max<std::int64_t>(steps.step / run.interval, 1) : 1;
  const Duration part = steps.step / parts;
  std::vector<double> ghi(steps.count);
  for (std::size_t at = 0; at < steps.count; ++at) {
    for (std::int64_t i = 0; i < parts; ++i) {
      const Time end = steps.time(at) - i * part;
      const double clear = sun::mean_sky(end, part, location, turbidity).clear.ghi;
      ghi[at] += index.at(end - part / 2) * clear / static_cast<double>(parts);
    }
  }
  return ghi;
}

std::vector<double> moving_mean(std::span<const double> values, Duration step, double from_h,
                                double to_h) {
  std::vector<double> sums{0};
  std::vector<int> counts{0};
  for (const double value : values) {
    sums.push_back(sums.back() + (is_missing(value) ? 0 : value));
    counts.push_back(counts.back() + (is_missing(value) ? 0 : 1));
  }
  const std::ptrdiff_t last = std::ssize(values) - 1;
  const std::ptrdiff_t from = std::lround(from_h / to_hours(step));
  const std::ptrdiff_t to = std::lround(to_h / to_hours(step));
  std::vector<double> means(values.size());
  for (std::ptrdiff_t i = 0; i <= last; ++i) {
    const auto begin = std::clamp<std::ptrdiff_t>(i + from, 0, last);
    const auto end = std::clamp<std::ptrdiff_t>(i + to, 0, last) + 1;
    const int count = counts[end] - counts[begin];
    means[i] = count > 0 ? (sums[end] - sums[begin]) / count : values[i];
  }
  return means;
}

}  // namespace pampero::weather
