#include "sitecast/weather_ghi.h"

#include <algorithm>

#include "service/forecasts.h"
#include "station/series.h"
#include "sun/interval.h"

namespace pampero::sitecast {
namespace {

/// A run's clear-sky index, in hours from its start.
class RunIndex {
 public:
  RunIndex(const config::Site& site, const Table& run) : run_(run), ghi_(run.column("ghi")) {
    first_length_ = run.size() > 1 ? run.interval : site.step;
    for (std::size_t row = 0; row < ghi_.size(); ++row) {
      const Duration length = length_of(row);
      const double clear =
          sun::mean_sky(run.time[row], length, *site.location, site.solar.turbidity).clear.ghi;
      if (!usable(row) || clear <= 0) continue;
      // In twilight an error of a few W/m² would be a wild index, so the clear sky bounds it.
      constexpr double kTwilight = 10;
      const double index = std::clamp(ghi_[row] / clear, 0.0, station::kLargestIndex);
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
    return gap <= std::chrono::hours{6} ? gap : first_length_;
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

v1::Forecast weather_ghi(const config::Site& site, const Table& run, Time origin, Time last) {
  v1::Forecast forecast = service::start_forecast(site, v1::VARIABLE_GHI, "auto", origin, origin);
  service::add_input(forecast, "weather", run.issue_time.front());
  const RunIndex index(site, run);
  const std::int64_t parts =
      run.interval.count() > 0 ? std::max<std::int64_t>(site.step / run.interval, 1) : 1;
  const Duration part = site.step / parts;
  for (Time end = origin + site.step; end <= last; end += site.step) {
    double ghi = 0;
    for (std::int64_t i = 0; i < parts; ++i) {
      const Time part_end = end - i * part;
      const auto sky = sun::mean_sky(part_end, part, *site.location, site.solar.turbidity);
      ghi += index.at(part_end - part / 2) * sky.clear.ghi / static_cast<double>(parts);
    }
    service::add_step(forecast, end, {.mean = ghi});
  }
  return forecast;
}

}  // namespace pampero::sitecast
